"""Cut a run of measured points into sweeps.

Either voltage may be in the inner loop. Sweeps of under 15 points are regrouped if that more than halves their number.
"""

from dataclasses import replace

import numpy as np

from helpers.device import Sweep
from helpers.errors import KitError

MOST_SWEEPS = 5000
FEWEST_POINTS = 15  # a shorter sweep may be only a round of the held voltages


def split_sweeps(points: Sweep) -> list[Sweep]:
    """Start a new sweep wherever the held voltage steps or the swept one turns round."""
    starts = _starts(points)
    if len(starts) >= 5 and len(points) < FEWEST_POINTS * len(starts):
        # The few biases may be the inner loop: all of them at one point of the sweep, then the next point.
        inner = min(points.vgs, points.vds, key=lambda voltage: len(np.unique(voltage.round(2))))
        regrouped = points.take(np.argsort(inner.round(2), kind="stable"))
        if len(fewer := _starts(regrouped)) < len(starts) / 2:
            points, starts = regrouped, fewer
    if len(starts) > MOST_SWEEPS:
        raise KitError(f"its voltages jump about: they make {len(starts)} sweeps, and the limit is {MOST_SWEEPS}")
    if len(starts) == 1:
        return [points]
    pieces = (points.take(slice(start, end)) for start, end in zip(starts, [*starts[1:], None], strict=True))
    return [replace(piece, label=f"{points.label} #{n}".strip(" #")) for n, piece in enumerate(pieces, 1)]


def _starts(points: Sweep) -> list[int]:
    steps = np.diff([points.vgs, points.vds])
    larger = np.abs(steps).max(axis=0, initial=0)  # at each point, the step of the voltage that changes more
    # A measured voltage jitters. Ignore a change that is small beside a usual step, or beside the other voltage's.
    jitter = min(0.05 * np.percentile(larger, 90), 0.02) if steps.size else 0
    moved = np.abs(steps) > np.maximum(jitter, 0.4 * larger)
    moves = list(zip(*(np.sign(steps) * moved).tolist(), strict=True))
    sizes = larger.tolist()
    starts, heading, stride = [0], None, 0.0
    for index, move in enumerate(moves):
        if move == (0, 0):
            continue
        if heading in (None, move):
            heading, stride = move, sizes[index]
        elif moves[index - 1] == (0, 0) and move == (-heading[0], -heading[1]) and sizes[index] < 3 * stride:
            starts.append(index)  # the turning point was measured twice, once for each direction
            heading = move
        else:
            starts.append(index + 1)
            heading = None
    return starts
