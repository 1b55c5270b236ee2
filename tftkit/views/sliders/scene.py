"""What an explorer shows, as plain data: panels whose axes matplotlib draws once, and shapes to put on them."""

import io
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from helpers.units import describe
from tftkit.views.plots import MARKERS, label, legend

INK = "currentColor"  # the theme's text colour
SIZE = (3.0, 1.9)  # inches
BOX = (0.225, 0.2, 0.745, 0.77)  # the axes within a panel: left, bottom, width and height, as shares
MOST_POINTS = 300  # of one curve; more cannot be told apart


def numbers(values: ArrayLike) -> list[float | None]:
    """Round to four digits, which is enough for a screen. JSON has no NaN or infinity, so those become None."""
    return [float(f"{value:.4g}") if np.isfinite(value) else None for value in np.asarray(values, float).tolist()]


def parameter_label(name: str) -> str:
    symbol, unit = describe(name)
    return f"{symbol} ({unit})" if unit else symbol


def thinned(count: int, most: int = MOST_POINTS) -> np.ndarray:
    """Evenly spread indices."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def shape(
    kind: str, x: ArrayLike, y: ArrayLike, colour: str = INK, name: str = "", dashed: bool = False
) -> dict[str, Any]:
    """``kind`` is "points", "line", "area" (a shaded outline) or "dot". One with a ``name`` is in the legend."""
    return {"kind": kind, "x": numbers(x), "y": numbers(y), "colour": colour, "name": name, "dashed": dashed}


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False


@dataclass(frozen=True)
class Panel:
    """``corner`` is where the legend goes, such as "lower right"."""

    name: str
    x: Axis
    y: Axis
    shapes: list[dict[str, Any]] = field(default_factory=list)
    corner: str = "upper left"

    def as_data(self, painted: bool = True) -> dict[str, Any]:
        """The axes are slow to draw, so they are left out unless the panel will be ``painted`` by a browser."""
        svg = _axes_as_svg(self.x, self.y) if painted else ""
        axes = {"x": asdict(self.x), "y": asdict(self.y), "svg": svg, "box": BOX}
        return {"name": self.name, "shapes": self.shapes, "corner": self.corner, **axes}


def _set_axes(ax: Axes, x: Axis, y: Axis) -> None:
    ax.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
    label(ax, x.label, y.label)


@lru_cache(maxsize=256)
def _axes_as_svg(x: Axis, y: Axis) -> str:
    figure, text = Figure(figsize=SIZE), io.StringIO()
    ax = figure.add_axes(BOX)
    _set_axes(ax, x, y)
    ax.yaxis.set_major_locator(LogLocator(numticks=5) if y.log else MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.grid(color="black", alpha=0.1)
    ax.tick_params(labelsize=8.5, length=2.5, pad=2)
    ax.spines[["top", "right"]].set_visible(False)
    for axis, place in ((ax.xaxis, (0.5, -0.145)), (ax.yaxis, (-0.225, 0.5))):
        axis.set_label_coords(*place)
        axis.label.set_fontsize(9)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(text, format="svg", transparent=True)
    svg = text.getvalue()[text.getvalue().index("<svg") :].replace("#000000", INK)
    # Its style sheet would reach the whole page, and its addresses are names that nobody needs here.
    svg = re.sub(r'<(metadata|style).*?</\1>| xmlns(:\w+)?="[^"]*"| clip-path="[^"]*"', "", svg, flags=re.DOTALL)
    return " ".join(svg.split())


def draw_still(ax: Axes, panel: Panel, moving: Sequence[dict[str, Any]]) -> None:
    """The panel as `canvas.js` would show it, for where no browser runs."""
    for item in (*panel.shapes, *moving):
        x, y = (np.array(item[axis], float) for axis in "xy")
        colour = "black" if item["colour"] == INK else item["colour"]
        style: dict[str, Any] = {"color": colour, "label": item["name"] or None}
        if item["kind"] == "area":
            ax.fill(x, y, alpha=0.18, linewidth=0, **style)
        elif item["kind"] == "line":
            ax.plot(x, y, "--" if item["dashed"] else "-", linewidth=1.1, **style)
        elif item["kind"] == "dot":
            ax.plot(x, np.clip(y, panel.y.low, panel.y.high), "o", markeredgecolor="black", clip_on=False, **style)
        else:
            ax.plot(x, y, **MARKERS, **style)
    _set_axes(ax, panel.x, panel.y)
    if ax.get_legend_handles_labels()[0]:
        legend(ax, panel.corner)
