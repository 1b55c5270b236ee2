"""What the explorers share: a canvas that the browser paints, and a still picture for where it cannot."""

import io
from collections.abc import Iterable, Sequence
from html import unescape
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import numpy as np
import traitlets
from IPython.display import HTML, display
from IPython.display import Image as ShownImage
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from helpers.device import Device
from helpers.errors import KitError
from tftkit.analysis.curves.selection import Selection, select
from tftkit.unattended import is_unattended
from tftkit.views.plots.axes import lay_out, lay_out_exactly, title, write_above

from .scene import Panel, draw_still
from .stand_in import WidgetWithStandIn

Devices = Device | Selection | Iterable[Device | Selection]


def as_selections(devices: Devices) -> list[Selection]:
    listed = [devices] if isinstance(devices, Device | Selection) else list(devices)
    if not listed or not all(isinstance(device, Device | Selection) for device in listed):
        raise KitError("give a device, or a list of devices, from tftkit.load_course or tftkit.read_device")
    return [device if isinstance(device, Selection) else select(device) for device in listed]


def device_chooser(tfts: Sequence[Selection]) -> widgets.Dropdown:
    return widgets.Dropdown(options=[(tft.title, index) for index, tft in enumerate(tfts)], description="Device")


class LiveFigure:
    """A picture that the kernel draws. It stays out of pyplot, so figures never pile up."""

    def __init__(self) -> None:
        self.figure = Figure(dpi=100)
        self.image = widgets.Image(
            format="jpeg", layout={"max_width": "100%", "object_fit": "contain", "align_self": "flex-start"}
        )
        self._canvas = FigureCanvasAgg(self.figure)
        self._moving: list[Line2D] = []
        self._background: Any = None

    def clear(self) -> None:
        self.figure.clear()
        self._moving, self._background = [], None

    def reset(self, rows: int, columns: int) -> list[Axes]:
        self.clear()
        return lay_out(self.figure, rows, columns)

    def moving_line(self, ax: Axes, **style: Any) -> Line2D:
        (line,) = ax.plot([], [], animated=True, **style)
        self._moving.append(line)
        return line

    def refresh(self) -> None:
        if self._background is None:
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self.figure.bbox)
        self._canvas.restore_region(self._background)
        for line in self._moving:
            self.figure.draw_artist(line)
        picture = io.BytesIO()
        pixels = Image.frombuffer(
            "RGBX", self._canvas.get_width_height(), self._canvas.buffer_rgba(), "raw", "RGBX", 0, 1
        )
        pixels.save(picture, "jpeg", quality=92, subsampling=0)  # several times as quick to encode as PNG
        self.image.value = picture.getvalue()

    def as_png(self) -> bytes:
        """What `refresh` drew last, without the losses of JPEG."""
        picture = io.BytesIO()
        Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB").save(picture, "png")
        return picture.getvalue()


class Canvas(anywidget.AnyWidget):
    """``scene`` has the panels, and ``moving`` further shapes for each."""

    _esm = Path(__file__).with_name("canvas.js").read_text("utf-8")
    _css = Path(__file__).with_name("canvas.css").read_text("utf-8")
    scene: Any = traitlets.Dict({"panels": []}).tag(sync=True)
    moving: Any = traitlets.List().tag(sync=True)


class Explorer:
    """Controls over a canvas, with a line of text between them."""

    def __init__(self, *rows: Sequence[widgets.Widget], canvas: Canvas | None = None) -> None:
        self.canvas, self._live = canvas or Canvas(), LiveFigure()
        self.text, self.remarks = widgets.HTML(), widgets.HTML()
        controls = [widgets.HBox(list(row), layout={"flex_flow": "row wrap"}) for row in rows]
        # A subclass without a `still` of its own draws into `live`.
        picture = self._live.image if type(self).still is Explorer.still else self.canvas
        self.widget = widgets.VBox([*controls, self.text, picture, self.remarks])
        self._output: WidgetWithStandIn | None = None
        self.canvas.on_msg(self._on_message)

    def still(self) -> tuple[str, list[tuple[Panel, list[dict[str, Any]]]]]:
        """Return a heading, and each panel with its moving shapes in their present position."""
        return "", []

    @property
    def live(self) -> LiveFigure:
        """The present state as a picture, in ``live.figure`` and ``live.image``."""
        heading, panels = self.still()
        if panels:
            columns = 2 if len(panels) == 4 else 3
            self._live.clear()
            axes = lay_out_exactly(self._live.figure, len(panels), columns)
            for ax, (panel, moving) in zip(axes, panels, strict=True):
                draw_still(ax, panel, moving)
            title(axes[0], heading)
            write_above(self._live.figure, unescape(self.text.value))
            self._live.refresh()
        return self._live

    def show(self) -> None:
        if is_unattended():
            display(ShownImage(bytes(self.live.image.value), format="jpeg"))
            display(HTML(self.text.value))
        else:
            self._output = WidgetWithStandIn(self.widget)
            self._output.show_widget()  # first, so that it does not wait for the still picture
            self._keep_picture()

    def _keep_picture(self) -> None:
        if self._output:
            png = self.live.as_png()
            self._output.set_stand_in(f"A picture of the explorer. {unescape(self.text.value)}", png)

    def _on_message(self, _canvas: Canvas, message: object, _buffers: object) -> None:
        if message == "at rest":
            self._keep_picture()

    def _ipython_display_(self) -> None:
        """It has been shown already: do not show it again as the cell's value."""
