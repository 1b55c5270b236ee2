"""A figure for each step of the extraction, with a panel for each device. Parameters are by the device's title."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from helpers.model import Array, current_with_rs, drain_current, id_over_gm_model, saturation_current
from tftkit.analysis.curves.selection import Selection

from .axes import COLOURS, GREY, draw_points, label, legend, new_axes, panels, title
from .curves import draw_curves

Devices = Sequence[Selection]
Parameters = Mapping[str, Mapping[str, float]]
Points = Callable[[Selection], tuple[Any, Any]]
LINE_STYLES = ("-", "--", ":", "-.")
GUIDE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.9}


def plot_lines(x: Array, *views: tuple[str, Mapping[str, Any]], x_label: str = "vgs") -> None:
    """A panel for each view, which is (the y axis's label, model curves by name)."""
    for ax, (y_label, curves) in zip(new_axes(len(views)), views, strict=True):
        for (name, y), style in zip(curves.items(), LINE_STYLES, strict=False):
            ax.plot(x, y, style, color="black", label=name)
        label(ax, x_label, y_label)
        legend(ax)


def plot_points(
    tfts: Devices,
    x_label: str,
    y_label: str,
    points: Points,
    grey: tuple[str, Points] | None = None,
    name: str = "device",
) -> None:
    """Plot the x and y that ``points(tft)`` returns. ``grey`` is a name and a second such function, to compare with."""
    for ax, tft, colour in panels(tfts):
        if grey:
            draw_points(ax, *grey[1](tft), GREY, label=grey[0])
            ax.axhline(0, color="black", linewidth=0.9)
        draw_points(ax, *points(tft), colour, label=name)
        label(ax, x_label, y_label)
        if grey:
            ax.margins(y=0.3)
            legend(ax, "upper right")


def plot_root_lines(vgs: Array, i_d: Array, lines: Sequence[Array]) -> None:
    """√ID under straight lines, each a (slope, intercept)."""
    (ax,) = new_axes()
    draw_points(ax, vgs, np.sqrt(i_d) * 1e3, GREY)
    for (slope, intercept), colour in zip(lines, COLOURS[3:], strict=False):
        ax.plot(vgs, (slope * vgs + intercept) * 1e3, color=colour, label=f"gives Vt = {-intercept / slope:.2f} V")
    ax.set_ylim(bottom=0)
    label(ax, "vgs", "√ID (√µA)")
    legend(ax)


def plot_ratio(
    tfts: Devices, slopes: Callable[[Array, Array], Any], found: Parameters | None = None, fit_all: bool = False
) -> None:
    """Plot ID/gm against VGS.

    ``found`` adds the line of its Vt and m, and makes the points below Imin grey.
    ``fit_all`` adds a line through all points.
    """
    cut = bool(found)
    for ax, tft, colour in panels(tfts):
        v, gm = map(np.asarray, slopes(tft.transfer.vgs.copy(), tft.transfer.i_d.copy()))
        i_d = np.interp(v, tft.transfer.vgs, tft.transfer.i_d)
        ratio = i_d / np.where(gm == 0, np.nan, gm)
        kept = i_d > (tft.i_min if cut else -np.inf)
        if cut:
            draw_points(ax, v[~kept], ratio[~kept], GREY, label="left out")
        draw_points(ax, v[kept], ratio[kept], colour, label="kept" if cut else "measured")
        if found:
            ax.plot(v, id_over_gm_model(v, found[tft.title]["vt"], found[tft.title]["m"]), color="black", label="fit")
            legend(ax, "upper left")
        if fit_all:
            finite = np.isfinite(ratio)
            ax.plot(v, np.polyval(np.polyfit(v[finite], ratio[finite], 1), v), color="black")
        height = np.nanmedian(ratio[-9:])
        ax.set_ylim(-0.4 * height, 1.4 * height)
        label(ax, "vgs", "id_over_gm")


def plot_saturated_part(tfts: Devices, found: Parameters | None = None) -> None:
    """Each output curve, in colour from `vds_min` upward. With ``found``, zoom in and add the line of its λ."""
    for ax, tft, colour in panels(tfts):
        assert tft.output and tft.vds_min is not None
        vds, i_d, flat = tft.output.vds, tft.output.i_d, tft.output.vds >= tft.vds_min
        draw_points(ax, vds[~flat], i_d[~flat], GREY, label="left out")
        draw_points(ax, vds[flat], i_d[flat], colour, label=f"kept: VDS ≥ {tft.vds_min:g} V")
        if found:
            shape = 1 + found[tft.title]["lam"] * vds
            ax.plot(vds, shape * np.mean((i_d / shape)[flat]), color="black", label="your line")
            ax.set_ylim(0.8 * i_d.max(), 1.02 * i_d.max())
        title(ax, f"{tft.title}, {tft.output.bias_text}")
        label(ax, "vds", "i_d")
        legend(ax, "lower right")


def plot_lambda_by_window(tfts: Devices, fit: Callable[[Array, Array, float], Any], repeats: int = 8) -> None:
    """λ against the start of its window. Behind it, simulated repeats of the measurement with fresh noise."""
    random = np.random.default_rng(0)
    for ax, tft, colour in panels(tfts):
        assert tft.output and tft.vds_min is not None
        vds, i_d, flat = tft.output.vds, tft.output.i_d, tft.output.vds >= tft.vds_min
        line = np.polyval(np.polyfit(vds[flat], i_d[flat], 1), vds)
        noise, smooth = np.std((i_d / line)[flat]), np.where(flat, line, i_d)
        starts = vds[(vds > 0.5 * tft.vds_min) & (vds <= vds[-4])]
        for repeat in range(repeats):
            again = smooth * (1 + noise * random.standard_normal(len(vds)))
            name = None if repeat else "repeats (simulated)"
            ax.plot(starts, [fit(vds, again, start) for start in starts], color=GREY, linewidth=0.6, label=name)
        found = np.ravel([fit(vds, i_d, start) for start in starts])
        draw_points(ax, starts, found, colour, label="this measurement")
        ax.axvline(tft.vds_min, **GUIDE)
        label(ax, "vds_min (V)", "λ (1/V)")
        ax.margins(y=0.3)
        legend(ax, "upper right")


def plot_transfer_fit(tfts: Devices, found: Parameters) -> None:
    """The saturated transfer curve under Part 1's model, or under Part 2's if there is an Rs."""
    for ax, tft, colour in panels(tfts):
        vgs, p = tft.transfer.vgs, found[tft.title]
        draw_points(ax, vgs, tft.transfer.i_d, colour, label=tft.transfer.bias_text)
        channel = saturation_current(vgs, p["k"], p["vt"], p["m"]) * (1 + p.get("lam", 0) * tft.transfer.bias)
        if "rs" in p:
            with_rs = current_with_rs(vgs, p["k"], p["vt"], p["m"], max(p["rs"], 0))
            ax.plot(vgs, with_rs, color="black", label="your model")
            ax.plot(vgs, channel, "--", color="black", label="the same with Rs = 0")
        else:
            ax.plot(vgs, channel, color="black", label="your model")
        label(ax, "vgs", "i_d")
        legend(ax)


def plot_knee(tfts: Devices, found: Parameters, guesses: Sequence[float] = ()) -> None:
    """Each output curve under the model: with these ``guesses`` for α, or else with the α that was found."""
    for ax, tft, colour in panels(tfts):
        assert tft.output
        curve, p = tft.output, dict(found[tft.title])
        draw_points(ax, curve.vds, curve.i_d, colour, label=curve.bias_text)
        for alpha, style in zip(guesses or [p["alpha"]], LINE_STYLES, strict=False):
            model = drain_current(curve.bias, curve.vds, p["vt"], p["m"], p["k"], p["lam"], alpha)
            ax.plot(curve.vds, model, style, color="black", linewidth=1, label=f"α = {alpha:.2f}")
        if not guesses:
            ax.axvline(p["alpha"] * (curve.bias - p["vt"]), label="VDSAT", **GUIDE)
        label(ax, "vds", "i_d")
        legend(ax, "lower right")


def plot_predictions(
    tfts: Devices, found: Parameters, model: Callable[..., Any] = drain_current, transfers: bool = True
) -> None:
    """Every measured curve under ``model(vgs, vds, vt, m, k, lam, alpha)``."""

    def filled_in(tft: Selection, vgs: Array, vds: Array) -> Any:
        return model(vgs, vds, *(found[tft.title][name] for name in ("vt", "m", "k", "lam", "alpha")))

    for log in (False, True) if transfers else (False,):
        for ax, tft, colour in panels(tfts):
            draw_curves(ax, tft.device.transfers if log else tft.device.outputs, colour, partial(filled_in, tft), log)


def plot_output_residuals(tft: Selection, residuals: Callable[[Any], Any], colour: str = COLOURS[0]) -> None:
    """A panel each for the lowest, the middle and the highest output curve that is on. ``residuals(curve)`` in %."""
    on = [curve for curve in tft.device.outputs if curve.i_d.max() > 0.02 * tft.device.outputs[-1].i_d.max()]
    shown = [on[index] for index in sorted({0, len(on) // 2, len(on) - 1})]
    for ax, curve in zip(new_axes(len(shown)), shown, strict=True):
        draw_points(ax, curve.vds, residuals(curve), colour)
        ax.axhline(0, color="black", linewidth=0.9)
        title(ax, f"{tft.title}, {curve.bias_text}")
        label(ax, "vds", "residual")
