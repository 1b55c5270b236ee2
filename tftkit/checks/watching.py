"""Notice which of the kit's ready-made functions an answer calls, and whether it uses an optimiser."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from types import FunctionType, ModuleType
from typing import Any

from tftkit.package import check_is_running

from . import forms, wrapping
from .exercise import Case
from .kit_names import COURSE_ORDER

_inside_the_kit = ContextVar("inside_the_kit", default=False)  # the kit's functions may call each other
_wrapped_modules: set[ModuleType] = set()
_watches: list["Watch"] = []  # not a context variable, which a thread that the answer starts would not see

OPTIMISERS = "scipy.optimize"
# What any answer may call: the machinery of imports, the data types, and ways to look at its own numbers.
FREE_MODULES = ("tftkit", "tftkit.compat.forwarding", "helpers._released", "helpers.device", "helpers.errors")
FREE = ("Result.__", "Result._repr", "Selection.", "engineering", "Table.")
MEASURING = ("ProbeStation.transfer", "ProbeStation.output", "ProbeStation.cost", "ProbeStation.measured")
GIVEN = ("GivenFit.__call__", "GivenModel.__call__")
SHOWING = ("new_axes", "draw_points", "label", "legend", "title", "LaidOutFigure.")  # unless drawing is the exercise


@lru_cache(maxsize=1)
def _watched_modules(module_count: int) -> list[ModuleType]:
    """Those that have been imported so far. The count of all modules tells the cache when to look again."""
    names = [name for name in list(sys.modules) if name.startswith(("helpers.", "tftkit."))]
    names = [name for name in names if name not in (__name__, wrapping.__name__)]
    return [sys.modules[name] for name in [*names, OPTIMISERS] if sys.modules.get(name)]


@cache
def _functions_of(module: ModuleType) -> set[FunctionType]:
    """The functions and methods that the module defines. For scipy, the functions that it offers."""
    values = list(vars(module).values())
    if module.__name__ == OPTIMISERS:
        return {function for function in wrapping.wrappable(values) if function.__module__.startswith(OPTIMISERS)}
    members = [member for value in values if isinstance(value, type) for member in vars(value).values()]
    getters = [member.fget for member in members if isinstance(member, property)]
    functions = wrapping.wrappable(values + members + getters)
    return {function for function in functions if function.__code__.co_filename == vars(module).get("__file__")}


@contextmanager
def kit_wrapped() -> Iterator[None]:
    """Wrap the functions that are not wrapped yet. That takes a millisecond or two, so do it once around many calls."""
    modules = set(_watched_modules(len(sys.modules))) - _wrapped_modules
    _wrapped_modules.update(modules)
    try:
        with wrapping.wrapped([function for module in modules for function in _functions_of(module)], _on_call):
            yield
    finally:
        _wrapped_modules.difference_update(modules)


class Watch:
    """What an answer used on one case. ``handed_to`` names the first function that the exercise does not allow."""

    def __init__(self, function: Callable[..., Any], case: Case) -> None:
        self.function = function
        self.case = case
        self.handed_to: str | None = None
        self.optimised = False
        self.uses_earlier_work = False  # True if, outside a check, it would call the student's earlier functions
        self.saw_all = True  # False if the answer imported a module to watch, which was then not wrapped

    def call(self, *arguments: Any) -> Any:
        with kit_wrapped():
            token = check_is_running.set(True)
            _watches.append(self)
            try:
                return self.function(*arguments)
            finally:
                _watches.pop()
                check_is_running.reset(token)
                self.saw_all = _wrapped_modules.issuperset(_watched_modules(len(sys.modules)))


def _on_call(function: FunctionType, /, *arguments: Any, **named: Any) -> Any:
    if not _watches:
        return function(*arguments, **named)
    watch = _watches[-1]
    if function.__module__.startswith(OPTIMISERS):
        watch.optimised = True
        return function(*arguments, **named)
    # A fit's decorator cannot be wrapped. Of the calls that it makes, only the fit counts as the answer's.
    caller = sys._getframe(2).f_globals.get("__name__", "")
    by_the_kit = _inside_the_kit.get() or (caller.startswith("helpers.") and not function.__name__.startswith("fit_"))
    if not by_the_kit and not watch.handed_to and not _is_allowed(watch.case, function, arguments):
        watch.handed_to = _name_as_typed(function, arguments)
    if function.__qualname__ == "Step.__call__" and arguments[0].own:
        watch.uses_earlier_work = True
    token = _inside_the_kit.set(True)
    try:
        return function(*arguments, **named)
    finally:
        _inside_the_kit.reset(token)


def _is_allowed(case: Case, function: FunctionType, arguments: Sequence[Any]) -> bool:
    exercise, name = case.exercise, function.__qualname__
    if name in exercise.allowed or name.startswith(FREE + MEASURING) or function.__module__ in FREE_MODULES:
        return True
    if name.startswith("_") and "." in name:  # a method of a private class, such as the stream behind `print`
        return True
    if name.startswith(SHOWING):
        return exercise.caller is not forms.on_new_axes
    if name in GIVEN:
        return arguments[0] in [value for value in case.arguments.values() if callable(value)]
    if name == "Step.__call__":
        return _comes_before(arguments[0].name, exercise.name)
    if name == "EarlierWork.__getattr__":
        return arguments[1] not in COURSE_ORDER or _comes_before(arguments[1], exercise.name)
    return False


def _comes_before(step: str, exercise: str) -> bool:
    """A later step is refused, because the kit's version of it may hold the answer to this exercise."""
    return step in COURSE_ORDER and (
        exercise not in COURSE_ORDER or COURSE_ORDER.index(step) < COURSE_ORDER.index(exercise)
    )


def _name_as_typed(function: FunctionType, arguments: Sequence[Any]) -> str:
    if function.__qualname__ == "EarlierWork.__getattr__":
        return f"mine.{arguments[1]}"
    if function.__qualname__ == "Step.__call__":
        return f"mine.{arguments[0].name}"
    return function.__qualname__.removesuffix(".__init__").removesuffix(".__post_init__")
