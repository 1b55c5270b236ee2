"""The three methods for Rs, run on a device."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import partial

from helpers.contacts import UNDETERMINED, with_lambda
from helpers.errors import KitError
from helpers.h_function import fit_h_function
from helpers.model import Array
from helpers.result import Result
from helpers.two_step import PAPER_I_MIN, Bounds, fit_two_step
from tftkit.analysis.curves.notes import output_note, saturation_note
from tftkit.analysis.curves.selection import Selection, noise_ceiling

from .rs_correction import rs_corrected_for_lambda
from .rs_doubts import doubts_about_rs
from .rs_film import measured_lambda, note_on_the_film
from .rs_window import fit_in_best_window

CORRECTED = "rs_corrected"
FALLING_MOBILITY = (
    "One saturated curve cannot tell Rs from a mobility that falls with VGS; devices of several lengths can."
)
NOT_SATURATED = f"{UNDETERMINED}: its model is that of a saturated transfer curve, and there is none."


class RsResult(Result):
    """Unpacks to K, Vt, m, Rs and λ, which are one model. Rs corrected for λ is ``result["rs_corrected"]``."""

    def __iter__(self) -> Iterator[float]:
        return (self[name] for name in self.values if name != CORRECTED)


def _for_rs(chosen: Selection, method: Callable[..., Result], i_min: float | None, rd: float | None) -> Result:
    """Fit the transfer curve by ``method(vgs, i_d, i_min)``, and add what the rest of the device says."""
    transfer = chosen.transfer
    try:
        fit = method(transfer.vgs, transfer.i_d, i_min)
    except KitError as error:
        if chosen.saturated:
            raise
        raise KitError(f"the transfer curve is not saturated, as a fit for Rs needs: {error}") from None
    doubts, lam = fit.doubts, measured_lambda(chosen)
    if not chosen.saturated:
        doubts += (NOT_SATURATED,)
    elif not any(UNDETERMINED in doubt for doubt in doubts):
        doubts += doubts_about_rs(chosen.device, transfer, lam)
    fit = replace(
        fit,
        values={**fit.values, "lam": None},
        curves=(transfer.take(slice(len(transfer) - fit.points, None)),),
        doubts=doubts,
        warnings=chosen.warnings + fit.warnings,
        notes=(saturation_note(chosen),),
    )
    fit = _with_output_curve(chosen, fit, method, rd)
    fit = replace(fit, notes=(*fit.notes, *note_on_the_film(chosen.device, transfer, fit, lam), FALLING_MOBILITY))
    return RsResult(**{field.name: getattr(fit, field.name) for field in fields(fit)})


def _with_output_curve(chosen: Selection, fit: Result, method: Callable[..., Result], rd: float | None) -> Result:
    """Add λ, and Rs corrected for it."""
    output, vds_min = chosen.output, chosen.vds_min
    if output is None or vds_min is None:
        return replace(fit, notes=(*fit.notes, "Rs is not corrected for λ: that needs a saturated output curve."))
    add_lambda = partial(with_lambda, vds=output.vds, i_d=output.i_d, vgs=output.bias, vds_min=vds_min, rd=rd)
    try:
        fit = add_lambda(fit)
    except KitError as error:
        return replace(fit, warnings=(*fit.warnings, f"λ is not fitted: {error}."))

    def refit(gate: Array) -> Result:
        return add_lambda(method(gate, chosen.transfer.i_d, fit.i_min))

    notes = fit.notes + output_note(chosen)
    if rd is None:
        notes += ("λ is found by assuming that the drain has the same resistance as the source (Rd = Rs).",)
    try:
        rs, spread = rs_corrected_for_lambda(fit, chosen.transfer, refit, rd)
    except KitError as error:
        reason = f"Rs is not corrected for λ: {error}."
        return replace(fit, values={**fit.values, CORRECTED: None}, notes=(*notes, reason))
    notes += ("Use the plain Rs together with K, Vt and m. The corrected Rs is nearer to the real resistance.",)
    return replace(fit, values={**fit.values, CORRECTED: rs}, errors={**fit.errors, CORRECTED: spread}, notes=notes)


def by_two_step(
    chosen: Selection, i_min: float | None, bounds: Bounds | None = None, rd: float | None = None
) -> Result:
    if i_min is None:  # the paper's Imin, or more if the curve is noisy there
        i_min = min(max(PAPER_I_MIN, 10 * noise_ceiling(chosen.transfer)), chosen.i_min)
    return _for_rs(chosen, partial(fit_two_step, bounds=bounds), i_min, rd)


def by_h_function(chosen: Selection, i_min: float | None, rd: float | None = None) -> Result:
    return _for_rs(chosen, fit_h_function, chosen.i_min if i_min is None else i_min, rd)


def by_implicit(chosen: Selection, i_min: float | None, rd: float | None = None) -> Result:
    return _for_rs(chosen, fit_in_best_window, i_min, rd)
