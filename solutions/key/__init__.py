"""The answer key: a module a notebook, each with its ``EXERCISES``. It runs at release, handout and staging only.

Do not pick a tolerance. List every method that you would accept from a student, with the reference first, and their
spread sets the tolerance on each device. `polyfit`, `linregress` and `curve_fit` find the same line, so one stands for
all three.

The ``floor`` covers rounding and a solver's stopping rule. Take 0.1 % for a formula, and 0.5 to 3 % for a fit. Give an
absolute floor to a value that can be near zero, such as Vt or λ.

Try both sides: the right answers in tests/key/answers/ must pass, and the wrong ones must fail. If a wrong one passes,
choose simulated devices on which its error is larger, and leave the tolerance alone.

`acts_like` describes a slip by a function that makes it, and `turns_into` by what it does to the right answer.

Points follow the work that is asked for. Drawing a fit has 2 points, a fit of one curve about 10, and a written
question 1 point for each item of its guide.
"""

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
