"""The answer key: a module a notebook, each with its ``EXERCISES``. It runs at release, handout and staging only."""

from importlib import import_module
from pkgutil import iter_modules

from helpers import KitError
from tftkit.checks.exercise import Exercise

from .trials import part_1_trial

__all__ = ["MODULES", "PRINTED", "find_exercise", "part_1_trial"]

# Functions of `helpers` that are no more than a formula which the lessons print. Writing one out is no copying.
PRINTED = (
    "overdrive",
    "saturation_current",
    "gm_model",
    "id_over_gm_model",
    "drain_current",
    "transconductance",
    "soft_overdrives",
    "all_region_current",
)

_FOUND = [
    (module.name, exercise)
    for module in iter_modules(__path__)
    for exercise in getattr(import_module(f"{__name__}.{module.name}"), "EXERCISES", ())
]
_EXERCISES = {exercise.name: exercise for _, exercise in _FOUND}
MODULES = {exercise.name: module for module, exercise in _FOUND}


def find_exercise(name: str) -> Exercise:
    if name not in _EXERCISES:
        raise KitError(f"there is no exercise {name!r} in the key; it has: {', '.join(_EXERCISES)}")
    return _EXERCISES[name]
