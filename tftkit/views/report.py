"""The layout of a device's report: a short one to read at a glance, a full one, and the same as plain data.

The short report leaves out the notes, the correlations, and any doubts about the fit after the first three. It never
leaves out a doubt about the data.
"""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from helpers.device import Device
from helpers.result import Result
from helpers.units import describe, engineering, format_parameter
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.slopes import slope_errors

INDENT = 13  # columns for the heading of a row
GAP = "   "  # between the items of a row
MOST_REASONS = 3  # about the fit, in the short report
NOT_DETERMINED = "not determined: "
# heading: {figure: its name in that row}
ROWS = {
    "Measured Vt": {
        "vt_sat": "extrapolated, saturation",
        "vt_lin": "extrapolated, linear",
        "vt_current": "constant current",
        "vt_bend": "second derivative",
    },
    "Mobility": {"mu_sat": "saturation", "mu_lin": "linear", "mu_eff": "effective"},
    "Reliability": {"reliability_sat": "saturation", "reliability_lin": "linear"},
    "Switching": {
        "swing": "measured swing",
        "on_off": "on/off ratio",
        "off_current": "off-current",
        "hysteresis": "hysteresis",
    },
}
# Words in a figure's remark that make it a bound, and the sign that says so in the short report.
BOUNDS = {"a lower bound": "≥ ", "an upper bound": "≤ ", "may be steeper": "≤ "}
INSIDE_A_QUANTITY = re.compile(r" (?=[=±] )|(?<= [=±]) |(?<=\d) (?=%|[fpnµmkMG]?[VAΩ]\b)")


def as_data(result: Result, figures: Result) -> dict[str, Any]:
    """The result's `as_dict`, with the errors of the slopes, and the reason for each figure that is not determined."""
    remarks = _remarks(figures)
    missing = {name: remark.removeprefix(NOT_DETERMINED) for name, remark in remarks.items() if name not in figures}
    return {**result.as_dict(figures), **slope_errors(result), "figures_not_determined": missing}


def short_report(device: Device, tft: Selection, result: Result, figures: Result, more: str, width: int = 80) -> str:
    """The verdict, what was determined, and every warning. The last line counts the rest, and ends with ``more``.

    Of the verdict's reasons, it has all those that ``tft`` found in the data, and the first few about the fit.
    """
    about_the_fit = [doubt for doubt in result.doubts if doubt not in (*tft.doubts, *tft.warnings)]
    further_reasons = about_the_fit[MOST_REASONS:]
    reasons = [doubt for doubt in result.doubts if doubt not in further_reasons]
    remarks = _remarks(figures)
    parameters = [f"{symbol} = {text}" for symbol, text in _determined(result)]
    lines = _opening(device, result, reasons, width) + _row("Model", parameters, width)
    for heading, names in ROWS.items():
        items = [f"{names[name]} {_figure(name, figures[name], remarks[name])}" for name in names if name in figures]
        lines += _row(heading, items, width)
    lines += _closing(result, figures, width)

    missing = len(result.values) - len(parameters) + sum(name not in figures for name in remarks)
    counts = [_count(len(further_reasons), "more doubt")] if further_reasons else []
    if missing:
        counts.append(f"{_count(missing, 'value')} not determined")
    if notes := _notes(result):
        counts.append(_count(len(notes), "note"))
    left_out = ", ".join(counts) or "how each figure was found"
    return "\n".join(lines + _wrap(f"Left out: {left_out}. {more}", width))


def full_report(device: Device, result: Result, figures: Result, width: int = 80) -> str:
    """Every parameter, figure and note, with how each figure was found or why it was not."""
    lines = _opening(device, result, result.doubts, width)
    for heading, rows in (("Model", result.rows()), ("Measured figures", figures.rows())):
        lines.append(heading)
        longest = max((len(symbol) for symbol, _ in rows), default=0)
        for symbol, text in rows:
            lines += _wrap(text, width, f"  {symbol:<{longest}}  ")
    for note in _notes(result):
        lines += _wrap(note, width, "Note: ")
    return "\n".join(lines + _closing(result, figures, width))


def _opening(device: Device, result: Result, reasons: Sequence[str], width: int) -> list[str]:
    """The device, the verdict with its reasons, and the errors of the fit."""
    how = [result.method]
    if result.points:
        how.append(f"{result.points} points")
    if result.i_min is not None:
        how.append(f"Imin = {engineering(result.i_min, 'A')}")
    lines = _wrap(device.summary, width) + _wrap(f"Verdict: {result.verdict} ({', '.join(how)})", width)
    for reason in reasons:
        lines += _wrap(reason, width, "  - ")
    items = [] if result.fit_error is None else [f"current {_percent(result.fit_error)}"]
    slopes = slope_errors(result)
    for name in ("gm", "gds"):
        if (error := slopes[f"{name}_error"]) is not None:  # it is 0 if noise explains the whole difference
            items.append(f"{name} {_percent(error) if error else 'within the noise'}")
    return lines + _row("Fit error", items, width)


def _closing(result: Result, figures: Result, width: int) -> list[str]:
    """Which Vt to quote, and the warnings that are not among the verdict's reasons."""
    lines = _wrap(_which_vt(result, figures), width, f"{'Which Vt?':<{INDENT}}")
    for warning in dict.fromkeys([*result.warnings, *figures.warnings]):
        if warning not in result.doubts:
            lines += _wrap(warning, width, "Warning: ")
    return lines


def _which_vt(result: Result, figures: Result) -> str:
    advice = []
    if "vt" in result:
        partners = "its m and K" if "m" in result and "k" in result else "its other parameters"
        advice.append(f"Quote the model's Vt only together with {partners}.")
    if "vt_sat" in figures or "vt_lin" in figures:
        advice.append("To compare with papers, quote the extrapolated Vt and its region.")
    else:
        advice.append("Papers quote an extrapolated Vt, which these curves do not give.")
    return " ".join(advice)


def _notes(result: Result) -> list[str]:
    notes = list(result.notes)
    if result.noise is not None and result.misfit is not None:
        notes.append(f"The noise is {_percent(result.noise)}, and the misfit is {_percent(result.misfit)}.")
    if result.correlations:
        pairs = [f"{describe(a)[0]}–{describe(b)[0]} {r:+.3f}" for (a, b), r in result.correlations.items()]
        notes.append(f"The correlations are {', '.join(pairs)}.")
    return notes


def _determined(result: Result) -> list[tuple[str, str]]:
    return [row for name, row in zip(result.values, result.rows(), strict=True) if name in result]


def _remarks(figures: Result) -> dict[str, str]:
    """For each figure, how it was found or why it was not. Its note is its symbol, a colon, and this remark."""
    names = {describe(name)[0]: name for name in figures.values}
    notes = [note.partition(": ") for note in figures.notes]
    return {names[symbol]: remark for symbol, _, remark in notes if symbol in names}


def _figure(name: str, value: float, remark: str) -> str:
    """A figure has no error, so three digits are enough."""
    sign = next((sign for words, sign in BOUNDS.items() if words in remark), "")
    return sign + format_parameter(name, float(f"{value:.3g}"))


def _percent(share: float) -> str:
    if share < 1e-4:
        return "below 0.01 %"
    if share > 10:
        return "above 1000 %"
    decimals = 2 if share < 0.01 else 1 if share < 0.1 else 0
    return f"{100 * share:.{decimals}f} %"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def _row(heading: str, items: Iterable[str], width: int) -> list[str]:
    """As many whole items on each line as fit. A row with no items has no lines."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1] + GAP + item) <= width:
            lines[-1] += GAP + item
        else:
            start = "" if lines else heading
            lines.append(f"{start:<{INDENT}}{item}")
    return lines


def _wrap(text: str, width: int, start: str = "") -> list[str]:
    """Break sentences into lines after ``start``. A quantity such as "VDS = 8 V" stays on one line."""
    joined = INSIDE_A_QUANTITY.sub("\N{NO-BREAK SPACE}", text)
    lines = textwrap.wrap(
        joined,
        width,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]
