"""Vt (V) as labs define it, without a model. For n-type curves; each function says why if it has no answer."""

import numpy as np

from helpers.device import Sweep
from helpers.errors import KitError
from helpers.model import Array
from helpers.numerics import above_i_min
from helpers.units import engineering

from .subthreshold import off_current
from .textbook_lines import TextbookLine, straightened

REACHES = (0.025, 0.05, 0.1)  # of the differences, as shares of the sweep: a noisier curve needs a longer one
CREST = 0.7  # share of the second derivative's peak above which points count towards its centre


def vt_by_extrapolation(line: TextbookLine) -> float:
    """Where the steepest tangent meets the axis; in the linear region, less VDS/2."""
    return line.intercept - line.offset


def vt_at_current(curve: Sweep, current: float) -> float:
    """Where the curve rises through ``current`` (A) for the last time."""
    above = above_i_min(curve.i_d, current, at_least=0).start
    if above == len(curve):
        raise KitError(f"the current ends below {engineering(current, 'A')}")
    if above == 0:
        raise KitError(f"the current never falls to {engineering(current, 'A')}")
    if (off := off_current(curve)[0]) > current / 2:
        raise KitError(f"{engineering(current, 'A')} is too near the off-current, {engineering(off, 'A')}")
    i_d, vgs = curve.i_d[above - 1 : above + 1], curve.vgs[above - 1 : above + 1]
    if i_d[0] <= 0:
        return float(np.interp(current, i_d, vgs))
    return float(np.interp(np.log(current), np.log(i_d), vgs))


def vt_by_second_derivative(line: TextbookLine) -> float:
    """Where the line bends most on leaving the axis; in the linear region, less VDS/2.

    That bend is as wide as VDS, so its centre is taken and not its highest point.
    """
    vgs, height = line.curve.vgs, straightened(line.curve.i_d, line.saturated)
    if len(vgs) < 10:
        raise KitError("there are too few gate voltages for a second derivative")
    for share in REACHES:
        if (centre := _centre_of_bend(vgs, height, max(int(share * len(vgs)), 1))) is not None:
            return centre - line.offset
    raise KitError("the second derivative has no single clear peak at the foot of the curve")


def _centre_of_bend(vgs: Array, height: Array, reach: int) -> float | None:
    """The centre (V) of the second derivative's peak over ``reach`` points, if it has one where the curve turns on."""
    low, mid, high = slice(None, -2 * reach), slice(reach, -reach), slice(2 * reach, None)
    left, right = ((height[b] - height[a]) / (vgs[b] - vgs[a]) for a, b in ((low, mid), (mid, high)))
    bend = np.convolve((right - left) / (vgs[high] - vgs[low]), [0.25, 0.5, 0.25], "same")
    # Above half the height, the noise of the current outweighs any bend.
    foot = above_i_min(height[mid], max((height.min() + height[-1]) / 2, 0), at_least=0).start
    bend = bend[: max(foot, 1)]
    crest = np.flatnonzero(bend > CREST * bend.max())
    if not len(crest) or crest[0] < 2 or crest[-1] == len(bend) - 1:  # no peak, or one at an end
        return None
    if bend[crest[0] : crest[-1] + 1].min() < bend.max() / 2:  # two peaks with a valley between them
        return None
    if height[low][crest[0]] - height.min() > 0.05 * np.ptp(height):  # the curve has already risen
        return None
    overall = (height[-1] - height.min()) / (vgs[-1] - vgs[crest[0]])
    if right[crest[-1]] - max(left[crest[0]], 0) < 0.1 * overall or left[crest[0]] > right[crest[-1]] / 2:
        return None
    return float(np.average(vgs[mid][crest], weights=bend[crest] - CREST * bend.max()))
