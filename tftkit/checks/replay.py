"""Repeat a failed call: to show what it prints and plots, and for the student to make it again."""

import base64
import contextlib
import copy
import io
import tempfile
from dataclasses import dataclass, field
from typing import Any
from unittest.mock import patch

from tftkit.views.quiet import quiet

from . import forms
from .exercise import Case
from .running import Attempt, watched_call

MOST_LINES, MOST_CHARACTERS, MOST_FIGURES = 20, 2000, 2
WIDEST = 640  # pixels


class _Beginning(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(MOST_CHARACTERS + 1 - self.tell(), 0)])
        return len(text)


@dataclass
class Output:
    """The beginning of what a call printed, and its first figures as base64 PNG."""

    printed: str = ""
    figures: list[str] = field(default_factory=list)


def as_png(figure: Any, **options: Any) -> str:
    png = io.BytesIO()
    figure.savefig(png, format="png", **options)
    return base64.b64encode(png.getvalue()).decode()


def output_of(failure: Attempt) -> Output:
    import matplotlib.pyplot as plt

    output, stream = Output(), _Beginning()

    def keep_figures(*_: Any, **__: Any) -> None:
        for figure in map(plt.figure, plt.get_fignums()):
            if len(output.figures) < MOST_FIGURES and any(ax.has_data() for ax in figure.axes):
                dpi = min(70, WIDEST / max(figure.get_size_inches()))
                with contextlib.suppress(Exception):  # such as a label that cannot be typeset
                    output.figures.append(as_png(figure, dpi=dpi))
        plt.close("all")

    if failure.function:
        with quiet(), contextlib.redirect_stdout(stream), patch.object(plt, "show", keep_figures):
            watched_call(failure.function, failure.case)
            keep_figures()
    whole = stream.getvalue().rstrip()
    output.printed = "\n".join(whole[:MOST_CHARACTERS].split("\n")[:MOST_LINES])
    if output.printed != whole:
        output.printed += "\n… (repeat the call to see the rest)"
    return output


def arguments_of(case: Case) -> tuple[Any, ...]:
    """The case's arguments as the student's function gets them, in order."""
    if case.exercise.caller is forms.on_a_file:
        with tempfile.NamedTemporaryFile("w", prefix="sweep-", suffix=".txt", encoding="ascii", delete=False) as file:
            file.write(case.arguments["path"])
        return (file.name,)
    arguments = tuple(copy.deepcopy(case.arguments).values())
    if case.exercise.caller is forms.on_new_axes:
        import matplotlib.pyplot as plt

        return (plt.subplots()[1], *arguments)
    return arguments
