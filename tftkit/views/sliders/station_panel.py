"""The front panel of the simulated probe station."""

import io
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from helpers.errors import KitError
from tftkit.simulation.probe_station import DEFAULT_INTEGRATION, DEFAULT_LENGTH, ProbeStation
from tftkit.unattended import is_unattended
from tftkit.views.plots.axes import COLOURS, GREY, draw_points, label, lay_out, legend, title, write_above

from .stand_in import WidgetWithStandIn

SWEPT_AND_HELD = {"transfer": ("vgs", "vds"), "output": ("vds", "vgs")}
MOST_POINTS = 10_000  # more than the budget allows, and few enough that a typing slip cannot fill the memory


def front_panel(station: ProbeStation) -> "FrontPanel":
    """Show the controls of a probe station. Only the Measure button spends time from its budget."""
    if not isinstance(station, ProbeStation):
        raise KitError("front_panel needs a probe station, such as tftkit.ProbeStation(seed=1).")
    panel = FrontPanel(station)
    panel.show()
    return panel


class FrontPanel:
    """``line`` is the Python code of the last sweep that the panel took."""

    def __init__(self, station: ProbeStation) -> None:
        self._station = station
        self._output: WidgetWithStandIn | None = None
        self.line = ""

        devices = [(f"L = {length * 1e6:g} µm", length) for length in station.lengths]
        self.device = widgets.Dropdown(options=devices, value=DEFAULT_LENGTH, description="Device")
        self.kind = widgets.Dropdown(options=list(SWEPT_AND_HELD), description="Sweep")
        self.integration = widgets.FloatText(DEFAULT_INTEGRATION, step=0.1, description="Integration (s)")
        self.points = widgets.BoundedIntText(41, min=2, max=MOST_POINTS, description="Points")
        self.start, self.stop, self.held = widgets.FloatText(-5), widgets.FloatText(15), widgets.FloatText(15)
        self.button = widgets.Button(description="Measure", button_style="primary")
        self.cost, self.clock, self.message = widgets.Label(), widgets.Label(), widgets.HTML()
        self.picture = widgets.Image(layout={"max_width": "100%", "object_fit": "contain", "align_self": "flex-start"})

        rows = [[self.device, self.kind, self.integration], [self.start, self.stop, self.held, self.points]]
        for control in rows[0] + rows[1]:
            control.layout.width, control.style.description_width = "205px", "100px"
            control.observe(self._update_labels, "value")
        self.button.on_click(self._measure)
        rows.append([self.button, self.cost, self.clock])
        boxes = [widgets.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows]
        self.widget = widgets.VBox([*boxes, self.message, self.picture])
        self._update_labels()

    def show(self) -> None:
        if is_unattended():
            display(Image(self._draw(), format="png", alt=self._caption()))
        else:
            self._output = WidgetWithStandIn(self.widget)
            self._output.show_widget()
            self._update_pictures()

    def _update_labels(self, _: object = None) -> None:
        swept, held = (name.upper() for name in SWEPT_AND_HELD[self.kind.value])
        self.start.description = f"{swept} from (V)"
        self.stop.description = f"{swept} to (V)"
        self.held.description = f"Held {held} (V)"
        self.clock.value = f"Time left: {self._station.seconds_left:g} s of {self._station.budget:g} s."
        try:
            self.cost.value = f"This sweep costs {self._station.cost(self.points.value, self.integration.value):g} s."
        except KitError as error:
            self.cost.value = str(error)

    def _measure(self, _: object = None) -> None:
        sweep = self._station.transfer if self.kind.value == "transfer" else self._station.output
        volts = np.linspace(self.start.value, self.stop.value, self.points.value)
        try:
            sweep(volts, self.held.value, length=self.device.value, integration=self.integration.value)
        except KitError as error:
            self.message.value = f'<b role="alert">The station refused this sweep. {escape(str(error))}</b>'
        else:
            self.line = self._as_python()
            self.message.value = f"The same measurement in Python:<br><code>{escape(self.line)}</code>"
            self._update_pictures()
        self._update_labels()

    def _as_python(self) -> str:
        _, held = SWEPT_AND_HELD[self.kind.value]
        volts = f"np.linspace({_exact(self.start.value)}, {_exact(self.stop.value)}, {self.points.value})"
        return (
            f"{_name_in_notebook(self._station)}.{self.kind.value}({volts}, {held}={_exact(self.held.value)}, "
            f"length={self.device.value * 1e6:g}e-6, integration={_exact(self.integration.value)})"
        )

    def _caption(self) -> str:
        caption = f"A picture of the simulated station's front panel. Time left: {self._station.seconds_left:g} s."
        if self.line:
            caption += f" The last sweep, as Python code: {self.line}"
        return caption

    def _update_pictures(self) -> None:
        still = self._draw()
        if self._output:
            self._output.set_stand_in(self._caption(), still)

    def _draw(self) -> bytes:
        """Draw the live picture, and return a copy that also has the caption."""
        figure = Figure(dpi=100)
        _draw_last_sweep(self._station, *lay_out(figure, 1, 2))
        self.picture.value = _as_png(figure)
        write_above(figure, self._caption())
        return _as_png(figure)

    def _ipython_display_(self) -> None:
        """It has been shown already: do not show it again as the cell's value."""


def _exact(number: float) -> str:
    """The shortest text that Python reads back as the same number."""
    return repr(number).removesuffix(".0")


def _name_in_notebook(station: ProbeStation) -> str:
    """A notebook may have several stations, and the printed line must not spend the time of another."""
    shell = get_ipython()
    variables = shell.user_ns if shell else {}
    names = (name for name, value in variables.items() if value is station and not name.startswith("_"))
    return next(names, "station")


def _as_png(figure: Figure) -> bytes:
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100, facecolor="white")
    return png.getvalue()


def _draw_last_sweep(station: ProbeStation, linear: Axes, logarithmic: Axes) -> None:
    """Earlier sweeps of the same curve are grey, so that noise and drift can be seen."""
    if not station.log:
        for ax, scale in ((linear, "linear"), (logarithmic, "logarithmic")):
            ax.set(xticks=[], yticks=[])
            title(ax, f"The current on a {scale} scale")
            ax.text(0.5, 0.5, "Nothing is measured yet.", ha="center", transform=ax.transAxes)
        return

    *earlier, last = station.log
    swept, held = SWEPT_AND_HELD[last.kind]
    bias = getattr(last.sweep, held)[0]
    repeats = [entry.sweep for entry in earlier if (entry.length, entry.sweep.label) == (last.length, last.sweep.label)]
    colour = COLOURS[station.lengths.index(last.length) % len(COLOURS)]
    volts, clipped = getattr(last.sweep, swept), last.sweep.i_d >= station.compliance

    for ax, height in ((linear, np.asarray), (logarithmic, np.abs)):
        for sweep in repeats:
            name = "earlier sweeps" if sweep is repeats[0] else ""
            draw_points(ax, getattr(sweep, swept), height(sweep.i_d), GREY, label=name)
        draw_points(ax, volts, height(last.sweep.i_d), colour)
        if clipped.any():
            crosses = {"marker": "x", "markeredgewidth": 0.8, "markersize": 5, "label": "limited by the compliance"}
            draw_points(ax, volts[clipped], last.sweep.i_d[clipped], "black", **crosses)

    limit: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.9}
    logarithmic.axhline(station.compliance, label=f"compliance, {station.compliance * 1e6:g} µA", **limit)
    if linear.dataLim.ymax > station.compliance / 2:  # a line far above the curve would flatten the curve
        linear.axhline(station.compliance, **limit)
    label(linear, swept, "i_d")
    label(logarithmic, swept, "$|I_D|$ (A)", log=True)
    legend(logarithmic)
    title(linear, f"L = {last.length * 1e6:g} µm (simulated), {held.upper()} = {bias:g} V")
    title(logarithmic, f"{len(volts)} points, integration {last.integration:g} s")
