"""Notebook 08: the model with a source resistance, and its four parameters.

A valid fit takes its residuals in VGS, in the solved current, or with the measured current in the model. Planes
through ID/gm and through H are valid too.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from helpers.h_function import fit_h_function
from helpers.implicit import fit_implicit
from helpers.model import Array, current_with_rs, saturation_current
from helpers.numerics import regress
from helpers.stepwise import fit_vt_m
from tftkit.authoring.slips import acts_like, lies_in, on_error, right_at, turns_into, where
from tftkit.checks import diagnosis
from tftkit.checks.exercise import Arguments, Backdrop, Case, Exercise, Region, Trial
from tftkit.simulation.simulator import Transistor

from .common import EXACTLY_TWO, LENGTH_ERRORS, LENGTHS, NO_NUMBER, NOT_FINITE_ERRORS, minimise, transfer_arguments
from .trials import contact_trial, simulated_trial
from .validation import right_above_threshold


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


def _halved(vgs: Array, k: float, vt: float, m: float, rs: float, times: int) -> Array:
    low, high = np.zeros_like(vgs), saturation_current(vgs, k, vt, m)
    for _ in range(times):
        middle = (low + high) / 2
        too_low = saturation_current(vgs - rs * middle, k, vt, m) > middle
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return (low + high) / 2


def _unconverged(case: Case) -> list[Region]:
    """Right where Rs hardly matters, and wrong where it does."""
    return [right_at(case, slice(np.flatnonzero(case.expected > 0)[1]), 1e-3 * case.expected)]


def _not_lowered(case: Case) -> list[Region]:
    low, high = np.full_like(case.expected, -np.inf), np.full_like(case.expected, np.inf)
    low[-1] = (1 - 1e-9) * _substituted(**case.arguments, times=1)[-1]
    return [Region(low, high)] if case.arguments["rs"] > 0 else []


def _collapsed(case: Case) -> list[Region]:
    tiny = np.full_like(case.expected, 1e-6 * case.expected[-1])
    return [Region(-tiny, tiny)]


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


def _ratio_plane(vgs: Array, i_d: Array, i_min: float, end: int | None = -1) -> tuple[float, ...]:
    """ID/gm regressed on both VGS and ID, which keeps the term that the two-step method drops."""
    kept = i_d > i_min
    v, current, ratio = vgs[kept][:end], i_d[kept][:end], (i_d / np.gradient(i_d, vgs))[kept][:end]
    (per_volt, per_ampere, constant), _ = regress([v, current, 1.0], ratio)
    m, vt = 1 / per_volt, -constant / per_volt
    rs = per_ampere * m / (m - 1)
    return float(np.mean(current / (v - vt - rs * current) ** m)), vt, m, rs


def _held_m(vgs: Array, i_d: Array, i_min: float) -> tuple[float, ...]:
    return 0.0, *fit_vt_m(vgs, i_d, i_min), 0.0


def _right(case: Case, name: str) -> tuple[float, float]:
    index = case.exercise.returns.index(name)
    return case.expected[index] - case.tolerance[index], case.expected[index] + case.tolerance[index]


def _scale_not_undone(case: Case) -> list[Region]:
    k, _, _, rs = case.expected
    return [
        where(case, vt=_right(case, "vt"), m=_right(case, "m"), **{name: bounds})
        for name, value in (("k", k), ("rs", rs))
        for bounds in ((-np.inf, value / 1.5), (value * 1.5, np.inf))
    ]


def _out_of_order(case: Case) -> list[Region]:
    vt, no_k = _right(case, "vt"), ((-np.inf, -0.01), (0.01, np.inf))
    return [where(case, k=vt), *(where(case, k=bounds, **{name: vt}) for name in ("m", "rs") for bounds in no_k)]


FLOOR = diagnosis.FLOOR[1]  # a name of release 1.0

EXERCISES = [
    Exercise(
        "current_with_rs",
        _model_arguments,
        methods=[current_with_rs],
        floor=(1e-11, 1e-3),
        allowed=("saturation_current",),
        trial=_model_trial,
        backdrop=lambda a, right: Backdrop(a["vgs"], right, ("vgs", "i_d"), data_name="the solved model"),
        errors={
            LENGTH_ERRORS: on_error(
                "not-solved",
                "Two arrays differ in length. Your function must use only its arguments, so that it works for any "
                "sweep.",
            ),
            "different signs": on_error(
                "bracket",
                "The interval that you give the root finder does not contain the root. Below Vt, the current is 0. "
                "Above Vt, it lies between 0 and the current without Rs.",
            ),
            "complex": on_error(
                "no-cut-off",
                "A negative number raised to the power m is a complex number. Limit the overdrive with "
                "`np.maximum(..., 0)` first.",
            ),
            "division by zero": on_error(
                "rs-zero", "Your code divides by zero. Rs, the overdrive and the current can each be 0."
            ),
        },
        slips=[
            lies_in(
                "no-cut-off",
                "Your result is right above threshold, but not below it. Where VGS is not above Vt, the current must "
                "be exactly 0. Limit the overdrive with `np.maximum(..., 0)` before you raise it to a power.",
                right_above_threshold,
            ),
            acts_like(
                "no-rs",
                "Your result is the current without Rs. The channel gets only VGS − Rs ID, so the current must be "
                "lower.",
                partial(_substituted, times=1),
            ),
            acts_like(
                "not-solved",
                "The equation is not solved. Your result fits putting the current without Rs into the right-hand side "
                "once. ID must be the same on both sides.",
                partial(_substituted, times=2),
            ),
            acts_like(
                "square-law",
                "Your result fits a square law, with the exponent 2. Use the argument `m` as the exponent.",
                lambda vgs, k, vt, m, rs: current_with_rs(vgs, k, vt, 2.0, rs),
            ),
            acts_like(
                "rs-twice",
                "The voltage across Rs is counted twice. Only the source resistance lowers the gate-source voltage.",
                lambda vgs, k, vt, m, rs: current_with_rs(vgs, k, vt, m, 2 * rs),
            ),
            acts_like(
                "few-halvings",
                "Your result fits halving the interval only a few times. Each round halves the error, so use about 50.",
                *(partial(_halved, times=times) for times in (4, 5, 6)),
            ),
            lies_in(
                "rs-zero",
                "Your function fails for Rs = 0, where it must give the plain power law. Check whether it divides by "
                "Rs.",
                lambda c: [right_at(c, [])] if c.arguments["rs"] == 0 else [],
            ),
            lies_in(
                "rs-sign",
                "Your current is not lower than the current without Rs. The voltage Rs ID must be subtracted from VGS.",
                _not_lowered,
                vague=True,
            ),
            lies_in(
                "wrong-half",
                "Your current is 0, or nearly 0, at every voltage. For one VGS, print your trial current in each "
                "round, and check that you keep the correct half of the interval.",
                _collapsed,
            ),
            lies_in(
                "unconverged",
                "Your result is right at the smallest currents, but not at larger ones, where Rs matters. Put your "
                "result into the right-hand side, and see whether the same current comes out. If it does not, your "
                "loop may need more rounds, or it may not converge.",
                _unconverged,
                vague=True,
            ),
        ],
        hints=(
            "Put a trial current into the right-hand side. If the result is larger than the trial current, the "
            "trial was too low.",
            "The answer lies between 0 and the current without Rs. Halve that interval 50 times, as in the example.",
            "Limit the overdrive VGS − Rs ID − Vt with `np.maximum(..., 0)` before you raise it to the power m.",
        ),
    ),
    Exercise(
        "fit_rs",
        lambda trial: {**transfer_arguments(trial), "i_min": trial.tft.i_min},
        methods=[fit_implicit, *(partial(_least_squares, residuals=r) for r in MISFITS), _ratio_plane, fit_h_function],
        returns=("k", "vt", "m", "rs"),
        floor=((0.0, 0.01, 0.01, 0.0), (0.02, 0.0, 0.0, 0.03)),
        allowed=("above_i_min", "transconductance", "saturation_current", "current_with_rs", "fit_vt_m", "fit_k"),
        trial=_fit_trial,
        backdrop=lambda a, right: Backdrop(a["vgs"], a["i_d"], ("vgs", "i_d"), "current_with_rs", {"vgs": a["vgs"]}),
        errors={LENGTH_ERRORS: LENGTHS, NOT_FINITE_ERRORS: NO_NUMBER},
        slips=[
            turns_into(
                "rs-sign", "Rs has the wrong sign. The channel gets VGS − Rs ID.", lambda y, a: y * [1, 1, 1, -1]
            ),
            turns_into("intercept-sign", "Vt has the wrong sign.", lambda y, a: y * [1, -1, 1, 1]),
            turns_into(
                "slope-as-m",
                "Your third value is 1/m. Return m itself.",
                lambda y, a: (*y[:2], 1 / y[2], y[3]),
            ),
            lies_in(
                "scale-not-undone",
                "Vt and m are right, but K or Rs is far from right. Check how you work out these two from the fitted "
                "values, and undo any scaling of the current. K must be in A/V^m, and Rs in Ω.",
                _scale_not_undone,
            ),
            lies_in(
                "swapped",
                "Your first value cannot be K. Convert the fitted values to K, Vt, m and Rs, and return them in that "
                "order.",
                _out_of_order,
            ),
            lies_in(
                "square-law",
                "Your m is exactly 2, but the data give another value. Fit m together with the other parameters.",
                lambda c: [where(c, m=EXACTLY_TWO)],
            ),
            lies_in(
                "vt-bounded",
                "Your Vt is 0 on the devices where it should be negative. Do not limit Vt to positive values, for "
                "example with `bounds`.",
                lambda c: [where(c, vt=(-1e-4, 1e-4))] if _right(c, "vt")[1] < 0 else [],
            ),
            acts_like(
                "two-step",
                "Your m is the one from Part 1's line through ID/gm, but Rs bends that line. Fit all four parameters "
                "together.",
                _held_m,
                free=("k", "vt", "rs"),
            ),
            acts_like(
                "end-point",
                "Fitting ID/gm against both VGS and ID is a sound method. But gm is inaccurate at the two ends of the "
                "curve, and this fit is very sensitive to that. Leave the end points out of the fit.",
                partial(_ratio_plane, end=None),
                lambda vgs, i_d, i_min: _ratio_plane(vgs[i_d > i_min], i_d[i_d > i_min], 0.0, end=None),
            ),
        ],
        hints=(
            "Solve the model for VGS: VGS = Vt + Rs ID + (ID/K)^(1/m). Fit VGS as a function of ID, with the "
            "points above `i_min`.",
            "With i = ID/max(ID), the model is VGS = Vt + a·i + b·i^(1/m). None of the four unknowns is then very "
            "large or very small, which `curve_fit` needs.",
            "To get Rs and K, compare the terms: a = Rs·max(ID), and b = (max(ID)/K)^(1/m).",
        ),
    ),
]
