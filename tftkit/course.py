"""Find the course's data, and load its devices."""

from __future__ import annotations

import hashlib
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
    """Return $TFTKIT_DATA if it is set, then data/ inside or beside the working folder, then the kit's own."""
    if chosen := os.environ.get(DATA_VARIABLE):
        return Path(chosen)
    nearby = (Path.cwd() / "data", Path.cwd().parent / "data")
    return next((folder for folder in nearby if (folder / MANIFEST).is_file()), kit_folder() / "data")


def load_course(folder: str | PathLike[str] | None = None) -> list[Selection]:
    """Load the course's devices, and choose the curves to fit for each.

    Parameters
    ----------
    folder : path, optional
        A folder with a ``manifest.json``. The default is ``$TFTKIT_DATA`` if that is set, then ``data/`` inside or
        beside the working folder, then the kit's own simulated devices.

    Returns
    -------
    list of Selection
        One for each device, in the manifest's order. It holds the cleaned curves (V and A), the cut-off ``i_min`` (A)
        and ``vds_min`` (V). The manifest may fix these choices; otherwise they follow from the data.

    Examples
    --------
    >>> sorted(tft.name for tft in load_course(kit_folder() / "data"))
    ['50/10', '50/20', '50/5']
    """
    folder = data_folder() if folder is None else Path(folder)
    state = tuple((path.resolve(), path.stat().st_mtime_ns, path.stat().st_size) for path in folder.glob("*.*"))
    return list(_load(folder, state))


def station_seed(folder: str | PathLike[str] | None = None) -> int:
    """The seed of the student's own probe station. It follows from the measured currents in the course's data.

    A roster gives each student their own data, and so their own seed. The path, the line endings and the machine do
    not change it. ``folder`` is as in `load_course`.
    """
    entries = read_manifest(data_folder() if folder is None else Path(folder))
    currents = [f"{i_d:.6e}" for entry in entries for sweep in entry.device.sweeps for i_d in sweep.i_d]
    return int.from_bytes(hashlib.sha256(" ".join(currents).encode()).digest()[:6])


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
