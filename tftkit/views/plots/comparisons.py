"""Figures that put a published method or model to a test."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from helpers.device import Device
from helpers.h_function import h_derivatives
from helpers.model import Array, current_with_rs
from helpers.units import engineering
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.lab_figures.conductance import output_conductance, total_resistance

from .axes import COLOURS, GREY, draw_points, label, legend, new_axes, panels, shades, title
from .curves import Model, draw_curves
from .steps import LINE_STYLES


def plot_rs_model_over_outputs(tfts: Sequence[Selection], fits: Mapping[str, Mapping[str, float]]) -> None:
    """Each device's output curves under the saturation law with Rs. ``fits`` has k, vt, m and rs by title."""
    for ax, tft, colour in panels(tfts):
        k, vt, m, rs = (fits[tft.title][name] for name in ("k", "vt", "m", "rs"))
        draw_curves(ax, tft.device.outputs, colour)
        for curve in tft.device.outputs:
            ax.plot(curve.vds, current_with_rs(curve.vgs, k, vt, m, max(rs, 0.0)), color="black", linewidth=0.9)
        ax.axvline(tft.transfer.bias, color=GREY, linestyle="--", linewidth=0.9, zorder=1)


def plot_h_derivatives(vgs: Array, curves: Mapping[str, Array], i_min: float, m: float, rs: float) -> None:
    """A panel for each named transfer curve (A): dH/dVGS against dID/dVGS, their best line, and the true one."""
    axes = new_axes(len(curves))
    for ax, (name, i_d) in zip(axes, curves.items(), strict=True):
        gm, h_slope = h_derivatives(vgs, i_d, i_min)
        ends = np.array([0, gm.max()])
        ax.plot(ends, (1 + rs * (m - 1) / 2 * ends) / (m + 1), color="0.75", linewidth=5, label="truth")
        draw_points(ax, gm, h_slope, COLOURS[0])
        ax.plot(ends, np.polyval(np.polyfit(gm, h_slope, 1), ends), color="black", linewidth=0.9, label="best line")
        label(ax, "$dI_D/dV_{GS}$ (A/V)", "$dH/dV_{GS}$ (V/V)")
        title(ax, name)
    limits = [ax.get_ylim() for ax in axes]
    for ax in axes:
        ax.set_ylim(np.min(limits), np.max(limits))
    legend(axes[0])


def plot_rs_against_noise(noises: ArrayLike, found: Mapping[str, Array], true_rs: float) -> None:
    """A panel for each method. Its Rs (Ω) has a row for each relative noise, and a column for each repeat."""
    per_cent, axes = 100 * np.asarray(noises), new_axes(len(found))
    for ax, (name, rs) in zip(axes, found.items(), strict=True):
        ax.sharey(axes[0])
        ax.axhline(true_rs, color="0.75", linewidth=5, label="truth")
        draw_points(ax, np.repeat(per_cent, rs.shape[1]), rs.ravel(), COLOURS[0], alpha=0.4, label="one sweep")
        ax.plot(per_cent, np.ma.masked_invalid(rs).mean(axis=1), color="black", linewidth=0.9, label="mean")
        label(ax, "noise (% of $I_D$)", "$R_S$ (Ω)")
        title(ax, f"{name} (simulated)")
    legend(axes[0])


def plot_total_resistance(device: Device, series: float, i_min: float) -> None:
    """VDS/ID of each transfer curve above ``i_min`` (A), over the ``series`` resistance (Ω)."""
    (ax,) = new_axes()
    for curve, shade in zip(device.transfers, shades(COLOURS[0], len(device.transfers)), strict=True):
        draw_points(ax, *total_resistance(curve, i_min), shade, label=f"total, {curve.bias_text}")
    ax.axhline(series, color="black", linewidth=0.9, label=f"series, {engineering(series, 'Ω')}")
    label(ax, "vgs", "resistance (Ω)", log=True)
    title(ax, device.title)
    legend(ax)


def plot_output_conductance(views: Mapping[str, tuple[Device, Model]]) -> None:
    """A titled panel for each (device, model): the slopes of the output curves, on a logarithmic axis."""
    for ax, (name, (device, model)) in zip(new_axes(len(views)), views.items(), strict=True):
        for curve, shade in zip(device.outputs, shades(COLOURS[0], len(device.outputs)), strict=True):
            draw_points(ax, *output_conductance(curve.vds, curve.i_d), shade, label=curve.bias_text)
            ax.plot(*output_conductance(curve.vds, model(curve.vgs, curve.vds)), color="black", linewidth=0.9)
        label(ax, "vds", "$g_{ds}$ (A/V)", log=True)
        title(ax, name)
        legend(ax)


def plot_rival_curves(name: str, vgs: Array, i_d: Array, rivals: Mapping[str, Array]) -> None:
    """One transfer curve (A) under up to four models of it, on a linear and on a logarithmic axis."""
    linear, logarithmic = new_axes(2)
    for ax in (linear, logarithmic):
        draw_points(ax, vgs, i_d, "black")
        for (rival, current), style, colour in zip(rivals.items(), LINE_STYLES, COLOURS, strict=False):
            ax.plot(vgs, current, style, color=colour, linewidth=1.3, label=rival)
        ax.set_xlim(left=vgs[np.argmax(i_d > 1e-3 * i_d.max())] - 1.5)
        label(ax, "vgs", "i_d", log=ax is logarithmic)
    logarithmic.set_ylim(1e-6 * i_d.max(), 3 * i_d.max())
    title(linear, name)
    legend(linear)
