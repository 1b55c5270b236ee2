"""A button that brings measurement files into a notebook."""

from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from .._released import still_figures
from ..export.saving import new_folder


class Upload:
    """``folder`` holds the files of the latest upload; it is None before the first."""

    def __init__(self, parent: str) -> None:
        self.folder: Path | None = None
        self._parent = parent
        self.button = widgets.FileUpload(multiple=True, description="Upload")
        self.status = widgets.Label("Choose all the files of one device at once.")
        self.button.observe(self._store, "value")

    def _store(self, change: Any) -> None:
        if change.new:
            self.folder = new_folder(self._parent)
            for file in change.new:
                (self.folder / PureWindowsPath(file["name"]).name).write_bytes(file["content"])
            self.status.value = f"Stored {len(change.new)} file(s) in {self.folder}. Now run the cells below."


def upload_files(parent: str = "uploads") -> Upload:
    """Show the button. Each upload goes into a new numbered folder of ``parent``."""
    upload = Upload(parent)
    if not still_figures():
        display(widgets.HBox([upload.button, upload.status]))
    return upload
