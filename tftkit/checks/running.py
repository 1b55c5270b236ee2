"""Call a student's function quietly, and watch what it calls."""

import contextlib
import io
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import Any

from IPython.utils.capture import capture_output

from helpers.model import Array

from .answers import Mistake
from .exercise import Case, Exercise


@dataclass
class Attempt:
    """One call: its numbers or its exception, and which ready-made function or optimiser it used."""

    case: Case
    answer: Array | None = None
    error: BaseException | None = None
    handed_to: str | None = None
    optimised: bool = False


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """nbgrader gives no marks to a test cell that writes to stderr, so nothing may leak."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    figures_before = set(pyplot.get_fignums()) if pyplot else set()
    with capture_output(), contextlib.redirect_stdout(_Sink()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        finally:
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                for number in set(pyplot.get_fignums()) - figures_before:
                    pyplot.close(number)


class _Sink(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def _is_ready_made(exercise: Exercise, module: str, name: str) -> bool:
    if not module.startswith(("helpers.", "tftkit.")) or name in exercise.allowed:
        return False
    is_method = module.startswith("helpers.methods") and name.startswith("fit_")
    return is_method or name in exercise.ready_made or module.startswith("tftkit.checks.exercises")


def attempt(function: Callable[..., Any], case: Case) -> Attempt:
    exercise, result = case.exercise, Attempt(case)

    def on_call(frame: FrameType, event: str, argument: Any) -> None:
        module = str(frame.f_globals.get("__name__"))
        if module.startswith("scipy.optimize"):
            result.optimised = True
        elif result.handed_to is None and _is_ready_made(exercise, module, frame.f_code.co_name):
            callers = (caller for caller, _ in traceback.walk_stack(frame))
            if not any(
                c.f_code.co_name in exercise.allowed
                and str(c.f_globals.get("__name__")).startswith(("helpers.", "tftkit."))
                for c in callers
            ):
                result.handed_to = frame.f_code.co_name

    def watched(*arguments: Any) -> Any:
        earlier = sys.gettrace()
        sys.settrace(on_call)
        try:
            return function(*arguments)
        finally:
            sys.settrace(earlier)

    with _quiet():
        try:
            result.answer = exercise.read(exercise.call(watched, case.arguments), case.arguments)
            if result.answer.shape != case.expected.shape:
                count, result.answer = result.answer.size, None
                raise Mistake("length", f"It returns {count} value(s) for {case.expected.size} points.")
        except (Exception, SystemExit) as error:
            result.error = error
    return result
