"""Judge a fit to the saturated part of a transfer curve by the rest of the on-state. Everything is n-type here."""

from dataclasses import replace

from helpers.device import Sweep
from helpers.errors import KitError
from helpers.model import drain_current
from helpers.result import Result
from helpers.stepwise import ALWAYS_SATURATED
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.lab_figures.textbook_lines import saturation_line

MOST = 0.5  # of the largest current: a fit that stops below this leaves out most of it
SMALL_PART = 0.25  # of the largest current
MISSED_TOP = 1.4  # the factor between model and measurement that an unknown α can hardly explain
FAR_VT = 0.15  # of the gate sweep: between the model's Vt and the extrapolated one


def with_reach_judged(result: Result, chosen: Selection) -> Result:
    """Add a doubt if the model holds for only a small part of the on-state, or its Vt is far from the tangent's."""
    if not chosen.saturated or not chosen.device.transfers:
        return result
    whole = chosen.device.transfers[-1]
    share = chosen.transfer.i_d.max() / whole.i_d.max()
    # An m above 2 parts the two values of Vt by itself. That is no fault if most of the current bears the fit out.
    far = _far_vt(result, chosen)
    doubts, warnings = (far, ()) if share < MOST else ((), far)
    if share < MOST:
        stop = chosen.sign * chosen.transfer.vgs[-1] + 0
        part = f"the fit stops at VGS = {stop:.3g} V, at {100 * share:.2g} % of the largest current"
        advice = "Measure a transfer curve at a higher |VDS|, or use the all-region method."
        ratio = _current_at_the_top(result, chosen, whole) / whole.i_d[-1]
        if not 1 / MISSED_TOP < ratio < MISSED_TOP:
            miss = f"Continued to the end of the sweep, it gives {ratio:.2g} times the measured current."
            doubts += (f"The model describes only a small part of the on-state: {part}. {miss} {advice}",)
        elif share < SMALL_PART and "alpha" not in result:
            warnings = (f"Only a small part of the on-state is saturated: {part}. {advice}",)
    return replace(result, doubts=result.doubts + doubts, warnings=result.warnings + warnings)


def _current_at_the_top(result: Result, chosen: Selection, whole: Sweep) -> float:
    """The model's ID (A) at the end of the sweep. A model without α is given the knee that placed the cut."""
    vgs, vds = whole.vgs[-1:], whole.vds[-1:]
    current = result.current(vgs, vds)
    if "alpha" not in result:
        with_knee, without = (
            drain_current(vgs, vds, result["vt"], 2.0, 1.0, 0.0, alpha) for alpha in (chosen.alpha, ALWAYS_SATURATED)
        )
        current = current * with_knee / without
    return float(current[0])


def _far_vt(result: Result, chosen: Selection) -> tuple[str, ...]:
    try:
        extrapolated = saturation_line(chosen.device).intercept
    except KitError:
        return ()
    gap = abs(result["vt"] - extrapolated)
    if gap <= FAR_VT * chosen.sweep:
        return ()
    return (
        f"The model's Vt lies {gap:.3g} V from the Vt by extrapolation, {chosen.sign * extrapolated:.3g} V. "
        "The turn-on is too gradual for one threshold, so say which of the two you quote.",
    )
