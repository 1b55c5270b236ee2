"""Show a verdict or a hint in a notebook."""

import re
from collections.abc import Sequence
from html import escape

import numpy as np
from IPython.display import display

from tftkit.package import METADATA_KEY

from .description import what_it_returned
from .judging import Verdict
from .replay import as_png, output_of
from .running import Attempt

LOOKS = {"right": ("✓", "#009E73"), "wrong": ("✗", "#D55E00"), "not attempted": ("○", "#888888")}
HEADINGS = {"right": "right", "wrong": "not right yet", "not attempted": "not attempted"}


def as_html(text: str) -> str:
    """Escaped text, with `code` set as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def show_box(
    text: str,
    colour: str = "#888888",
    extra: str = "",
    record: dict[str, object] | None = None,
    more: Sequence[str] = (),
) -> None:
    """``more`` holds further paragraphs of text, and ``extra`` is HTML."""
    style = f"border-left:4px solid {colour};padding:6px 10px;background:{colour}18"
    html = as_html(text) + "".join(f'<div style="margin-top:6px">{as_html(paragraph)}</div>' for paragraph in more)
    bundle = {"text/plain": " ".join([text, *more]), "text/html": f'<div style="{style}">{html}{extra}</div>'}
    display(bundle, raw=True, metadata={METADATA_KEY: record} if record else {})


def show_verdict(
    name: str, verdict: Verdict, hints: Sequence[str] = (), sketch: bool = False, code: str = "", warning: str = ""
) -> None:
    """The verdict also goes into the output's metadata, for `tftkit check` and the feedback pages.

    A failed call is shown only with ``sketch``. A hidden test leaves that off.
    The ``code`` that was judged is recorded too, so that the grader can tell if it was edited afterwards.
    """
    symbol, colour = LOOKS[verdict.status]
    extra, more = "", []
    if sketch and verdict.failure:
        again = f'from tftkit.checks import failing_case; {name}(*failing_case("{name}"))'
        more = [what_it_returned(verdict.failure), f"To repeat that call, run `{again}` in a new cell."]
        extra = _own_output(verdict.failure) + _picture(verdict.failure)
    if warning:
        more.append(f"⚠ {warning}")
    if verdict.status != "right":
        for step, hint in enumerate(hints, 1):  # each hint is folded inside the one before it
            extra += f'<details><summary style="cursor:pointer">Hint {step}</summary>{as_html(hint)}'
        extra += "</details>" * len(hints)
    record: dict[str, object] = {
        "exercise": name,
        "status": verdict.status,
        "slip": verdict.slip,
        "share": verdict.share,
        "message": verdict.message,
    }
    if code:
        record["code"] = code
    show_box(f"{symbol} `{name}`: {HEADINGS[verdict.status]}. {verdict.message}", colour, extra, record, more)


def _image(source: str, description: str) -> str:
    return f'<div><img alt="{description}" src="data:image/png;base64,{source}"></div>'


def _own_output(failure: Attempt) -> str:
    output = output_of(failure)
    printed = f"<div>It printed:</div><pre>{escape(output.printed)}</pre>" if output.printed else ""
    figures = "".join(_image(source, "A figure that your function drew") for source in output.figures)
    return printed + (f"<div>It plotted:</div>{figures}" if figures else "")


def _picture(example: Attempt) -> str:
    from matplotlib.figure import Figure

    from tftkit.views import plots

    case = example.case
    if example.answer is None:
        return ""
    with np.errstate(all="ignore"):
        if case.backdrop:
            sketch = case.backdrop.with_answer(example.answer, case.exercise.returns)
        elif case.exercise.sketch:
            sketch = case.exercise.sketch(example.answer, case)
        else:
            return ""
    figure = Figure()
    (ax,) = plots.lay_out(figure, 1, 1)
    plots.draw_points(ax, sketch.x, sketch.data, plots.COLOURS[0], label=sketch.data_name)
    low, high = np.nanmin(sketch.data), np.nanmax(sketch.data)
    ax.set_ylim(low - 0.3 * (high - low), high + 0.3 * (high - low))
    curve = np.where(np.abs(sketch.curve) < 1e30, sketch.curve, np.nan)
    x = sketch.x if sketch.curve_x is None else sketch.curve_x
    visible = np.any((curve >= ax.get_ylim()[0]) & (curve <= ax.get_ylim()[1]))
    breaks = np.flatnonzero(np.diff(x) < 0) + 1  # between the curves of a family
    x, curve = np.insert(x, breaks, np.nan), np.insert(curve, breaks, np.nan)
    ax.plot(x, curve, color=plots.COLOURS[1], label="your answer" if visible else "your answer (off this scale)")
    plots.label(ax, *sketch.axes)
    plots.title(ax, case.trial.title)
    plots.legend(ax)
    return _image(as_png(figure, dpi=85), "Your curve over the data")
