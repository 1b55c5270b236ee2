"""Figures of a model below threshold, and of the circuits made from it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..methods.selection import Selection
from ..model import Array
from .axes import COLOURS, draw_points, label, legend, new_axes, title
from .steps import LINE_STYLES

Models = Mapping[str, Callable[[Any, Any], Any]]


def plot_models(tft: Selection, models: Models, colour: str = COLOURS[0]) -> None:
    """A transfer curve under each ``model(vgs, vds)``, on a logarithmic and on a linear axis."""
    curve = tft.transfer
    for ax, log in zip(new_axes(2), (True, False), strict=True):
        draw_points(ax, curve.vgs, np.abs(curve.i_d), colour, label=curve.bias_text)
        label(ax, "vgs", "i_d", log)
        ax.set_ylim(ax.get_ylim())
        for (name, model), style in zip(models.items(), LINE_STYLES[len(models) - 1 :: -1], strict=False):
            ax.plot(curve.vgs, model(curve.vgs, curve.vds), style, color="black", linewidth=1, label=name)
        title(ax, tft.title)
        legend(ax, "lower right" if log else "upper left")


def plot_load_line(model: Callable[[Any, Any], Any], inputs: Array, vdd: float, r_load: float) -> None:
    """The transistor's output curves at these inputs, crossed by the resistor's line."""
    (ax,), vout = new_axes(), np.linspace(0, vdd, 200)
    for vin, colour in zip(inputs, COLOURS, strict=False):
        ax.plot(vout, model(np.full_like(vout, vin), vout), color=colour, label=f"Vin = {vin:.1f} V")
    ax.plot(vout, (vdd - vout) / r_load, color="black", label="the resistor")
    ax.set_ylim(0, 2 * vdd / r_load)
    label(ax, "$V_{out}$ (V)", "i_d")
    legend(ax, "upper right")


def plot_hold_times(v_off: Array, times: Mapping[str, Any], frame: float) -> None:
    """Against the row's voltage, beside the time of one frame (s). An endless time cannot be drawn."""
    (ax,) = new_axes()
    for (name, time), style in zip(times.items(), LINE_STYLES[len(times) - 1 :: -1], strict=False):
        ax.plot(v_off, np.where(np.isfinite(time), time, np.nan), style, color="black", label=name)
    ax.axhline(frame, color=COLOURS[1], label="one frame")
    label(ax, "$V_{off}$ (V)", "hold time (s)", log=True)
    legend(ax, "lower left")
