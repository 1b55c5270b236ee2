"""Run a kit's answer key, and keep what it yields as the plain data that checks and hidden tests read."""

import base64
import hashlib
import json
import sys
import zlib
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from helpers import KitError
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.extraction import extract
from tftkit.checks import PRACTICE_SEED, stored
from tftkit.checks.exercise import Case, Exercise, Trial
from tftkit.course import kit_folder, load_course

from .generated_files import write_json

RELEASED_CHECKS = stored.RELEASED.relative_to(stored.RELEASED.parents[2])
KINDS = 6  # of simulated device; the key's `trial` functions take their number
# These parts of a check are stored with few digits, or come from optimisers, so they vary more than the rest.
PRECISIONS = {"tolerance": 1e-3, "outcomes": 1e-3, "backdrop": 1e-4}


def key_folder(kit: Path | None = None) -> Path:
    """The folder of the kit's key. If ``kit`` holds only masters, the key of the installed checkout is used."""
    for folder in (kit or Path.cwd(), Path.cwd().parent, kit_folder()):
        if (folder / "solutions" / "key" / "__init__.py").is_file():
            return (folder / "solutions" / "key").resolve()
    raise KitError(f"{kit or Path.cwd()}: no solutions/key/ here. Run this in a clone of the course kit.")


def key_digest(kit: Path | None = None) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(key_folder(kit).glob("*.py")))).hexdigest()


def load_key(kit: Path | None = None) -> ModuleType:
    name = f"key_{key_digest(kit)[:16]}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, key_folder(kit) / "__init__.py")
        assert spec and spec.loader
        sys.modules[name] = module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


@lru_cache(maxsize=16)
def course_trial(tft: Selection) -> Trial:
    return Trial(tft.name, tft, extract(tft).values, from_course=True)


def course_cases(exercise: Exercise, folder: Path) -> list[Case]:
    return [exercise.case(course_trial(tft)) for tft in load_course(folder)] if exercise.uses_course_devices else []


def simulated_cases(exercise: Exercise, seed: int) -> list[Case]:
    random = np.random.default_rng(seed)
    return [exercise.case(exercise.trial(kind, random)) for kind in range(KINDS)]


@cache
def _simulated(key: ModuleType, name: str, seed: int) -> list[dict[str, Any]]:
    return stored.plain_cases(simulated_cases(key.find_exercise(name), seed))


def check_files(key: ModuleType, names: Iterable[str], data: Path, practice: bool = True) -> dict[str, str]:
    """The visible checks' data for these devices, by file name. Hidden tests need no ``practice`` cases."""
    files, devices = {}, stored.fingerprint(data)
    for name in names:
        exercise = key.find_exercise(name)
        simulated = _simulated(key, name, PRACTICE_SEED) if practice else []
        course = stored.plain_cases(course_cases(exercise, data))
        files[f"{name}.json"] = stored.to_text(exercise, simulated, course, devices)
    return files


def write_checks(files: dict[str, str], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.json"):
        if path.name not in files:
            path.unlink()
    for name, text in files.items():
        write_json(folder / name, json.loads(text), PRECISIONS)


@cache
def unseen_cases(key: ModuleType, name: str, seed: int) -> str:
    """An exercise's hidden cases, as one word that fits into its test cell."""
    text = stored.to_text(key.find_exercise(name), _simulated(key, name, seed), [])
    return base64.b64encode(zlib.compress(text.encode(), 3)).decode()
