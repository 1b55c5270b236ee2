"""Notebook 05: K, with the transfer curve's (1 + λ VDS) divided out."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from helpers.model import Array
from helpers.stepwise import fit_k
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks import diagnosis
from tftkit.checks.exercise import Arguments, Backdrop, Exercise

from .common import LENGTH_ERRORS, LENGTHS, NO_NUMBER, NOT_FINITE_ERRORS, known, transfer_arguments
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
                "K still holds the factor (1 + λ VDS) of the transfer curve. Divide it out.",
                lambda y, a: y * (1 + a["lam"] * a["vds"]),
            ),
            turns_into(
                "lambda-inverted",
                "(1 + λ VDS) is applied the wrong way round. The measured current already holds it.",
                lambda y, a: y * (1 + a["lam"] * a["vds"]) ** 2,
                lambda y, a: y * (1 + a["lam"] * a["vds"]) / (1 - a["lam"] * a["vds"]),
            ),
            acts_like(
                "square-law",
                "It assumes a square law. Use the exponent `m` that is passed in.",
                *_with(m=lambda a: 2.0),
            ),
            acts_like(
                "overdrive",
                "VGS stands where the overdrive VGS − Vt belongs, or Vt has the wrong sign.",
                *_with(vt=lambda a: 0.0),
                *_with(vt=lambda a: -a["vt"]),
            ),
            turns_into(
                "transformed",
                "This is a root or a logarithm of K. Undo the transformation that made your data straight.",
                lambda y, a: y ** (1 / a["m"]),
                lambda y, a: (y * (1 + a["lam"] * a["vds"])) ** (1 / a["m"]),
                lambda y, a: np.log(y),
                lambda y, a: np.log10(y),
            ),
        ],
        hints=(
            "Everything in ID = K (VGS − Vt)^m (1 + λ VDS) is known except K, so each point gives its own K.",
            "Keep the points above `i_min`, solve the equation for K at each, and combine them into one number.",
        ),
    )
]
