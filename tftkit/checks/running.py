"""Call a student's function quietly, and watch what it calls."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from helpers.model import Array
from tftkit.views.quiet import quiet

from .answers import Mistake
from .exercise import Case
from .stations import with_its_plan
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
    uses_earlier_work: bool = False


def watched_call(function: Callable[..., Any], case: Case) -> Attempt:
    exercise, result = case.exercise, Attempt(case, function=function)
    watch = Watch(with_its_plan(function, exercise), case)
    try:
        result.returned = exercise.call(watch.call, case.arguments)
        result.answer = exercise.read(result.returned, case.arguments)
        if result.answer.shape != case.expected.shape:
            count, result.answer = result.answer.size, None
            raise Mistake("length", f"Your function returns {count} value(s), but the task needs {case.expected.size}.")
    except (Exception, SystemExit) as error:
        result.error = error
    if not watch.saw_all:
        return watched_call(function, case)
    result.handed_to, result.optimised = watch.handed_to, watch.optimised
    result.uses_earlier_work = watch.uses_earlier_work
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


def uses_the_overdrive(first: Attempt) -> bool:
    """Whether the answer stays the same when VGS and Vt rise together, as it does if it rests on VGS − Vt alone."""
    arguments = first.case.arguments
    if first.function is None or first.answer is None or not {"vgs", "vt"} <= arguments.keys():
        return False
    raised = arguments | {name: arguments[name] + 1.0 for name in ("vgs", "vt")}
    again = attempt(first.function, replace(first.case, arguments=raised)).answer
    return again is not None and np.allclose(again, first.answer, rtol=1e-6, atol=0)


def ignored_arguments(failed: Sequence[Attempt]) -> list[str]:
    """The arguments, other than `i_min`, that can be changed without any effect on these answers."""

    def ignores(first: Attempt, name: str) -> bool:
        value = first.case.arguments[name]
        if isinstance(value, np.ndarray) and value.ndim == 1:  # a plain factor would cancel in a ratio
            return _same_with(first, **{name: value * np.linspace(0.5, 1.5, value.size)})
        return isinstance(value, float) and all(_same_with(first, **{name: value * f}) for f in (0.5, 1.5))

    names = [name for name in failed[0].case.arguments if name != "i_min"]
    return [name for name in names if all(ignores(first, name) for first in failed)]


def cuts_by_gm(first: Attempt) -> bool:
    """Whether `i_min` is compared with gm, which keeps nearly the same points as the current does.

    On a stretched VGS axis, gm is smaller and the currents are the same. A cut-off just above the largest gm then
    leaves such a function no points. It still works with a slightly lower cut-off, and on the real axis.
    """
    if first.function is None or tuple(first.case.exercise.returns) != ("vt", "m"):
        return False
    function, arguments, stretch = first.function, first.case.arguments, 8
    largest_gm = np.gradient(arguments["i_d"], stretch * arguments["vgs"]).max()

    def works(factor: float, i_min: float) -> bool:
        changed = arguments | {"vgs": factor * arguments["vgs"], "i_min": float(i_min)}
        answer = attempt(function, replace(first.case, arguments=changed)).answer
        return answer is not None and bool(np.isfinite(answer).all())

    return not works(stretch, 1.2 * largest_gm) and works(stretch, 0.7 * largest_gm) and works(1, 1.2 * largest_gm)
