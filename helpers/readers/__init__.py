"""Read measurement files. The format is chosen by content, a module a format."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from ..device import Device
from ..errors import KitError
from ..units import engineering
from . import aim, easyexpert, mdm, workbook
from .grouping import data_files, device_name
from .hints import Hints, geometry_in
from .kit_csv import to_kit_csv
from .plain import read_plain
from .runs import choose_runs
from .text import decode, read_bytes, split_rows

__all__ = ["read_device", "read_file", "to_kit_csv"]

FilePath = str | PathLike[str]
MOST_AMPERES = 0.5  # more than this, for a tenth of the readings, means a missing unit


def _read_any(content: bytes, name: str, hints: Hints) -> Device:
    if workbook.recognises(content):
        return workbook.read_workbook(content, name, hints)
    text = decode(content)
    if aim.recognises(text):
        return aim.read_aim(text, name)
    if mdm.recognises(text):
        return mdm.read_mdm(text, name, hints)
    rows = split_rows(text)
    return (easyexpert.read_easyexpert if easyexpert.recognises(rows) else read_plain)(rows, name, hints)


def read_file(path: FilePath, hints: Hints | None = None, runs: Sequence[str] = ("all",)) -> Device:
    """What one file holds, uncleaned. Errors start with the file's name."""
    path, hints = Path(path), hints or Hints()
    try:
        device = choose_runs(_read_any(read_bytes(path), path.stem, hints), runs)
        typical = np.percentile(np.abs(np.concatenate([sweep.i_d for sweep in device.sweeps])), 90)
        if typical > MOST_AMPERES and not hints.current_unit:
            raise KitError(
                f"its currents reach {typical:.3g}, too much to be amperes; give their unit with current_unit="
            )
    except KitError as error:
        error.args = (f"{path}: {error}",)
        raise
    named = geometry_in(path.stem) or geometry_in(path.resolve().parent.name)
    return replace(device, width=device.width or named.get("width"), length=device.length or named.get("length"))


def read_device(
    paths: FilePath | Iterable[FilePath],
    *,
    width: float | None = None,
    length: float | None = None,
    ci: float | None = None,
    run: str | int | Sequence[str | int] = (),
    vgs: float | Sequence[float] = (),
    vds: float | Sequence[float] = (),
    columns: str | Sequence[str] = (),
    current_unit: str | None = None,
    vs: float = 0.0,
) -> Device:
    """The one device that these files, or the files of this folder, measure.

    ``width``, ``length`` (m) and ``ci`` (F/m²) override the files'. The rest supply what a file lacks:
    ``run`` chooses among its runs by name or number, or is "all"; ``vgs`` and ``vds`` are the held
    voltage (V), or a list with one for each curve; ``columns`` names its columns in order, such as
    "vgs,id"; ``current_unit`` is such as "uA"; ``vs`` is the source's voltage (V), if it was not grounded.
    """
    given_paths = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    files = [file for path in given_paths for file in (data_files(path) if path.is_dir() else [path])]
    if not files:
        raise KitError(f"{given_paths[0]}: holds no measurement files" if given_paths else "no file given")
    held = {role: tuple(np.ravel(value).tolist()) for role, value in (("vgs", vgs), ("vds", vds)) if np.size(value)}
    hints = Hints(held, tuple(columns.split(",") if isinstance(columns, str) else columns), current_unit, source=vs)
    runs = [str(choice) for choice in ([run] if isinstance(run, str | int) else run)]
    parts = [read_file(path, hints, runs) for path in files]

    warnings = list(dict.fromkeys(warning for part in parts for warning in part.warnings))
    geometry = {}
    for key, symbol, unit, given in (
        ("width", "W", "m", width),
        ("length", "L", "m", length),
        ("ci", "Ci", "F/m²", ci),
    ):
        stated = [value for part in parts if (value := getattr(part, key)) is not None]
        if given is None and stated and max(stated) > 1.001 * min(stated):
            listed = " and ".join(dict.fromkeys(engineering(value, unit) for value in stated))
            warnings.append(f"The files disagree on the geometry: {symbol} is {listed}. The first is used.")
        geometry[key] = given if given is not None else next(iter(stated), None)
    if any(size is not None and not 0 < size < 0.5 for size in geometry.values()):
        raise KitError("W, L and Ci are in m, m and F/m²: one is impossible")
    one_name, stem = len({part.name for part in parts}) == 1, device_name(files[0])
    return Device(
        parts[0].name
        if one_name
        else stem
        if stem[:1].isalpha()
        else f"{files[0].resolve().parent.name} {stem}".strip(),
        tuple(sweep for part in parts for sweep in part.sweeps),
        geometry["width"],
        geometry["length"],
        geometry["ci"],
        any(part.simulated for part in parts),
        tuple(warnings),
    )
