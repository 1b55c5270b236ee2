"""The guard that keeps a command from writing over its own inputs. Call it before anything is written.

An input is protected whether it was named directly, or through its folder, a manifest or a symbolic or hard link. Any
other file that can be read as a measurement is protected too, and two outputs may not be the same file. An export that
the kit wrote may be replaced.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from helpers.errors import KitError
from tftkit.readers import read_file
from tftkit.readers.grouping import data_files, data_folders, is_export
from tftkit.readers.manifest import MANIFEST, listed_files


def refuse_to_replace(outputs: Iterable[Path | None], inputs: Iterable[Path | None], kind: str = "inputs") -> None:
    """Raise an error if an output is one of the inputs, or another output, under any name or through any link."""
    sources = {_identity(path): path for path in inputs if path}
    targets: dict[object, Path] = {}
    for path in outputs:
        if path is None or path.is_char_device() or path.is_fifo():  # a terminal or a pipe stores nothing
            continue
        identity = _identity(path)
        if identity in sources:
            source = sources[identity]
            raise KitError(f"{path}: one of the {kind}, {source}, would be overwritten; choose another name")
        if identity in targets:
            raise KitError(f"{path}: is the same file as the output {targets[identity]}; choose another name")
        targets[identity] = path


def _identity(path: Path) -> object:
    """A value that is equal for all names of one file, also if the file does not exist yet."""
    real = os.path.realpath(path)
    try:
        status = os.stat(real)
    except OSError:
        return os.path.normcase(real)
    if not status.st_ino:  # some network drives do not number their files
        return os.path.normcase(real)
    return status.st_dev, status.st_ino


def check_outputs(outputs: list[Path | None], inputs: Iterable[Path]) -> None:
    """For the commands that fit. They also spare a measurement that they were not asked to read."""
    refuse_to_replace(outputs, inputs, "measurement files")
    for path in filter(None, outputs):
        if not path.parent.is_dir():
            raise KitError(f"{path.parent}: no such folder")
        if _is_measurement(path):
            raise KitError(f"{path}: holds a measurement, which would be overwritten; choose another name")


def _is_measurement(path: Path) -> bool:
    if not path.is_file() or is_export(path):
        return False
    try:
        read_file(path)
    except KitError:
        return False
    return True


def measurement_files(path: Path) -> list[Path]:
    """The files that a path stands for: itself, or a folder's data files, its manifest and all that this lists."""
    if not path.is_dir():
        return [path]
    return [*data_files(path), path / MANIFEST, *listed_files(path)]


def measurement_files_below(folder: Path) -> list[Path]:
    """The `measurement_files` of a folder and of all the folders below it."""
    return [file for each in data_folders(folder) for file in measurement_files(each)]
