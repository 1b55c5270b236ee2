"""Call a student's function quietly, and watch what it calls."""

import contextlib
import io
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from types import FrameType
from typing import Any

from IPython.utils.capture import capture_output

from helpers.model import Array

from .. import PACKAGES
from . import forms
from .answers import Mistake
from .exercise import Case

KIT_FOLDERS = tuple(f"{package}{os.sep}" for package in PACKAGES)
# What any answer may call: imports, the data types, and ways to look at its own numbers.
FREE = ("<module>", "Result.__", "Result._repr", "Selection.", "_Sink.", "engineering", "Table.")
SHOWING = ("new_axes", "draw_points", "label", "legend", "title", "LaidOutFigure.")  # unless drawing is the exercise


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


def _kit_module(frame: FrameType) -> str | None:
    """The file's name, if the kit's own code runs in this frame."""
    path = frame.f_code.co_filename
    return Path(path).stem if path.startswith(KIT_FOLDERS) else None


def _is_refused(case: Case, frame: FrameType, start: FrameType) -> bool:
    """Whether the answer itself calls the kit's function in this frame, and may not."""
    exercise, module, name = case.exercise, _kit_module(frame), frame.f_code.co_qualname
    if module is None or name in exercise.allowed or name.startswith(FREE) or module in ("device", "_released"):
        return False
    if name.startswith(SHOWING) and exercise.caller is not forms.on_new_axes:
        return False
    if name == "GivenFit.__call__" and frame.f_locals["self"] in [a for a in case.arguments.values() if callable(a)]:
        return False
    if (
        name == "Step.__call__"
        and (step := frame.f_locals["self"].name).startswith("fit_")
        and step in exercise.allowed
    ):
        return False
    callers = takewhile(
        lambda caller: caller is not start, (caller for caller, _ in traceback.walk_stack(frame.f_back))
    )
    return not any(map(_kit_module, callers))


def attempt(function: Callable[..., Any], case: Case) -> Attempt:
    exercise, result = case.exercise, Attempt(case)

    def watched(*arguments: Any) -> Any:
        start = sys._getframe()

        def on_call(frame: FrameType, event: str, argument: Any) -> None:
            if str(frame.f_globals.get("__name__")).startswith("scipy.optimize"):
                result.optimised = True
            elif result.handed_to is None and _is_refused(case, frame, start):
                name = frame.f_code.co_qualname.removesuffix(".__init__")
                result.handed_to = frame.f_locals["self"].name if name == "Step.__call__" else name

        on_call.is_judging = True  # type: ignore[attr-defined]  # see `tftkit.project.Step`
        earlier = sys.gettrace(), threading.gettrace()
        threading.settrace(on_call)
        sys.settrace(on_call)
        try:
            return function(*arguments)
        finally:
            sys.settrace(earlier[0])
            threading.settrace(earlier[1])

    with _quiet():
        try:
            result.answer = exercise.read(exercise.call(watched, case.arguments), case.arguments)
            if result.answer.shape != case.expected.shape:
                count, result.answer = result.answer.size, None
                raise Mistake("length", f"It returns {count} value(s) for {case.expected.size} points.")
        except (Exception, SystemExit) as error:
            result.error = error
    return result
