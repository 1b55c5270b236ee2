"""Read measurement files. The format is chosen by content, a module a format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias, TypeVar

import numpy as np

from helpers.device import Device
from helpers.errors import KitError
from helpers.units import engineering

from . import aim, easyexpert, mdm, workbook
from .grouping import data_files, device_name, unnumbered_name
from .held import WrongCount
from .hints import HELD, Hints, geometry_in
from .kit_csv import to_kit_csv
from .options import Options
from .plain import read_plain
from .runs import ALL, choose_runs
from .text import NoTable, decode, read_bytes, split_rows

__all__ = ["read_device", "read_file", "to_kit_csv"]

FilePath = str | PathLike[str]
Value = TypeVar("Value")
ByFile: TypeAlias = Value | Mapping[str, Value]
Parts = list[tuple[Path, Device]]
MOST_AMPERES = 0.5  # more than this, for a tenth of the readings, means a missing unit


def _read_any(content: bytes, name: str, hints: Hints) -> Device:
    if workbook.recognises(content):
        return workbook.read_workbook(content, name, hints)
    text = decode(content)
    if aim.recognises(text):
        device = aim.read_aim(text, name)
        hints.used.add("vs")
        sweeps = (replace(s, vgs=s.vgs - hints.source, vds=s.vds - hints.source) for s in device.sweeps)
        return replace(device, sweeps=tuple(sweeps))
    if mdm.recognises(text):
        return mdm.read_mdm(text, name, hints)
    rows = split_rows(text)
    return (easyexpert.read_easyexpert if easyexpert.recognises(rows) else read_plain)(rows, name, hints)


def read_file(path: FilePath, hints: Hints | None = None, runs: Sequence[str] = ("all",)) -> Device:
    """What one file holds, uncleaned. Errors start with the file's name."""
    path, hints = Path(path), hints or Hints()
    try:
        device = _read_any(read_bytes(path), path.stem, hints)
        if len(device.runs) > 1 or {ALL, "1", *device.runs} & {*runs}:
            hints.used.add("run")
        device = choose_runs(device, runs)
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


def _read_files(files: list[Path], optional: set[Path], options: Options) -> tuple[Parts, list[str]]:
    """Each file with what it holds, and warnings. An ``optional`` file, found in a folder, may hold no curves."""
    hints = [options.hints(file) for file in files]
    outcomes: list[Device | KitError] = []
    for file, hint in zip(files, hints, strict=True):
        try:
            outcomes.append(read_file(file, hint, options.runs(file)))
        except (NoTable, WrongCount) as error:
            outcomes.append(error)

    warnings = []
    for role in HELD:  # a list that is too long for any one file may have a value for each file
        single = [n for n, e in enumerate(outcomes) if isinstance(e, WrongCount) and (e.role, e.curves) == (role, 1)]
        lists = {hints[n].held.get(role, ()) for n in single}
        if len(lists) == 1 and len(values := lists.pop()) == len(single) > 1:
            for n, value in zip(single, values, strict=True):
                hint = replace(hints[n], held={**hints[n].held, role: (value,)})
                outcomes[n] = read_file(files[n], hint, options.runs(files[n]))
            dealt = ", ".join(f"{value:g} V for {files[n].name}" for n, value in zip(single, values, strict=True))
            warnings.append(f"{role.upper()} is taken in the files' order: {dealt}.")

    read = []
    for file, hint, outcome in zip(files, hints, outcomes, strict=True):
        if isinstance(outcome, Device):
            read.append((file, outcome))
            options.note_use(file, hint)
        elif isinstance(outcome, NoTable) and file in optional and any(isinstance(o, Device) for o in outcomes):
            warnings.append(f"Left out {outcome}.")
        else:
            raise next((error for error in outcomes if isinstance(error, WrongCount)), outcome)
    return read, warnings


def _name(read: Parts) -> str:
    if len({part.name for _, part in read}) == 1:
        return read[0][1].name
    first = read[0][0]
    stem = device_name(first) if len({device_name(file) for file, _ in read}) == 1 else unnumbered_name(first)
    return stem if stem[:1].isalpha() else f"{first.resolve().parent.name} {stem}".strip()


def read_device(
    paths: FilePath | Iterable[FilePath],
    *,
    width: float | None = None,
    length: float | None = None,
    ci: float | None = None,
    run: ByFile[str | int | Sequence[str | int]] = (),
    vgs: ByFile[float | Sequence[float]] = (),
    vds: ByFile[float | Sequence[float]] = (),
    columns: ByFile[str | Sequence[str]] = (),
    current_unit: ByFile[str] | None = None,
    vs: ByFile[float] | None = None,
) -> Device:
    """The one device that these files, or the files of this folder, measure.

    ``width``, ``length`` (m) and ``ci`` (F/m²) override the files'. The rest supply what a file lacks:
    ``run`` chooses among its runs by name or number, or is "all"; ``vgs`` and ``vds`` are the held
    voltage (V), or a list with one for each curve; ``columns`` names its columns in order, such as
    "vgs,id"; ``current_unit`` is such as "uA"; ``vs`` is the source's voltage (V), if it was not grounded.
    Each of these may differ by file: ``columns={"a.dat": "vgs,id", "*_OT.dat": "vds,id"}``.
    """
    given_paths = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    files = [file for path in given_paths for file in (data_files(path) if path.is_dir() else [path])]
    if not files:
        raise KitError(f"{given_paths[0]}: holds no measurement files" if given_paths else "no file given")
    options = Options({"run": run, "vgs": vgs, "vds": vds, "vs": vs, "columns": columns, "current_unit": current_unit})
    read, remarks = _read_files(files, set(files) - set(given_paths), options)
    options.refuse_mixed_kinds(read)
    parts = [part for _, part in read]
    warnings = [*(warning for part in parts for warning in part.warnings), *remarks, *options.warnings(files)]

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
    return Device(
        _name(read),
        tuple(sweep for part in parts for sweep in part.sweeps),
        geometry["width"],
        geometry["length"],
        geometry["ci"],
        any(part.simulated for part in parts),
        tuple(dict.fromkeys(warnings)),
    )
