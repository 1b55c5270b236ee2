"""The visible checks under the exercises: `check`, `hint`, `failing_case`, and `once_answered` for given cells."""

import inspect
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from helpers import KitError

from . import stored
from .answers import Mistake
from .diagnosis import describe_error
from .exercise import Case
from .judging import judge
from .plain import tidied
from .replay import arguments_of
from .report import show_box, show_verdict

__all__ = ["check", "failing_case", "hint", "once_answered"]

PRACTICE_SEED = 1
OTHER_DATA = "Your data are not those that the course handed out, so only the practice devices were tried."

_last_failed: dict[str, Case] = {}


def check(name: str) -> None:
    """Try the notebook's function of this name on the course devices and on practice devices."""
    mode = os.environ.get("NBGRADER_EXECUTION")
    if mode == "autograde":
        return  # the hidden test in the same cell gives the verdict
    data = stored.load(name)
    function = inspect.stack(0)[1].frame.f_globals.get(name)
    verdict = judge(data.exercise, function, (data.course or []) + data.simulated)
    if data.course is None and verdict.status != "not attempted":
        verdict = replace(verdict, message=f"{verdict.message} {OTHER_DATA}")
    if verdict.failure:
        _last_failed[name] = verdict.failure.case
    show_verdict(name, verdict, data.exercise.hints, sketch=True)
    if mode == "validate" and verdict.status != "right":
        raise AssertionError(verdict.message)  # nbgrader's Validate button notices only errors


def failing_case(name: str) -> tuple[Any, ...]:
    """The arguments of the call that this exercise's check last showed as failed."""
    if name not in _last_failed:
        raise KitError(f'no check of {name!r} has failed since the kernel started; run check("{name}") first')
    return arguments_of(_last_failed[name])


def hint(name: str, step: int = 1) -> None:
    """Show one hint for an exercise. Each step gives away a little more."""
    hints = stored.load(name).exercise.hints
    step = min(max(step, 1), len(hints))
    more = f' For more: `hint("{name}", {step + 1})`.' if step < len(hints) else ""
    show_box(f"Hint {step} of {len(hints)}. {hints[step - 1]}{more}")


@contextmanager
def once_answered() -> Iterator[None]:
    """Run given code that calls your answers; while they are missing or broken, say so in one line.

    Meanwhile the answers print and plot nothing of their own, and return plain numbers and arrays.
    """
    notebook = sys._getframe(2).f_globals  # past `contextmanager`
    answers = {name: notebook[name] for name in stored.released_names() if inspect.isfunction(notebook.get(name))}
    stand_ins = {name: tidied(name, function) for name, function in answers.items()}
    notebook.update(stand_ins)
    try:
        yield
    except Exception as error:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        if isinstance(error, NotImplementedError):
            show_box("This cell waits for an exercise above. Run it again once that is answered.")
        elif isinstance(error, NameError):
            show_box(f"This cell needs `{error.name}`. Answer and run the cells above, then run it again.")
        elif isinstance(error, Mistake):
            show_box(f"This cell cannot use an answer above. {error}")
        else:
            show_box(f"This cell stopped with {describe_error(error)}. The check above may say why.")
    finally:
        notebook.update({name: answers[name] for name in answers if notebook.get(name) is stand_ins[name]})
