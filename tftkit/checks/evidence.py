"""Decide which slip, if any, explains wrong answers better than a near miss and every other slip would."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from helpers.model import Array

from .exercise import Case, Slip

Answered = Sequence[tuple[Array, Case]]

NEAR = 0.12  # of the right value, beyond the tolerance: many harmless choices of method end up this close
MOST = 0.65  # of the devices
EXACT = 0.02  # a misfit that chance does not reach on several devices
CLEARLY = 3  # a rival slip is ruled out if its misfit is this many times that of the best slip


def nearly_right(answer: Array, case: Case) -> Array:
    """For each value, whether it is off by no more than `NEAR` and one step of the sweep."""
    right, names = case.expected, case.exercise.returns
    margin = case.tolerance + np.maximum(NEAR * np.abs(right), case.tolerance / 2)
    low = high = right
    if not names:
        padded = np.pad(right, 1, mode="edge")
        neighbours = [padded[:-2], right, padded[2:]]
        low, high = np.min(neighbours, axis=0), np.max(neighbours, axis=0)
    elif "vt" in names:
        margin[list(names).index("vt")] += np.abs(np.diff(case.arguments["vgs"])).max()
    return np.asarray((low - margin <= answer) & (answer <= high + margin))


def _misfit(slip: Slip, answer: Array, case: Case) -> float:
    """The answer's distance from the slip's outcome, as a share of that outcome's distance from the right answer."""
    misfits = [np.inf]
    for region in case.outcomes_of(slip):
        bounded = np.isfinite(region.low) & np.isfinite(region.high)
        if region.holds(answer) and bounded.any():
            centre, scale = (region.low + region.high) / 2, case.tolerance + 1e-30
            miss, effect = (np.max((np.abs(v - centre) / scale)[bounded]) for v in (answer, case.expected))
            misfits.append(miss / effect if effect > 0.5 else np.inf)
    return float(min(misfits))


@dataclass(frozen=True)
class Support:
    """The slip explains this ``share`` of the wrong answers. The smaller ``misfit`` is, the more closely it does."""

    slip: Slip
    share: float
    misfit: float


def _support(slip: Slip, wrong: Answered, right: Answered) -> Support | None:
    fitting = [pair for pair in wrong if slip.fits(*pair)]
    # A device on which the slip would have shown, and did not, speaks against it.
    against = sum(bool(slip.explains or case.outcomes_of(slip)) and not slip.fits(a, case) for a, case in right)
    if len(fitting) < MOST * (len(wrong) + against):
        return None
    misfit = float(np.median([_misfit(slip, *pair) for pair in fitting]))
    far = sum(not nearly_right(*pair).all() for pair in fitting)
    if far >= min(2, len(wrong)) or (misfit < EXACT and len(fitting) >= 3):
        return Support(slip, len(fitting) / len(wrong), misfit)
    return None


def best_supported(slips: Sequence[Slip], wrong: Answered, right: Answered) -> Support | None:
    """The one slip that explains the wrong answers, or None if none does, or two do equally."""
    with np.errstate(all="ignore"):
        found = [support for slip in slips if (support := _support(slip, wrong, right))]
    if not found:
        return None
    most = max(support.share for support in found)
    best, *rivals = sorted((s for s in found if s.share == most), key=lambda s: s.misfit)
    return best if all(rival.misfit > CLEARLY * best.misfit for rival in rivals) else None
