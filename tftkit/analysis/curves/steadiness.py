"""Over which cut-offs a fit hardly changes."""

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
    """The widest range of Imin (A) above the noise in which the parameters stay put. ``fits`` is by rising Imin."""
    noise, best, start = noise_ceiling(curve), None, 0
    for end, (high, _) in enumerate(fits):
        while start <= end and not (
            fits[start][0] > noise and _agree(curve, [fit for _, fit in fits[start : end + 1]])
        ):
            start += 1
        if start > end:
            continue
        before, after = (np.sum(curve.i_d > i_min) for i_min in (fits[start][0], high))
        if after <= (1 - DROPPED) * before and high / fits[start][0] >= (best[1] / best[0] if best else NARROWEST):
            best = (fits[start][0], high)
    return best


def _agree(curve: Sweep, fits: Sequence[Result | None]) -> bool:
    if not all(fits):
        return False
    columns = {name: np.array([fit.values.get(name) or 0.0 for fit in fits if fit]) for name in ALLOWED}
    negligible_rs = 1e-3 * np.ptp(curve.vgs) / curve.i_d.max()
    scales = {"vt": np.ptp(curve.vgs), "m": abs(columns["m"][-1]), "rs": max(abs(columns["rs"][-1]), negligible_rs)}
    return all(np.ptp(columns[name]) <= share * scales[name] for name, share in ALLOWED.items())
