"""Call a student's function so that what it prints and plots stays out of the cell that calls it."""

import contextlib
import io
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from IPython.utils.capture import capture_output

PYPLOT = "matplotlib.pyplot"  # slow to import, so it is used only if it is loaded already


class _Sink(io.StringIO):
    was_used = False

    def write(self, text: str) -> int:
        self.was_used = True
        return len(text)


def _open_figures() -> list[Any]:
    """The figures that pyplot has open, with the current one last."""
    plt = sys.modules.get(PYPLOT)
    if plt is None or not plt.get_fignums():
        return []
    current = plt.gcf()
    return sorted(map(plt.figure, plt.get_fignums()), key=lambda figure: figure is current)


def _close_all_but(kept: list[Any]) -> None:
    for figure in _open_figures():
        if figure not in kept:
            sys.modules[PYPLOT].close(figure)


@contextlib.contextmanager
def own_figures() -> Iterator[None]:
    """Hide the open figures from pyplot during the block, and close the figures that the block opens.

    A figure in a window or a widget stays open, because closing it would take it off the screen.
    """
    outside = _open_figures()
    on_screen = [figure for figure in outside if type(figure.canvas).__name__ != "FigureCanvasAgg"]
    _close_all_but(on_screen)
    if on_screen:
        sys.modules[PYPLOT].figure()  # the block draws on this one
    try:
        yield
    finally:
        _close_all_but(on_screen)
        for figure in outside:
            sys.modules[PYPLOT].figure(figure)  # pyplot takes a closed figure back


@contextlib.contextmanager
def quiet() -> Iterator[_Sink]:
    """Hide all that the block prints, displays, plots or warns of. ``was_used`` then tells whether it printed."""
    with (
        capture_output(),
        contextlib.redirect_stdout(_Sink()) as printed,
        warnings.catch_warnings(action="ignore"),
        own_figures(),
    ):
        yield printed
