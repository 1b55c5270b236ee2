"""A slider for each of Part 1's five parameters, over the measured curves."""

from dataclasses import replace
from functools import partial
from math import log10
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.colors import to_hex

from helpers.device import Sweep
from helpers.model import drain_current
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.extraction import extract
from tftkit.views.plots import COLOURS, shades
from tftkit.views.plots.steps import Parameters

from .live_figure import Devices, Explorer, as_selections, device_chooser
from .scene import Axis, Panel, parameter_label, shape, thinned

LINE_POINTS = 60


def explore_parameters(devices: Devices, start: Parameters | None = None) -> "ParameterSliders":
    """Show the sliders for a device or a list of devices, starting from the stepwise fit.

    ``start`` gives other parameters to start from, by the device's title.
    """
    explorer = ParameterSliders(as_selections(devices), start)
    explorer.show()
    return explorer


class ParameterSliders(Explorer):
    def __init__(self, tfts: list[Selection], start: Parameters | None = None) -> None:
        self._start = start or {}
        self._tfts, self._resetting = [replace(tft, polarity="n") for tft in tfts], False
        self.device = device_chooser(tfts)
        self.reset = widgets.Button(description="Back to the fit")
        self.sliders = {
            "vt": widgets.FloatSlider(min=-1e3, max=1e3, step=0.01),
            "m": widgets.FloatSlider(min=-1e3, max=1e3, step=0.005, readout_format=".3f"),
            "k": widgets.FloatLogSlider(min=-30, max=3, step=0.005, readout_format=".2e"),
            "lam": widgets.FloatSlider(min=-1e3, max=1e3, step=0.0001, readout_format=".4f"),
            "alpha": widgets.FloatSlider(min=-1e3, max=1e3, step=0.01),
        }
        super().__init__([self.device, self.reset], list(self.sliders.values()))
        self._rebuild()
        for name, slider in self.sliders.items():
            slider.description = parameter_label(name)
            slider.observe(self._step, "value")
        self.device.observe(self._rebuild, "value")
        self.reset.on_click(self._back_to_fit)

    def _rebuild(self, _: object = None) -> None:
        tft = self._tfts[self.device.value]
        self._fit = extract(tft)
        self._families = [curves for curves in (tft.device.transfers, tft.device.outputs) if curves]
        self._panels = [_panel(curves, COLOURS[self.device.value % len(COLOURS)]) for curves in self._families]
        self.canvas.scene = {"panels": [panel.as_data() for panel in self._panels]}
        self._back_to_fit()

    def _back_to_fit(self, _: object = None) -> None:
        fitted = {name: value for name, value in self._fit.values.items() if value is not None}
        start = {"lam": 0.0, "alpha": 1.0, **fitted, **self._start.get(self._tfts[self.device.value].title, {})}
        ranges = {
            "vt": (round(start["vt"]) - 2.5, round(start["vt"]) + 2.5),
            "m": (max(round(start["m"], 1) - 0.6, 0.05), round(start["m"], 1) + 0.6),
            "k": (log10(start["k"]) - 0.5, log10(start["k"]) + 0.5),
            "lam": (min(0.0, start["lam"]), max(0.05, 3 * start["lam"])),
            "alpha": (min(0.2, start["alpha"]), max(2.0, 1.5 * start["alpha"])),
        }
        self._resetting = True
        for name, slider in self.sliders.items():
            with slider.hold_trait_notifications():
                slider.min, slider.max = ranges[name]
                slider.value = start[name]
        self._resetting = False
        self._step()

    def _step(self, _: object = None) -> None:
        if self._resetting:
            return
        vt, m, k, lam, alpha = (slider.value for slider in self.sliders.values())
        model = partial(drain_current, vt=vt, m=m, k=k, lam=lam, alpha=alpha)
        shown = [[curve.take(thinned(len(curve), LINE_POINTS)) for curve in curves] for curves in self._families]
        self.canvas.moving = [[shape("line", c.swept, model(c.vgs, c.vds)) for c in curves] for curves in shown]
        error, fitted = replace(self._fit, n_type_model=model).fit_error or 0, self._fit.fit_error or 0
        self.text.value = (
            f"Fit error with these values: {100 * error:.2f} %. With the kit's stepwise fit: {100 * fitted:.2f} %."
        )

    def still(self) -> tuple[str, list[tuple[Panel, list[dict[str, Any]]]]]:
        return self._tfts[self.device.value].title, list(zip(self._panels, self.canvas.moving, strict=True))


def _panel(curves: list[Sweep], colour: str) -> Panel:
    swept, top = np.concatenate([curve.swept for curve in curves]), max(curve.i_d.max() for curve in curves)
    shapes = []
    for curve, shade in zip(curves, shades(colour, len(curves) + 1), strict=False):
        shown = curve.take(thinned(len(curve)))
        name = curve.bias_text if curve is curves[0] or curve is curves[-1] else ""
        shapes.append(shape("points", shown.swept, shown.i_d, to_hex(shade), name))
    across = Axis("VGS (V)" if curves[0].kind == "transfer" else "VDS (V)", swept.min(), swept.max())
    return Panel(curves[0].kind, across, Axis("ID (A)", -0.04 * top, 1.3 * top), shapes)
