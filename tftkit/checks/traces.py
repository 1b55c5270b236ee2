"""Read the points that are drawn on an axes, whichever of matplotlib's functions drew them. Nothing is rendered."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_hex
from matplotlib.container import BarContainer
from matplotlib.lines import AxLine, Line2D

from helpers.model import Array

Curve = tuple[Array, Array]
NO_STYLE = ("None", "none", "", " ", None)
FAR = 100.0  # an endless line is read as one that reaches this many times the largest x on the axes


@dataclass(frozen=True)
class Trace:
    """The finite points of one drawn thing. ``line`` describes the line that joins them, and is empty without one."""

    x: Array
    y: Array
    has_markers: bool = True
    line: str = ""
    colour: str | None = None


def colour_of(artist: Any) -> str | None:
    if isinstance(artist, Line2D):
        return to_hex(artist.get_color())
    colours: Any = np.reshape(artist.get_facecolor(), (-1, 4)) if hasattr(artist, "get_facecolor") else []
    return to_hex(colours[0]) if len(colours) else None


def _trace(points: Any, **style: Any) -> Trace:
    table = np.asarray(np.ma.filled(points, np.nan), dtype=float).reshape(-1, 2)
    x, y = table[np.isfinite(table).all(axis=1)].T
    return Trace(x, y, **style)


def _far_ends(line: AxLine, ax: Axes) -> list[tuple[float, float]]:
    """Two points of a line that `axline` drew. A vertical one has none."""
    first, second, slope = line.get_xy1(), line.get_xy2(), line.get_slope()
    assert first is not None  # `axline` requires its first point
    x, y = first
    if second is not None:
        slope = (second[1] - y) / (second[0] - x) if second[0] != x else np.inf
    if slope is None or not np.isfinite(slope):
        return []
    reach = FAR * np.abs(ax.dataLim.intervalx).max()
    return [(end, y + slope * (end - x)) for end in (-reach, reach)]


def _all_traces(ax: Axes) -> Iterator[Trace]:
    for line in ax.lines:
        if isinstance(line, AxLine):
            yield _trace(_far_ends(line, ax), has_markers=False, line="endless")
        elif line.get_transform() == ax.transData:  # which leaves out the guides of `axhline` and `axvline`
            style = "" if line.get_linestyle() in NO_STYLE else f"{line.get_linestyle()}{line.get_drawstyle()}"
            has_markers = line.get_marker() not in NO_STYLE
            yield _trace(line.get_xydata(), has_markers=has_markers, line=style, colour=colour_of(line))
    for collection in ax.collections:
        if isinstance(collection, PathCollection):
            yield _trace(collection.get_offsets(), colour=colour_of(collection))
        elif paths := collection.get_paths():  # stems, error bars and filled areas
            corners = np.concatenate([path.vertices for path in paths])
            yield _trace(corners, has_markers=isinstance(collection, LineCollection))
    for bars in ax.containers:
        if isinstance(bars, BarContainer):
            yield _trace([(bar.get_center()[0], bar.get_y() + bar.get_height()) for bar in bars])


def traces_on(ax: Axes) -> list[Trace]:
    return [trace for trace in _all_traces(ax) if trace.x.size]


def all_points(traces: Sequence[Trace]) -> Curve:
    """The points of all these traces together, because a curve may be drawn in parts or point by point."""
    return np.concatenate([[], *(trace.x for trace in traces)]), np.concatenate([[], *(trace.y for trace in traces)])


def found_among(drawn: Curve, wanted: Curve) -> Array:
    """For each wanted point, whether it is one of the drawn points."""
    order = np.argsort(drawn[0])
    x, y = drawn[0][order], drawn[1][order]
    margin = 1e-6 * np.abs(wanted[0]).max(initial=0)
    first, last = np.searchsorted(x, wanted[0] - margin), np.searchsorted(x, wanted[0] + margin, side="right")
    found = np.zeros(len(first), dtype=bool)
    for offset in range(np.max(last - first, initial=0)):  # several points may share one x
        index = np.minimum(first + offset, len(x) - 1)
        found |= (first + offset < last) & (np.abs(y[index] - wanted[1]) <= 1e-5 * np.abs(wanted[1]))
    return found
