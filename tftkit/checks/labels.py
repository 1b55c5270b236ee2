"""Judge the labels of a plot's axes: each names a quantity, and the unit of the numbers that are drawn."""

import re
from dataclasses import dataclass
from math import isclose

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, PercentFormatter

from .answers import Mistake

PREFIXES = {"": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "k": 1e3}
SPELLINGS = (  # each pattern in a label is replaced by the plain text beside it
    (r"\\(?:text|up)?mu\s*|[Mm]icro[- ]?|[µμ]\s*", "µ"),
    (r"\\(?:math[a-z]+|text(?:rm|it|bf)?|rm|it|bf|left|right)|[${}_]", ""),
    (r"\\[,;:! ]|\\quad|~|\s", " "),
    (r"\\?%|[Pp]er ?cent(?:age)?|\bpct\b", "%"),
    (r"µ +", "µ"),
    (r"[Mm]illi[- ]?", "m"),
    (r"[Nn]ano[- ]?", "n"),
    (r"[Pp]ico[- ]?", "p"),
    (r"(?:[Aa]mp(?:[eè]re)?s?)\b", "A"),
    (r"[Vv]olts?\b", "V"),
    (r"\bu(?=[AaV]\b)", "µ"),
    (r"(?:\\times|[×x*])? *(?:10\^?|1e)(?=-\d)", " 1e"),
)
PLAIN_DIGITS = str.maketrans("⁻−⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
VOLTAGES = {"VGS": r"\bV ?G|gate", "VDS": r"\bV ?D|drain"}


@dataclass(frozen=True)
class Quantity:
    """What an axis shows. ``name`` is its symbol, and ``unit`` is the unit in which the answer is given it."""

    name: str
    unit: str

    @property
    def sizes(self) -> list[float]:
        """The units in which it may be drawn, as multiples of ``unit``."""
        return [1.0] if self.unit == "%" else list(PREFIXES.values())

    def unit_of(self, size: float) -> str:
        return next(prefix for prefix, its_size in PREFIXES.items() if isclose(size, its_size)) + self.unit


def _plain(label: str) -> str:
    label = label.translate(PLAIN_DIGITS)
    for pattern, replacement in SPELLINGS:
        label = re.sub(pattern, replacement, label)
    return label.strip()


def sizes_in(label: str, unit: str) -> list[float]:
    """The multiples of ``unit`` that the label may mean. A unit in brackets goes before any other."""
    text = _plain(label)
    if unit == "%":
        return [1.0] if "%" in text else []
    power = r"(?:1e(-\d\d?) *)?"
    in_brackets = re.findall(rf"[(\[] *(?:in )?{power}([mµnpk]?)[{unit}{unit.lower()}] *[)\],;]", text)
    without_values = re.sub(r"= *-?[\d.]+ *\w+", "", text)  # such as "at VDS = 20 V"
    found = in_brackets or re.findall(rf"(?<=[(\[/,: ]){power}([mµnpk]?){unit}(?!\w)", without_values)
    return [10.0 ** int(exponent or 0) * PREFIXES[prefix] for exponent, prefix in found]


def _label_of(axis: Axis, shared: str) -> str:
    """The axis's label, with the unit that its tick labels carry, if they carry one."""
    label, ticks = axis.get_label_text() or shared, axis.get_major_formatter()
    if label and isinstance(ticks, EngFormatter) and ticks.unit:
        return f"{label} ({ticks.unit})"
    return f"{label} (%)" if label and isinstance(ticks, PercentFormatter) else label


def _inspect_label(letter: str, label: str, quantity: Quantity, size: float) -> None:
    unit = quantity.unit_of(size)
    call = f'`ax.set_{letter}label("{quantity.name} ({unit})")`'
    if not label.strip():
        raise Mistake("labels", f"The {letter} axis has no label. Give it a quantity and a unit, as in {call}.")
    sizes = sizes_in(label, quantity.unit)
    other_unit = re.search(r"[(\[] *([mµnpk]?[AVSΩ]|%) *[)\]]", _plain(label))
    if not sizes and other_unit:
        raise Mistake(
            "labels",
            f"The label of the {letter} axis gives the unit {other_unit[1]}. It should be {unit}, as in {call}.",
        )
    if not sizes or re.fullmatch(rf"\W*[mµnpk]?{quantity.unit}\W*", _plain(label)):
        raise Mistake("labels", f"The label of the {letter} axis needs both the quantity and its unit, as in {call}.")
    if not any(isclose(size, named) for named in sizes):
        raise Mistake(
            "units",
            f"The numbers on the {letter} axis are in {unit}, but its label gives another unit. "
            "Change the label or scale the numbers, so that the two agree.",
        )


def _first_voltage(label: str) -> str | None:
    """The voltage that a label names first. Any later one is a condition, as in "VGS (V) at VDS = 20 V"."""
    matches = {name: re.search(pattern, _plain(label), re.IGNORECASE) for name, pattern in VOLTAGES.items()}
    places = {name: match.start() for name, match in matches.items() if match}
    return min(places, key=lambda name: places[name], default=None)


def inspect_labels(ax: Axes, x: Quantity, y: Quantity, sizes: tuple[float, float]) -> None:
    """Raise a `Mistake` unless the labels fit numbers that are drawn in units of these ``sizes``."""
    x_label = _label_of(ax.xaxis, ax.figure.get_supxlabel())
    y_label = _label_of(ax.yaxis, ax.figure.get_supylabel())
    other_unit_on_x = sizes_in(x_label, y.unit) and not sizes_in(x_label, x.unit)
    if _first_voltage(y_label) == x.name and (other_unit_on_x or "gm" in _plain(x_label)):
        raise Mistake("labels", f"The two labels are swapped. The x axis shows {x.name}, and the y axis {y.name}.")
    _inspect_label("x", x_label, x, sizes[0])
    _inspect_label("y", y_label, y, sizes[1])
    if _first_voltage(x_label) not in (None, x.name):
        raise Mistake("labels", f"The label of the x axis names the wrong voltage. This plot has {x.name} along x.")
