"""Ways for the key to describe a slip. Each yields the answers that the slip would give on a case."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np

from helpers.model import Array
from tftkit.checks.answers import Mistake
from tftkit.checks.exercise import METHOD_FAILURES, Arguments, Case, Region, Slip

ANY = (-np.inf, np.inf)
NOT_FINITE = (np.nan, np.nan)


def _width(wrong: Array, case: Case) -> Array:
    """How far a slip's outcome varies with the method. A formula has one method, so its slips are known exactly."""
    leeway = 0.15 if len(case.exercise.methods) > 1 else 0.002
    width = case.tolerance + leeway * np.abs(wrong - case.expected)
    tiny = np.abs(wrong) < 0.05 * np.abs(case.expected)  # or every other tiny number would pass for it
    return np.where(tiny & (wrong != 0), 0.3 * np.abs(wrong), width)


def acts_like(name: str, message: str, *mistaken: Callable[..., Any], free: Sequence[str] = ()) -> Slip:
    """Recognised when the answer is close to that of a function with this mistake, ``free`` values aside."""

    def outcomes(case: Case) -> list[Region]:
        regions = []
        for function in mistaken:
            try:
                wrong = case.exercise.read(function(**case.arguments), case.arguments)
            except (Mistake, *METHOD_FAILURES):
                continue
            wrong = np.where(np.isfinite(wrong), wrong, np.nan)
            width = _width(wrong, case)
            for index in map(case.exercise.returns.index, free):
                wrong[index], width[index] = 0.0, np.inf
            regions.append(Region(wrong - width, wrong + width))
        return regions

    return Slip(name, message, outcomes=outcomes)


def turns_into(name: str, message: str, *changes: Callable[[Array, Arguments], Any]) -> Slip:
    """Recognised when the answer is a right one after ``change(right, arguments)``."""

    def outcomes(case: Case) -> list[Region]:
        sides = product((-1.5, 1.5), repeat=len(case.exercise.returns) or 1)
        corners = [case.expected + np.array(side) * case.tolerance for side in sides]
        changed = [np.array([change(right, case.arguments) for right in corners], float) for change in changes]
        return [Region(answers.min(axis=0), answers.max(axis=0)) for answers in changed]

    return Slip(name, message, outcomes=outcomes)


def lies_in(name: str, message: str, regions: Callable[[Case], list[Region]], vague: bool = False) -> Slip:
    """Recognised when the answer lies in one of these regions."""
    return Slip(name, message, vague=vague, outcomes=regions)


def where(case: Case, **bounds: tuple[float, float]) -> Region:
    """Answers with these values within (low, high), whatever the others are."""
    return Region(*np.array([bounds.get(name, ANY) for name in case.exercise.returns], float).T)


def right_at(case: Case, points: Any, slack: Any = 0.0) -> Region:
    """Answers that are right at these points of an array, whatever they are elsewhere."""
    width = np.full_like(case.expected, np.inf)
    width[points] = (case.tolerance + slack)[points]
    return Region(case.expected - width, case.expected + width)


def on_error(name: str, message: str) -> Slip:
    """A slip that shows as an exception, never as numbers."""
    return Slip(name, message)


def undone_by(name: str, message: str, *repairs: Callable[[Array, Arguments], Any]) -> Slip:
    """Recognised when a repair makes the answer right. It cannot be stored: in the key, use `turns_into`."""

    def explains(answer: Array, case: Case) -> bool:
        return any(case.accepts(np.asarray(r(answer, case.arguments), dtype=float), 1.5) for r in repairs)

    return Slip(name, message, explains)
