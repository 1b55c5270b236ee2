"""The visible checks under the exercises: `check`, `hint`, `failing_case`, and `once_answered` for given cells."""

import copy
import inspect
import os
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from helpers import KitError

from . import stations, stored
from .advice import with_advice
from .answers import Mistake
from .exceptions import describe_error, usual_cause
from .judging import judge
from .libraries import foreign_libraries, library_warning
from .plain import tidied
from .replay import arguments_of
from .report import show_box, show_verdict
from .running import Attempt

__all__ = ["check", "failing_case", "hint", "once_answered"]

PRACTICE_SEED = 1
OTHER_DATA = "Your data differ from the course's data, so only the practice devices were tried."

_last_failed: dict[str, Attempt] = {}


def notebook_namespace() -> dict[str, Any]:
    """The variables of the running notebook or script. IPython keeps them in `__main__`, as Python does."""
    return vars(sys.modules["__main__"])


def check(name: str, namespace: dict[str, Any] | None = None) -> None:
    """Try the function of this name on the course devices and on practice devices.

    The function is looked up in ``namespace``, which is the notebook's by default.
    """
    mode = os.environ.get("NBGRADER_EXECUTION")
    if mode == "autograde":
        return  # the hidden test in the same cell gives the verdict
    data = stored.load(name)
    notebook = notebook_namespace() if namespace is None else namespace
    function: Any = notebook.get(name)
    cases = (data.course or []) + data.simulated
    verdict = with_advice(judge(data.exercise, function, cases), function, cases)
    if data.course is None and verdict.status != "not attempted":
        verdict = replace(verdict, message=f"{verdict.message} {OTHER_DATA}")
    if verdict.failure:
        _last_failed[name] = verdict.failure
    code = _source_of(function)
    history = notebook.get("In")  # IPython's list of the cells that have been run
    cells = [cell for cell in history if isinstance(cell, str)] if isinstance(history, list) else []
    libraries = [library for library in foreign_libraries([code, *cells]) if library in sys.modules]
    warning = library_warning(libraries) if libraries else ""
    show_verdict(name, verdict, data.exercise.hints, sketch=True, code=code, warning=warning)
    if mode == "validate" and verdict.status != "right":
        raise AssertionError(verdict.message)  # nbgrader's Validate button notices only errors


def _source_of(function: Any) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError, SyntaxError, ValueError):
        return ""


def failing_case(name: str) -> tuple[Any, ...]:
    """The arguments of the call that this exercise's check last showed as failed."""
    if name not in _last_failed:
        raise KitError(f'no check of {name!r} has failed since the kernel started; run check("{name}") first')
    case, function = _last_failed[name].case, _last_failed[name].function
    if function and stations.uses_a_station(case.exercise):
        return stations.arguments_on_a_station(function, case.exercise, copy.deepcopy(case.arguments))
    return arguments_of(case)


def hint(name: str, step: int = 1) -> None:
    """Show one hint for an exercise. Each step gives away a little more."""
    hints = stored.load(name).exercise.hints
    step = min(max(step, 1), len(hints))
    more = f' For the next hint, run `hint("{name}", {step + 1})`.' if step < len(hints) else ""
    show_box(f"Hint {step} of {len(hints)}. {hints[step - 1]}{more}")


@contextmanager
def once_answered(namespace: dict[str, Any] | None = None) -> Iterator[None]:
    """Run given code that calls your answers; while they are missing or broken, say so in one line.

    Meanwhile the answers print and plot nothing of their own, and return plain numbers and arrays.
    They are looked up in ``namespace``, which is the notebook's by default.
    """
    notebook = notebook_namespace() if namespace is None else namespace
    answers = {name: notebook[name] for name in stored.released_names() if inspect.isfunction(notebook.get(name))}
    stand_ins = {name: tidied(name, function) for name, function in answers.items()}
    notebook.update(stand_ins)
    try:
        yield
    except Exception as error:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        if isinstance(error, NotImplementedError):
            show_box("This cell waits for an exercise above. Answer that exercise, then run this cell again.")
        elif isinstance(error, NameError):
            show_box(f"This cell needs `{error.name}`. Answer and run the cells above, then run this one again.")
        elif isinstance(error, Mistake):
            show_box(f"This cell cannot use one of your answers above. {error}")
        else:
            cause = usual_cause(error) or "The check of the exercise above may say why."
            show_box(f"This cell stopped with {describe_error(error)}. {cause}")
    finally:
        notebook.update({name: answers[name] for name in answers if notebook.get(name) is stand_ins[name]})
