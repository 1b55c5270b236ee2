"""Call a student's function so that what it prints and plots stays out of the cell that calls it."""

import contextlib
import functools
import io
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from IPython.utils.capture import capture_output


class _Sink(io.StringIO):
    was_used = False

    def write(self, text: str) -> int:
        self.was_used = True
        return len(text)


@contextlib.contextmanager
def own_figures() -> Iterator[None]:
    """pyplot sees none of the open figures meanwhile, and those that it opens are closed afterwards."""
    if "matplotlib.pyplot" not in sys.modules:
        try:
            yield
        finally:
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")
        return
    from matplotlib._pylab_helpers import Gcf

    outside = Gcf.figs.copy()
    Gcf.figs.clear()
    try:
        yield
    finally:
        Gcf.destroy_all()
        Gcf.figs.update(outside)


@contextlib.contextmanager
def quiet() -> Iterator[_Sink]:
    """Nothing leaks, not even a warning."""
    with (
        capture_output(),
        contextlib.redirect_stdout(_Sink()) as printed,
        warnings.catch_warnings(action="ignore"),
        own_figures(),
    ):
        yield printed


def quietly(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        with quiet():
            return function(*arguments, **options)

    return call
