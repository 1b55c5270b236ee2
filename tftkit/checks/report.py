"""Show a verdict or a hint in a notebook."""

import base64
import io
import re
from collections.abc import Sequence
from html import escape

import numpy as np
from IPython.display import display

from .. import METADATA_KEY
from .judging import Verdict
from .running import Attempt

LOOKS = {"right": ("✓", "#009E73"), "wrong": ("✗", "#D55E00"), "not attempted": ("○", "#888888")}
HEADINGS = {"right": "right", "wrong": "not right yet", "not attempted": "not attempted"}


def as_html(text: str) -> str:
    """Escaped text, with `code` set as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def show_box(text: str, colour: str = "#888888", extra: str = "", record: dict[str, object] | None = None) -> None:
    style = f"border-left:4px solid {colour};padding:6px 10px;background:{colour}18"
    bundle = {"text/plain": text, "text/html": f'<div style="{style}">{as_html(text)}{extra}</div>'}
    display(bundle, raw=True, metadata={METADATA_KEY: record} if record else {})


def show_verdict(name: str, verdict: Verdict, hints: Sequence[str] = (), sketch: bool = False) -> None:
    """The verdict also goes into the output's metadata, for `tftkit check` and the feedback pages."""
    symbol, colour = LOOKS[verdict.status]
    extra = _picture(verdict.example) if sketch and verdict.example else ""
    if verdict.status != "right":
        extra += "".join(
            f'<details><summary style="cursor:pointer">Hint {step}</summary>{as_html(hint)}'
            for step, hint in enumerate(hints, 1)
        ) + "</details>" * len(hints)
    record: dict[str, object] = {
        "exercise": name,
        "status": verdict.status,
        "slip": verdict.slip,
        "share": verdict.share,
        "message": verdict.message,
    }
    show_box(f"{symbol} `{name}`: {HEADINGS[verdict.status]}. {verdict.message}", colour, extra, record)


def _picture(example: Attempt) -> str:
    from matplotlib.figure import Figure

    from helpers import plots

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
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=85)
    source = base64.b64encode(png.getvalue()).decode()
    return f'<div><img alt="Your curve over the data" src="data:image/png;base64,{source}"></div>'
