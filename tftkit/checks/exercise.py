"""What a graded exercise is made of. The key describes one in these terms, and `stored` keeps it as plain data."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from helpers import KitError, Sweep
from helpers.model import Array
from tftkit.analysis.curves.selection import Selection

from .answers import as_numbers
from .kit_names import home_of

Arguments = dict[str, Any]

# A tolerance is this multiple of the furthest valid method's distance from the reference, plus a floor.
SPREAD_FACTOR = 1.5
METHOD_FAILURES = (ValueError, RuntimeError, np.linalg.LinAlgError)


@dataclass(frozen=True)
class Trial:
    """A device to try an answer on. ``known`` holds its parameters. A stored trial keeps only name and title."""

    name: str
    tft: Selection
    known: Mapping[str, Any]
    from_course: bool = False

    @property
    def title(self) -> str:
        return self.tft.title if self.tft else str(self.known["title"])

    @property
    def output(self) -> Sweep:
        assert self.tft.output is not None
        return self.tft.output


@dataclass(frozen=True)
class Region:
    """Answers with every value between ``low`` and ``high``.

    Where both are infinite anything will do, and where they are NaN the value must be NaN or infinite.
    """

    low: Array
    high: Array

    def holds(self, answer: Array) -> bool:
        free = np.isneginf(self.low) & np.isposinf(self.high)
        lost = np.isnan(self.low) & ~np.isfinite(answer)
        return bool(np.all(free | lost | (self.low <= answer) & (answer <= self.high)))


@dataclass(frozen=True)
class Slip:
    """A known mistake: what to tell the student, and the ``outcomes`` that it would have on a case.

    A ``vague`` slip fits many answers, so its message only describes them. ``explains`` recognises
    a slip by code instead; that cannot be stored, so it serves only slips that need nothing from the key.
    """

    name: str
    message: str
    explains: Callable[[Array, Case], bool] | None = None
    vague: bool = False
    outcomes: Callable[[Case], list[Region]] | None = None

    def fits(self, answer: Array, case: Case) -> bool:
        if self.explains:
            return self.explains(answer, case)
        return any(region.holds(answer) for region in case.outcomes_of(self))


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
class Backdrop:
    """All that a sketch needs, apart from the student's answer.

    The curve is the answer itself, or the kit's function ``model`` with the ``fixed`` arguments and
    the answer's values. ``meets`` scales the curve to pass through the point of that index.
    """

    x: Array
    data: Array
    axes: tuple[str, str]
    model: str | None = None
    fixed: Arguments = field(default_factory=dict)
    meets: int | None = None
    data_name: str = "measured"
    curve_x: Array | None = None

    def with_answer(self, answer: Array, names: Sequence[str]) -> Sketch:
        curve = answer
        if self.model:
            model = getattr(home_of(self.model), self.model)
            try:
                curve = model(**self.fixed, **dict(zip(names, answer, strict=True)))
            except KitError:
                curve = np.full_like(self.x, np.nan)
        if self.meets is not None:
            curve = curve * self.data[self.meets] / curve[self.meets]
        return Sketch(self.x, self.data, curve, self.axes, self.data_name, self.curve_x)


@dataclass(frozen=True)
class Case:
    """One call of the student's function, and what it should return."""

    exercise: Exercise
    trial: Trial
    arguments: Arguments
    expected: Array
    tolerance: Array
    backdrop: Backdrop | None = None
    outcomes: dict[str, list[Region]] = field(default_factory=dict)  # by slip; worked out when first needed

    def accepts(self, answer: Array, slack: float = 1.0) -> bool:
        if answer.shape != self.expected.shape:
            return False
        return bool(np.all(np.abs(answer - self.expected) <= slack * self.tolerance))

    def outcomes_of(self, slip: Slip) -> list[Region]:
        if slip.name not in self.outcomes and slip.outcomes:
            with warnings.catch_warnings(action="ignore"):
                self.outcomes[slip.name] = slip.outcomes(self)
        return self.outcomes.get(slip.name, [])


def _released_default_trial(kind: int, random: np.random.Generator, scale: float = 1.0) -> Trial:
    """In a key that was written for an earlier release, an exercise may name no ``trial``. `tftkit.compat` has one."""
    trial: Trial = sys.modules[__name__].default_trial(kind, random, scale)
    return trial


@dataclass(frozen=True)
class Exercise:
    """A graded function.

    ``trial`` simulates a device of a given kind, and ``arguments`` turns a trial into the call's arguments, in
    order. ``methods`` are valid ways to answer, the reference first; their spread sets the tolerance, on top of
    ``floor`` (absolute, relative). ``returns`` names the numbers returned, or is empty for one array. ``allowed``
    lists the kit's functions that an answer may call. ``reader`` and ``caller`` come from `forms`
    or `stations`. With ``must_cut``, an answer that keeps the points below `i_min` is wrong even where its numbers
    are close.
    """

    name: str
    arguments: Callable[[Trial], Arguments]
    methods: Sequence[Callable[..., Any]]
    hints: Sequence[str]
    returns: Sequence[str] = ()
    floor: tuple[Any, Any] = (0.0, 1e-6)
    slips: Sequence[Slip] = ()
    errors: Mapping[str, Slip] = field(default_factory=dict)  # by a pattern in an exception's text
    ready_made: Sequence[str] = ()  # accepted for release 1.0; whatever is not allowed is refused
    allowed: Sequence[str] = ()
    trial: Callable[[int, np.random.Generator], Trial] = _released_default_trial
    uses_course_devices: bool = True
    reader: Callable[[Any, Arguments], Array] | None = None
    caller: Callable[[Callable[..., Any], Arguments], Any] | None = None
    sketch: Callable[[Array, Case], Sketch] | None = None  # like `backdrop`, but it cannot be stored
    backdrop: Callable[[Arguments, Array], Backdrop] | None = None  # of the arguments and the right answer
    must_cut: bool = False

    def call(self, function: Callable[..., Any], arguments: Arguments) -> Any:
        """Call by position, on copies, so that names and in-place edits do not matter."""
        copies = {
            key: value.copy() if isinstance(value, np.ndarray | list) else value for key, value in arguments.items()
        }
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
                except METHOD_FAILURES:
                    if not answers:
                        raise  # only the reference has to work on all data
            expected = answers[0] if answers else np.empty(0)
            backdrop = self.backdrop(arguments, expected) if self.backdrop else None
        distances = [np.abs(answer - expected) for answer in answers if np.isfinite(answer).all()]
        spread = np.max(distances, axis=0) if distances else expected
        absolute, relative = self.floor
        tolerance = SPREAD_FACTOR * spread + np.asarray(absolute) + np.asarray(relative) * np.abs(expected)
        return Case(self, trial, arguments, expected, tolerance, backdrop)
