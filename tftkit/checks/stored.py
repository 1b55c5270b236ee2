"""An exercise and its cases as plain data: all that a visible check or a hidden test needs."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np

from helpers import KitError, Sweep
from tftkit.analysis.curves.selection import Selection
from tftkit.course import data_folder, load_course

from . import forms, stations
from .exercise import Backdrop, Case, Exercise, Region, Slip, Trial

FORMAT = 1
RELEASED = Path(__file__).with_name("released")  # for the kit's own data; `tftkit release` writes it
BESIDE_DATA = "checks"  # the subfolder in which other data bring theirs


@dataclass(frozen=True)
class Stored:
    """``course`` is None if the data in use are not those that the cases were made from."""

    exercise: Exercise
    simulated: list[Case]
    course: list[Case] | None


def fingerprint(folder: Path) -> str:
    """A digest of a data folder's numbers. Line ends and file names do not change it."""
    digest = hashlib.sha256()
    for tft in load_course(folder):
        numbers = [tft.i_min, tft.vds_min, tft.output and tft.output.bias]
        numbers += [np.array([s.vgs, s.vds, s.i_d], np.float32).tolist() for s in tft.device.sweeps]
        digest.update(json.dumps([tft.name, numbers]).encode())
    return digest.hexdigest()[:20]


def _plain(value: Any, digits: int = 12) -> Any:
    if isinstance(value, np.ndarray):
        return {"array": np.reshape([float(f"{v:.{digits}g}") for v in value.ravel()], value.shape).tolist()}
    if isinstance(value, Sweep):
        return {"curve": [value.label, *map(_plain, (value.vgs, value.vds, value.i_d))]}
    if isinstance(value, forms.GivenFit):
        return {"fit": value.name}
    if isinstance(value, forms.GivenModel):
        return {"transistor": value.parameters}
    if isinstance(value, dict):
        return {key: _plain(item, digits) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, digits) for item in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def _revive(value: dict[str, Any]) -> Any:
    match value:
        case {"array": numbers}:
            return np.array(numbers, float)
        case {"curve": parts}:
            return Sweep(*parts)
        case {"transistor": parameters}:
            return forms.GivenModel(tuple(parameters))
        case {"fit": str(name)}:
            return forms.GivenFit(name)
    return value


def _form(name: str) -> Any:
    """The reader or caller of this name, or None."""
    return getattr(forms, name, None) or getattr(stations, name, None)


def plain_exercise(exercise: Exercise) -> dict[str, Any]:
    for form in (exercise.reader, exercise.caller):
        if form and form is not _form(form.__name__):
            homes = f"{forms.__name__} or {stations.__name__}"
            raise KitError(f"exercise {exercise.name}: its reader and caller must be functions of {homes}")
    described = {
        name: getattr(exercise, name) for name in ("name", "hints", "returns", "allowed", "uses_course_devices")
    }
    described |= {name: form.__name__ for name in ("reader", "caller") if (form := getattr(exercise, name))}
    if exercise.must_cut:
        described["must_cut"] = True
    described["slips"] = [[slip.name, slip.message, slip.vague] for slip in exercise.slips]
    described["errors"] = {pattern: [slip.name, slip.message] for pattern, slip in exercise.errors.items()}
    return described


def _plain_case(case: Case) -> dict[str, Any]:
    outcomes = {slip.name: [[r.low, r.high] for r in case.outcomes_of(slip)] for slip in case.exercise.slips}
    return {
        "device": case.trial.name,
        "title": case.trial.title,
        **_plain({"arguments": case.arguments, "expected": case.expected, "tolerance": case.tolerance}),
        "backdrop": _plain(vars(case.backdrop), digits=6) if case.backdrop else None,
        "outcomes": _plain(outcomes, digits=12 if case.exercise.returns else 7),
    }


def plain_cases(cases: Sequence[Case]) -> list[dict[str, Any]]:
    return [_plain_case(case) for case in cases]


def to_text(exercise: Exercise, simulated: list[Any], course: list[Any], data: str = "") -> str:
    """The cases come from `plain_cases`, and ``data`` is the `fingerprint` of the course's devices."""
    parts = {"format": FORMAT, "data": data, "exercise": plain_exercise(exercise), "simulated": simulated}
    return json.dumps({**parts, "course": course}, separators=(",", ":"), ensure_ascii=False) + "\n"


def from_text(text: str, data: str = "") -> Stored:
    parts = json.loads(text, object_hook=_revive)
    if parts["format"] != FORMAT:
        raise KitError(f"this check was made by a newer kit (format {parts['format']}); update the kit")
    described = parts["exercise"]
    described |= {name: _form(described[name]) for name in ("reader", "caller") if name in described}
    described["slips"] = [Slip(name, message, vague=vague) for name, message, vague in described["slips"]]
    described["errors"] = {pattern: Slip(*slip) for pattern, slip in described["errors"].items()}
    exercise = Exercise(arguments=lambda trial: {}, methods=(), **described)

    def cases(kind: str) -> list[Case]:
        return [
            Case(
                exercise,
                Trial(case["device"], cast(Selection, None), {"title": case["title"]}, from_course=kind == "course"),
                case["arguments"],
                case["expected"],
                case["tolerance"],
                case["backdrop"] and Backdrop(**case["backdrop"]),
                {name: [Region(*ends) for ends in regions] for name, regions in case["outcomes"].items()},
            )
            for case in parts[kind]
        ]

    fits_data = parts["data"] == data or not exercise.uses_course_devices
    return Stored(exercise, cases("simulated"), cases("course") if fits_data else None)


def released_names() -> list[str]:
    return sorted(path.stem for path in RELEASED.glob("[!_]*.json"))


def load(name: str, folder: Path | None = None) -> Stored:
    """An exercise's practice cases, and its cases on the data in ``folder``, or else on the notebook's data."""
    folder = folder or data_folder()
    files = [path for place in (folder / BESIDE_DATA, RELEASED) for path in place.glob("[!_]*.json")]
    paths = [path for path in files if path.stem == name]
    if not paths:
        names = ", ".join(sorted({path.stem for path in files}))
        raise KitError(f"there is no exercise {name!r}; give its name in quotes, one of: {names}")
    try:
        data = fingerprint(folder)
    except KitError:
        data = "unreadable"
    for path in paths:
        if (stored := from_text(path.read_text("utf-8"), data)).course is not None:
            break
    return stored
