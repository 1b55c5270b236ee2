"""Families of measured curves, under a model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from helpers.device import Device, Sweep
from helpers.model import Array
from helpers.result import Result
from tftkit.analysis.curves.cleaning import running_median
from tftkit.analysis.curves.selection import Selection

from .axes import COLOURS, GREY, LaidOutFigure, draw_points, label, lay_out, legend, panels, shades, title

Model = Callable[[Array, Array], Any]


def draw_curves(ax: Axes, curves: Sequence[Sweep], colour: str, model: Model | None = None, log: bool = False) -> None:
    """A family of measured curves of one kind, under ``model(vgs, vds)`` if given."""
    for curve, shade in zip(curves, shades(colour, len(curves)), strict=True):
        name = curve.bias_text
        if sum(other.bias_text == name for other in curves) > 1:  # swept there and back
            name += " →" if _rises(curve) else " ←"
        draw_points(ax, curve.swept, np.abs(curve.i_d) if log else curve.i_d, shade, label=name)
    if curves:
        label(ax, "vgs" if curves[0].kind == "transfer" else "vds", "i_d", log)
        if curves[0].kind == "transfer" and len(curves) <= 8:
            legend(ax)
    if log:
        ax.set_ylim(ax.get_ylim())  # the model dives to zero at Vt; keep the range of the data
    if model:
        for curve in curves:
            current = np.asarray(model(curve.vgs.copy(), curve.vds.copy()), dtype=float)
            ax.plot(curve.swept, np.abs(current) if log else current, color="black", linewidth=0.9, zorder=2.1)
    if curves and curves[0].kind == "output":
        _name_ends(ax, curves)


def _name_ends(ax: Axes, curves: Sequence[Sweep]) -> None:
    """Name each output curve at its far end, because a legend would hide curves. Skip names that would overlap."""
    ends = []
    for curve in curves:
        last = np.abs(curve.vds).argmax()
        ends.append((curve.vds[last], curve.i_d[last], curve))
    taken = np.inf
    for x, y, curve in sorted(ends, key=lambda end: -abs(end[1])):
        if taken - abs(y) > 0.06 * ax.dataLim.height:
            side = "right" if x > 0 else "left"
            ax.annotate(curve.bias_text, (x, y), (0, 3), textcoords="offset points", ha=side, fontsize=7.5)
            taken = abs(y)
    ax.margins(y=0.08)


def draw_residuals(ax: Axes, curves: Sequence[Sweep], colour: str, model: Model) -> None:
    """Measured minus model, in per cent of the largest current of these curves."""
    largest = max(np.abs(curve.i_d).max() for curve in curves)
    for curve, shade in zip(curves, shades(colour, len(curves)), strict=True):
        residual = curve.i_d - np.asarray(model(curve.vgs.copy(), curve.vds.copy()), dtype=float)
        style = {"label": curve.bias_text, "linestyle": "-", "linewidth": 0.7, "markersize": 2}
        draw_points(ax, curve.swept, 100 * residual / largest, shade, **style)
    ax.axhline(0, color="black", linewidth=0.9)
    label(ax, "vgs" if curves[0].kind == "transfer" else "vds", "residual")


def compare_residuals(
    tfts: Sequence[Selection],
    draw: Callable[[Axes, Array, Array], Any],
    rows: Mapping[str, Callable[[Selection], tuple[Array, Array]]],
) -> None:
    """Plot rows of residuals, with a panel for each device. All the panels of a device have the same scale.

    Each of ``rows`` returns a device's gate voltages (V) and residuals (%). ``draw(ax, vgs, percent)`` draws them.
    """
    columns: list[list[Axes]] = [[] for _ in tfts]
    for name, residuals_of in rows.items():
        for column, (ax, tft, _) in zip(columns, panels(tfts, family=False), strict=True):
            plt.sca(ax)
            draw(ax, *residuals_of(tft))
            title(ax, f"{name}: {tft.title}")
            column.append(ax)
    for column in columns:
        reach = np.abs([ax.get_ylim() for ax in column]).max()
        for ax in column:
            ax.set_ylim(-reach, reach)


def _is_off(sweep: Sweep, curve: Sweep, tolerance: float) -> np.ndarray:
    """A mask of the points of ``sweep`` that do not lie on ``curve``."""
    order = np.argsort(curve.swept)
    size = np.interp(sweep.swept, curve.swept[order], np.abs(curve.i_d[order]), left=np.nan, right=np.nan)
    return ~np.isclose(np.abs(sweep.i_d), size, rtol=tolerance, atol=0)


def _not_fitted(device: Device, result: Result) -> tuple[list[tuple[Sweep, np.ndarray]], list[Sweep]]:
    """Return each fitted sweep with a mask of the points that were left out, and the sweeps in the other direction."""
    left_out, other_direction = [], []
    for curve in result.curves:
        kept = result.window if result.window and result.window.bias_text == curve.bias_text else curve
        sweeps = [sweep for sweep in device.sweeps if sweep.kind == curve.kind and abs(sweep.bias - curve.bias) < 0.01]
        sweeps.sort(key=lambda sweep: -np.count_nonzero(~_is_off(sweep, curve, 1e-6)))  # the fitted one comes first
        for sweep in sweeps:
            if _rises(sweep) == _rises(sweeps[0]):
                left_out.append((sweep, _is_off(sweep, kept, 0.01)))
            else:
                other_direction.append(sweep)
    return left_out, other_direction


def _rises(sweep: Sweep) -> bool:
    return bool(sweep.swept[-1] > sweep.swept[0])


def _draw_other_direction(ax: Axes, sweeps: Sequence[Sweep], log: bool) -> None:
    """Draw these as open triangles behind the fitted points. They are the larger, so both show where they coincide."""
    if not sweeps:
        return
    voltages = np.concatenate([sweep.swept for sweep in sweeps])
    currents = [np.abs(sweep.i_d) * (1 if log else np.sign(sweep.vds)) for sweep in sweeps]
    style = {"marker": "v", "markersize": 6, "markerfacecolor": "none", "markeredgewidth": 0.6, "zorder": 1.9}
    low, high = ax.get_ylim()
    draw_points(ax, voltages, np.concatenate(currents), COLOURS[1], label="other direction", **style)
    steady = 1.05 * np.concatenate([running_median(current) for current in currents])
    ax.set_ylim(low if log else min(low, steady.min()), max(high, steady.max()))
    legend(ax)


def _draw_left_out(ax: Axes, sweeps: Sequence[tuple[Sweep, np.ndarray]], log: bool) -> None:
    """Draw the points that were left out as hollow grey circles. The axis grows to hold them, except for spikes."""
    if not any(points.any() for _, points in sweeps):
        return
    low, high = ax.get_ylim()
    voltages, currents = [], []
    for sweep, points in sweeps:
        current = np.abs(sweep.i_d) * (1 if log else np.sign(sweep.vds))  # some files record only the size
        voltages.append(sweep.swept[points])
        currents.append(current[points])
        steady = 1.05 * running_median(current)
        high = max(high, steady.max())
        if not log:
            low = min(low, steady.min())
    style = {"markerfacecolor": "white", "markeredgewidth": 0.8, "label": "left out", "zorder": 2.01}
    draw_points(ax, np.concatenate(voltages), np.concatenate(currents), GREY, **style)
    ax.set_ylim(low, high)
    if ax.get_legend():
        legend(ax)


def plot_fit(device: Device, result: Result | None = None, figure: Figure | None = None) -> Figure:
    """Plot a device's transfer and output curves, with a fitted model and its residuals if you give one.

    Measurements are markers and the model is lines. Points that the fit left out are hollow and grey. Of a dual
    sweep, the direction that was not fitted is drawn as orange triangles.

    Parameters
    ----------
    device : Device
        The measurements, in V and A.
    result : Result, optional
        A fit of this device, from `extract`. It adds a second row with the parameters and the residuals, which are
        in per cent of the largest current.
    figure : matplotlib.figure.Figure, optional
        An empty figure to draw in. The default is a new pyplot figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its transfer curves are on both a linear and a logarithmic axis.

    Examples
    --------
    >>> import tftkit
    >>> device = tftkit.load_course()[0].device
    >>> figure = plot_fit(device, tftkit.extract(device))
    >>> len(figure.axes)
    6
    >>> plt.close(figure)
    """
    if result and not result.curves:  # a single step has no model to draw
        result = None
    shown = Device(device.name, result.curves) if result else device
    outputs = shown.outputs[:: 1 if shown.polarity == "n" else -1]  # darker is further on
    model = result.current if result else None
    left_out, other_direction = _not_fitted(device, result) if result else ([], [])
    views = [(shown.transfers, False), (shown.transfers, True), (outputs, False)]
    views = [(curves, log) for curves, log in views if curves]
    figure = plt.figure(FigureClass=LaidOutFigure) if figure is None else figure
    axes = lay_out(figure, 2 if model else 1, len(views))
    for ax, (curves, log) in zip(axes, views, strict=False):
        draw_curves(ax, curves, COLOURS[0], model, log)
        _draw_other_direction(ax, [sweep for sweep in other_direction if sweep.kind == curves[0].kind], log)
        _draw_left_out(ax, [pair for pair in left_out if pair[0].kind == curves[0].kind], log)
    title(axes[0], device.title)
    if result and model:
        for ax, (curves, log) in zip(axes[len(views) :], views, strict=True):
            if log:
                ax.axis("off")
                lines = [f"{result.method} (lines): {result.verdict}"]
                lines += [f"{symbol} = {text}" for symbol, text in result.rows()]
                ax.text(0, 1, "\n".join(lines), va="top", linespacing=1.5, fontsize=9, parse_math=False)
            else:
                draw_residuals(ax, curves, COLOURS[0], model)
    return figure
