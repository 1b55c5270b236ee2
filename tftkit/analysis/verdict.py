"""The reasons to doubt a fit, whatever its method. Results and curves are n-type here; messages have real signs.

Every fit is doubted if Vt lies outside the sweep or is barely determined, if a curve is badly missed, if an exponent is
unphysical, or if the wide error of m, K or α exceeds its value. A fit to one transfer curve is also checked against its
window, and by `reach` against the rest of the curve. The doubts about the device come from `curves`, and those about gm
and gds from `slopes`.

Most models have no subthreshold current. So a transfer curve that stays in its noise, and an output curve far below the
strongest, do not count against a fit.
"""

from dataclasses import replace

import numpy as np

from helpers.device import Sweep
from helpers.model import Array
from helpers.numerics import MIN_POINTS, above_i_min, lower_envelope, regress
from helpers.result import Result
from helpers.units import describe
from tftkit.analysis.curves.behaviour import conducts, is_on_throughout
from tftkit.analysis.curves.diagnostics import outside_physical_range
from tftkit.analysis.curves.selection import I_MIN_FRACTION, LINEAR_I_MIN, Selection
from tftkit.analysis.reach import with_reach_judged

VT_PRECISION = 0.05  # of the gate sweep: the largest error that a sound Vt may have
# How far Vt may move, as a share of the gate sweep, when only the lower or the upper part of the window is fitted.
# The upper part lies far from Vt, so a slight bend there moves it several times as far as it biases the whole fit.
VT_DRIFT = (0.03, 0.06)
FOOT_GAP = 0.02  # of the gate sweep: between the model and the foot of the curve
USUAL_CAUSES = "A soft turn-on, a leak, a kink or a falling mobility does that."
BADLY_MISSED = 0.20  # rms, of a curve's own largest current
WELL_ON = 0.05  # of the strongest output curve: weaker ones lie near the tail, which the model leaves out
PAST_THE_KNEE = 1.3  # VDSAT/VDS at which the saturation law is 5 % too high
EXPONENTS = ("m", "gamma")
NEVER_ZERO = ("m", "k", "alpha")
SMALLEST_K = 1e-18  # A/V^m: even with m = 4.5, an overdrive of 100 V then drives only 1 nA


def judged(result: Result, chosen: Selection) -> Result:
    """Add to a result the reasons to doubt it that come from the device, the fitted values and the residuals."""
    if result.i_min is not None and result.n_type_model:
        result = with_reach_judged(result, chosen)
    doubts = (*chosen.doubts, *_about_vt(result, chosen), *result.doubts)
    if result.i_min is not None:
        result = replace(result, window=chosen.transfer.take(above_i_min(chosen.transfer.i_d, result.i_min, 0)))
        if result.n_type_model:
            doubts += doubts_about_window(result, chosen)
    odd = outside_physical_range(result)
    doubts += (*_missed_curves(result, chosen), *(odd[name] for name in EXPONENTS if name in odd), *_vague(result))
    return _doubting_an_absurd_k(replace(result, doubts=doubts, warnings=(*result.warnings, *odd.values())))


def _doubting_an_absurd_k(result: Result) -> Result:
    """A search that runs away to a high m and a distant Vt ends at a K that means nothing by itself.

    The value stays in the result, because it still gives the fitted curve together with that m and Vt.
    """
    if "k" not in result or result["k"] >= SMALLEST_K:
        return result
    doubt = f"The data do not determine K: the fit ran to {result['k']:.1g} A/V^m, which no transistor has."
    return replace(result, doubts=(*result.doubts, doubt))


def _about_vt(result: Result, chosen: Selection) -> tuple[str, ...]:
    gate = np.concatenate([curve.vgs for curve in chosen.device.transfers or [chosen.transfer]])
    vt, error = result["vt"], result.wide_error("vt") or 0.0
    if not gate.min() <= vt <= gate.max():
        low, high = sorted(chosen.sign * end + 0 for end in (gate.min(), gate.max()))
        outside = f"lies outside the sweep, {low:.3g} to {high:.3g} V"
        return (f"Vt = {chosen.sign * vt:.3g} V {outside}, so it is extrapolated.",)
    if 2 * error > VT_PRECISION * np.ptp(gate):
        return (f"Vt is barely determined: ± {error:.2g} V with the misfit, on a sweep of {np.ptp(gate):.3g} V.",)
    return ()


def doubts_about_window(result: Result, chosen: Selection) -> tuple[str, ...]:
    """For a fit to one transfer curve: check that the fitted Vt agrees with the choice of points."""
    vt, curve = result["vt"], chosen.transfer
    if chosen.saturated and np.max(chosen.alpha * (curve.vgs - vt) / curve.vds) > PAST_THE_KNEE:
        return (f"By the fitted Vt, the points taken as saturated are not all so at |VDS| = {curve.bias:.3g} V.",)
    window = curve.take(above_i_min(curve.i_d, max(chosen.i_min, result.i_min or 0), 0))
    if len(window) < MIN_POINTS:
        return ()
    model = result.current(window.vgs, window.vds)
    if not np.all(model > 0):
        return (f"Vt = {chosen.sign * vt:.3g} V lies among the fitted points, where the transistor is already on.",)
    if is_on_throughout(curve):  # m was not fitted, and a part of the curve cannot show it either
        return ()
    part = max(2 * len(window) // 3, MIN_POINTS)
    drifts = [_vt_drift(window.take(points), model[points], vt) for points in (slice(part), slice(-part, None))]
    if np.any(drifts > np.multiply(VT_DRIFT, chosen.sweep)):
        moves = f"it moves by {max(drifts):.2g} V or more with the part of the curve that is fitted"
        return (f"Vt is barely determined: {moves}. {USUAL_CAUSES}",)
    if vt < curve.vgs[0]:  # the foot was not measured, which is a doubt of its own
        return ()
    share = I_MIN_FRACTION if chosen.saturated else LINEAR_I_MIN / 2
    if (gap := _gap_at_the_foot(curve, result.current(curve.vgs, curve.vds), share)) > FOOT_GAP * chosen.sweep:
        return (f"Vt is barely determined: the model misses the foot of the curve by {gap:.2g} V. {USUAL_CAUSES}",)
    return ()


def _gap_at_the_foot(curve: Sweep, model: Array, share: float) -> float:
    """The gate voltage (V) between model and curve, at this ``share`` of the largest current.

    This finds a kink that lies below Imin, where the fit cannot see it.
    """
    rising, level = lower_envelope(curve.i_d), share * model[-1]
    return float(abs(np.interp(level, model, curve.vgs) - np.interp(level + max(rising[0], 0), rising, curve.vgs)))


def _vt_drift(points: Sweep, model: Array, vt: float) -> float:
    """How far (V), beyond its noise, Vt would move if K, Vt and m were fitted again to these points alone."""
    log_model = np.log(model)
    by_vt = np.gradient(log_model, np.log(points.vgs - vt)) / (points.vgs - vt)
    changes, spread = regress([by_vt, np.log(points.vgs - vt), 1.0], np.log(points.i_d) - log_model)
    return float(abs(changes[0]) - np.sqrt(abs(spread[0, 0])))


def _missed_curves(result: Result, chosen: Selection) -> tuple[str, ...]:
    strongest = max((curve.i_d.max() for curve in result.curves if curve.kind == "output"), default=0.0)
    missed = []
    for curve, error in zip(result.curves, result.curve_errors, strict=True):
        if error is None or error <= BADLY_MISSED:
            continue
        is_on = conducts(curve) if curve.kind == "transfer" else curve.i_d.max() > WELL_ON * strongest
        if is_on:
            missed.append((error, curve))
    if not missed:
        return ()
    error, worst = max(missed, key=lambda pair: pair[0])
    bias = (worst if chosen.polarity == "n" else worst.mirrored()).bias_text
    others = f" It misses {len(missed)} curves in all." if len(missed) > 1 else ""
    miss = f"The model misses the {worst.kind} curve at {bias} by {100 * error:.0f} % of its largest current."
    return (miss + others,)


def _vague(result: Result) -> tuple[str, ...]:
    return tuple(
        f"The error of {describe(name)[0]} exceeds its value, if the misfit is counted."
        for name in NEVER_ZERO
        if (value := result.values.get(name)) is not None and (result.wide_error(name) or 0) > abs(value)
    )
