"""The user's options for reading, which may differ by file, and the report of those that no file needed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from helpers.device import Device
from helpers.errors import KitError
from tftkit.option_names import option

from .hints import HELD, Hints

EVERY_FILE = "*"
UNUSED_BECAUSE = {
    "vgs": "every curve has its gate voltage already",
    "vds": "every curve has its drain voltage already",
    "vs": "the source voltage is recorded",
    "run": "there is only one run",
    "columns": "this format fixes its columns",
    "current_unit": "the currents have their unit already",
}


@dataclass
class Options:
    """``given`` has, for each option, a value for all files or a mapping from file names or patterns to values."""

    given: Mapping[str, Any]
    _used: set[tuple[str, str]] = field(default_factory=set)

    def _by_pattern(self, name: str) -> Mapping[str, Any]:
        value = self.given[name]
        if isinstance(value, Mapping):
            return {str(pattern): each for pattern, each in value.items()}
        return {} if value is None or np.size(value) == 0 or str(value) == "" else {EVERY_FILE: value}

    def _pattern_for(self, name: str, file: Path) -> str | None:
        """Return the longest pattern that fits the file."""
        return max((p for p in self._by_pattern(name) if _fits(p, file)), key=len, default=None)

    def _value(self, name: str, file: Path, default: Any) -> Any:
        pattern = self._pattern_for(name, file)
        return default if pattern is None else self._by_pattern(name)[pattern]

    def _voltages(self, name: str, file: Path) -> tuple[float, ...]:
        try:
            values = np.ravel(np.array(self._value(name, file, ()), dtype=float))
        except (TypeError, ValueError):
            values = np.array([np.nan])
        if not np.isfinite(values).all():
            raise KitError(f"the value given for {name.upper()} is not a finite number of volts")
        return tuple(values.tolist())

    def hints(self, file: Path) -> Hints:
        held = {role: values for role in HELD if (values := self._voltages(role, file))}
        columns = self._value("columns", file, ())
        names = tuple(columns.split(",") if isinstance(columns, str) and columns else columns)
        source = next(iter(self._voltages("vs", file)), 0.0)
        return Hints(held, names, self._value("current_unit", file, None), source=source)

    def runs(self, file: Path) -> list[str]:
        run = self._value("run", file, ())
        return [str(choice) for choice in ([run] if isinstance(run, str | int) else run)]

    def note_use(self, file: Path, hints: Hints) -> None:
        """Call this after reading the file with its `hints`."""
        self._used |= {(name, pattern) for name in hints.used if (pattern := self._pattern_for(name, file))}

    def _is_unused(self, name: str, pattern: str = EVERY_FILE) -> bool:
        return pattern in self._by_pattern(name) and (name, pattern) not in self._used

    def refuse_mixed_kinds(self, read: list[tuple[Path, Device]]) -> None:
        """Refuse one list of columns for all files, if a voltage went unused and a curve has the other kind's shape."""
        if list(self._by_pattern("columns")) != [EVERY_FILE]:
            return
        for role, read_as, other in (("vgs", "transfer", "output"), ("vds", "output", "transfer")):
            if not self._is_unused(role) or any(s.kind == other for _, device in read for s in device.sweeps):
                continue
            odd = [file for file, device in read if _kind_by_shape(device) == other]
            if 0 < len(odd) < len(read):
                usual = ",".join(self.hints(odd[0]).columns)
                own = re.sub(f"(?i){role[:2]}", "vd" if role == "vgs" else "vg", usual)
                by_file = {EVERY_FILE: usual, odd[0].name: own}
                raise KitError(
                    f"{odd[0]}: is read as {read_as} curves like the others, so the {role.upper()} that you gave is "
                    f"not used. If it holds {other} curves, give {option('columns', by_file)}"
                )

    def warnings(self, files: list[Path]) -> list[str]:
        found = []
        for name, why in UNUSED_BECAUSE.items():
            for pattern in (p for p in self._by_pattern(name) if self._is_unused(name, p)):
                if not any(_fits(pattern, file) for file in files):
                    found.append(f"An option for '{pattern}' is not used: no file of this device has that name.")
                else:
                    scope = "" if pattern == EVERY_FILE else f"For '{pattern}', "
                    found.append(f"{scope}{option(name)} is not used: {why}.")
        return found


def _kind_by_shape(device: Device) -> str:
    """An output curve bends down, so that its mean is above half its peak."""
    current = np.abs(np.concatenate([sweep.i_d for sweep in device.sweeps]))
    return "output" if current.mean() > 0.5 * current.max() else "transfer"


def _fits(pattern: str, file: Path) -> bool:
    """Whether the pattern is the file's name, the end of its path, or a wildcard for it such as "*_OT.dat"."""
    parts = Path(pattern).parts
    return file.parts[-len(parts) :] == parts or fnmatchcase(file.name.casefold(), pattern.casefold())
