"""What a visible check adds to a verdict. A hidden test leaves all of this out, so none of it changes a mark."""

import dis
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from types import CodeType
from typing import Any

import numpy as np

from helpers import Device, Sweep
from tftkit.analysis.curves.selection import Selection
from tftkit.views.quiet import quiet

from . import forms
from .answers import Mistake
from .diagnosis import UNNAMED
from .exceptions import explain_error
from .exercise import Case
from .judging import Verdict
from .repairs import place_of_mistake
from .stations import with_its_plan

DATA = (float, np.ndarray, list, dict, Sweep, Device, Selection)
SYMPTOMS = ("stuck", "typed-in", "capped")  # their advice is a guess, which is needless once the place is known


def with_advice(verdict: Verdict, function: Callable[..., Any], cases: Sequence[Case]) -> Verdict:
    if verdict.status == "right" and verdict.uses_earlier_work:
        return _with_own_steps(verdict, function, cases)
    failure = verdict.failure
    if failure is None or failure.case.exercise.caller is forms.on_new_axes:
        return verdict
    sentences = [verdict.message]
    has_run = failure.error is None or isinstance(failure.error, Mistake)
    cause_is_named = verdict.slip not in (*UNNAMED, *SYMPTOMS)  # then a change elsewhere may only make up for it
    if has_run and not cause_is_named and (place := place_of_mistake(function, [failure.case, *cases])):
        sentences = [place] if verdict.slip in SYMPTOMS else [verdict.message, place]
    if names := _notebook_data_in(function):
        sentences.append(
            f"Your function reads {', '.join(names)} from the notebook. The check calls it with other devices, "
            "so it must take all their data from its arguments."
        )
    return replace(verdict, message=" ".join(sentences))


def _with_own_steps(verdict: Verdict, function: Callable[..., Any], cases: Sequence[Case]) -> Verdict:
    """Call the function as later cells do: with the student's earlier functions, where a check uses the kit's."""
    for case in cases:
        try:
            with quiet():
                returned = case.exercise.call(with_its_plan(function, case.exercise), case.arguments)
                case.exercise.read(returned, case.arguments)
        except (Exception, SystemExit) as error:
            message = (
                "It works with the kit's versions of your earlier functions, and the marks use those. But it fails "
                "with your own versions, which later cells and your script use. "
                f"{explain_error(case.exercise, error)[1]} "
                "Compare what you pass with that function's docstring. For example, `transfer.vds` is an array, "
                "and `transfer.bias` is one number."
            )
            return replace(verdict, status="wrong", slip="own-steps", message=message)
    return verdict


def _globals_read(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_read(inner)


def _notebook_data_in(function: Callable[..., Any]) -> list[str]:
    """The notebook's variables that the function reads. A name in capitals is taken for a constant."""
    if not hasattr(function, "__code__"):
        return []
    names = sorted(set(_globals_read(function.__code__)))
    return [f"`{name}`" for name in names if isinstance(function.__globals__.get(name), DATA) and not name.isupper()]
