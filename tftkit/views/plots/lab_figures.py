"""The figures that labs report: where each Vt comes from, mobility against VGS, and the spread over many devices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from helpers.device import Device
from helpers.errors import KitError
from helpers.units import describe
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.lab_figures.figures_of_merit import figures_of_merit, report_on
from tftkit.analysis.lab_figures.mobility import effective_gain, gain_per_mobility
from tftkit.analysis.lab_figures.textbook_lines import TextbookLine, linear_line, saturation_line, straightened

from .axes import COLOURS, GREY, draw_points, label, lay_out_exactly, legend, new_axes, title

CM2 = 1e-4  # m²
# name: (axis label, its unit in SI, whether it spreads over decades)
SPREADS = {
    "vt": ("fitted $V_T$ (V)", 1, False),
    "vt_sat": (r"$V_T$ from $\sqrt{I_D}$ (V)", 1, False),
    "vt_lin": ("$V_T$ from peak $g_m$ (V)", 1, False),
    "swing": ("swing (V/decade)", 1, False),
    "on_off": ("on/off ratio, or its lower bound", 1, True),
    "mu_sat": ("peak saturation mobility (cm²/Vs)", CM2, False),
    "mu_lin": ("peak linear mobility (cm²/Vs)", CM2, False),
    "reliability_sat": ("reliability factor, saturation", 1, False),
    "hysteresis": ("hysteresis (V)", 1, False),
}


def _lines(device: Device) -> list[TextbookLine]:
    lines, reasons = [], []
    for find in (saturation_line, linear_line):
        try:
            lines.append(find(device))
        except KitError as reason:
            reasons.append(str(reason))
    if not lines:
        raise KitError(f"there is no slope to draw: {'; '.join(dict.fromkeys(reasons))}")
    return lines


def plot_thresholds(device: Device | Selection) -> None:
    """Show where each textbook method puts the threshold voltage Vt.

    One panel has √ID against VGS in saturation, and one has ID against VGS in the linear regime. Each shows the
    steepest tangent, and shows each method's Vt (V). A regime in which the device has no transfer curve is left out.

    Parameters
    ----------
    device : Device or Selection
        The measurements, with at least one transfer curve.

    Returns
    -------
    None
        The plot is pyplot's current figure, so ``plt.savefig`` saves it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import tftkit
    >>> plot_thresholds(tftkit.load_course()[0])
    >>> plt.gca().get_xlabel()
    '$V_{GS}$ (V)'
    >>> plt.close()
    """
    report, figures = report_on(device), figures_of_merit(device)
    lines, sign = _lines(report.device), report.sign
    for ax, line in zip(new_axes(len(lines)), lines, strict=True):
        curve = line.curve
        draw_points(ax, sign * curve.vgs, straightened(curve.i_d, line.saturated), GREY)
        reach = np.array([0, straightened(curve.i_d, line.saturated).max()])
        ax.plot(sign * (line.intercept + reach / line.slope[line.peak]), reach, color=COLOURS[0], linewidth=1)
        ax.set_ylim(top=1.4 * reach[1])  # room for the legend
        names = ("vt_sat" if line.saturated else "vt_lin", "vt_current", "vt_bend")
        for name, colour, style in zip(names, COLOURS, ("-", "--", ":"), strict=False):
            if (vt := figures.values[name]) is not None:
                ax.axvline(vt, 0, 0.5, color=colour, linestyle=style, label=f"{describe(name)[0]}: {vt:.3g} V")
        label(ax, "vgs", "√$|I_D|$ (√A)" if line.saturated else "$|I_D|$ (A)")
        title(ax, f"{'saturation' if line.saturated else 'linear'}, {report.volts('VDS', curve.bias)}")
        legend(ax, "upper left" if sign > 0 else "upper right")


def plot_mobility(device: Device | Selection) -> None:
    """Plot the field-effect and the effective mobility against VGS, with a ring around each field-effect peak.

    Parameters
    ----------
    device : Device or Selection
        The measurements, with at least one transfer curve. If the device has W and L (m) and Ci (F/m²), the mobility
        is drawn in cm²/Vs. Otherwise it is drawn as a share of its highest value.

    Returns
    -------
    None
        The plot is pyplot's current figure, so ``plt.savefig`` saves it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import tftkit
    >>> plot_mobility(tftkit.load_course()[0])
    >>> plt.gca().get_ylabel()
    'mobility (cm²/Vs)'
    >>> plt.close()
    """
    report = report_on(device)
    lines, (ax,) = _lines(report.device), new_axes()
    try:
        unit, quantity = gain_per_mobility(report.device) * CM2, "mobility (cm²/Vs)"
    except KitError:
        unit, quantity = max(line.gain.max() for line in lines), "mobility / its peak"
    for line in lines:
        regime, colour = ("saturation", COLOURS[0]) if line.saturated else ("linear", COLOURS[1])
        vgs, mobility = report.sign * line.vgs, line.gain / unit
        draw_points(ax, vgs, mobility, colour, label=f"field-effect, {regime}")
        ax.plot(vgs[line.peak], mobility[line.peak], "o", color=colour, markersize=9, fillstyle="none")
        if not line.saturated:
            with suppress(KitError):
                gain, vt = effective_gain(line)
                clear = line.inside.vgs - vt > 0.1 * (line.inside.vgs[-1] - vt)  # nearer Vt it is 0/0
                gate = report.sign * line.inside.vgs[clear]
                draw_points(ax, gate, gain[clear] / unit, COLOURS[2], marker="s", label="effective, linear")
    ax.set_ylim(0, 1.1 * ax.dataLim.ymax)
    label(ax, "vgs", quantity)
    title(ax, report.device.title)
    legend(ax)


def plot_spread(devices: Sequence[Mapping[str, Any]], figure: Figure) -> Figure:
    """Draw a histogram of each lab figure. Each device is a dict of its figures by name, with its "verdict"."""
    names = [name for name in SPREADS if any(device.get(name) is not None for device in devices)]
    if not names:
        raise KitError("no device has a figure to draw")
    axes = lay_out_exactly(figure, len(names))
    for ax, name in zip(axes, names, strict=True):
        _draw_histogram(ax, name, [device for device in devices if device.get(name) is not None])
    legend(axes[0])
    return figure


def _draw_histogram(ax: Axes, name: str, devices: Sequence[Mapping[str, Any]]) -> None:
    quantity, unit, in_decades = SPREADS[name]
    values = np.array([device[name] for device in devices]) / unit
    sound = np.array([device.get("verdict") == "sound" for device in devices])
    count = int(np.clip(2 * np.sqrt(len(values)), 5, 30))
    if values.min() > 0 and (in_decades or values.max() > 100 * values.min()) and not name.startswith("vt"):
        ax.set_xscale("log")
        edges = np.geomspace(values.min() / 2, values.max() * 2, count + 1)
    else:
        edges = np.histogram_bin_edges(values, count)
    groups, names = [values[sound], values[~sound]], ["sound fit", "doubtful or no fit"]
    ax.hist(groups, list(edges), stacked=True, color=[COLOURS[0], GREY], label=names, rwidth=0.92)
    label(ax, quantity, "devices")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    title(ax, f"median {np.median(values):.3g}, n = {len(values)}")
