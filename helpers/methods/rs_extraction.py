"""The three methods for Rs, run on a device."""

from dataclasses import replace

from ..errors import KitError
from ..result import Result
from .contacts import UNDETERMINED, with_lambda
from .h_function import fit_h_function
from .implicit import fit_implicit
from .notes import output_note, saturation_note
from .rs_doubts import doubts_about_rs
from .selection import Selection, noise_ceiling
from .two_step import PAPER_I_MIN, Bounds, fit_two_step


def _for_rs(chosen: Selection, fit: Result, rd: float | None) -> Result:
    """Dress a fit of the transfer curve: its curve, the device's warnings, and λ where there is an output curve."""
    transfer, output = chosen.transfer, chosen.output
    fit = replace(fit, values={**fit.values, "lam": None}, notes=(saturation_note(chosen),))
    if output and chosen.vds_min is not None:
        try:
            fit = with_lambda(fit, output.vds, output.i_d, output.bias, chosen.vds_min, rd)
            assumed = ("λ is found with Rd = Rs.",) if rd is None else ()
            fit = replace(fit, notes=(*fit.notes, *output_note(chosen), *assumed))
        except KitError as error:
            fit = replace(fit, warnings=(*fit.warnings, f"λ is not fitted: {error}."))
    if not any(UNDETERMINED in warning for warning in fit.warnings):
        fit = replace(fit, warnings=fit.warnings + doubts_about_rs(chosen.device, transfer))
    curves = (transfer.take(slice(len(transfer) - fit.points, None)),)
    return replace(fit, curves=curves, warnings=chosen.warnings + fit.warnings)


def by_two_step(
    chosen: Selection, i_min: float | None, bounds: Bounds | None = None, rd: float | None = None
) -> Result:
    if i_min is None:
        i_min = min(max(PAPER_I_MIN, 10 * noise_ceiling(chosen.transfer)), chosen.i_min)
    return _for_rs(chosen, fit_two_step(chosen.transfer.vgs, chosen.transfer.i_d, i_min, bounds), rd)


def by_h_function(chosen: Selection, i_min: float | None, rd: float | None = None) -> Result:
    i_min = chosen.i_min if i_min is None else i_min
    return _for_rs(chosen, fit_h_function(chosen.transfer.vgs, chosen.transfer.i_d, i_min), rd)


def by_implicit(chosen: Selection, i_min: float | None, rd: float | None = None) -> Result:
    return _for_rs(chosen, fit_implicit(chosen.transfer.vgs, chosen.transfer.i_d, i_min), rd)
