"""The foot of an n-type transfer curve: its off-current and its swing."""

import numpy as np

from helpers.device import Sweep
from helpers.numerics import above_i_min
from tftkit.analysis.curves.cleaning import running_median


def off_current(curve: Sweep) -> tuple[float, str]:
    """The off-current (A), and the reason if that is only an upper bound on it.

    A current that changes sign is noise or the gate's leakage. Its smallest reading is an accident
    of the crossing, so its size over the whole off state bounds the channel's current.
    """
    i_d = curve.i_d
    if len(not_positive := np.flatnonzero(i_d <= 0)):
        off = i_d[: not_positive[-1] + 1]
        size = max(-off.min(), np.percentile(np.abs(off), 75)) or off.max()
        return float(size), "the off-state readings reach or cross zero"
    quietest = running_median(i_d, max(len(i_d) // 10, 5), whole_windows=True).min()
    level = np.flatnonzero((np.diff(i_d) <= 0) & (i_d[1:] <= 2 * quietest))
    if not len(level):
        return float(i_d[0]), "the current is still falling where the sweep ends"
    off = i_d[: level[-1] + 2]
    return float(np.median(off[off <= 10 * quietest])), ""


def steepest_swing(curve: Sweep) -> float | None:
    """The gate voltage (V) of the steepest whole decade, or None if no decade lies clear of the floor."""
    typical = running_median(np.abs(curve.i_d), whole_windows=True)
    quiet = float(np.median(typical[typical <= 10 * typical.min()]))
    start = above_i_min(curve.i_d, 10 * quiet, at_least=0).start
    # A leak of the other sign, just below the foot of the curve, would make the foot look steeper than it is.
    floor = max(10 * quiet, -10 * curve.i_d[max(start - 20, 0) : start].min(initial=0), 1e-15)
    clear = curve.take(slice(max(above_i_min(curve.i_d, floor, at_least=0).start - 1, 0), None))
    decades = np.log10(np.maximum.accumulate(np.maximum(clear.i_d, floor / 10)))
    if decades[-1] - 1 <= np.log10(floor):
        return None
    starts = np.linspace(max(np.log10(floor), decades[0]), decades[-1] - 1, 200)
    return float(np.min(np.interp(starts + 1, decades, clear.vgs) - np.interp(starts, decades, clear.vgs)))
