"""Notebook 03: Vt and m from the ID/gm line.

The valid methods are a line through ID/gm with each of `DERIVATIVES`, cut at Imin before or after differentiating; the
power law with linear or logarithmic residuals; and the H function. Comparing Imin with gm earns nothing.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.integrate import cumulative_trapezoid

from helpers.model import Array, overdrive
from helpers.stepwise import fit_vt_m
from tftkit.authoring.slips import acts_like, lies_in, on_error, turns_into, where
from tftkit.checks import diagnosis
from tftkit.checks.exercise import Arguments, Backdrop, Exercise

from .common import (
    DERIVATIVES,
    EXACTLY_TWO,
    LENGTH_ERRORS,
    LENGTHS,
    NO_NUMBER,
    NOT_FINITE_ERRORS,
    Derivative,
    centred,
    minimise,
    transfer_arguments,
)
from .trials import part_1_trial


def _line(vgs: Array, i_d: Array, i_min: float, scheme: Derivative, cut_first: bool) -> tuple[float, float]:
    kept = i_d > (i_min if cut_first else -np.inf)
    v, gm = scheme(vgs[kept], i_d[kept])
    current = np.interp(v, vgs, i_d)
    slope, intercept = np.polyfit(v[current > i_min], (current / gm)[current > i_min], 1)
    return -intercept / slope, 1 / slope


def _direct(vgs: Array, i_d: Array, i_min: float, scale: Callable[[Array], Array]) -> tuple[float, float]:
    """The power law fitted to the currents themselves, or to their logarithms."""
    v, current = vgs[i_d > i_min], i_d[i_d > i_min] / i_d.max()
    vt, m = _line(vgs, i_d, i_min, centred, False)

    def residuals(p: Array) -> Array:
        return scale(p[2] * (overdrive(v, p[0]) / (v[-1] - p[0])) ** p[1] + 1e-12) - scale(current)

    return tuple(minimise(residuals, [vt, m, 1.0], method="lm")[:2])


def _integral(vgs: Array, i_d: Array, i_min: float) -> tuple[float, float]:
    kept = i_d > i_min
    slope, intercept = np.polyfit(vgs[kept], cumulative_trapezoid(i_d, vgs, initial=0)[kept] / i_d[kept], 1)
    return -intercept / slope, 1 / slope - 1


def _other_line(vgs: Array, i_d: Array, i_min: float, of: Callable[[Array, Array], Array]) -> tuple[float, float]:
    slope, intercept = np.polyfit(vgs[i_d > i_min], of(vgs, i_d)[i_d > i_min], 1)
    return -intercept / slope, 1 / slope


def _backdrop(arguments: Arguments, right: Array) -> Backdrop:
    vgs, i_d, i_min = arguments.values()
    kept = i_d > i_min
    ratio = (i_d / np.gradient(i_d, vgs))[kept]
    return Backdrop(vgs[kept], ratio, ("vgs", "id_over_gm"), "id_over_gm_model", {"vgs": vgs[kept]})


FLOOR = diagnosis.FLOOR[1]  # a name of release 1.0

EXERCISES = [
    Exercise(
        "fit_vt_m",
        lambda trial: {**transfer_arguments(trial), "i_min": trial.tft.i_min},
        methods=[
            fit_vt_m,
            *(partial(_line, scheme=scheme, cut_first=first) for scheme in DERIVATIVES for first in (False, True)),
            partial(_direct, scale=np.asarray),
            partial(_direct, scale=np.log),
            _integral,
        ],
        returns=("vt", "m"),
        floor=(0.01, 0.0),
        errors={
            "non-empty|too few points|too small|size 0": on_error(
                "own-cut-off",
                "Too few points are left to fit. Your mask should keep the points where `i_d` is above `i_min`.",
            ),
            r"size of axis is 2 |dimension is 2 |shapes? \(2,\d": on_error(
                "not-unpacked",
                "One array has two rows. If `transconductance` returned it, unpack it: `v, gm = ...`.",
            ),
            LENGTH_ERRORS: LENGTHS,
            NOT_FINITE_ERRORS: NO_NUMBER,
        },
        # One device stays below 100 nA, where a typed-in cut-off keeps no points.
        trial=lambda kind, random: part_1_trial(kind, random, scale=0.06 if kind == 5 else 1.0),
        backdrop=_backdrop,
        allowed=("above_i_min", "transconductance", "saturation_current", "id_over_gm_model"),
        slips=[
            turns_into(
                "slope-as-m",
                "Your m is 1 divided by the right value. ID/gm = (VGS − Vt)/m, so the slope of the line is 1/m.",
                lambda y, a: (y[0], 1 / y[1]),
            ),
            turns_into(
                "axes-swapped",
                "Your values are −Vt/m and 1/m. Two mistakes give these. Either x and y are swapped in the fit "
                "(`np.polyfit(x, y, 1)` needs VGS first), or the intercept and the slope are returned without being "
                "converted to Vt and m.",
                lambda y, a: (-y[0] / y[1], 1 / y[1]),
            ),
            turns_into(
                "coefficients-swapped",
                "The slope and the intercept have changed places. `np.polyfit(x, y, 1)` returns the slope first.",
                lambda y, a: (1 / y[0], -y[1] / y[0]),
            ),
            acts_like(
                "other-line",
                "Your line is fitted to ID, √ID or gm. Only ID/gm is a straight line for every m, so fit that ratio.",
                partial(_other_line, of=lambda vgs, i_d: i_d),
                partial(_other_line, of=lambda vgs, i_d: np.sqrt(np.abs(i_d))),
                partial(_other_line, of=lambda vgs, i_d: np.gradient(i_d, vgs)),
            ),
            turns_into(
                "intercept-sign",
                "Vt has the wrong sign. Set slope × VGS + intercept to zero and solve for VGS.",
                lambda y, a: (-y[0], y[1]),
            ),
            turns_into(
                "intercept-as-vt",
                "Your Vt fits the line's intercept on the vertical axis, or the intercept times the slope. Vt is the "
                "VGS at which the line crosses zero: solve slope × VGS + intercept = 0.",
                lambda y, a: (y[0] / y[1], y[1]),
                lambda y, a: (-y[0] / y[1], y[1]),
                lambda y, a: (y[0] / y[1] ** 2, y[1]),
            ),
            lies_in(
                "square-law",
                "Your m is exactly 2, but the data give another value. Work out m from the slope of ID/gm.",
                lambda case: [where(case, m=EXACTLY_TWO)],
            ),
            turns_into(
                "gamma",
                "Your second value is m − 2 (which is γ) or m − 1. Return m itself.",
                lambda y, a: (y[0], y[1] - 2),
                lambda y, a: (y[0], y[1] - 1),
            ),
            acts_like(
                "step",
                "Your gm is not divided by the real voltage step, so m is wrong by that factor. Give the voltages "
                "too: `np.gradient(i_d, vgs)`.",
                lambda vgs, i_d, i_min: _line(vgs, i_d, i_min, lambda x, y: (x, np.gradient(y)), False),
                lambda vgs, i_d, i_min: _line(vgs, i_d, i_min, lambda x, y: (x, np.gradient(y, 0.1)), False),
            ),
            acts_like(
                "inverted",
                "Your line is fitted to gm/ID, which is not straight. Fit it to ID/gm.",
                lambda vgs, i_d, i_min: _line(vgs, i_d, i_min, lambda x, y: (x, y**2 / np.gradient(y, x)), False),
            ),
        ],
        hints=(
            "There are four steps. Find gm. Keep the points where the current is above `i_min`. Fit a line to "
            "ID/gm against VGS. Work out Vt and m from that line.",
            "A mask such as `kept = i_d > i_min` picks points, as in `vgs[kept]`. `np.polyfit(x, y, 1)` returns "
            "the slope first, and then the intercept.",
            "Write (VGS − Vt)/m as slope × VGS + intercept, and compare the two terms.",
        ),
    )
]
