"""Notebook 07: the whole Part 1 model."""

from typing import Any

import numpy as np

from helpers.model import Array, drain_current, overdrive
from tftkit.authoring.slips import acts_like, lies_in, right_at
from tftkit.checks.exercise import Arguments, Backdrop, Case, Exercise, Region, Trial

from .common import known
from .trials import part_1_trial

POINTS = 30


def _arguments(trial: Trial) -> Arguments:
    """Output curves at two gate voltages below threshold and three above."""
    gates = trial.known["vt"] + np.array([-2.0, -0.3, 0.8, 3.0, 6.0])
    vgs, vds = np.meshgrid(gates, np.linspace(0.05, 15, POINTS), indexing="ij")
    return {"vgs": vgs.ravel(), "vds": vds.ravel(), **known(trial, "vt", "m", "k", "lam", "alpha")}


def _model(vgs: Array, vds: Array, vt: float, m: float, k: float, lam: float, alpha: float, **slip: Any) -> Array:
    """The model, with one part replaced."""
    u = overdrive(vgs, vt)
    x = vds / (alpha * u + 1e-30)
    below = slip.get("below", lambda x: x * (2 - x))(x) * (1 + slip.get("lam_below", lam) * vds)
    above = slip.get("above", 1.0) * (1 + lam * vds)
    return k * u**m * np.where(vds < slip.get("switch", alpha) * u, below, above)


def _without_brackets(vgs: Array, vds: Array, vt: float, m: float, k: float, lam: float, alpha: float) -> Array:
    u = overdrive(vgs, vt)
    x = np.minimum(vds / alpha * u, 1)
    return k * u**m * x * (2 - x) * (1 + lam * vds)


def right_above_threshold(case: Case) -> list[Region]:
    return [right_at(case, case.expected > 0)]


def wrong_only_below_threshold(answer: Array, case: Case) -> bool:
    return right_above_threshold(case)[0].holds(answer)


EXERCISES = [
    Exercise(
        "drain_current",
        _arguments,
        methods=[drain_current],
        floor=(1e-14, 1e-5),
        allowed=("saturation_current",),
        backdrop=lambda a, right: Backdrop(a["vds"], right, ("vds", "i_d"), data_name="the model"),
        trial=part_1_trial,
        slips=[
            lies_in(
                "no-cut-off",
                "Your result is right above threshold, but not below it. Where VGS is not above Vt, the current must "
                "be exactly 0. Limit the overdrive with `np.maximum(..., 0)` before you raise it to a power.",
                right_above_threshold,
            ),
            acts_like(
                "no-alpha",
                "The knee is in the wrong place. It is at VDS = α (VGS − Vt). Use this voltage in x, and also to "
                "choose between the two regions.",
                lambda **a: _model(**{**a, "alpha": 1.0}),
                lambda **a: _model(**a, switch=1.0),
                lambda **a: _model(**{**a, "alpha": 1.0}, switch=a["alpha"]),
                lambda **a: _model(**{**a, "alpha": 1 / a["alpha"]}),
            ),
            acts_like(
                "no-lambda",
                "The factor (1 + λ VDS) is missing in one region or in both. It must multiply both, or the current "
                "jumps at the knee.",
                lambda **a: _model(**{**a, "lam": 0.0}),
                lambda **a: _model(**a, lam_below=0.0),
            ),
            acts_like(
                "square-law",
                "Your result fits a square law, with the exponent 2. Use the argument `m` as the exponent.",
                lambda **a: _model(**{**a, "m": 2.0}),
            ),
            acts_like(
                "brackets",
                "x = VDS/(α u) needs brackets. `vds / alpha * u` multiplies by u instead of dividing by it.",
                _without_brackets,
            ),
            acts_like(
                "lambda-left-out",
                "The factor (1 + λ VDS) is missing in saturation. It must multiply both regions.",
                lambda **a: _model(**{**a, "lam": 0.0}, lam_below=a["lam"]),
            ),
            acts_like(
                "one-region",
                "Your function uses one formula for the whole curve. The factor is x(2 − x) below the knee, and 1 "
                "beyond it.",
                lambda **a: _model(**a, switch=0.0),
                lambda **a: _model(**a, switch=1e30),
            ),
            acts_like(
                "triode-shape",
                "The shape below the knee is wrong. The factor there is x(2 − x), which reaches 1 at x = 1.",
                lambda **a: _model(**a, below=lambda x: x),
                lambda **a: _model(**a, below=lambda x: x * (1 - x / 2)),
                lambda **a: _model(**a, below=lambda x: x * (1 - x / 2), above=0.5),
            ),
        ],
        hints=(
            "There are three regions: off (VGS ≤ Vt), below the knee (VDS < α u, with u = VGS − Vt), and saturated.",
            "`np.maximum(vgs - vt, 0)` makes the current 0 below threshold. `np.minimum(x, 1)` holds x at 1 "
            "beyond the knee.",
            "x = VDS/(α u) divides by zero where u = 0. Keep the divisor above a tiny number such as 1e-12.",
        ),
    )
]
