"""Call a student's function quietly, and watch what it calls."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from helpers.model import Array
from tftkit.views.quiet import quiet

from .answers import Mistake
from .exercise import Case
from .watching import Watch


@dataclass
class Attempt:
    """One call: its numbers or its exception, and which ready-made function or optimiser it used."""

    case: Case
    answer: Array | None = None
    error: BaseException | None = None
    handed_to: str | None = None
    optimised: bool = False
    function: Callable[..., Any] | None = None
    returned: Any = None


def watched_call(function: Callable[..., Any], case: Case) -> Attempt:
    exercise, result, watch = case.exercise, Attempt(case, function=function), Watch(function, case)
    try:
        result.returned = exercise.call(watch.call, case.arguments)
        result.answer = exercise.read(result.returned, case.arguments)
        if result.answer.shape != case.expected.shape:
            count, result.answer = result.answer.size, None
            raise Mistake("length", f"It returns {count} value(s) for {case.expected.size} points.")
    except (Exception, SystemExit) as error:
        result.error = error
    if not watch.saw_all:
        return watched_call(function, case)
    result.handed_to, result.optimised = watch.handed_to, watch.optimised
    return result


def attempt(function: Callable[..., Any], case: Case) -> Attempt:
    with quiet():
        return watched_call(function, case)


def _same_with(first: Attempt, **changes: Any) -> bool:
    """Whether the function returns the very same numbers for these other arguments."""
    if first.function is None or first.answer is None:
        return False
    again = attempt(first.function, replace(first.case, arguments=first.case.arguments | changes))
    return again.answer is not None and np.array_equal(again.answer, first.answer, equal_nan=True)


def ignores_i_min(first: Attempt) -> bool:
    """Whether the answer stays the same with a cut-off that would leave no point at all."""
    arguments = first.case.arguments
    return "i_min" in arguments and _same_with(first, i_min=2 * float(arguments["i_d"].max()))


def uses_points_below_i_min(first: Attempt) -> bool:
    """Whether the answer changes when the readings below `i_min` are changed."""
    i_d, i_min = first.case.arguments["i_d"], first.case.arguments["i_min"]
    return not _same_with(first, i_d=np.where(i_d < i_min, 1e-3 * i_d, i_d))
