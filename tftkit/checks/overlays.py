"""Judge a plot that shows a model as a line over measured points."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from helpers import Sweep
from helpers.model import Array

from .answers import Mistake
from .axes import CURRENT, VDS, VGS, Sizes, find_points, inspect_legend_order, positive_part, require_linear_x
from .labels import Quantity, inspect_labels
from .traces import Curve, Trace, found_among, traces_on

RATIO = Quantity("ID/gm", "V")
Formula = Callable[[Array], Array]
# Shares of the formula's largest value. A line's own points lie on the formula; between them it may cut corners.
AT_POINTS, BETWEEN_POINTS = 1e-4, 0.1


def _follows(trace: Trace, formula: Formula, measured_x: Array, sizes: Sizes) -> bool:
    """Whether the trace draws the formula, on any grid, across at least half of the measured points."""
    order = np.argsort(trace.x)
    x, y = trace.x[order] * sizes[0], trace.y[order] * sizes[1]
    covered = measured_x[(x[0] <= measured_x) & (measured_x <= x[-1])]
    if len(covered) < len(measured_x) / 2:
        return False
    inside = (covered.min() <= x) & (x <= covered.max())
    tested = x[inside] if inside.sum() > 2 else covered  # a line through two far points is tested all along
    wanted = formula(covered)
    top = np.abs(wanted).max()
    is_on_it = np.abs(np.interp(tested, x, y) - formula(tested)).max() <= AT_POINTS * top
    return bool(is_on_it and np.abs(np.interp(covered, x, y) - wanted).max() <= BETWEEN_POINTS * top)


def _lines_of(traces: Sequence[Trace], formula: Formula, measured_x: Array, sizes: Sizes) -> list[Trace]:
    return [trace for trace in traces if _follows(trace, formula, measured_x, sizes)]


def _holds_measured(trace: Trace, measured: Sequence[Curve], sizes: Sizes) -> bool:
    """Whether the trace is a measured curve, or a part of one."""
    points = (trace.x * sizes[0], trace.y * sizes[1])
    return any(found_among(points, curve).sum() >= min(len(trace.x), len(curve[0])) / 2 for curve in measured)


def _inspect_styles(measured: Sequence[Trace], lines: Sequence[Trace], name: str) -> None:
    if not any(line.line for line in lines):
        raise Mistake("style", f'{name} is drawn as markers. Draw it as a line, with the format "-".')
    styles = {line.line for line in lines}
    if not any(trace.has_markers or trace.line not in styles for trace in measured):
        raise Mistake(
            "style", 'The measured points are drawn as a line, like the model. Draw them as markers, with "o".'
        )


def _sloping(traces: Sequence[Trace]) -> list[Trace]:
    """The traces that may be meant as the model. Level and upright lines are guides."""
    return [trace for trace in traces if np.ptp(trace.x) > 0 and np.ptp(trace.y) > 0]


def _refuse_other_units(others: Sequence[Trace], formula: Formula, x: Array, sizes: Sizes, y: Quantity) -> None:
    for size in y.sizes:
        if size != sizes[1] and _lines_of(others, formula, x, (sizes[0], size)):
            raise Mistake(
                "units",
                f"The measured points are drawn in {y.unit_of(sizes[1])}, but the line is in {y.unit_of(size)}. "
                "Scale both in the same way.",
            )


def inspect_line_fit(ax: Axes, vgs: Array, ratio: Array, vt: float, m: float) -> None:
    def line(x: Array) -> Array:
        return (x - vt) / m

    traces = traces_on(ax)
    sizes = find_points(traces, [(vgs, ratio)], VGS, RATIO)
    measured = [trace for trace in traces if _holds_measured(trace, [(vgs, ratio)], sizes)]
    lines = _lines_of(traces, line, vgs, sizes)
    if not lines:
        others = _sloping([trace for trace in traces if not any(trace is points for points in measured)])
        _refuse_other_units(others, line, vgs, sizes, RATIO)
        raise _wrong_line(others, vgs, vt, m, sizes)
    _inspect_styles(measured, lines, "Your line (VGS − Vt)/m")
    require_linear_x(ax)
    inspect_labels(ax, VGS, RATIO, sizes)


def _wrong_line(others: Sequence[Trace], vgs: Array, vt: float, m: float, sizes: Sizes) -> Mistake:
    if not others:
        return Mistake("no-line", "The measured points are drawn, but your line is not. Draw `(vgs - vt) / m` too.")
    slips: list[tuple[str, Formula, str]] = [
        ("times-m", lambda x: (x - vt) * m, "The line is multiplied by m. Its slope is 1/m, so divide by m."),
        ("brackets", lambda x: x - vt / m, "Only Vt is divided by m. Put brackets around `vgs - vt`."),
        ("brackets", lambda x: x / m - vt, "Only VGS is divided by m. Divide all of `(vgs - vt)` by m."),
        ("vt-sign", lambda x: (x + vt) / m, "The line adds Vt to VGS. Subtract it, so that the line is zero at Vt."),
        ("vt-sign", lambda x: (vt - x) / m, "The line falls, because it uses Vt − VGS. Use VGS − Vt."),
        ("no-vt", lambda x: x / m, "The line leaves out Vt. It must reach zero at VGS = Vt."),
        ("no-m", lambda x: x - vt, "The line has a slope of 1. Divide `(vgs - vt)` by m."),
        ("square-law", lambda x: (x - vt) / 2, "The line has a slope of 1/2. Divide by the given `m`, not by 2."),
    ]
    for name, formula, message in slips:
        if _lines_of(others, formula, vgs, sizes):
            return Mistake(name, message)
    return Mistake(
        "line",
        "The measured points are right, but no line across them is (VGS − Vt)/m. "
        "Work out the line from the `vt` and `m` that your function is given, and draw it against VGS.",
    )


def inspect_model(ax: Axes, curves: Sequence[Sweep], model: Callable[[Array, Array], Array]) -> None:
    def at_bias(curve: Sweep, vds: Array) -> Array:
        return model(np.full_like(vds, curve.bias), vds)

    traces, points = traces_on(ax), [positive_part(curve.vds, curve.i_d) for curve in curves]
    sizes = find_points(traces, points, VDS, CURRENT)
    measured = [trace for trace in traces if _holds_measured(trace, points, sizes)]
    others = _sloping([trace for trace in traces if not any(trace is its for its in measured)])
    lines = [_lines_of(others, partial(at_bias, curve), curve.vds, sizes) for curve in curves]
    if not others:
        raise Mistake(
            "no-line",
            "The measured points are drawn, but the model is not. "
            "For each curve, also draw `model(curve.vgs, curve.vds)` against `curve.vds`.",
        )
    if not any(lines):
        for curve in curves:
            _refuse_other_units(others, partial(at_bias, curve), curve.vds, sizes, CURRENT)
            exchanged = (curve.vds, model(curve.vds, curve.vgs) / sizes[1])
            if any(found_among((trace.x * sizes[0], trace.y), exchanged).all() for trace in others):
                raise Mistake("arguments", "The model gets its voltages in the wrong order. Give VGS first, then VDS.")
        raise Mistake(
            "line", "The measured points are right, but no line shows `model(curve.vgs, curve.vds)` against VDS."
        )
    if not all(lines):
        raise Mistake(
            "missing-lines",
            f"The model is drawn for only {sum(map(bool, lines))} of the {len(curves)} curves. "
            "Draw it inside the loop, with the voltages of each curve.",
        )
    _inspect_styles(measured, [line for its_lines in lines for line in its_lines], "The model")
    require_linear_x(ax)
    inspect_labels(ax, VDS, CURRENT, sizes)
    markers = [[trace for trace in measured if _holds_measured(trace, [its], sizes)] for its in points]
    inspect_legend_order(ax, curves, [its + its_lines for its, its_lines in zip(markers, lines, strict=True)])
