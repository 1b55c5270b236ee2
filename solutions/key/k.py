"""Notebook 05: K, with the transfer curve's (1 + λ VDS) divided out.

The valid methods are the mean, median and geometric mean of the ratios, least squares, and the slope of ID^(1/m). An
answer that ignores Imin and depends on the readings below it earns nothing, even where K comes out close.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from helpers.model import Array
from helpers.stepwise import fit_k
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks import diagnosis
from tftkit.checks.exercise import Arguments, Backdrop, Exercise

from .common import LENGTH_ERRORS, LENGTHS, NO_NUMBER, NOT_FINITE_ERRORS, known, matches_closely, transfer_arguments
from .trials import part_1_trial

# Each takes the overdrive, the current without its λ factor, and m.
ESTIMATORS: tuple[Callable[[Array, Array, float], Any], ...] = (
    lambda u, i, m: np.mean(i / u**m),
    lambda u, i, m: np.median(i / u**m),
    lambda u, i, m: np.exp(np.mean(np.log(i / u**m))),
    lambda u, i, m: np.sum(i) / np.sum(u**m),
    lambda u, i, m: np.polyfit(u**m, i, 1)[0],
    lambda u, i, m: np.polyfit(u, i ** (1 / m), 1)[0] ** m,
    lambda u, i, m: np.sum(i * u**m) / np.sum(u ** (2 * m)),
)


def _estimate(vgs: Array, i_d: Array, vds: float, vt: float, m: float, lam: float, i_min: float, way: int = 0) -> float:
    kept = i_d > i_min
    return ESTIMATORS[way](vgs[kept] - vt, i_d[kept] / (1 + lam * vds), m)


def _with(**changes: Callable[[dict[str, float]], float]) -> list[Callable[..., float]]:
    """Every estimator, given wrong arguments."""
    return [
        lambda way=way, **a: _estimate(**{**a, **{name: f(a) for name, f in changes.items()}}, way=way)
        for way in range(len(ESTIMATORS))
    ]


def _over_squared_sum(vgs: Array, i_d: Array, vds: float, vt: float, m: float, lam: float, i_min: float) -> float:
    kept = i_d > i_min
    x = (vgs[kept] - vt) ** m * (1 + lam * vds)
    return float(np.sum(x * i_d[kept]) / np.sum(x) ** 2)


def _backdrop(a: Arguments, right: Array) -> Backdrop:
    saturated = {name: a[name] for name in ("vgs", "vds", "vt", "m", "lam")} | {"alpha": 1e-9}
    return Backdrop(a["vgs"], a["i_d"], ("vgs", "i_d"), "drain_current", saturated)


FLOOR = diagnosis.FLOOR[1]  # a name of release 1.0

EXERCISES = [
    Exercise(
        "fit_k",
        lambda trial: {
            **transfer_arguments(trial),
            "vds": trial.tft.transfer.bias,
            **known(trial, "vt", "m", "lam"),
            "i_min": trial.tft.i_min,
        },
        methods=[fit_k, *(partial(_estimate, way=way) for way in range(len(ESTIMATORS)))],
        returns=("k",),
        floor=(0.0, 0.005),
        errors={LENGTH_ERRORS: LENGTHS, NOT_FINITE_ERRORS: NO_NUMBER},
        backdrop=_backdrop,
        must_cut=True,
        allowed=("above_i_min", "saturation_current"),
        trial=part_1_trial,
        slips=[
            turns_into(
                "lambda-left-in",
                "Your K still includes the factor (1 + λ VDS) of the transfer curve. Divide the current by this "
                "factor.",
                lambda y, a: y * (1 + a["lam"] * a["vds"]),
            ),
            turns_into(
                "lambda-inverted",
                "The factor (1 + λ VDS) is multiplied instead of divided, or λ has the wrong sign. The measured "
                "current already includes this factor, so divide by it.",
                lambda y, a: y * (1 + a["lam"] * a["vds"]) ** 2,
                lambda y, a: y * (1 + a["lam"] * a["vds"]) / (1 - a["lam"] * a["vds"]),
            ),
            acts_like(
                "square-law",
                "Your result fits a square law, with the exponent 2. Use the argument `m` as the exponent.",
                *_with(m=lambda a: 2.0),
            ),
            acts_like(
                "overdrive",
                "Your formula needs the overdrive, VGS − Vt. The result fits VGS alone, or VGS + Vt.",
                *_with(vt=lambda a: 0.0),
                *_with(vt=lambda a: -a["vt"]),
            ),
            acts_like(
                "exponent",
                "The exponent of the overdrive is wrong. In the current it is `m`. Only gm has the exponent m − 1.",
                *_with(m=lambda a: a["m"] - 1),
                *_with(m=lambda a: 1.0)[:1],
                *_with(m=lambda a: 1 / a["m"])[:1],
            ),
            turns_into(
                "sum",
                "Your result is the sum of the values of K at all the points. Take their mean.",
                lambda y, a: y * np.sum(a["i_d"] > a["i_min"]),
            ),
            matches_closely(
                "count",
                "Your sum over the kept points is divided by the number of all points. Divide by the number of kept "
                "points, or use `np.mean`.",
                lambda **a: _estimate(**a) * np.mean(a["i_d"] > a["i_min"]),
            ),
            matches_closely(
                "squared-sum",
                "Your result is divided by the square of a sum. Least squares needs the sum of the squares, so square "
                "first and then add.",
                _over_squared_sum,
            ),
            turns_into(
                "inverted",
                "Your result is 1/K. Divide the current by the rest of the formula. In a line fit, the current is y.",
                lambda y, a: 1 / y,
            ),
            turns_into(
                "transformed",
                "Your result is a root or a logarithm of K. You transformed the data to get a straight line, so "
                "transform the result back.",
                lambda y, a: y ** (1 / a["m"]),
                lambda y, a: (y * (1 + a["lam"] * a["vds"])) ** (1 / a["m"]),
                lambda y, a: np.log(y),
                lambda y, a: np.log10(y),
            ),
        ],
        hints=(
            "In ID = K (VGS − Vt)^m (1 + λ VDS), everything except K is known. So each point gives a value of K.",
            "Keep the points where the current is above `i_min`. Solve the equation for K at each point. Then "
            "combine these values into one number, for example with their mean.",
        ),
    )
]
