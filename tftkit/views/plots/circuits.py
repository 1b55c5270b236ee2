"""Figures of a model below threshold, and of the circuits made from it."""

from collections.abc import Callable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from helpers.model import Array
from tftkit.analysis.curves.selection import Selection

from .axes import COLOURS, GREY, draw_points, label, legend, new_axes, title

Models = Mapping[str, Callable[[Any, Any], Any]]
LOOKS = ((COLOURS[1], "--"), (COLOURS[0], "-"), (COLOURS[2], ":"))  # a model keeps its look from figure to figure


def _draw_lines(ax: Axes, x: Array, lines: Mapping[str, Any]) -> None:
    for order, ((name, y), (colour, style)) in enumerate(zip(lines.items(), cycle(LOOKS))):
        ax.plot(x, y, style, color=colour, linewidth=1.8, label=name, zorder=4 if order == 0 else 3)


def plot_models(tft: Selection, models: Models) -> None:
    """A transfer curve under each ``model(vgs, vds)``, on a logarithmic and on a linear axis."""
    curve = tft.transfer
    vgs = np.linspace(curve.vgs[0], curve.vgs[-1], 1000)
    for ax, log in zip(new_axes(2), (True, False), strict=True):
        draw_points(ax, curve.vgs, np.abs(curve.i_d), GREY, label=curve.bias_text)
        label(ax, "vgs", "i_d", log)
        ax.set_ylim(ax.get_ylim())
        _draw_lines(ax, vgs, {name: model(vgs, curve.bias) for name, model in models.items()})
        title(ax, tft.title)
        legend(ax, "lower right" if log else "upper left")


def plot_inverter(vin: Array, outputs: Mapping[str, Any], close_up: tuple[float, float]) -> None:
    """Each model's characteristic: whole, and between these two inputs (V)."""
    whole, near = new_axes(2)
    for ax in (whole, near):
        _draw_lines(ax, vin, outputs)
        label(ax, "$V_{in}$ (V)", "$V_{out}$ (V)")
    near.set_xlim(close_up)
    title(near, "where it switches")
    legend(whole, "upper right")


def plot_load_line(model: Callable[[Any, Any], Any], inputs: Array, vdd: float, r_load: float) -> None:
    """The transistor's output curves at these inputs, crossed by the resistor's line."""
    (ax,), vout = new_axes(), np.linspace(0, vdd, 200)
    for vin, colour in zip(inputs, COLOURS, strict=False):
        ax.plot(vout, model(np.full_like(vout, vin), vout), color=colour, label=f"Vin = {vin:.1f} V")
    ax.plot(vout, (vdd - vout) / r_load, color="black", label="the resistor")
    ax.set_ylim(0, 2.4 * vdd / r_load)
    label(ax, "$V_{out}$ (V)", "i_d")
    legend(ax, "upper right")


def plot_hold_times(v_off: Array, times: Mapping[str, Any], frame: float) -> None:
    """Against the row's voltage, beside the time of one frame (s). An endless time runs along the top."""
    (ax,) = new_axes()
    every = np.concatenate([[frame], *times.values()])
    top = 300 * every[np.isfinite(every)].max()
    _draw_lines(ax, v_off, {name: np.minimum(time, top) for name, time in times.items()})
    if np.isinf(every).any():
        ax.annotate("for ever", (v_off[0], top), (0, -12), textcoords="offset points", color=LOOKS[0][0])
    ax.axhline(frame, color="black", linewidth=0.9, label="one frame")
    label(ax, "$V_{off}$ (V)", "hold time (s)", log=True)
    legend(ax, "lower left")
