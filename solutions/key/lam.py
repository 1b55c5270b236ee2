"""Notebook 04: λ from the saturated part of an output curve.

The valid methods are a line with or without the first point, a line with relative residuals, and the chord.
"""

import numpy as np

from helpers.model import Array
from helpers.stepwise import fit_lambda
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks.exercise import Arguments, Backdrop, Exercise

from .common import LENGTH_ERRORS, LENGTHS, matches_closely
from .trials import part_1_trial


def _line(vds: Array, i_d: Array, kept: np.ndarray, relative: bool = False) -> Array:
    return np.polyfit(vds[kept], i_d[kept], 1, w=1 / i_d[kept] if relative else None)


def _ratio(vds: Array, i_d: Array, kept: np.ndarray, relative: bool = False) -> float:
    slope, intercept = _line(vds, i_d, kept, relative)
    return float(slope / intercept)


def _chord(vds: Array, i_d: Array, vds_min: float) -> float:
    return _ratio(vds, i_d, np.flatnonzero(vds >= vds_min)[[0, -1]])


def _backdrop(arguments: Arguments, right: Array) -> Backdrop:
    vds, i_d, vds_min = arguments.values()
    line = {"vgs": 1.0, "vds": vds + 1e-6, "vt": 0.0, "m": 1.0, "k": 1.0, "alpha": 1e-9}  # 1 + λ VDS
    return Backdrop(vds, i_d, ("vds", "i_d"), "drain_current", line, int(np.median(np.flatnonzero(vds >= vds_min))))


EXERCISES = [
    Exercise(
        "fit_lambda",
        lambda trial: {"vds": trial.output.vds, "i_d": trial.output.i_d, "vds_min": trial.tft.vds_min},
        methods=[
            fit_lambda,
            lambda vds, i_d, vds_min: _ratio(vds, i_d, vds > vds_min),
            lambda vds, i_d, vds_min: _ratio(vds, i_d, vds >= vds_min, relative=True),
            _chord,
        ],
        returns=("lam",),
        floor=(2e-5, 0.02),
        errors={LENGTH_ERRORS: LENGTHS},
        backdrop=_backdrop,
        trial=part_1_trial,
        slips=[
            acts_like(
                "bare-slope",
                "Your result is the bare slope of the line, in A/V. λ is in 1/V: it is the slope divided by the "
                "line's current at VDS = 0.",
                lambda vds, i_d, vds_min: _line(vds, i_d, vds >= vds_min)[0],
            ),
            acts_like(
                "through-knee",
                "Your line is fitted to points below the knee, where the curve is not saturated. Fit only the points "
                "with `vds >= vds_min`.",
                lambda vds, i_d, vds_min: _ratio(vds, i_d, vds > -np.inf),
                lambda vds, i_d, vds_min: _ratio(vds, i_d, vds > 0),
                lambda vds, i_d, vds_min: _ratio(vds, i_d, vds < vds_min),
                lambda vds, i_d, vds_min: _ratio(vds, i_d, vds <= vds_min),
            ),
            matches_closely(
                "limit-as-index",
                "Your function uses `vds_min` as an index, but it is a voltage. Fit the points with `vds >= vds_min`.",
                lambda vds, i_d, vds_min: _ratio(vds, i_d, np.arange(len(vds)) >= min(int(vds_min), len(vds) - 2)),
            ),
            turns_into(
                "inverted",
                "Your result has the size of 1/λ, the Early voltage. λ is the slope divided by the intercept. "
                "`np.polyfit(x, y, 1)` returns the slope first.",
                lambda y, a: 1 / y,
                lambda y, a: -1 / y,
            ),
            turns_into("sign", "λ has the wrong sign. If the current rises with VDS, λ is positive.", lambda y, a: -y),
            acts_like(
                "axes-swapped",
                "x and y are swapped in your fit. `np.polyfit(x, y, 1)` needs the voltages first, and then the "
                "currents.",
                lambda vds, i_d, vds_min: _ratio(i_d, vds, vds >= vds_min),
                lambda vds, i_d, vds_min: _line(i_d, vds, vds >= vds_min)[0],
            ),
            acts_like(
                "intercept",
                "Your result is the line's intercept, or the intercept times the slope. λ is the slope divided by the "
                "intercept.",
                lambda vds, i_d, vds_min: _line(vds, i_d, vds >= vds_min)[1],
                lambda vds, i_d, vds_min: _line(vds, i_d, vds >= vds_min).prod(),
            ),
            acts_like(
                "not-intercept",
                "Your slope is divided by a current in saturation, which already includes the factor (1 + λ VDS). "
                "Divide it by the line's intercept at VDS = 0.",
                *(
                    lambda vds, i_d, vds_min, pick=pick: _line(vds, i_d, vds >= vds_min)[0] / pick(i_d[vds >= vds_min])
                    for pick in (np.mean, np.min, np.max)
                ),
            ),
        ],
        hints=(
            "In saturation, ID = I0 (1 + λ VDS). This is a straight line. What are its slope and its intercept?",
            "Keep the points with `vds >= vds_min`, and fit a line. The slope and the intercept both contain I0, "
            "so combine them in a way that cancels I0.",
        ),
    )
]
