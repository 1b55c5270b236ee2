"""The visible checks under the exercises: `check`, `hint`, and `once_answered` for given cells."""

import inspect
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from . import stored
from .diagnosis import describe_error
from .judging import judge
from .report import show_box, show_verdict

__all__ = ["check", "hint", "once_answered"]

PRACTICE_SEED = 1
OTHER_DATA = "Your data are not those that the course handed out, so only the practice devices were tried."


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
    show_verdict(name, verdict, data.exercise.hints, sketch=True)
    if mode == "validate" and verdict.status != "right":
        raise AssertionError(verdict.message)  # nbgrader's Validate button notices only errors


def hint(name: str, step: int = 1) -> None:
    """Show one hint for an exercise. Each step gives away a little more."""
    hints = stored.load(name).exercise.hints
    step = min(max(step, 1), len(hints))
    more = f' For more: `hint("{name}", {step + 1})`.' if step < len(hints) else ""
    show_box(f"Hint {step} of {len(hints)}. {hints[step - 1]}{more}")


@contextmanager
def once_answered() -> Iterator[None]:
    """Run given code that calls your answers; while they are missing or broken, say so in one line."""
    try:
        yield
    except Exception as error:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        if isinstance(error, NotImplementedError):
            show_box("This cell waits for an exercise above. Run it again once that is answered.")
        elif isinstance(error, NameError):
            show_box(f"This cell needs `{error.name}`. Answer and run the cells above, then run it again.")
        else:
            show_box(f"This cell stopped with {describe_error(error)}. The check above may say why.")
