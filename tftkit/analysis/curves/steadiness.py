"""Find the range of Imin in which the fitted parameters stay constant."""

from collections.abc import Sequence

import numpy as np

from helpers.device import Sweep
from helpers.result import Result

from .selection import noise_ceiling

# How far each value may move: Vt as a share of the sweep, m and Rs as shares of themselves.
ALLOWED = {"vt": 0.003, "m": 0.01, "rs": 0.15}
NARROWEST = 4.0  # the ratio of the range's two ends
DROPPED = 0.15  # the least share of points lost across it: in the tail a decade has too few to move a fit


def steady_range(curve: Sweep, fits: Sequence[tuple[float, Result | None]]) -> tuple[float, float] | None:
    """The widest range of Imin (A) above the noise in which the parameters stay constant.

    ``fits`` holds (Imin, its fit or None), by rising Imin.
    """
    noise, best, widest, start = noise_ceiling(curve), None, NARROWEST, 0

    def is_steady(start: int, end: int) -> bool:
        return fits[start][0] > noise and _agree(curve, [fit for _, fit in fits[start : end + 1]])

    for end, (high, _) in enumerate(fits):
        while start <= end and not is_steady(start, end):
            start += 1
        if start > end:
            continue
        low = fits[start][0]
        loses_points = np.sum(curve.i_d > high) <= (1 - DROPPED) * np.sum(curve.i_d > low)
        if loses_points and high / low >= widest:
            best, widest = (low, high), high / low
    return best


def _agree(curve: Sweep, fits: Sequence[Result | None]) -> bool:
    if not all(fits):
        return False
    columns = {name: np.array([fit.values.get(name) or 0.0 for fit in fits if fit]) for name in ALLOWED}
    negligible_rs = 1e-3 * np.ptp(curve.vgs) / curve.i_d.max()
    scales = {"vt": np.ptp(curve.vgs), "m": abs(columns["m"][-1]), "rs": max(abs(columns["rs"][-1]), negligible_rs)}
    return all(np.ptp(columns[name]) <= share * scales[name] for name, share in ALLOWED.items())
