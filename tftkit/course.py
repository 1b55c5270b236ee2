"""Find the course's data, and load its devices."""

import os
from functools import lru_cache
from os import PathLike
from pathlib import Path

from helpers.errors import KitError
from tftkit.analysis.curves.selection import Selection, select
from tftkit.readers.manifest import MANIFEST, read_manifest

DATA_VARIABLE = "TFTKIT_DATA"
PACKAGE = Path(__file__).resolve().parent


def kit_folder() -> Path:
    """The folder that holds the kit's own data/: inside an installed wheel, or the checkout."""
    return PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent


def data_folder() -> Path:
    """$TFTKIT_DATA if set; else data/ in the working folder or beside it; else the kit's own."""
    if chosen := os.environ.get(DATA_VARIABLE):
        return Path(chosen)
    nearby = (Path.cwd() / "data", Path.cwd().parent / "data")
    return next((folder for folder in nearby if (folder / MANIFEST).is_file()), kit_folder() / "data")


def load_course(folder: str | PathLike[str] | None = None) -> list[Selection]:
    """The course's devices, each with its curves to fit, as its manifest and its data decide."""
    folder = data_folder() if folder is None else Path(folder)
    state = tuple((path.resolve(), path.stat().st_mtime_ns, path.stat().st_size) for path in folder.glob("*.*"))
    return list(_load(folder, state))


@lru_cache(maxsize=4)
def _load(folder: Path, state: object) -> tuple[Selection, ...]:
    """All callers share one reading of the files, for as long as ``state`` stays the same."""
    selections = []
    for entry in read_manifest(folder):
        try:
            selections.append(select(entry.device, **entry.choices))
        except KitError as error:
            raise KitError(f"device {entry.device.name}: {error}") from None
    return tuple(selections)
