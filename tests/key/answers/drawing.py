"""Model-written answers to the plotting exercises, in many ways of drawing."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import EngFormatter, PercentFormatter

from .first_set import add, drawn, family


def line_fit(ax, v, ratio, line, points="o", xlabel="VGS (V)", ylabel="ID/gm (V)"):
    ax.plot(v, ratio, points)
    if line:
        ax.plot(*line)
    ax.set(xlabel=xlabel, ylabel=ylabel)


def line_fit_with_pyplot(ax, v, ratio, vt, m):
    plt.scatter(v, ratio, facecolors="none", edgecolors="k", label="measured")
    plt.axline((vt, 0), slope=1 / m, label="fit")
    plt.axhline(0)
    plt.axvline(vt)
    plt.plot(vt, 0, "x")
    plt.xlabel(r"$V_\mathrm{GS}\,/\,\mathrm{V}$")
    plt.ylabel(r"$\frac{I_D}{g_m}$ [V]")
    plt.legend()


def line_fit_in_millivolts(ax, v, ratio, vt, m):
    ax.errorbar(1e3 * v, 1e3 * ratio, yerr=5, fmt="s")
    ax.axline((1e3 * vt, 0), (1e3 * (vt + m), 1e3))
    ax.set(xlabel="Gate voltage in millivolts", ylabel="ID/gm (mV)")


GRID = np.linspace(-5, 12, 57)
add(
    "plot_line_fit",
    {
        "plain": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, (v - vt) / m)),
        "two points": lambda ax, v, r, vt, m: line_fit(ax, v, r, ([vt, v[-1]], [0, (v[-1] - vt) / m], "k--")),
        "clipped": lambda ax, v, r, vt, m: line_fit(ax, v, r, (GRID, np.maximum(GRID - vt, 0) / m), "o-"),
        "masked": lambda ax, v, r, vt, m: line_fit(ax, v, r, (GRID, np.where(vt < GRID, (GRID - vt) / m, np.nan))),
        "pyplot": line_fit_with_pyplot,
        "millivolts": line_fit_in_millivolts,
    },
    {
        "no-line": lambda ax, v, r, vt, m: (line_fit(ax, v, r, None), ax.axhline(0)),
        "times-m": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, m * (v - vt))),
        "brackets": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, v - vt / m)),
        "vt-sign": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, (v + vt) / m)),
        "line from the origin": lambda ax, v, r, vt, m: line_fit(ax, v, r, ([0, v[-1]], [0, (v[-1] - vt) / m])),
        "style of the points": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, (v - vt) / m), "-"),
        "style of the line": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, (v - vt) / m, "o")),
        "labels": lambda ax, v, r, vt, m: line_fit(ax, v, r, (v, (v - vt) / m), ylabel="ID/gm (A)"),
        "data": lambda ax, v, r, vt, m: drawn(ax, v, (v - vt) / m, ylabel="ID/gm (V)"),
        "swapped": lambda ax, v, r, vt, m: line_fit(ax, r, v, ((v - vt) / m, v)),
    },
)


def overlay(ax, curves, model, modelled=slice(None), scales=(1, 1), ylabel="ID (A)", how="plot"):
    for curve in curves:
        getattr(ax, how)(curve.vds, scales[0] * curve.i_d, "o")
    for curve in curves[modelled]:
        getattr(ax, how)(curve.vds, scales[1] * model(curve.vgs, curve.vds))
    ax.set(xlabel="VDS (V)", ylabel=ylabel)


def model_on_a_fine_grid(ax, curves, model):
    vds = np.linspace(0, 25, 300)
    for curve in curves:
        plt.scatter(curve.vds, curve.i_d * 1e3)
        plt.plot(vds, model(curve.bias, vds) * 1e3, "k")
    plt.xlabel("Drain voltage, V")
    plt.ylabel("Drain current, mA")


add(
    "plot_model",
    {
        "plain": overlay,
        "microamperes": lambda *a: overlay(*a, scales=(1e6, 1e6), ylabel=r"$I_\mathrm{D}\ (\mathrm{\mu A})$"),
        "semilogy": lambda *a: overlay(*a, how="semilogy"),
        "fine grid": model_on_a_fine_grid,
    },
    {
        "no-line": lambda *a: overlay(*a, modelled=slice(0)),
        "missing-lines": lambda *a: overlay(*a, modelled=slice(-1, None)),
        "missing-curves": lambda ax, curves, model: overlay(ax, curves[:1], model),
        "units of the line": lambda *a: overlay(*a, scales=(1e6, 1), ylabel="ID (µA)"),
        "units of the label": lambda *a: overlay(*a, scales=(1e6, 1e6)),
        "arguments": lambda ax, curves, model: overlay(ax, curves, lambda vgs, vds: model(vds, vgs)),
        "line": lambda *a: overlay(*a, scales=(1, 2)),
    },
)


def residual_plot(ax, v, percent, how="plot", ylabel="Residual (%)"):
    drawn(ax, v, percent, ylabel=ylabel, how=how)
    ax.axhline(0)


def residuals_point_by_point(ax, v, percent):
    for x, y in zip(v, percent, strict=True):
        ax.plot(x, y, "r." if y > 0 else "b.")
    ax.yaxis.set_major_formatter(PercentFormatter())
    ax.set(xlabel="VGS (V) at VDS = 20 V", ylabel="Residual")


add(
    "plot_residuals",
    {
        "stem": lambda *a: residual_plot(*a, "stem", r"residual / $\%$"),
        "bar": lambda *a: residual_plot(*a, "bar", "Error in per cent"),
        "step": lambda *a: residual_plot(*a, "step"),
        "filled": lambda *a: residual_plot(*a, "fill_between"),
        "vlines": lambda ax, v, p: (ax.vlines(v, 0, p), ax.set(xlabel="Vg [V]", ylabel="% error")),
        "point by point": residuals_point_by_point,
    },
    {
        "magnitude": lambda ax, v, p: residual_plot(ax, v, abs(p)),
        "units": lambda ax, v, p: residual_plot(ax, v, 100 * p),
        "sign": lambda ax, v, p: residual_plot(ax, v, -p),
        "scale": lambda *a: residual_plot(*a, "semilogy"),
        "labels": lambda *a: residual_plot(*a, ylabel="Residual"),
        "data": lambda ax, v, p: residual_plot(ax, np.arange(len(p)), p),
        "empty": lambda ax, v, p: residual_plot(plt.subplots()[1], v, p),
    },
)
add(
    "plot_transfer",
    {
        "power of ten": lambda ax, v, i: drawn(ax, v, 1e6 * i, ylabel=r"$I_D$ ($\times 10^{-6}$ A)", how="step"),
        "in words": lambda ax, v, i: drawn(ax, v, 1e3 * i, "Gate voltage (volts)", "Current (milliamps)", "stem"),
        "ticks": lambda ax, v, i: (drawn(ax, v, i, ylabel="ID"), ax.yaxis.set_major_formatter(EngFormatter("A"))),
    },
    {"labels swapped": lambda ax, v, i: drawn(ax, v, i, "ID (A)", "VGS (V)")},
)
add("plot_output", {"errorbar": lambda ax, curves: family(ax, curves, how="errorbar")}, {})
