"""A button that brings measurement files into a notebook."""

from dataclasses import replace
from pathlib import Path, PureWindowsPath
from textwrap import shorten
from typing import Any

import ipywidgets as widgets

from helpers.device import Device
from helpers.errors import KitError
from tftkit.readers import read_device
from tftkit.unattended import is_unattended
from tftkit.views.saving import new_folder

from .stand_in import WidgetWithStandIn


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*") if path.is_file())


class Upload:
    """``folder`` holds the files of the latest upload, even from before a restart; it is None if there is none."""

    def __init__(self, parent: str) -> None:
        earlier = [path for path in Path(parent).glob("*") if path.name.isdecimal() and _files_in(path)]
        self.folder: Path | None = max(earlier, key=lambda path: int(path.name), default=None)
        self._parent = parent
        self.button = widgets.FileUpload(multiple=True, description="Upload")
        self.status = widgets.Label("Choose all the files of one device at once.")
        if self.folder:
            self.status.value = f"Your last upload is still in {self.folder}. Upload again for another device."
        self.button.observe(self._store, "value")

    def device(self, **options: Any) -> Device:
        """Read the latest upload with `read_device`'s ``options``, and say which files those are."""
        files = _files_in(self.folder) if self.folder else []
        if not self.folder or not files:
            raise KitError("there is no upload: choose your files with the Upload button")
        print(f"Using your upload in {self.folder}: {', '.join(file.name for file in files)}")
        device = read_device(self.folder, **options)
        if device.name.partition(" ")[0] == self.folder.name:  # the folder's number tells nothing
            return replace(device, name=shorten(", ".join(file.stem for file in files), 60, placeholder=" …"))
        return device

    def _store(self, change: Any) -> None:
        if change.new:
            self.folder = new_folder(self._parent)
            for file in change.new:
                (self.folder / PureWindowsPath(file["name"]).name).write_bytes(file["content"])
            self.status.value = f"Stored {len(change.new)} file(s) in {self.folder}. Now run the cells below."


def upload_files(parent: str = "uploads") -> Upload:
    """Show the button. Each upload goes into a new numbered folder of ``parent``."""
    upload = Upload(parent)
    if not is_unattended():
        output = WidgetWithStandIn(widgets.HBox([upload.button, upload.status]))
        output.show_widget()
        output.set_stand_in("Run this cell to get the Upload button.")
    return upload
