"""What a column's name says: its quantity, its unit, and the curve that it belongs to.

Case, spaces and underscores do not matter. A unit may follow the name, as in ``Id (mA)``, ``Id [µA]``, ``Id/uA`` and
``id_nA``. In ``Id(M1)``, M1 names the transistor. A column such as ``-Id`` is negated back. Words such as fit, log and
error show a computed column, which is ignored, as are times and dates.
"""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from .hints import Hints, StatedBias, stated_biases, unit_scale, units_in
from .scans import run_name
from .text import Cell


def _terminal(letter: str, word: str) -> tuple[str, str]:
    """Patterns for a terminal's voltage and current, on names without case, spaces or punctuation."""
    tag = f"(?:{letter}s?|s{letter}|{word})" if letter == "d" else f"(?:{letter}s?|{word})"
    spelt = f"{word}(?:(?:to)?source)?"
    return f"[vu]{tag}|{spelt}(?:v|volts?|voltage|bias)|voltage{word}", f"i{tag}|{spelt}(?:i|current)|current{word}"


(GATE_V, GATE_I), (DRAIN_V, DRAIN_I) = _terminal("g", "gate"), _terminal("d", "drain")
ROLES = {
    "vgs": GATE_V,
    "vtg": "[vu](?:[tf]gs?|(?:top|front)(?:gate)?)|(?:top|front)gate(?:v|voltage|bias)",
    "vbg": "[vu](?:bgs?|(?:back|bot(?:tom)?)(?:gate)?)|(?:back|bottom)gate(?:v|voltage|bias)",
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
    "scan": "(?:scan|cycle|repeat|repetition|iteration|trial)(?:no|number|index)?",
    "status": "status|flag",
}
GATES = ("vgs", "vtg", "vbg")
SWEPT = (*GATES, "vds")
CURRENTS = ("id", "ig", "abs", "i")
FROM_SOURCE = re.compile(r"[vu]([gdb]s|[tfb]gs|sd)|(gate|drain)(to)?source")
CURVE_TAG = re.compile(r"\((\d+|x?m\d+|[jz]\d+)\)")  # Keithley's "DrainI(2)", or the transistor in SPICE's "Id(M1)"
UNIT = r"(?:milli|micro|nano|pico|[kmμunpf])?(?:a|v|amp(?:ere)?s?|volts?)"
UNIT_IN_BRACKETS = r"(.*?)[(\[{](?:in )?([^()\[\]]*)[)\]}]\s*"
UNIT_AT_END = rf"(.+?)(?:[\s_/,]+(?:in )?)({UNIT}(?:/\w+)?)\s*"
UNIT_ANYWHERE = re.compile(
    rf"(?i)[(\[](?:in )?({UNIT}(?:/\w+)?)[)\]]|(?<!\d)(?<!gate)(?<!drain)[ _/]({UNIT}(?:/\w+)?)(?![^ _])"
)
WORD_BREAK = re.compile(r"(?<=[a-zA-Z])(?:-(?=[a-zA-Z])|(?=[A-Z][a-z]{2}))")  # in "Id-after" and "IdAfter"
NO_RUN = re.compile(  # beside a quantity's name, these words mean something other than its readings
    r"(?i)\b(sq\w*|root|log\w*|lg|ln|abs\w*|norm\w*|per|density|ratio|fit\w*|model|smooth\w*|err\w*|st?d|stdev|sigma"
    r"|noise|range|limit|compliance|status|start|stop|step|max|(?<!\d )min|offset)\b"
    r"|^(lot|wafer|die|chip|sample|device|test|run|on|off)$"
)


@dataclass(frozen=True)
class Column:
    """``role`` is a key of `ROLES`, "gap" for an empty heading, or "" for a column that is not used.

    "unread" is a drain current that is left out, such as "Id (Vd = trailing)", whose bias is no number.
    """

    role: str = ""
    unit: str = ""
    curve: str = ""  # the n of "DrainI(n)"
    bias: StatedBias | None = None
    name: str = ""  # as the file has it
    from_source: bool = False  # "VGS", and not the terminal's "Vg"
    sign: int = 1  # -1 for "-Id"
    run: str = ""  # the "After" of "Id After"
    title: str = ""  # its own text in a row above or below the names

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
    return Column(name=cell)


def terminal_name(role: str) -> str:
    """Name a voltage against ground, as a source-measure unit forces it: "vgs" gives "vg"."""
    return role[:2]


def parse_header(cells: list[Cell], hints: Hints) -> list[Column] | None:
    """The columns, if this row names at least a voltage and a current."""
    columns = _with_runs([parse_column(cell, hints) for cell in cells], cells, hints)
    gates = [column for column in columns if column.role == "vgs" and column.curve]
    if len(gates) == 2 and sum(column.role == "id" for column in columns) == 1:  # "Vg1" and "Vg2"
        columns[columns.index(gates[1])] = replace(gates[1], role="vbg")
    roles = {column.role for column in columns}
    if "id" not in roles:  # fall back on a magnitude, or on a plain "Current"
        stand_in = "abs" if "abs" in roles else "i"
        columns = [replace(column, role="id") if column.role == stand_in else column for column in columns]
    if roles & {"id", "abs", "i"} and roles & {*SWEPT, "v"}:
        return columns
    return _biases_as_header(cells, hints)


def _column_of_run(cell: Cell, hints: Hints) -> Column | None:
    """Read a heading such as "Id after (µA)", which has a run's name before or after the quantity's."""
    if isinstance(cell, float) or len(cell) > 80 or re.search(r"[√^*|]", cell):
        return None
    text, bias = cell, next(iter(stated_biases(cell, needs_mark=True)), None)
    if bias:
        text = text[: bias.span[0]] + text[bias.span[1] :]
    unit = ""
    if found := UNIT_ANYWHERE.search(text):
        text, unit = f"{text[: found.start()]} {text[found.end() :]}", (found[1] or found[2]).casefold()
    words = re.findall(r"\(\d+\)|[^\s_:,#()\[\]]+", WORD_BREAK.sub(" ", text))
    for size in range(len(words) - 1, 0, -1):
        for name, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            column, run = parse_column(" ".join(name), hints), run_name(" ".join(rest))
            has_number = any(word[0] in "=+-.0123456789" for word in name[1:])  # it belongs to the run: "Id 100 s"
            if column.role in (*SWEPT, "id", "ig", "vs", "vb") and run and not has_number and "/" not in text:
                return None if NO_RUN.search(run) else replace(column, unit=unit, bias=bias, name=cell, run=run)
    return None


def _with_runs(columns: list[Column], cells: list[Cell], hints: Hints) -> list[Column]:
    """Name the runs in headings such as "Id before". A lone "Id something" is no run, as it may be computed."""
    unknown = [n for n, c in enumerate(columns) if not c.role or (c.unit and not re.fullmatch(UNIT, c.unit))]
    named = {n: column for n in unknown if (column := _column_of_run(cells[n], hints))}
    spelling = {column.run.casefold(): column.run for column in reversed(named.values())}
    named = {n: replace(column, run=spelling[column.run.casefold()]) for n, column in named.items()}
    runs = {column.run for column in named.values() if column.role == "id"}
    has_plain = any(column.role in ("id", "abs", "i") for n, column in enumerate(columns) if n not in named)
    if has_plain or len(runs) < 2:
        runs &= {column.run for column in named.values() if column.role in SWEPT}
    columns = [replace(c, run="unnamed") if runs and c.role == "id" else c for c in columns]
    for n, column in named.items():
        if column.run in runs:
            columns[n] = column
        elif column.role == "id" and has_plain and not columns[n].role:
            columns[n] = Column("unread", name=column.name)
    return columns


def _biases_as_header(cells: list[Cell], hints: Hints) -> list[Column] | None:
    """A wide table headed by its held voltages alone: "VDS, 0, 2, 4" or "Vg\\Vd, 0.1 V, 5 V"."""
    swept = parse_column(re.split(r"\\|/(?=[vV][gdGD])", str(cells[0]))[0], hints)
    values = [re.fullmatch(r"([-+]?\d+(?:[.,]\d+)?) ?[vV]?", str(cell)) for cell in cells[1:] if cell != ""]
    if swept.role not in SWEPT or len(values) < 2 or not all(values):
        return None
    held = "vds" if swept.role in GATES else "vgs"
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
        columns = _with_titles(columns, texts)
    return columns


def _with_titles(columns: list[Column], texts: list[str]) -> list[Column]:
    """Take a row such as "Before, , After" as titles, if it has a different text for each current."""
    currents = [index for index, column in enumerate(columns) if column.role == "id"]
    titles = [text for text in dict.fromkeys(texts) if text and not re.fullmatch(rf"(?i)\W*{UNIT}\W*", text)]
    if len(currents) < 2 or len(titles) != len(currents):
        return columns
    title_at = dict(zip(currents, titles, strict=True))
    return [replace(column, title=title_at.get(index, "")) for index, column in enumerate(columns)]


def curves_of(columns: list[Column]) -> list[dict[str, int]]:
    """For each curve, map its quantities to their column numbers. A long table counts as one curve."""
    curves = []
    for run in dict.fromkeys(column.run for column in columns if column.role == "id"):
        own = {*CURRENTS, *(column.role for column in columns if column.run == run)}
        curves += _curves_of_run([c if c.run == run or not (c.run or c.role in own) else Column() for c in columns])
    return curves


def _curves_of_run(columns: list[Column]) -> list[dict[str, int]]:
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
