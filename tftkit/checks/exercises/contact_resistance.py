"""Notebook 08: the model with a source resistance, and its four parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from helpers.methods.h_function import fit_h_function
from helpers.methods.implicit import fit_implicit
from helpers.methods.numerics import regress
from helpers.model import Array, current_with_rs, saturation_current
from helpers.simulator import Transistor
from tftkit.checks.exercise import Arguments, Case, Exercise, Sketch, Slip, acts_like, undone_by

from ..trials import Trial, contact_trial, simulated_trial
from .common import LENGTH_ERRORS, LENGTHS, NOT_FINITE_ERRORS, minimise, on_error, transfer_arguments
from .validation import wrong_only_below_threshold


def _model_arguments(trial: Trial) -> Arguments:
    curve = trial.tft.transfer
    k, vt, m, rs = (
        fit_implicit(curve.vgs, curve.i_d) if trial.from_course else (trial.known[n] for n in ("k", "vt", "m", "rs"))
    )
    return {"vgs": curve.vgs, "k": k, "vt": vt, "m": m, "rs": rs}


def _model_trial(kind: int, random: np.random.Generator) -> Trial:
    """Among them one without resistance, and one with so much that repeated substitution diverges."""
    trial = contact_trial(kind, random)
    return replace(trial, known={**trial.known, "rs": trial.known["rs"] * {0: 0.0, 1: 5.0}.get(kind, 1.0)})


def _substituted(vgs: Array, k: float, vt: float, m: float, rs: float, times: int) -> Array:
    current = np.zeros_like(vgs)
    for _ in range(times):
        current = saturation_current(vgs - rs * current, k, vt, m)
    return current


def _unconverged(answer: Array, case: Case) -> bool:
    """Right where Rs hardly matters, and wrong where it does."""
    right = np.abs(answer - case.expected) <= case.tolerance + 1e-3 * case.expected
    on = np.flatnonzero(case.expected > 0)
    return bool(right[: on[1]].all())


def _fit_trial(kind: int, random: np.random.Generator) -> Trial:
    """With λ = 0, so that the transfer curve obeys the four-parameter model exactly."""
    trial = contact_trial(kind, random)
    return simulated_trial(Transistor(**{**trial.known, "lam": 0.0}), trial.tft.transfer.vgs, random)


def _least_squares(vgs: Array, i_d: Array, i_min: float, residuals: Callable[..., Array]) -> tuple[float, ...]:
    """From the reference answer to the minimum of another misfit; Rs is free to go negative."""
    k, vt, m, rs = fit_implicit(vgs, i_d, i_min)
    kept, top = i_d > i_min, i_d.max()
    best = minimise(
        lambda p: residuals(vgs[kept], i_d[kept] / top, np.exp(p[0]), *p[1:]),
        [np.log(k / top), vt, m, rs * top],
        method="lm",
    )
    return np.exp(best[0]) * top, best[1], best[2], best[3] / top


MISFITS: tuple[Callable[..., Array], ...] = (
    lambda v, i, k, vt, m, rs: vt + rs * i + (i / k) ** (1 / m) - v,
    lambda v, i, k, vt, m, rs: current_with_rs(v, k, vt, m, abs(rs)) - i,
    lambda v, i, k, vt, m, rs: saturation_current(v - rs * i, k, vt, m) - i,
    lambda v, i, k, vt, m, rs: np.log(saturation_current(v - rs * i, k, vt, m) / i + 1e-12),
)


def _ratio_plane(vgs: Array, i_d: Array, i_min: float) -> tuple[float, ...]:
    """ID/gm regressed on both VGS and ID, which keeps the term that the two-step method drops."""
    kept = i_d > i_min
    v, current, ratio = vgs[kept][:-1], i_d[kept][:-1], (i_d / np.gradient(i_d, vgs))[kept][:-1]
    (per_volt, per_ampere, constant), _ = regress([v, current, 1.0], ratio)
    m, vt = 1 / per_volt, -constant / per_volt
    rs = per_ampere * m / (m - 1)
    return float(np.mean(current / (v - vt - rs * current) ** m)), vt, m, rs


def _sketch_fit(answer: Array, case: Case) -> Sketch:
    vgs, i_d, _ = case.arguments.values()
    k, vt, m, rs = answer
    curve = current_with_rs(vgs, k, vt, m, rs) if k > 0 and m > 0 and rs >= 0 else np.full_like(vgs, np.nan)
    return Sketch(vgs, i_d, curve, ("vgs", "i_d"))


def _within(value: float, case: Case, index: int) -> bool:
    return bool(abs(value - case.expected[index]) <= case.tolerance[index])


FLOOR = "Points from the subthreshold tail or the noise floor seem to be in the fit. Keep those above `i_min`."

EXERCISES = [
    Exercise(
        "current_with_rs",
        _model_arguments,
        methods=[current_with_rs],
        floor=(1e-11, 1e-3),
        ready_made=("current_with_rs", "current"),
        trial=_model_trial,
        sketch=lambda y, c: Sketch(c.arguments["vgs"], c.expected, y, ("vgs", "i_d"), "the solved model"),
        errors={
            LENGTH_ERRORS: on_error(
                "not-solved",
                "It seems to use a measured current on the right-hand side, which fits one sweep only. The model must "
                "be solved for ID from its arguments alone.",
            ),
            "different signs": on_error(
                "bracket",
                "The root-finder's interval does not hold the root. Below Vt there is none: return 0 there. "
                "Above it, the current lies between 0 and the current without Rs.",
            ),
            "complex": on_error("no-cut-off", "A negative overdrive is raised to a power. Clip it at 0 first."),
            "division by zero": on_error("rs-zero", "It divides by Rs, which may be 0."),
        },
        slips=[
            Slip(
                "no-cut-off",
                "It is right above threshold, but below Vt the current must be 0, not NaN or a mirror image.",
                wrong_only_below_threshold,
            ),
            acts_like(
                "no-rs",
                "This is the current without Rs. The channel sees VGS minus Rs ID: is the drop missing, or added? "
                "In a bisection, is the wrong half kept?",
                partial(_substituted, times=1),
            ),
            acts_like(
                "not-solved",
                "The equation is not solved: the current without Rs (or a measured one) is put in on the right once. "
                "ID must be the same on both sides.",
                partial(_substituted, times=2),
            ),
            acts_like(
                "square-law",
                "It assumes a square law. Use the exponent `m`.",
                lambda vgs, k, vt, m, rs: current_with_rs(vgs, k, vt, 2.0, rs),
            ),
            acts_like(
                "rs-twice",
                "The drop is counted twice. Only the source resistance takes from the gate drive.",
                lambda vgs, k, vt, m, rs: current_with_rs(vgs, k, vt, m, 2 * rs),
            ),
            Slip(
                "rs-zero",
                "It fails for Rs = 0, which must give the plain power law. Does it divide by Rs?",
                lambda y, c: c.arguments["rs"] == 0,
            ),
            Slip(
                "rs-sign",
                "Rs does not lower the current. The drop Rs ID is subtracted from VGS, not added.",
                lambda y, c: (
                    c.arguments["rs"] > 0 and not y[-1] < (1 - 1e-9) * _substituted(**c.arguments, times=1)[-1]
                ),
                vague=True,
            ),
            Slip(
                "wrong-half",
                "The current has collapsed to 0. In a bisection, a trial that is too low becomes the new lower end.",
                lambda y, c: bool(np.all(np.abs(y) < 1e-6 * c.expected[-1])),
            ),
            Slip(
                "unconverged",
                "It is right at small currents but has not converged at large ones. Repeated substitution diverges "
                "once gm Rs > 1, and a solver needs a tolerance fit for microamperes. Bisection always works.",
                _unconverged,
                vague=True,
            ),
        ],
        hints=(
            "For a trial current, the right-hand side tells you whether the trial was too high or too low.",
            "The answer lies between 0 and the current without Rs. Halve that interval 50 times, as in the example.",
            "Clip the overdrive VGS − Rs ID − Vt at 0 with `np.maximum` before raising it to the power m.",
        ),
    ),
    Exercise(
        "fit_rs",
        lambda trial: {**transfer_arguments(trial), "i_min": trial.tft.i_min},
        methods=[fit_implicit, *(partial(_least_squares, residuals=r) for r in MISFITS), _ratio_plane, fit_h_function],
        returns=("k", "vt", "m", "rs"),
        floor=((0.0, 0.01, 0.01, 0.0), (0.02, 0.0, 0.0, 0.03)),
        allowed=("fit_vt_m", "fit_k"),
        trial=_fit_trial,
        sketch=_sketch_fit,
        errors={LENGTH_ERRORS: LENGTHS, NOT_FINITE_ERRORS: on_error("noise-floor", FLOOR)},
        slips=[
            undone_by(
                "rs-sign", "Rs has the wrong sign. The channel sees VGS minus Rs ID.", lambda y, a: y * [1, 1, 1, -1]
            ),
            undone_by("intercept-sign", "Vt has the wrong sign.", lambda y, a: y * [1, -1, 1, 1]),
            undone_by(
                "slope-as-m",
                "This is 1/m, the exponent of the model turned round.",
                lambda y, a: (*y[:2], 1 / y[2], y[3]),
            ),
            Slip(
                "scale-not-undone",
                "Vt and m are right, but K or Rs is not. Return SI units: if you scaled the current, or fitted "
                "K^(−1/m), convert back.",
                lambda y, c: (
                    _within(y[1], c, 1)
                    and _within(y[2], c, 2)
                    and not np.all(np.abs(np.log(np.abs(y / c.expected))[[0, 3]]) < 0.4)
                ),
            ),
            Slip(
                "swapped",
                "The first value is not a K. Return K, Vt, m and Rs in that order, converted from what you fitted.",
                lambda y, c: bool(np.any(np.abs(y[[0, 2, 3]] - c.expected[1]) <= c.tolerance[1]) and abs(y[0]) > 0.01),
            ),
            Slip("square-law", "It assumes a square law: m is always 2.", lambda y, c: abs(y[2] - 2) < 1e-9),
            Slip(
                "two-step",
                "m and Rs are both too low, as when m is taken from the ID/gm line and then held, or Rs is left out. "
                "Fit all four parameters together.",
                lambda y, c: 1.5 < y[2] < c.expected[2] and y[3] < 0.8 * c.expected[3],
                vague=True,
            ),
            Slip("noise-floor", FLOOR, lambda y, c: not (y[2] <= c.expected[2] or y[3] <= c.expected[3]), vague=True),
        ],
        hints=(
            "Turn the model round: VGS = Vt + Rs ID + (ID/K)^(1/m). Fit VGS as a function of ID, above `i_min`.",
            "With i = ID/max(ID) this is VGS = Vt + a·i + b·i^(1/m), and all four unknowns are near 1: ideal for "
            "`curve_fit`.",
            "Convert back by comparing terms: a = Rs·max(ID), and b = (max(ID)/K)^(1/m).",
        ),
    ),
]
