"""Wrap functions for a while, under every name that they have.

Replacing a function in its module is plainer, but it misses the references that a notebook already holds: an imported
name, a `partial`, a default argument. A forbidden function would go unnoticed there, and an allowed one would be blamed
for the functions that it calls. So the function object stays where it is, and its body is exchanged.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any


def _forward(*arguments: Any, _wrapper: Callable[..., Any], _original: FunctionType, **named: Any) -> Any:
    return _wrapper(_original, *arguments, **named)


def wrappable(values: Iterable[Any]) -> set[FunctionType]:
    """The functions among these values, without their decorators. Python cannot exchange the body of a closure."""
    functions = [inspect.unwrap(value) for value in values if inspect.isroutine(value)]
    return {function for function in functions if isinstance(function, FunctionType) and not function.__closure__}


@contextmanager
def wrapped(functions: Iterable[FunctionType], wrapper: Callable[..., Any]) -> Iterator[None]:
    """Meanwhile, a call of one of these functions becomes ``wrapper(original, *arguments, **named)``."""
    originals = {}
    try:
        for function in functions:
            original = FunctionType(function.__code__, function.__globals__, argdefs=function.__defaults__)
            original.__kwdefaults__ = function.__kwdefaults__
            original.__annotations__ = function.__annotations__
            originals[function] = original
            function.__kwdefaults__ = {"_wrapper": wrapper, "_original": original}
            function.__code__ = _forward.__code__
            vars(function)["__wrapped__"] = original  # `curve_fit` reads the signature
        yield
    finally:
        for function, original in originals.items():
            function.__code__ = original.__code__
            function.__kwdefaults__ = original.__kwdefaults__
            vars(function).pop("__wrapped__", None)
