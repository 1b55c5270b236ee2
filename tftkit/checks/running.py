"""Call a student's function quietly, and watch what it calls."""

import os
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from helpers.model import Array
from tftkit.package import PACKAGES
from tftkit.views.quiet import quiet

from . import forms
from .answers import Mistake
from .exercise import Case

KIT_FOLDERS = tuple(f"{package}{os.sep}" for package in PACKAGES)
# What any answer may call: imports, the data types, and ways to look at its own numbers.
FREE = (
    "<module>",
    "Result.__",
    "Result._repr",
    "Selection.",
    "_Sink.",
    "_Beginning.",
    "output_of.",
    "tidied.",
    "engineering",
    "Table.",
)
GIVEN = ("GivenFit.__call__", "GivenModel.__call__")
SHOWING = ("new_axes", "draw_points", "label", "legend", "title", "LaidOutFigure.")  # unless drawing is the exercise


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


def _kit_module(frame: FrameType) -> str | None:
    """The file's name, if the kit's own code runs in this frame."""
    path = frame.f_code.co_filename
    return Path(path).stem if path.startswith(KIT_FOLDERS) else None


def _is_refused(case: Case, frame: FrameType, start: FrameType) -> bool:
    """Whether the answer itself calls the kit's function in this frame, and may not."""
    exercise, module, name = case.exercise, _kit_module(frame), frame.f_code.co_qualname
    if (
        module is None
        or name in exercise.allowed
        or name.startswith(FREE)
        or module in ("device", "_released", "forwarding")
    ):
        return False
    if name.startswith(SHOWING) and exercise.caller is not forms.on_new_axes:
        return False
    if name in GIVEN and frame.f_locals["self"] in [a for a in case.arguments.values() if callable(a)]:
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


def _name_as_typed(frame: FrameType) -> str:
    name = frame.f_code.co_qualname.removesuffix(".__init__")
    if name == "EarlierWork.__getattr__":
        return f"mine.{frame.f_locals['name']}"
    return frame.f_locals["self"].name if name == "Step.__call__" else name


def watched_call(function: Callable[..., Any], case: Case) -> Attempt:
    exercise, result = case.exercise, Attempt(case, function=function)

    def watched(*arguments: Any) -> Any:
        start = sys._getframe()

        def on_call(frame: FrameType, event: str, argument: Any) -> None:
            if str(frame.f_globals.get("__name__")).startswith("scipy.optimize"):
                result.optimised = True
            elif result.handed_to is None and _is_refused(case, frame, start):
                result.handed_to = _name_as_typed(frame)

        on_call.is_judging = True  # type: ignore[attr-defined]  # see `tftkit.project.Step`
        earlier = sys.gettrace(), threading.gettrace()
        threading.settrace(on_call)
        sys.settrace(on_call)
        try:
            return function(*arguments)
        finally:
            sys.settrace(earlier[0])
            threading.settrace(earlier[1])

    try:
        result.returned = exercise.call(watched, case.arguments)
        result.answer = exercise.read(result.returned, case.arguments)
        if result.answer.shape != case.expected.shape:
            count, result.answer = result.answer.size, None
            raise Mistake("length", f"It returns {count} value(s) for {case.expected.size} points.")
    except (Exception, SystemExit) as error:
        result.error = error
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
    """Found by trying, with a cut-off that would leave no point at all."""
    arguments = first.case.arguments
    return "i_min" in arguments and _same_with(first, i_min=2 * float(arguments["i_d"].max()))


def uses_points_below_i_min(first: Attempt) -> bool:
    """Found by trying, with other readings there."""
    i_d, i_min = first.case.arguments["i_d"], first.case.arguments["i_min"]
    return not _same_with(first, i_d=np.where(i_d < i_min, 1e-3 * i_d, i_d))
