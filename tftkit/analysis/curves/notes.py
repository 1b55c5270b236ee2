"""Routine remarks on which points a fit used."""

from .selection import Selection


def saturation_note(chosen: Selection) -> str:
    curve, sign = chosen.transfer, chosen.sign
    return f"Transfer curve: VDS = {sign * curve.bias:.4g} V, fitted up to VGS = {sign * curve.vgs[-1]:.4g} V."


def output_note(chosen: Selection) -> tuple[str, ...]:
    if chosen.output is None or chosen.vds_min is None:
        return chosen.notes
    vgs, vds = chosen.sign * chosen.output.bias, chosen.sign * chosen.vds_min
    return (f"Output curve: VGS = {vgs:.4g} V, saturated from VDS = {vds:.4g} V.", *chosen.notes)
