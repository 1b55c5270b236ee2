"""What a column's name says: its quantity, its unit, and the curve that it belongs to."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from .hints import Hints, StatedBias, stated_biases, unit_scale, units_in
from .text import Cell


def _terminal(letter: str, word: str) -> tuple[str, str]:
    """Patterns for a terminal's voltage and current, on names without case, spaces or punctuation."""
    tag = f"(?:{letter}s?|s{letter}|{word})" if letter == "d" else f"(?:{letter}s?|{word})"
    spelt = f"{word}(?:(?:to)?source)?"
    return f"[vu]{tag}|{spelt}(?:v|volts?|voltage|bias)|voltage{word}", f"i{tag}|{spelt}(?:i|current)|current{word}"


(GATE_V, GATE_I), (DRAIN_V, DRAIN_I) = _terminal("g", "gate"), _terminal("d", "drain")
ROLES = {
    "vgs": GATE_V,
    "vds": DRAIN_V,
    "id": DRAIN_I,
    "ig": f"{GATE_I}|(?:gate)?leakage(?:current)?|gateleak",
    "vs": "vs|vsource|sourcev|sourcevoltage",
    "vb": "vbs?|vsubs?|vbulk|vbody|(?:bulk|body|substrate)v(?:oltage)?",
    "abs": f"abs(?:{DRAIN_I})|(?:{DRAIN_I})abs",
    "v": "v|u|voltage",
    "i": "i|current",
    "sweep": "sweep|curve|label",
    "run": "run|device",
}
CURRENTS = ("id", "ig", "abs", "i")
FROM_SOURCE = re.compile(r"[vu]([gdb]s|sd)|(gate|drain)(to)?source")
CURVE_TAG = re.compile(r"\((\d+|x?m\d+|[jz]\d+)\)")  # Keithley's "DrainI(2)", or the transistor in SPICE's "Id(M1)"
UNIT = r"(?:milli|micro|nano|pico|[kmμunpf])?(?:a|v|amp(?:ere)?s?|volts?)"
UNIT_IN_BRACKETS = r"(.*?)[(\[{](?:in )?([^()\[\]]*)[)\]}]\s*"
UNIT_AT_END = rf"(.+?)(?:[\s_/,]+(?:in )?)({UNIT}(?:/\w+)?)\s*"


@dataclass(frozen=True)
class Column:
    """``role`` is a key of `ROLES`, "gap" for an empty heading, or "" for a column that is not used.

    "unread" is a drain current whose bias is no number, as in "Id (Vd = trailing)".
    """

    role: str = ""
    unit: str = ""
    curve: str = ""  # the n of "DrainI(n)"
    bias: StatedBias | None = None
    name: str = ""  # as the file has it
    from_source: bool = False  # "VGS", and not the terminal's "Vg"
    sign: int = 1  # -1 for "-Id"

    def scale(self, hints: Hints) -> float:
        if self.role not in CURRENTS:
            return self.sign * unit_scale(self.unit or "V", "v")
        hints.used.add("current_unit")
        return self.sign * unit_scale(hints.current_unit or self.unit or "A", "a")


def parse_column(cell: Cell, hints: Hints) -> Column:
    if isinstance(cell, float) or len(cell) > 80:
        return Column()
    if cell == "":
        return Column("gap")
    name = cell.lstrip("#%!/ ").casefold()
    if re.search(r"[√^*]", name):
        return Column()  # computed from a measured column
    name = re.sub(r"\|(\w+)\|", r"abs\1", name)
    bias = next(iter(stated_biases(name, needs_mark=True)), None)
    if bias:
        name = re.sub(r"[(\[]\s*[)\]]|\b(at|for)\b|@", "", name[: bias.span[0]] + name[bias.span[1] :]).strip(" ,_")
    curve = ""
    if found := CURVE_TAG.search(name):
        curve, name = found[1], name.replace(found[0], "")
    sign = -1 if re.match(r"-[a-z]", name) else 1
    name = hints.aliases.get(name.strip(), name)
    readings = [(name, "")]
    found = re.fullmatch(UNIT_IN_BRACKETS, name) or re.fullmatch(UNIT_AT_END, name)
    if found and found[1].strip() != "abs":
        readings.insert(0, (found[1], found[2].strip()))
    for stem, unit in readings:
        plain = re.sub(r"[\W_]", "", stem)
        if not plain and bias:  # a column headed only "VGS = 5 V" holds that curve's current
            return Column("id", unit, curve, bias, cell)
        for role, pattern in ROLES.items():
            if found := re.fullmatch(f"(?:{pattern})(\\d*)", plain):
                return Column(role, unit, curve or found[1], bias, cell, bool(FROM_SOURCE.match(plain)), sign)
    if re.match(rf"(?:{DRAIN_I})[(\[@].*=", re.sub(r"[\s_]", "", name)):
        return Column("unread", name=cell)
    return Column()


def terminal_name(role: str) -> str:
    """Name a voltage against ground, as a source-measure unit forces it: "vgs" gives "vg"."""
    return role[:2]


def parse_header(cells: list[Cell], hints: Hints) -> list[Column] | None:
    """The columns, if this row names at least a voltage and a current."""
    columns = [parse_column(cell, hints) for cell in cells]
    roles = {column.role for column in columns}
    if "id" not in roles:  # fall back on a magnitude, or on a plain "Current"
        stand_in = "abs" if "abs" in roles else "i"
        columns = [replace(column, role="id") if column.role == stand_in else column for column in columns]
    if roles & {"id", "abs", "i"} and roles & {"vgs", "vds", "v"}:
        return columns
    return _biases_as_header(cells, hints)


def _biases_as_header(cells: list[Cell], hints: Hints) -> list[Column] | None:
    """A wide table headed by its held voltages alone: "VDS, 0, 2, 4" or "Vg\\Vd, 0.1 V, 5 V"."""
    swept = parse_column(re.split(r"\\|/(?=[vV][gdGD])", str(cells[0]))[0], hints)
    values = [re.fullmatch(r"([-+]?\d+(?:[.,]\d+)?) ?[vV]?", str(cell)) for cell in cells[1:] if cell != ""]
    if swept.role not in ("vgs", "vds") or len(values) < 2 or not all(values):
        return None
    held = "vds" if swept.role == "vgs" else "vgs"
    voltages = [float(value[1].replace(",", ".")) for value in values if value]
    return [swept, *(Column("id", bias=StatedBias(held, voltage, True, (0, 0))) for voltage in voltages)]


def with_notes(columns: list[Column], notes: list[list[Cell]]) -> list[Column]:
    """Complete the columns from the rows of text beside their names, which may hold a unit or a bias for each."""
    columns = list(columns)
    for cells in notes:
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        aligned = any(texts[1:])  # and not a title, which has only a first cell
        bias = None
        for index, (column, text) in enumerate(zip(columns, texts if aligned else [], strict=False)):
            found = stated_biases(text, needs_mark=True)
            if text:  # an empty cell keeps the bias to its left, as under a merged cell
                bias = found[0] if len(found) == 1 else None
            if column.role == "id" and not column.bias:
                column, bias = replace(column, bias=bias), None
            unit = next(iter(units_in(text, "a" if column.role in CURRENTS else "v")), "")
            columns[index] = replace(column, unit=column.unit or unit)
    return columns


def curves_of(columns: list[Column]) -> list[dict[str, int]]:
    """For each curve, map its quantities to their column numbers. A long table counts as one curve."""
    if sum(column.role == "id" for column in columns) < 2:
        return [{column.role: index for index, column in reversed(list(enumerate(columns)))}]
    curves: list[dict[str, int]] = []
    shared: dict[str, int] = {}
    for _, section in groupby(enumerate(columns), key=lambda item: item[1].role == "gap"):  # tables side by side
        groups: list[dict[str, int]] = [{}]
        numbered: dict[str, dict[str, int]] = {}
        for index, column in section:
            if column.curve:
                numbered.setdefault(column.curve, {}).setdefault(column.role, index)
            elif column.role in ROLES:
                if column.role in groups[-1]:
                    groups.append({})
                groups[-1][column.role] = index
        shared = {role: i for group in groups[::-1] for role, i in group.items() if role not in CURRENTS} or shared
        for group in [*groups, *numbered.values()]:
            if "id" in group:
                bias = columns[group["id"]].bias
                curves.append({role: i for role, i in {**shared, **group}.items() if not (bias and bias.role == role)})
    return curves
