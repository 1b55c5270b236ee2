"""What a graded exercise is made of: its trial devices, its valid methods and its known slips."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from helpers.model import Array
from tftkit.checks.trials import Trial, part_1_trial

from .answers import Mistake, as_numbers

Arguments = dict[str, Any]

# A tolerance is this multiple of the furthest valid method's distance from the reference, plus a floor.
SPREAD_FACTOR = 1.5


@dataclass(frozen=True)
class Case:
    """One call of the student's function, and what it should return."""

    exercise: Exercise
    trial: Trial
    arguments: Arguments
    expected: Array
    tolerance: Array

    def accepts(self, answer: Array, slack: float = 1.0) -> bool:
        return answer.shape == self.expected.shape and bool(
            np.all(np.abs(answer - self.expected) <= slack * self.tolerance)
        )


@dataclass(frozen=True)
class Slip:
    """A known mistake: what to tell the student, and how to recognise its answer on one case.

    A ``vague`` slip fits many answers, so it is named only when no other does.
    """

    name: str
    message: str
    explains: Callable[[Array, Case], bool]
    vague: bool = False


def acts_like(name: str, message: str, *mistaken: Callable[..., Any]) -> Slip:
    """Recognised when the answer is close to that of a function that makes this mistake."""

    def explains(answer: Array, case: Case) -> bool:
        for function in mistaken:
            try:
                wrong = case.exercise.read(function(**case.arguments), case.arguments)
            except (Mistake, ValueError, RuntimeError, np.linalg.LinAlgError):
                continue
            near = np.abs(answer - wrong) <= case.tolerance + 0.15 * np.abs(wrong - case.expected)
            if np.all(near | ~np.isfinite(answer) & ~np.isfinite(wrong)):
                return True
        return False

    return Slip(name, message, explains)


def undone_by(name: str, message: str, *repairs: Callable[[Array, Arguments], Any]) -> Slip:
    """Recognised when a repair of the answer makes it right."""

    def explains(answer: Array, case: Case) -> bool:
        return any(case.accepts(np.asarray(r(answer, case.arguments), dtype=float), 1.5) for r in repairs)

    return Slip(name, message, explains)


@dataclass(frozen=True)
class Sketch:
    """The small figure under a failed check: points, and the student's curve over them."""

    x: Array
    data: Array
    curve: Array
    axes: tuple[str, str]
    data_name: str = "measured"
    curve_x: Array | None = None


@dataclass(frozen=True)
class Exercise:
    """A graded function.

    ``arguments`` turns a trial device into the call's arguments, in order. ``methods`` are valid ways
    to answer, the reference first; their spread sets the tolerance, on top of ``floor`` (absolute,
    relative). ``returns`` names the numbers returned, or is empty for one array. Calling a ``fit_…``
    function of `helpers`, or one in ``ready_made``, hands the job over, unless it is in ``allowed``.
    """

    name: str
    arguments: Callable[[Trial], Arguments]
    methods: Sequence[Callable[..., Any]]
    hints: Sequence[str]
    returns: Sequence[str] = ()
    floor: tuple[Any, Any] = (0.0, 1e-6)
    slips: Sequence[Slip] = ()
    errors: Mapping[str, Slip] = field(default_factory=dict)  # by a pattern in an exception's text
    ready_made: Sequence[str] = ()
    allowed: Sequence[str] = ()
    trial: Callable[[int, np.random.Generator], Trial] = part_1_trial
    uses_course_devices: bool = True
    reader: Callable[[Any, Arguments], Array] | None = None
    caller: Callable[[Callable[..., Any], Arguments], Any] | None = None
    sketch: Callable[[Array, Case], Sketch] | None = None

    def call(self, function: Callable[..., Any], arguments: Arguments) -> Any:
        """Call by position, on copies, so that names and in-place edits do not matter."""
        copies = {key: value.copy() if isinstance(value, np.ndarray) else value for key, value in arguments.items()}
        return self.caller(function, copies) if self.caller else function(*copies.values())

    def read(self, returned: Any, arguments: Arguments) -> Array:
        """What a function returned, as the numbers to compare."""
        return self.reader(returned, arguments) if self.reader else as_numbers(returned, self.returns)

    def case(self, trial: Trial) -> Case:
        arguments = self.arguments(trial)
        answers = []
        with warnings.catch_warnings(action="ignore"):
            for method in self.methods:
                try:
                    answers.append(self.read(method(**arguments), arguments))
                except (ValueError, RuntimeError, np.linalg.LinAlgError):
                    if not answers:
                        raise  # only the reference has to work on all data
        expected = answers[0] if answers else np.empty(0)
        spread = np.max([np.abs(a - expected) for a in answers if np.isfinite(a).all()] or [expected], axis=0)
        absolute, relative = self.floor
        tolerance = SPREAD_FACTOR * spread + np.asarray(absolute) + np.asarray(relative) * np.abs(expected)
        return Case(self, trial, arguments, expected, tolerance)
