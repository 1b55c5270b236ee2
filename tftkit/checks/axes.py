"""Judge a plot of measured points by the data, scales and labels on its axes."""

import re
from collections.abc import Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from helpers import Sweep
from helpers.model import Array

from .answers import Mistake
from .labels import Quantity, inspect_labels
from .traces import Curve, Trace, all_points, colour_of, found_among, traces_on

CURRENT_UNITS = {"": 1.0, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12}
VGS, VDS, CURRENT = Quantity("VGS", "V"), Quantity("VDS", "V"), Quantity("ID", "A")
RESIDUAL = Quantity("residual", "%")
X_SIZES = (1.0, 1e-3)
Sizes = tuple[float, float]  # the units of the numbers drawn along x and y, as multiples of those given


def shows(drawn: Curve, wanted: Curve, sizes: Sizes = (1.0, 1.0)) -> bool:
    return bool(found_among((drawn[0] * sizes[0], drawn[1] * sizes[1]), wanted).all())


def positive_part(x: Array, i_d: Array) -> Curve:
    """The readings that every plot of a current must show. The others may be left out, or drawn as magnitudes."""
    return x[i_d > 0], i_d[i_d > 0]


def find_points(traces: Sequence[Trace], wanted: Sequence[Curve], x: Quantity, y: Quantity) -> Sizes:
    """Return the units in which the wanted curves are drawn, or raise a `Mistake` that says what is drawn instead."""
    if not traces:
        raise Mistake("empty", "No points are drawn on the axes that your function is given. Draw with `ax.plot`.")
    drawn = all_points(traces)
    for sizes in product(X_SIZES, y.sizes):
        shown = [shows(drawn, curve, sizes) for curve in wanted]
        if all(shown):
            return sizes
        if any(shown):
            raise Mistake(
                "missing-curves",
                f"The measured points of only {sum(shown)} of the {len(wanted)} curves are drawn. "
                "Draw them inside a loop over all of `curves`.",
            )
    raise _what_is_drawn_instead(drawn, wanted, x, y)


def _about_x(drawn: Array, wanted: Sequence[Curve], x: Quantity) -> str:
    values = np.unique(drawn)
    if len(values) > 2 and np.array_equal(values, np.arange(len(values))):
        return f"They are the numbers of the points. Give two arrays, with {x.name} first."
    given = np.concatenate([along for along, _ in wanted])
    if given.min() < 0 and np.array_equal(values, np.unique(np.abs(given))):
        return "The negative voltages have lost their sign. Draw them as they are given."
    return "Check which array you give for x."


def _what_is_drawn_instead(drawn: Curve, wanted: Sequence[Curve], x: Quantity, y: Quantity) -> Mistake:
    def is_drawn(points: Curve, curves: Sequence[Curve] = wanted) -> bool:
        return any(shows(points, curve, (1.0, size)) for curve in curves for size in y.sizes)

    for power in range(-15, 16):
        if any(shows(drawn, curve, (1.0, 10.0**-power)) for curve in wanted):
            advice = {"A": "To get µA, multiply amperes by 1e6.", "V": "They are already in volts."}
            advice["%"] = "They are already in per cent."
            return Mistake("units", f"The {y.name} values are drawn multiplied by {10.0**power:g}. {advice[y.unit]}")
    if is_drawn((drawn[1], drawn[0])):
        return Mistake("swapped", f"The axes are swapped. Give {x.name} first, for x, and then {y.name}, for y.")
    if any(is_drawn((drawn[0], base ** np.minimum(drawn[1], 99))) for base in (10.0, np.e)):
        return Mistake(
            "log-of-data",
            f"It draws the logarithm of {y.name}. Draw the values themselves. "
            'If you need a logarithmic axis, call `ax.set_yscale("log")`.',
        )
    if is_drawn(drawn, [(along, np.abs(up)) for along, up in wanted]):
        return Mistake("magnitude", "The signs are lost. Draw the values as they are, without `abs`.")
    if is_drawn((drawn[0], -drawn[1])):
        return Mistake("sign", f"The {y.name} values are drawn with the opposite sign. Draw them as they are given.")
    if is_drawn((np.ones_like(drawn[1]), drawn[1]), [(np.ones_like(up), up) for _, up in wanted]):
        return Mistake(
            "data", f"The y values are right, but the x values are not {x.name}. {_about_x(drawn[0], wanted, x)}"
        )
    if any(found_among(drawn, (along, up / size)).sum() > 2 for along, up in wanted for size in y.sizes):
        return Mistake("data", "Only some of the given points are drawn. Draw all of them, without a mask or a slice.")
    return Mistake("data", f"The plot does not show the given points. Draw {y.name} (y) against {x.name} (x).")


def require_linear_x(ax: Axes) -> None:
    if ax.get_xscale() != "linear":
        raise Mistake("scale", "The voltage axis must be linear. `loglog` and `semilogx` make it logarithmic.")


def inspect_transfer(ax: Axes, vgs: Array, i_d: Array, log: bool) -> None:
    traces = traces_on(ax)
    sizes = find_points(traces, [positive_part(vgs, i_d)], VGS, CURRENT)
    require_linear_x(ax)
    if log and ax.get_yscale() != "log":
        raise Mistake("scale", 'The current axis must be logarithmic. Call `ax.set_yscale("log")`.')
    if not log and ax.get_yscale() != "linear":
        raise Mistake("scale", "The current axis must be linear in this exercise. Use `ax.plot`, and set no scale.")
    if log and not shows(all_points(traces), positive_part(vgs, np.abs(i_d)), sizes):
        raise Mistake(
            "no-magnitude",
            "The negative readings are missing, because a logarithmic axis cannot show them. Draw `np.abs(i_d)`.",
        )
    inspect_labels(ax, VGS, CURRENT, sizes)


def inspect_residuals(ax: Axes, vgs: Array, percent: Array) -> None:
    sizes = find_points(traces_on(ax), [(vgs, percent)], VGS, RESIDUAL)
    require_linear_x(ax)
    if ax.get_yscale() == "log":
        raise Mistake("scale", "A logarithmic axis cannot show the negative residuals. Keep the y axis linear.")
    inspect_labels(ax, VGS, RESIDUAL, sizes)


def inspect_family(ax: Axes, curves: Sequence[Sweep]) -> None:
    traces = traces_on(ax)
    sizes = find_points(traces, [positive_part(curve.vds, curve.i_d) for curve in curves], VDS, CURRENT)
    require_linear_x(ax)
    inspect_labels(ax, VDS, CURRENT, sizes)
    if any(other.get_label() == "<colorbar>" for other in ax.figure.axes):
        return
    legend = ax.get_legend() or next(iter(ax.figure.legends), None)
    texts = [text.get_text() for text in [*ax.texts, *(legend.get_texts() if legend else [])]]
    if not texts:
        raise Mistake(
            "legend", "A reader cannot tell the curves apart. Give each curve a `label`, and then call `ax.legend()`."
        )
    if not all(_names(texts, curve) for curve in curves):
        message = "The legend must give the gate voltage of every curve, which is `curve.bias`."
        if re.search(r"\{\w+\.bias", texts[0]):
            message += " To put a value into a string, write an `f` before the opening quote."
        raise Mistake("legend-text", message)
    if legend and not ax.texts:
        points = [positive_part(curve.vds, curve.i_d) for curve in curves]
        inspect_legend_order(ax, curves, [[t for t in traces if shows((t.x, t.y), its, sizes)] for its in points])


def inspect_legend_order(ax: Axes, curves: Sequence[Sweep], drawn: Sequence[Sequence[Trace]]) -> None:
    """If a legend gives the gate voltages, each must stand beside a colour in which its curve is ``drawn``."""
    legend = ax.get_legend() or next(iter(ax.figure.legends), None)
    if legend is None:
        return
    texts = [text.get_text() for text in legend.get_texts()]
    if not all(_names(texts, curve) for curve in curves):
        return
    entries = list(zip(map(colour_of, legend.legend_handles), texts, strict=False))
    for curve, traces in zip(curves, drawn, strict=True):
        colours = {trace.colour for trace in traces}
        beside = [text for colour, text in entries if colour and colour in colours]
        if not _names(beside, curve) and any(_names(beside, other) for other in curves):
            raise Mistake(
                "legend-order",
                "The legend shows a gate voltage beside the colour of another curve. Give each curve its own "
                "`label` when you draw it, and call `ax.legend()` without arguments.",
            )


def _names(texts: Sequence[str], curve: Sweep) -> bool:
    shown = np.array(re.findall(r"-?\d+(?:\.\d+)?", " ".join(texts).replace("−", "-")), dtype=float)
    return bool(np.any(np.abs(shown - curve.bias) <= 0.051))
