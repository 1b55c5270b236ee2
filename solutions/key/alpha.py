"""Notebook 06: α from the knee of an output curve.

The valid methods are linear and logarithmic residuals, point-by-point algebra, the initial slope, and a parabola.
"""

from functools import partial
from typing import Any

import numpy as np

from helpers.model import Array, drain_current, saturation_current
from helpers.stepwise import fit_alpha
from tftkit.authoring.slips import acts_like, lies_in, turns_into, where
from tftkit.checks.exercise import Arguments, Backdrop, Case, Exercise, Region

from .common import LENGTH_ERRORS, LENGTHS, known, minimise
from .trials import part_1_trial


def _height(vds: Array, i_d: Array, vgs: float, vt: float, m: float, k: float, lam: float) -> Array:
    """x(2 − x): the current as a share of the saturated current."""
    return i_d / (saturation_current(vgs, k, vt, m) * (1 + lam * vds))


def _pointwise(average: Any, low: float, high: float, root: int = -1, **a: Any) -> float:
    height = _height(**a)
    kept = (a["vds"] > 0) & (height > low) & (height < high) & (np.maximum.accumulate(height) < high)
    return float(average(a["vds"][kept] / (1 + root * np.sqrt(1 - height[kept]))) / (a["vgs"] - a["vt"]))


def _least_squares(scale: Any, upto: float, **a: Any) -> float:
    kept = (a["vds"] > 0) & (np.maximum.accumulate(_height(**a)) < upto)
    vds, i_d = a["vds"][kept], a["i_d"][kept]

    def residuals(alpha: Array) -> Array:
        model = drain_current(a["vgs"], vds, a["vt"], a["m"], a["k"], a["lam"], alpha[0])
        return scale(model / i_d.max()) - scale(i_d / i_d.max())

    return float(minimise(residuals, [_pointwise(np.median, 0, 0.9, **a)], method="lm")[0])


def _initial_slope(**a: Any) -> float:
    first = np.flatnonzero(a["vds"] > 0)[0]
    return float(2 * a["vds"][first] / _height(**a)[first] / (a["vgs"] - a["vt"]))


def _parabola(**a: Any) -> float:
    height = _height(**a)
    kept = np.maximum.accumulate(height) < 0.9
    curvature, slope, _ = np.polyfit(a["vds"][kept], height[kept], 2)
    return float(-slope / (2 * curvature) / (a["vgs"] - a["vt"]))


def _backdrop(a: Arguments, right: Array) -> Backdrop:
    return Backdrop(a["vds"], a["i_d"], ("vds", "i_d"), "drain_current", {n: v for n, v in a.items() if n != "i_d"})


def _far_off(case: Case) -> list[Region]:
    (alpha,) = case.expected
    return [where(case, alpha=bounds) for bounds in ((-np.inf, 0.1 * alpha), (10 * alpha, np.inf))]


def _parabola_everywhere(**a: Any) -> float:
    x = a["vds"] / (a["vgs"] - a["vt"])
    weight = 1 + a["lam"] * a["vds"]
    return float(minimise(lambda p: (x / p[0] * (2 - x / p[0]) - _height(**a)) * weight, [1.5])[0])


EXERCISES = [
    Exercise(
        "fit_alpha",
        lambda trial: {
            "vds": trial.output.vds,
            "i_d": trial.output.i_d,
            "vgs": trial.output.bias,
            **known(trial, "vt", "m", "k", "lam"),
        },
        methods=[
            fit_alpha,
            partial(_least_squares, np.log, np.inf),
            partial(_least_squares, np.asarray, 0.9),
            partial(_pointwise, np.median, 0.1, 0.9),
            partial(_pointwise, np.mean, 0.0, 0.95),
            _initial_slope,
            _parabola,
        ],
        returns=("alpha",),
        floor=(0.0, 0.01),
        errors={LENGTH_ERRORS: LENGTHS},
        backdrop=_backdrop,
        allowed=("saturation_current", "drain_current"),
        trial=part_1_trial,
        slips=[
            turns_into(
                "vdsat",
                "Your result is VDSAT, the voltage of the knee. α is VDSAT divided by the overdrive, VGS − Vt.",
                lambda y, a: y * (a["vgs"] - a["vt"]),
            ),
            turns_into(
                "brackets",
                "Your result is α times the square of the overdrive u, so u multiplies where it should divide. x = "
                "VDS/(α u) needs brackets: `vds / alpha * u` multiplies by u.",
                lambda y, a: y * (a["vgs"] - a["vt"]) ** 2,
            ),
            turns_into(
                "overdrive",
                "Your result is VDSAT divided by VGS. Divide by the overdrive, VGS − Vt.",
                lambda y, a: y * (a["vgs"] - a["vt"]) / a["vgs"],
            ),
            lies_in(
                "capped",
                "Your α is 1 on the devices where it should be larger. α can be above 1, so do not limit it to 1 with "
                "bounds or a search range.",
                lambda c: [where(c, alpha=(0.998, 1.002))] if c.expected[0] > 1 else [],
            ),
            turns_into("inverted", "Your result is 1/α. The knee is at VDSAT = α (VGS − Vt).", lambda y, a: 1 / y),
            turns_into(
                "factor-two",
                "α is wrong by a factor of 2. For small x, the shape x(2 − x) is close to 2x, not x.",
                lambda y, a: y * 2,
                lambda y, a: y / 2,
            ),
            acts_like(
                "no-lambda",
                "Your model does not include the factor (1 + λ VDS). The fit then moves the knee to make up for it.",
                lambda **a: fit_alpha(**{**a, "lam": 0.0}),
                lambda **a: _pointwise(np.median, 0.1, 0.9, **{**a, "lam": 0.0}),
            ),
            acts_like(
                "no-saturation",
                "Your model uses x(2 − x) beyond the knee, where this parabola falls again. For x above 1, the factor "
                "must stay at 1.",
                _parabola_everywhere,
            ),
            acts_like(
                "other-root",
                "The quadratic equation for x has two roots, and you took the one above 1. Below the knee, x is less "
                "than 1.",
                partial(_pointwise, np.mean, 0.1, 0.9, root=1),
                partial(_pointwise, np.median, 0.2, 0.8, root=1),
            ),
            lies_in(
                "scales-differ",
                "Your α is far from any realistic value. Plot your model over the data that you fit, and compare them. "
                "If you use `curve_fit`, check two things. Your model must take the voltages first and α second. And "
                "`curve_fit` returns the fitted values first and their covariance second.",
                _far_off,
                vague=True,
            ),
        ],
        hints=(
            "Divide the measured current by K (VGS − Vt)^m (1 + λ VDS). The result is x(2 − x) below the knee, "
            "and 1 beyond it.",
            "There are two ways. You can fit that shape, with α as the only unknown. Or you can solve it for x at "
            "points well below the knee.",
            "`np.minimum(x, 1)` lets one formula cover both regions. If you use `curve_fit`, start it at `p0=[1.0]`.",
        ),
    )
]
