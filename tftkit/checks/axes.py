"""Judge a plot by the data, scales and labels on its axes."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from helpers import Sweep
from helpers.model import Array

from .answers import Mistake

Curve = tuple[Array, Array]
CURRENT_UNITS = {"": 1.0, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12}


def _points(artist: Any) -> Curve:
    points = artist.get_xydata() if isinstance(artist, Line2D) else artist.get_offsets()
    x, y = np.asarray(np.ma.filled(points, np.nan), dtype=float).reshape(-1, 2).T
    return x, y


def _artists(ax: Axes) -> list[Any]:
    return [artist for artist in [*ax.lines, *ax.collections] if len(_points(artist)[0]) > 2]


def _drawn(ax: Axes) -> list[Curve]:
    return [_points(artist) for artist in _artists(ax)]


def _colour(artist: Any) -> str | None:
    if isinstance(artist, Line2D):
        return to_hex(artist.get_color())
    colours: Any = np.reshape(artist.get_facecolor(), (-1, 4)) if hasattr(artist, "get_facecolor") else []
    return to_hex(colours[0]) if len(colours) else None


def refuse_pyplot(ax: Axes, elsewhere: Axes) -> None:
    """Raise a `Mistake` if a part of the plot went to pyplot's current axes instead of the given ones."""
    for has, call, method in (
        (_drawn, "plot", "plot"),
        (Axes.get_xlabel, "xlabel", "set_xlabel"),
        (Axes.get_ylabel, "ylabel", "set_ylabel"),
        (lambda axes: axes.get_yscale() == "log", "yscale", "set_yscale"),
        (lambda axes: axes.get_legend() and len(_drawn(ax)) > 1, "legend", "legend"),
    ):
        if has(elsewhere) and not has(ax):
            raise Mistake(
                "pyplot",
                f"A call such as `plt.{call}` acts on the latest axes, which need not be `ax`. Use `ax.{method}`.",
            )


def _shows(drawn: Curve, wanted: Curve, scale: float = 1.0) -> bool:
    """Whether the drawn points cover the wanted curve; readings at or below zero may be dropped or folded."""
    (x, y), (wanted_x, wanted_y) = drawn, wanted
    on = wanted_y > 0
    order = np.argsort(x)
    return bool(np.allclose(np.interp(wanted_x[on], x[order], y[order]) * scale, wanted_y[on], rtol=1e-6, atol=0))


def _scales(drawn: Sequence[Curve], wanted: Sequence[Curve]) -> list[float]:
    """The units of current, in A, in which some drawn curve shows some wanted curve."""
    return [scale for scale in CURRENT_UNITS.values() if any(_shows(d, w, scale) for d in drawn for w in wanted)]


def inspect(ax: Axes, wanted: Sequence[Curve], swept: str, log: bool) -> Array:
    drawn = _drawn(ax)
    if not drawn:
        raise Mistake("empty", "Nothing is drawn on the axes that it was given. Draw the whole curve on `ax`.")
    scales = _scales(drawn, wanted[-1:]) or _scales(drawn, wanted)
    if not scales:
        if any(_shows(d, w, 1000.0**power) for d in drawn for w in wanted for power in (1, 2, 3)):
            raise Mistake("units", "The current is scaled the wrong way: amperes times 1e6 are microamperes.")
        if any(_shows((y, x), w) or np.array_equal(y, w[0]) for x, y in drawn for w in wanted):
            raise Mistake("swapped", "The axes are swapped. The swept voltage goes along x, the current up y.")
        if any(_shows((x, base ** np.minimum(y, 99)), w) for x, y in drawn for w in wanted for base in (10, np.e)):
            raise Mistake(
                "log-of-data",
                "It plots the logarithm of the current. Plot amperes, and set the axis's scale.",
            )
        raise Mistake("data", f"The points drawn are not the current against {swept}. Look at what goes into `plot`.")
    if not all(any(_shows(d, w, scales[0]) for d in drawn) for w in wanted):
        raise Mistake("missing-curves", "Some curves are missing. Draw one for each item of `curves`.")
    if ax.get_xscale() != "linear" or ax.get_yscale() != ("log" if log else "linear"):
        raise Mistake(
            "scale",
            f"The current axis should be {'logarithmic' if log else 'linear'}, the voltage axis linear.",
        )

    if log and np.any(wanted[0][1] < 0) and not any(np.sum(y > 0) >= np.sum(wanted[0][1] != 0) for _, y in drawn):
        raise Mistake("no-magnitude", "The negative readings have vanished from the picture. Plot `np.abs(i_d)`.")
    _inspect_labels(ax, swept, scales[0])
    return np.empty(0)


def _inspect_labels(ax: Axes, swept: str, scale: float) -> None:
    x_label, y_label = (re.sub(r"\\math\w+|\\text|\\rm|[${}_]|\\,", "", t) for t in (ax.get_xlabel(), ax.get_ylabel()))
    y_label = re.sub(r"(\\mu|micro-?|µ|μ)\s*", "µ", y_label)
    unit = re.search(r"(?<![A-Za-zµ])([mµunp]?)(?:A|[Aa]mp(?:ere)?s?)(?![A-Za-z])", y_label)
    if not unit or not re.search(r".[(\[/,\s]\s*(V|[Vv]olts?)\b", x_label):
        raise Mistake("labels", "Each axis needs a quantity and a unit, such as `VGS (V)` and `ID (A)`.")
    if CURRENT_UNITS[unit[1]] != scale:
        raise Mistake("units", "The unit in the label is not the unit of the numbers drawn: µA for A, or the reverse.")
    other_voltage = r"V\s*D|drain" if swept == "VGS" else r"V\s*G|gate"
    if re.search(other_voltage, x_label.split("at ")[0], re.IGNORECASE):
        raise Mistake("labels", f"The x label names the wrong voltage: this curve sweeps {swept}.")


def inspect_family(ax: Axes, curves: Sequence[Sweep]) -> Array:
    legend = ax.get_legend()
    nothing = inspect(ax, [(curve.vds, curve.i_d) for curve in curves], "VDS", log=False)
    texts = [text.get_text() for text in [*ax.texts, *(legend.get_texts() if legend else [])]]
    if not texts:
        raise Mistake("legend", "A reader cannot tell the curves apart. Give each a `label`, then call `ax.legend()`.")
    if not all(_names(texts, curve) for curve in curves):
        message = "The legend does not give each curve's gate voltage, which is `curve.bias`."
        if "{c" in texts[0]:
            message += " To put a value into a string, write an `f` before it."
        raise Mistake("legend-text", message)
    if legend and not ax.texts:
        entries = list(zip(map(_colour, legend.legend_handles), texts, strict=False))
        for curve in curves:
            colours = {_colour(a) for a in _artists(ax) if _scales([_points(a)], [(curve.vds, curve.i_d)])}
            beside = [text for colour, text in entries if colour in colours]
            if beside and not _names(beside, curve):
                raise Mistake(
                    "legend-order",
                    "The legend puts a gate voltage beside another curve's colour. Give each curve its own `label`.",
                )
    return nothing


def _names(texts: Sequence[str], curve: Sweep) -> bool:
    shown = np.array(re.findall(r"-?\d+(?:\.\d+)?", " ".join(texts).replace("−", "-")), dtype=float)
    return bool(np.any(np.abs(shown - curve.bias) <= 0.051))
