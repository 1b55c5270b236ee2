"""Read measurement files. A file's content decides its format; `formats` has the list."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias, TypeVar

import numpy as np

from helpers.device import Device
from helpers.errors import KitError
from helpers.units import engineering
from tftkit.option_names import option

from .formats import read_any_format
from .grouping import data_files, device_name, unnumbered_name
from .held import WrongCount
from .hints import HELD, Hints, geometry_in
from .kit_csv import to_kit_csv
from .options import Options
from .runs import ALL, choose_runs
from .telling_apart import Parts, groups_by_name, perhaps_several, surely_several
from .text import NoTable, RawFile, read_bytes

__all__ = ["read_device", "read_file", "to_kit_csv"]

FilePath = str | PathLike[str]
Value = TypeVar("Value")
ByFile: TypeAlias = Value | Mapping[str, Value]
MOST_AMPERES = 0.5  # more than this, for a tenth of the readings, means a missing unit


def read_file(path: FilePath, hints: Hints | None = None, runs: Sequence[str] = ("all",)) -> Device:
    """Read one file, without cleaning its curves. An error starts with the file's name."""
    path, hints = Path(path), hints or Hints()
    try:
        device = read_any_format(RawFile(path.stem, path.suffix.lower(), read_bytes(path)), hints)
        if not device.sweeps:
            raise NoTable("holds no curves")
        if len(device.runs) > 1 or {ALL, "1", *device.runs} & {*runs}:
            hints.used.add("run")
        device = choose_runs(device, runs)
        typical = np.percentile(np.abs(np.concatenate([sweep.i_d for sweep in device.sweeps])), 90)
        if typical > MOST_AMPERES and not hints.current_unit:
            advice = f"give their unit with {option('current_unit')}"
            raise KitError(f"its currents reach {typical:.3g}, too much to be amperes; {advice}")
    except KitError as error:
        error.args = (f"{path}: {error}",)
        raise
    named = geometry_in(path.stem) or geometry_in(path.resolve().parent.name)
    return replace(device, width=device.width or named.get("width"), length=device.length or named.get("length"))


def _read_files(files: list[Path], optional: set[Path], options: Options) -> tuple[Parts, list[str]]:
    """Return each file with its device, and warnings. An ``optional`` file is left out if it holds no curves."""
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


def _require_one_device(read: Parts) -> list[str]:
    """Raise an error if the files surely measure several devices. Return a warning if they may."""
    groups = groups_by_name(read)
    listed = ", ".join(group.files[0].name for group in groups[:4]) + (", …" if len(groups) > 4 else "")
    if surely_several(groups):
        raise KitError(
            f"{listed}: these files measure different devices, because their names, W or L differ. "
            "Give the files of one device at a time"
        )
    if perhaps_several(groups):
        return [f"The files {listed} are read as one device, but their names suggest that they may be several."]
    return []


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
    """Read the measurements of one transistor.

    The format is recognised from the content. The arguments from ``run`` on supply what a file does not say. Each
    of them may be a dictionary by file name or pattern, such as ``columns={"*": "vgs,id", "*_OT.dat": "vds,id"}``.

    Of several patterns that fit a file, the longest counts. One held voltage serves every curve that lacks one. In a
    list, a dual sweep counts as one curve; if every file has one curve, the list has a value for each file. ``vs`` is
    subtracted from the file's voltage columns, but not from ``vgs`` or ``vds``. An argument that no file needs is
    reported in a warning.

    Parameters
    ----------
    paths : path or list of paths
        The files, or a folder that holds them.
    width, length : float, optional
        The channel's width and length, in m. They replace the values in the files.
    ci : float, optional
        The gate capacitance per area, in F/m². It replaces the value in the files.
    run : str, int or list, optional
        Which of a file's runs to read: a name, a number from 1, or "all".
    vgs, vds : float or list, optional
        The held gate or drain voltage, in V. A list has one value for each curve.
    columns : str or list, optional
        The names of the columns in order, such as "vgs,id".
    current_unit : str, optional
        The unit of the currents in the file, such as "uA".
    vs : float, optional
        The source's voltage, in V, if the source was not grounded.

    Returns
    -------
    Device
        The sweeps as measured, in V and A, with the geometry. Its ``warnings`` say what was assumed or left out.

    Raises
    ------
    KitError
        If a file cannot be read, or if the files measure several devices. The message names the files and the cause.

    Examples
    --------
    >>> from tftkit.course import kit_folder
    >>> device = read_device(kit_folder() / "data" / "simulated_w50_l10.csv")
    >>> device.name, round(device.length * 1e6)
    ('50/10', 10)
    """
    given_paths = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    files = [file for path in given_paths for file in (data_files(path) if path.is_dir() else [path])]
    if not files:
        raise KitError(f"{given_paths[0]}: holds no measurement files" if given_paths else "no file given")
    options = Options({"run": run, "vgs": vgs, "vds": vds, "vs": vs, "columns": columns, "current_unit": current_unit})
    read, remarks = _read_files(files, set(files) - set(given_paths), options)
    options.refuse_mixed_kinds(read)
    remarks += _require_one_device(read)
    parts = [part for _, part in read]
    warnings = [*(warning for part in parts for warning in part.warnings), *remarks, *options.warnings(files)]

    width = _size([part.width for part in parts], width, "width", warnings)
    length = _size([part.length for part in parts], length, "length", warnings)
    ci = _size([part.ci for part in parts], ci, "ci", warnings)
    sweeps = tuple(sweep for part in parts for sweep in part.sweeps)
    simulated = any(part.simulated for part in parts)
    return Device(_name(read), sweeps, width, length, ci, simulated, tuple(dict.fromkeys(warnings)))


def _size(in_files: list[float | None], size: float | None, name: str, warnings: list[str]) -> float | None:
    """Return the user's ``size``, or else the first that a file states. Add a warning if the files disagree."""
    symbol, unit = {"width": ("W", "m"), "length": ("L", "m"), "ci": ("Ci", "F/m²")}[name]
    stated = [value for value in in_files if value is not None]
    if size is None and stated:
        size = stated[0]
        if max(stated) > 1.001 * min(stated):
            listed = " and ".join(dict.fromkeys(engineering(value, unit) for value in stated))
            warnings.append(f"The files disagree on the geometry: {symbol} is {listed}. The first is used.")
    if size is not None and not 0 < size < 0.5:
        raise KitError(f"{symbol} = {size:g} {unit} is impossible; check its unit, and give it with {option(name)}")
    return size
