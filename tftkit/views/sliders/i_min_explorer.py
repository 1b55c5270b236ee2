"""The Imin explorer: drag the cut-off, and watch the fit and its parameters move."""

from __future__ import annotations

import time
from collections.abc import Mapping
from html import escape
from os import PathLike
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from helpers.errors import KitError
from helpers.result import Result
from helpers.units import engineering
from tftkit.analysis.curves.selection import Selection
from tftkit.unattended import is_unattended
from tftkit.views.plots import COLOURS

from .i_min_panels import build, layer, moving_shapes, stops
from .i_min_scan import Scan, slider_positions
from .live_figure import Canvas, Devices, Explorer, as_selections, device_chooser
from .own_fit import OWN, OwnFit
from .page import write_page
from .scene import Panel, thinned

METHODS = ("stepwise", "two-step", "h-function", "implicit")
NOTHING = "nothing"
SCAN_POINTS = 20  # in a still picture
FIRST_POINTS = 6  # in the first picture; the browser then asks for the rest
SLICE_SECONDS = 0.25  # of fitting at a time, so that the notebook stays free


def explore_i_min(
    devices: Devices,
    fit: OwnFit | None = None,
    method: str | None = None,
    compare: str | None = None,
    truth: Mapping[str, float] | None = None,
) -> IMinExplorer:
    """Show a slider for the current cut-off Imin, with the fit and its parameters at each position.

    Move Imin with the slider, the arrow keys or the dashed line on the curve, or drag across a parameter's panel. The
    band around a line is the error that noise alone causes. An arrow in place of a dot means that the value lies beyond
    the axes. The shaded range is the widest in which Vt moves less than 0.3 % of the sweep, m less than 1 % and Rs less
    than 15 %. It must cover at least a factor of 4 and 15 % of the points.

    Your own function is called once for each set of kept points. What it prints or plots is hidden, and a call is
    stopped after 3 s. Its (vt, m) gets the errors of the kit's line through ID/gm, if the two fits agree to 2 %.

    A saved notebook keeps a still picture, which is drawn again one second after the last change.

    Parameters
    ----------
    devices : Device, Selection, or a list of them
        The measurements. A menu chooses between several devices.
    fit : function, optional
        Your own ``fit(vgs, i_d, i_min)``, with VGS in V and the currents in A. It returns (vt, m) or (k, vt, m, rs)
        in SI units, and joins the menu of methods.
    method : str, optional
        The method to start with: "stepwise", "two-step", "h-function" or "implicit". The default is your own
        function if you give one, and otherwise "stepwise".
    compare : str, optional
        A second method to draw over the first.
    truth : dict, optional
        True values to draw, in SI units, such as ``{"m": 2.4}``. A device from `simulate_device` brings its own.

    Returns
    -------
    IMinExplorer
        Its ``i_min`` is the slider's position in A, and its ``result`` is the fit there.
        ``save_html(path)`` writes a page that works without Python.

    Examples
    --------
    >>> import tftkit
    >>> explorer = explore_i_min(tftkit.load_course())  # doctest: +ELLIPSIS
    {...}
    >>> explorer.slider.value = 2e-6
    >>> explorer.result.method, explorer.result.i_min
    ('stepwise', 2e-06)
    """
    explorer = IMinExplorer(as_selections(devices), fit, method, compare, truth)
    explorer.show()
    return explorer


class _IMinCanvas(Canvas):
    device = traitlets.Int().tag(sync=True)
    method = traitlets.Unicode().tag(sync=True)
    compare = traitlets.Unicode().tag(sync=True)
    i_min = traitlets.Float().tag(sync=True)


class IMinExplorer(Explorer):
    """Set ``slider.value``, ``device.value``, ``method.value`` or ``compare.value``, and the picture follows."""

    def __init__(
        self,
        tfts: list[Selection],
        fit: OwnFit | None = None,
        method: str | None = None,
        compare: str | None = None,
        truth: Mapping[str, float] | None = None,
    ) -> None:
        methods = [OWN, *METHODS] if fit else list(METHODS)
        if unknown := {method, compare} - {None, *methods}:
            raise KitError(f"the explorer has no method '{unknown.pop()}'; choose from {', '.join(methods)}")
        super().__init__(canvas=_IMinCanvas())
        self.widget = self.canvas  # which has its own controls and text
        self._tfts, self._truth, self._busy = tfts, truth, False
        self._scans = {(index, name): Scan(tft, name, fit) for index, tft in enumerate(tfts) for name in methods}
        self._grids = [slider_positions(tft) for tft in tfts]
        self._chosen: dict[int, float] = {}
        self.device = device_chooser(tfts)
        self.method = widgets.Dropdown(options=methods, value=method or methods[0], description="Method")
        self.compare = widgets.Dropdown(
            options=[NOTHING, *methods], value=compare or NOTHING, description="Compare with"
        )
        self.slider = widgets.FloatLogSlider(min=-30, max=3, step=0.05, description="Imin")
        self.readout = widgets.Label()
        self._change_device()
        controls = {"device": self.device, "method": self.method, "compare": self.compare, "i_min": self.slider}
        for name, control in controls.items():
            traitlets.link((control, "value"), (self.canvas, name))
        self.device.observe(self._change_device, "value")
        for menu in (self.method, self.compare):
            menu.observe(self._first_picture, "value")
        self.slider.observe(self._move, "value")

    @property
    def i_min(self) -> float:
        """The slider's position, in A."""
        return float(self.slider.value)

    @property
    def result(self) -> Result | None:
        """The fit at the slider's position, or None where there is none."""
        return self._scans[self.device.value, self.method.value].result(self.i_min)

    @property
    def chosen(self) -> dict[str, float]:
        """Where the slider was left on each device on which it was moved, by the device's name."""
        return {self._tfts[index].name: i_min for index, i_min in sorted(self._chosen.items())}

    def save_html(self, path: str | PathLike[str]) -> None:
        """Write one page, with every device and method, that needs neither Python nor a network."""
        positions = {index: self._positions(index) for index in range(len(self._tfts))}
        layers, scenes = {}, {}
        for (index, name), scan in self._scans.items():
            for i_min in positions[index]:
                scan.outcome(i_min)
            layers[f"{index}|{name}"] = layer(scan, positions[index])
        for index, name in self._scans:
            for other in self.compare.options:
                scenes[f"{index}|{name}|{other}"] = self._scene(index, name, other, with_layers=False)
        state = {name: getattr(self.canvas, name) for name in ("device", "method", "compare", "i_min")}
        write_page(path, ", ".join(tft.title for tft in self._tfts), state, scenes, layers)

    def _shown(self, index: int, method: str, compare: str) -> dict[str, Scan]:
        """The scans to draw, by colour. The method has the device's colour, and the compared method another."""
        names = dict.fromkeys(name for name in (method, compare) if name != NOTHING)
        return {
            COLOURS[(index + 3 * place) % len(COLOURS)]: self._scans[index, name] for place, name in enumerate(names)
        }

    @property
    def _now(self) -> tuple[int, str, str]:
        return self.device.value, self.method.value, self.compare.value

    def _start(self, index: int) -> float:
        return self._chosen.get(index, max(self._tfts[index].i_min, self._grids[index][0]))

    def _positions(self, index: int) -> list[float]:
        return sorted({*self._grids[index], self._start(index)})

    def _panels(self, index: int, scans: dict[str, Scan], fitted: list[float]) -> tuple[list[Panel], str]:
        tft = self._tfts[index]
        truth = self._truth or tft.device.truth or {}
        if truth and not self._truth and tft.polarity == "p":  # a simulated device holds its truth as n-type
            truth = {**truth, "vt": -truth["vt"]}
        return build(scans, self._grids[index], fitted, truth)

    def _scene(self, index: int, method: str, compare: str, with_layers: bool = True) -> dict[str, Any]:
        scans, positions = self._shown(index, method, compare), self._positions(index)
        ready = [i_min for i_min in positions if all(scan.has(i_min) for scan in scans.values())]
        panels, steady = self._panels(index, scans, ready)
        painted = not (with_layers and is_unattended())  # a saved page has its layers apart
        return {
            "menus": {
                "device": [tft.title for tft in self._tfts],
                "method": self.method.options,
                "compare": self.compare.options,
            },
            "panels": [panel.as_data(painted) for panel in panels],
            "stops": stops(next(iter(scans.values())), positions),
            "start": self._start(index),
            "colours": list(scans),
            "layers": [layer(scan, positions) if with_layers else f"{index}|{scan.method}" for scan in scans.values()],
            "steady": steady,
            "done": len(ready) / len(positions),
        }

    def _fit_for(self, seconds: float, most: int | None = None) -> None:
        """Fit at the slider's position, then at a few others, then at more, until the time is up."""
        positions, deadline = self._positions(self.device.value), time.monotonic() + seconds
        queue = [self.i_min]
        for count in (FIRST_POINTS, SCAN_POINTS, len(positions)):
            if most is None or count <= most:
                queue += [positions[place] for place in thinned(len(positions), count)]
        for i_min in queue:
            for scan in self._shown(*self._now).values():
                scan.outcome(i_min)
            if time.monotonic() > deadline:
                break
        self.canvas.scene = self._scene(*self._now)

    def _on_message(self, canvas: Canvas, message: object, buffers: object) -> None:
        if message == "more":
            self._fit_more()
        super()._on_message(canvas, message, buffers)

    def _fit_more(self) -> None:
        self._fit_for(SLICE_SECONDS)

    def _first_picture(self, _: object = None) -> None:
        self._fit_for(SLICE_SECONDS / 5, FIRST_POINTS)
        self._describe()

    def _change_device(self, _: object = None) -> None:
        grid = self._grids[self.device.value]
        self._busy = True
        with self.slider.hold_trait_notifications():
            self.slider.min, self.slider.max = np.log10([grid[0], grid[-1]]) + [-1e-9, 1e-9]
            self.slider.value = self._start(self.device.value)
        self._busy = False
        self._first_picture()

    def _move(self, _: object = None) -> None:
        if self._busy:
            return
        self._chosen[self.device.value] = self.i_min
        if self.i_min not in [stop["value"] for stop in self.canvas.scene["stops"]]:  # set from Python
            self._fit_for(0)
        self._describe()

    def _describe(self) -> None:
        frame = self._scans[self._now[:2]].frame(self.i_min)
        self.readout.value = engineering(self.i_min, "A", 2)
        values = ", ".join(f"{symbol} = {text}" for symbol, text in [*frame["rows"], *frame["agreement"]])
        self.text.value = escape(frame["message"] or values)
        self.remarks.value = "<br>".join(map(escape, frame["remarks"]))

    def _fitted_for_still(self, grid: list[float], scans: list[Scan]) -> list[float]:
        """The cut-offs for a still picture. A student does not wait for it if their own function is slow."""
        if self.canvas.scene["done"] == 1:
            return grid
        wanted = [grid[place] for place in thinned(len(grid), SCAN_POINTS)]
        if is_unattended() or all(scan.method != OWN for scan in scans):
            return wanted
        deadline = time.monotonic() + SLICE_SECONDS
        for i_min in [*wanted[::4], *wanted]:
            for scan in scans:
                if time.monotonic() < deadline:
                    scan.outcome(i_min)
        return [i_min for i_min in wanted if all(scan.has(i_min) for scan in scans)]

    def still(self) -> tuple[str, list[tuple[Panel, list[dict[str, Any]]]]]:
        index, scans = self.device.value, self._shown(*self._now)
        panels, _ = self._panels(index, scans, self._fitted_for_still(self._grids[index], list(scans.values())))
        heading = f"{self._tfts[index].title}, Imin = {self.readout.value}"
        return heading, [(panel, moving_shapes(panel, scans, self.i_min)) for panel in panels]
