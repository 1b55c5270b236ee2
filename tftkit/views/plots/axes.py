"""Axes, labels and colours. Measurements are markers, models are lines, and a device keeps its colour."""

import base64
import io
import math
import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullLocator

from tftkit.analysis.curves.selection import Selection

# From Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#A8A8A8"
MARKERS: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 3.5, "markeredgewidth": 0, "snap": False}
QUANTITIES = {
    "vgs": "$V_{GS}$ (V)",
    "vds": "$V_{DS}$ (V)",
    "i_d": "$I_D$ (A)",
    "i_min": "$I_{min}$ (A)",
    "gm": "$g_m$ (A/V)",
    "id_over_gm": "$I_D/g_m$ (V)",
    "residual": "residual (% of largest $I_D$)",
}


class LaidOutFigure(Figure):
    """A figure from `lay_out`. Its margins are fixed, so a notebook need not draw it twice to find them."""

    def _ipython_display_(self) -> None:
        png = io.BytesIO()
        self.savefig(png, format="png", pil_kwargs={"compress_level": 3})
        display({"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": repr(self)}, raw=True)


def label(ax: Axes, x: str, y: str, log: bool = False) -> None:
    """Name both axes (a key of `QUANTITIES`, or your own text); amperes and ohms get prefixes."""
    ax.set(xlabel=QUANTITIES.get(x, x), ylabel=QUANTITIES.get(y, y))
    if log:
        ax.set_yscale("log", nonpositive="mask")
    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_scale() == "log":
            axis.set_major_locator(LogLocator(numticks=6))
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        if any(unit in axis.get_label_text() for unit in ("(A", "(Ω")):
            axis.set_major_formatter(EngFormatter())


def lay_out(figure: Figure, rows: int, columns: int) -> list[Axes]:
    """A grid of axes with fixed margins in inches: several times as quick as an automatic layout."""
    width, height = 3.7 * columns, 3.0 * rows
    figure.set_size_inches(width, height)
    axes = []
    for row in range(rows):
        for column in range(columns):
            box = ((3.7 * column + 0.85) / width, 1 - (3.0 * row + 2.45) / height, 2.7 / width, 2.1 / height)
            ax = figure.add_axes(box)
            ax.grid(color="0.92")
            ax.set_axisbelow(True)
            ax.xaxis.set_label_coords(0.5, -0.13)
            ax.yaxis.set_label_coords(-0.235, 0.5)
            ax.spines[["top", "right"]].set_visible(False)
            axes.append(ax)
    return axes


def lay_out_exactly(figure: Figure, count: int, columns: int = 3) -> list[Axes]:
    """Like `lay_out`, for ``count`` axes with at most ``columns`` in a row. The last row may be shorter."""
    axes = lay_out(figure, math.ceil(count / columns), min(count, columns))
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


def write_above(figure: Figure, text: str) -> None:
    """Make a figure from `lay_out` taller, and write plain text above its axes, in as many lines as it needs."""
    width, height = figure.get_size_inches()
    lines = textwrap.wrap(text, int(14 * width))  # 14 small letters fit in an inch
    taller = height + 0.15 * len(lines)
    figure.set_size_inches(width, taller)
    for ax in figure.axes:
        left, bottom, across, up = ax.get_position().bounds
        ax.set_position((left, bottom * height / taller, across, up * height / taller))
    figure.text(0.01, 0.995, "\n".join(lines), va="top", fontsize=8, parse_math=False)


def new_axes(count: int = 1) -> list[Axes]:
    """A new figure with ``count`` axes, three to a row."""
    return lay_out_exactly(plt.figure(FigureClass=LaidOutFigure), count)


def title(ax: Axes, text: str) -> None:
    """A title that stays plain text, whatever a device is called."""
    ax.set_title(text if len(text) < 42 else f"{text[:20]}…{text[-18:]}", fontsize=10, y=1.0, parse_math=False)


def panels(tfts: Sequence[Selection], family: bool = True) -> list[tuple[Axes, Selection, str]]:
    """A figure with a titled panel for each device: ``for ax, tft, colour in panels(tfts): ...``

    Curves without a colour get shades of the device's, or with ``family=False`` that colour itself.
    """
    result = list(zip(new_axes(len(tfts)), tfts, cycle(COLOURS), strict=False))
    for ax, tft, colour in result:
        title(ax, tft.title)
        ax.set_prop_cycle(color=shades(colour, max(len(tft.device.outputs), 1) if family else 1))
    return result


def shades(colour: str, count: int) -> list[Any]:
    """From a pale tint to a dark shade of one colour, for a family of curves."""
    if count == 1:
        return [colour]
    rgb = np.array(to_rgb(colour))
    return [tuple(rgb + (1 - rgb) * t if t > 0 else rgb * (1 + t)) for t in np.linspace(0.55, -0.45, count)]


def draw_points(ax: Axes, x: Any, y: Any, colour: Any, **style: Any) -> None:
    """Measured points."""
    ax.plot(x, y, color=colour, **{**MARKERS, **style})


def legend(ax: Axes, where: Any = "best") -> None:
    """A small legend. It has a frame, so that its markers are not taken for data."""
    ax.legend(
        loc=where, fontsize=7.5, handlelength=1.2, labelspacing=0.2, borderpad=0.3, framealpha=0.7, edgecolor="0.7"
    )
