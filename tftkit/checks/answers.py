"""Read what a student's function returned, in any sensible type."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from helpers.model import Array
from helpers.units import describe


class Mistake(Exception):
    """A mistake that shows without comparing numbers: its short name, and what to tell the student."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


def _refuse_none(value: Any) -> None:
    if value is None:
        raise Mistake("no-return", "Your function returns nothing. End it with a `return` line: `print` is not enough.")


def as_array(value: Any) -> Array:
    _refuse_none(value)
    try:
        array = np.asarray(np.ma.filled(value, np.nan) if np.ma.isMaskedArray(value) else value)
        if np.iscomplexobj(array):
            array = np.where(array.imag == 0, array.real, np.nan)
        if array.dtype.kind in "US":
            raise TypeError
        return np.asarray(array, dtype=float).ravel()
    except (TypeError, ValueError):
        raise Mistake("return-type", f"Your function returns a {type(value).__name__}, not numbers.") from None


def as_parts(value: Any, names: Sequence[str]) -> list[Any]:
    """One item for each name, from a tuple, list, array, dict or object with attributes."""
    _refuse_none(value)
    fields = value._asdict() if hasattr(value, "_asdict") else getattr(value, "__dict__", None)
    for mapping in (value, getattr(value, "values", None), fields):
        if isinstance(mapping, Mapping) and mapping:
            by_name = {str(key).lower().replace("_", ""): item for key, item in mapping.items()}
            wanted = [name.replace("_", "") for name in names]
            if all(name in by_name for name in wanted):
                return [by_name[name] for name in wanted]
    try:
        parts = list(value.values() if isinstance(value, Mapping) else value)
    except TypeError:
        parts = [value]
    if len(parts) != len(names):
        raise Mistake(
            "return-count", f"Your function returns {len(parts)} value(s), but the task asks for {_listed(names)}."
        )
    return parts


def as_numbers(value: Any, names: Sequence[str]) -> Array:
    """One number for each name. Without names, the value is read as one array."""
    if not names:
        return as_array(value)
    parts = [as_array(part) for part in as_parts(value, names)]
    if any(part.size != 1 for part in parts):
        raise Mistake(
            "return-count",
            f"Your function returns an array where one number is needed. The task asks for {_listed(names)}.",
        )
    return np.concatenate(parts)


def _listed(names: Sequence[str]) -> str:
    return f"{len(names)}: " + ", ".join(describe(name)[0] for name in names)
