"""The two methods for Part 1's model, run on whatever curves a device has."""

from dataclasses import replace

from helpers.device import Sweep, all_points
from helpers.errors import KitError
from helpers.numerics import MIN_POINTS, above_i_min
from helpers.result import Result
from helpers.stepwise import ALWAYS_SATURATED, fit_stepwise, fit_vt_m
from tftkit.analysis.curves.behaviour import is_on_throughout
from tftkit.analysis.curves.direct_fit import fit_directly, fit_square_law
from tftkit.analysis.curves.notes import output_note, saturation_note
from tftkit.analysis.curves.selection import NO_LAMBDA, NOT_SATURATED, OTHER_CURVE, Selection
from tftkit.analysis.reach import with_reach_judged
from tftkit.analysis.verdict import doubts_about_window

from .global_fit import NAMES, fit_global

NOISIEST_LINE = 0.01  # the error of the line's Vt, as a share of the sweep
LINEAR_LAW = "is not saturated, so it is fitted by the linear law, the model's branch below the knee"


def by_stepwise(chosen: Selection, i_min: float | None) -> Result:
    """Take the four steps, or do what the curves allow in their place.

    A saturated transfer curve alone gives Vt, m and K. If its ID/gm is no clear line, Vt and m come from least squares
    on √ID. An unsaturated curve alone is fitted by the linear law, which gives only K/α, so α is taken as 1. With
    output curves but no saturated transfer curve, all curves are fitted together.
    """
    if _shows_only_a_slope(chosen):
        return _by_square_law(chosen, i_min)
    if chosen.from_outputs or (chosen.output and not chosen.saturated):
        result = by_global(chosen, i_min)
        return replace(result, notes=("The steps need a saturated transfer curve, so all curves are fitted together.",))
    if not chosen.saturated:
        return _by_linear_law(chosen, i_min)
    transfer = chosen.transfer
    if i_min is None or i_min == chosen.given_i_min:
        line = _vt_and_m(chosen)
    else:  # a trial of one Imin, as on the slider, shows the line's own outcome even if that is a refusal
        line = fit_vt_m(transfer.vgs, transfer.i_d, i_min)
    result = fit_stepwise(transfer, chosen.output, chosen.i_min if i_min is None else i_min, chosen.vds_min, line)
    notes = (saturation_note(chosen), *output_note(chosen))
    return replace(result, curves=_described(chosen, result), notes=notes, warnings=chosen.warnings + line.warnings)


def by_global(chosen: Selection, i_min: float | None) -> Result:
    if _shows_only_a_slope(chosen):
        return replace(_by_square_law(chosen, i_min), method="global")
    several = chosen.from_outputs or chosen.output or len({round(c.bias, 2) for c in chosen.device.transfers}) > 2
    if not (several or chosen.saturated):
        return replace(_by_linear_law(chosen, i_min), method="global")
    if chosen.saturated and not chosen.from_outputs:
        start = by_stepwise(chosen, i_min)
    else:
        start = _directly(chosen, chosen.transfer, chosen.alpha)
    result = fit_global(*all_points(chosen.measured if several else (chosen.transfer,)), start)
    result = replace(result, curves=_described(chosen, result), warnings=warnings_for_all_curves(chosen))
    if several:
        return result
    return with_reach_judged(replace(result, doubts=result.doubts + doubts_about_window(result, chosen)), chosen)


def warnings_for_all_curves(chosen: Selection) -> tuple[str, ...]:
    """The device's warnings, for a method that fits every curve on both sides of its knee."""
    kept = (warning for warning in chosen.warnings if not warning.startswith(OTHER_CURVE))
    return tuple(
        warning.replace(NOT_SATURATED, LINEAR_LAW).replace(NO_LAMBDA, "λ and α are only rough") for warning in kept
    )


def _described(chosen: Selection, result: Result) -> tuple[Sweep, ...]:
    """Without α the model knows only the transfer curve that it was fitted to."""
    return chosen.measured if result.values["alpha"] is not None else (chosen.transfer,)


def _directly(chosen: Selection, points: Sweep, alpha: float) -> Result:
    return fit_directly(points, lambda vt: alpha, points.vgs[0] if chosen.vt is None else chosen.vt)


def _vt_and_m(chosen: Selection) -> Result:
    """From the line of ID/gm; where that is too ragged, from the current itself."""
    curve = chosen.transfer
    window = curve.take(above_i_min(curve.i_d, chosen.i_min, MIN_POINTS - 1))
    try:
        line = fit_vt_m(curve.vgs, curve.i_d, chosen.i_min)
        if (line.wide_error("vt") or 0) < NOISIEST_LINE * chosen.sweep:
            return line
    except KitError:
        pass
    fit = _directly(chosen, window, ALWAYS_SATURATED)
    warning = "ID/gm gives no clear line, so Vt and m are fitted to the current itself."
    return replace(fit, values={"vt": fit["vt"], "m": fit["m"]}, warnings=(warning,))


def _shows_only_a_slope(chosen: Selection) -> bool:
    return not (chosen.from_outputs or chosen.output) and is_on_throughout(chosen.device.transfers[-1])


def _by_square_law(chosen: Selection, i_min: float | None) -> Result:
    i_min = chosen.i_min if i_min is None else i_min
    fit = fit_square_law(chosen.transfer.take(above_i_min(chosen.transfer.i_d, i_min)))
    assumed = "The curve lies too far above its threshold to show m, so Vt and K assume m = 2 and α = 1."
    return replace(
        fit,
        method="stepwise",
        values={name: fit.values.get(name) for name in NAMES},
        i_min=i_min,
        curves=(chosen.transfer,),
        notes=(saturation_note(chosen),),
        warnings=(assumed, *warnings_for_all_curves(chosen)),
    )


def _by_linear_law(chosen: Selection, i_min: float | None) -> Result:
    i_min = chosen.i_min if i_min is None else i_min
    fit = _directly(chosen, chosen.transfer.take(above_i_min(chosen.transfer.i_d, i_min)), 1.0)
    return replace(
        fit,
        method="stepwise",
        values={name: fit.values.get(name) for name in NAMES},
        i_min=i_min,
        correlations={},
        curves=(chosen.transfer,),
        notes=(saturation_note(chosen), "K assumes α = 1: the linear law gives only K/α."),
        warnings=warnings_for_all_curves(chosen),
    )
