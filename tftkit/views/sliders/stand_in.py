"""Show a widget together with a picture or a sentence that takes its place when the widget is gone.

A widget lives in the kernel, so a saved notebook cannot show it. JupyterLab then prints "model not found", even if the
same output also holds a picture. So the stand-in is an output of its own, straight after the widget's. The live widget
carries a style that hides the stand-in, and the stand-in carries one that hides a widget that did not load. A viewer
that removes styles, such as JupyterLab with an untrusted notebook, does not try to load widgets either.
"""

from base64 import b64encode
from html import escape
from typing import Any
from uuid import uuid4

import ipywidgets as widgets
from IPython.display import display, update_display

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .tft-stand-in):not(:has(.tft-live))"
    " { display: none; }</style>"
)


class WidgetWithStandIn:
    """Call `show_widget` and then `set_stand_in`, with no other output between them."""

    def __init__(self, widget: widgets.Widget) -> None:
        self._name = f"tft-{uuid4().hex}"
        self._has_stand_in = False
        hide_stand_in = f"<style>.{self._name}, .jp-OutputArea-child:has(.{self._name}) {{ display: none; }}</style>"
        self._box = widgets.VBox([widget, widgets.HTML(hide_stand_in, layout={"display": "none"})])
        self._box.add_class("tft-live")

    def show_widget(self) -> None:
        view = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        display({WIDGET_VIEW: view, "text/plain": ""}, raw=True)

    def set_stand_in(self, text: str, png: bytes | None = None) -> None:
        """Let the picture, or else the text, stand for the widget. A later call replaces it in the notebook."""
        data: dict[str, Any] = {"text/plain": text}
        content = escape(text)
        if png is not None:
            data["image/png"] = b64encode(png).decode()  # for viewers and exports that do not show HTML
            content = f'<img src="data:image/png;base64,{data["image/png"]}" alt="{content}" style="max-width: 100%">'
        data["text/html"] = f'<div class="tft-stand-in {self._name}">{HIDE_DEAD_WIDGET}{content}</div>'
        if self._has_stand_in:
            update_display(data, raw=True, display_id=self._name)
        else:
            display(data, raw=True, display_id=self._name)
            self._has_stand_in = True
