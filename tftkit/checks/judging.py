"""Try a function on an exercise's cases and give a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Literal

import numpy as np

from .diagnosis import FLOOR, GM_CUT_OFF, diagnose
from .exercise import Case, Exercise
from .kit_names import full_name
from .running import Attempt, attempt, cuts_by_gm, ignores_i_min, uses_points_below_i_min
from .stations import uses_a_station
from .watching import kit_wrapped

COURSE_SHARE = 0.25  # of an exercise's marks; the rest rides on simulated devices


@dataclass(frozen=True)
class Verdict:
    """``share`` is the fraction of the marks earned. ``failure`` is the attempt to show, ``example`` one to draw."""

    status: Literal["right", "wrong", "not attempted"]
    message: str
    share: float = 0.0
    slip: str | None = None
    example: Attempt | None = None
    failure: Attempt | None = None
    uses_earlier_work: bool = False


def judge(exercise: Exercise, function: Any, cases: Sequence[Case], slack: float = 1.0) -> Verdict:
    """``slack`` widens every tolerance."""
    if not callable(function):
        return Verdict("not attempted", f"There is no function `{exercise.name}` yet. Write it and run its cell.")
    with kit_wrapped():
        return verdict_of(exercise, [attempt(function, case) for case in cases], slack)


def verdict_of(exercise: Exercise, attempts: Sequence[Attempt], slack: float) -> Verdict:
    cases = [a.case for a in attempts]
    tried = f"{len(cases)} {'stations' if uses_a_station(exercise) else 'devices'} tried"
    if handed_to := next((a.handed_to for a in attempts if a.handed_to), None):
        listed = ", ".join(f"`{full_name(name)}`" for name in exercise.allowed)
        message = f"Your code calls `{handed_to}`, which this exercise does not allow, so it would earn no marks. "
        message += f"From the kit, you may use {listed}." if listed else "Write this function without the kit's."
        if handed_to.startswith("mine."):
            message += " With `mine.` you may call only the functions of earlier exercises."
        return Verdict("wrong", message, slip="ready-made")
    if all(isinstance(a.error, NotImplementedError) for a in attempts):
        waiting = "Replace the line `raise NotImplementedError()` with your code, also in any function that it calls."
        return Verdict("not attempted", waiting)
    failed = [a for a in attempts if a.answer is None or not a.case.accepts(a.answer, slack)]
    passed = [not any(a is f for f in failed) for a in attempts]
    if exercise.must_cut and _keeps_the_floor(list(compress(attempts, passed))):
        return Verdict("wrong", FLOOR[1], 0.0, FLOOR[0], attempts[0], attempts[0])
    if all(map(cuts_by_gm, attempts[-3:])):
        return Verdict("wrong", GM_CUT_OFF[1], 0.0, GM_CUT_OFF[0], attempts[0], attempts[0])
    if not failed:
        earlier = any(a.uses_earlier_work for a in attempts)
        return Verdict("right", f"It works on all {tried}.", 1.0, uses_earlier_work=earlier)

    (slip, message), failure = diagnose(exercise, attempts, failed)
    course = [ok for ok, case in zip(passed, cases, strict=True) if case.trial.from_course]
    others = [ok for ok, case in zip(passed, cases, strict=True) if not case.trial.from_course]
    share = np.mean(others)
    if course:
        share = COURSE_SHARE * np.mean(course) + (1 - COURSE_SHARE) * share
    if any(passed):
        message += f" It is right on {sum(passed)} of the {tried}."
    example = failure if failure.answer is not None else None
    return Verdict("wrong", message, float(share), slip, example, failure)


def _keeps_the_floor(attempts: Sequence[Attempt]) -> bool:
    return bool(attempts) and all(map(ignores_i_min, attempts)) and any(map(uses_points_below_i_min, attempts))
