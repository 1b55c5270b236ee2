"""Read files that may measure several transistors."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helpers.device import Device
from helpers.errors import KitError

from . import read_device
from .grouping import data_files, device_names
from .telling_apart import files_by_device
from .text import NoTable


@dataclass(frozen=True)
class Reading:
    """The files of one device. ``outcome`` is the device, or the reason why the files could not be read."""

    files: Sequence[Path]
    outcome: Device | KitError

    @property
    def name(self) -> str:
        return self.outcome.name if isinstance(self.outcome, Device) else self.files[0].stem


def _read(files: Sequence[Path], options: dict[str, Any]) -> Reading:
    try:
        return Reading(files, read_device(files, **options))
    except KitError as error:
        return Reading(files, error)


def read_devices(paths: Sequence[Path], **options: Any) -> list[Reading]:
    """Read each device that these files or folders measure. The options are those of `read_device`."""
    files = [file for path in paths for file in (data_files(path) if path.is_dir() else [path])]
    if len(files) < 2:
        return [_read(paths, options)]
    without_sizes = {name: value for name, value in options.items() if name not in ("width", "length")}
    alone = {file: _read([file], without_sizes).outcome for file in files}
    groups = files_by_device([(file, part) for file, part in alone.items() if isinstance(part, Device)])
    if len(groups) == 1:
        return [_read(paths, options)]

    names = {file: (file.parent, name) for file, name in device_names(files).items()}
    for file, outcome in alone.items():
        is_other_file_of_a_folder = isinstance(outcome, NoTable) and file not in paths
        if isinstance(outcome, Device) or is_other_file_of_a_folder:
            continue
        if own := [group for group in groups if names[group[0]] == names[file]]:
            own[0].append(file)
        else:
            groups.append([file])
    return [_read(group, options) for group in groups]
