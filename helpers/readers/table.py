"""Plain tables, long or wide. The instruments' readers hand their own tables to this one."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from ..device import Sweep
from ..errors import KitError
from ..model import Array
from .columns import Column, curves_of, parse_column, parse_header, with_notes
from .hints import Hints, StatedBias, bias_in_name, stated_biases, swept_by_name, units_in
from .splitting import split_sweeps
from .text import Cell, Row, header_words

OVERFLOW = 1e20  # instruments write 9.91e37, 7e22 or 1e101 for a reading that they could not make
NO_READING = re.compile(r"(?i)|[-+]?(nan|inf\w*)|n/?a|null|none|-+|#.*|ov(er)?fl\w*")
COMMENT = ("#", "%", "!", "//")
HELD = {"vgs": "gate", "vds": "drain"}


class NoTable(KitError):
    """There is nothing here that looks like a curve."""


@dataclass
class _Block:
    """Rows under one header, and the text above them."""

    columns: list[Column]
    remarks: list[str]
    rows: list[Row] = field(default_factory=list)


@dataclass
class Table:
    """The curves of one table, its other text, and anything that was doubtful or left out."""

    sweeps: list[Sweep] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rows: int = 0


def row_text(cells: list[Cell]) -> str:
    return " ".join(f"{cell:.12g}" if isinstance(cell, float) else cell for cell in cells if cell != "")[:500]


def _numbers(cells: list[Cell]) -> int:
    return sum(isinstance(cell, float) for cell in cells)


def _is_data(cells: list[Cell], columns: list[Column]) -> bool:
    if isinstance(cells[0], str) and cells[0].startswith(COMMENT) and not cells[0].upper().startswith(("#REF", "#N/A")):
        return False
    wanted = [cell for cell, column in zip(cells, columns, strict=False) if column.role in ("vgs", "vds", "v", "id")]
    first = next((cell for cell in wanted if cell != ""), "")
    return (
        isinstance(first, float) or _numbers(wanted) > 0 and not re.match(r"[^\W\d]{2}", first) or _numbers(wanted) > 1
    )


def _spaced_header(cells: list[Cell], below: list[Row], hints: Hints) -> list[Column] | None:
    """Names separated by spaces, over as many values with another delimiter."""
    words: list[Cell] = [*header_words(row_text(cells))] if len(cells) == 1 else []
    return parse_header(words, hints) if below and len(words) == _numbers(below[0][1]) > 1 else None


def _blocks(rows: list[Row], hints: Hints, table: Table) -> list[_Block]:
    blocks: list[_Block] = []
    notes: list[list[Cell]] = []  # the rows of text since the last row of data
    for position, (line, cells) in enumerate(rows):
        block = blocks[-1] if blocks else None
        if block and _is_data(cells, block.columns):
            remarks = [row_text(note) for note in notes]
            if not block.rows:
                block.columns = with_notes(block.columns, notes[-4:])
            elif any(stated_biases(remark) for remark in remarks):  # "VGS = 4 V" between two stretches
                blocks.append(block := _Block(block.columns, []))
            block.remarks += remarks
            block.rows.append((line, cells))
            notes = []
        elif columns := parse_header(cells, hints) or _spaced_header(cells, rows[position + 1 : position + 2], hints):
            if block and not block.rows:  # a header of two rows: the upper may have the units
                columns = with_notes(columns, [rows[position - 1][1]])
            blocks.append(_Block(columns, []))
        else:
            notes.append(cells)
            table.remarks.append(row_text(cells))
    return [block for block in blocks if block.rows]


def _headless_block(rows: list[Row], name: str, hints: Hints, table: Table) -> _Block:
    """A table whose columns are named by the user, or, if there are two, by the file's name."""
    data = [row for row in rows if _numbers(row[1]) >= 2 and not str(row[1][0]).startswith(COMMENT)]
    if len(data) < 3:
        raise NoTable("holds no curves: no table of voltages and currents was found, or it is cut off before one")
    table.remarks = [row_text(cells) for line, cells in rows if line < data[0][0]]
    used = [index for index, cell in enumerate(data[-1][1]) if cell != ""]
    if hints.columns:
        columns = [parse_column(column, hints) for column in hints.columns]
        roles = {column.role for column in columns}
        if "id" not in roles or not roles & HELD.keys():
            raise KitError("columns= must name id, and vgs or vds, in the file's order: such as vgs,id")
        if len(columns) > len(data[0][1]):
            raise KitError(f"columns= names {len(columns)} columns, and line {data[0][0]} has {len(data[0][1])}")
    elif len(used) == 2 and swept_by_name(name):
        sizes = np.median([[abs(c) for c in cells if isinstance(c, float)][:2] for _, cells in data], axis=0)
        columns = [Column()] * (used[-1] + 1)
        voltage, current = used if sizes[1] < 0.5 or sizes[0] > 0.5 else used[::-1]
        columns[voltage], columns[current] = Column("v"), Column("id")
    else:
        raise NoTable(
            "holds no curves that can be recognised: no column is named as a gate or drain voltage with a drain "
            'current. If there are any, name the columns in order with columns=, such as columns="vgs,id"'
        )
    above = [cells for line, cells in rows if line < data[0][0]][-4:]
    columns = with_notes(
        columns,
        [[*header_words(row_text(cells))] if len(cells) == 1 else cells for cells in above] if hints.columns else above,
    )
    return _Block(columns, table.remarks, [row for row in rows if row[0] >= data[0][0] and _is_data(row[1], columns)])


def _find_current_unit(block: _Block, hints: Hints, table: Table) -> None:
    """A current without a unit of its own takes one that the text around it names."""
    if hints.current_unit or all(column.unit for column in block.columns if column.role == "id"):
        return
    texts = [*table.remarks, *hints.context.split(" ; ")]
    units = {
        unit
        for text in texts
        if re.search(r"(?i)current|unit|\bi_?d?s?\b|^\W*\w+\W*$", text)
        for unit in units_in(text, "a")
    }
    if len(units) > 1:
        raise KitError(f"its text names the units {' and '.join(sorted(units))}; give the current's with current_unit=")
    for unit in units:
        block.columns = [replace(c, unit=c.unit or unit) if c.role in ("id", "ig") else c for c in block.columns]
        table.warnings.append(f"The current is taken to be in {unit.removesuffix('a')}A, as the file's text suggests.")


def _values(block: _Block, index: int, hints: Hints) -> Array:
    """A column in SI units, with NaN where there is no reading."""
    values = []
    for line, cells in block.rows:
        cell = cells[index] if index < len(cells) else ""
        if isinstance(cell, str):
            if not NO_READING.fullmatch(cell):
                raise KitError(f"line {line}: '{cell[:30]}' is not a number")
            cell = math.nan
        values.append(cell if abs(cell) < OVERFLOW else math.nan)
    return np.array(values) * block.columns[index].scale(hints)


def _check_widths(block: _Block, curves: list[dict[str, int]], headless: bool) -> None:
    line, cells = block.rows[-1]
    needed = 1 + max(index for places in curves for role, index in places.items() if role in ("id", "v", *HELD))
    if len(curves) == 1 and len(cells) < needed:
        raise KitError(f"line {line} has {len(cells)} of {len(block.columns)} values: is the file cut off?")
    for line, cells in [] if headless else block.rows:
        if len(cells) > len(block.columns) and _numbers(cells[len(block.columns) :]):
            raise KitError(
                f"line {line} has more values than the header has names (decimal commas in a comma-separated "
                "file?); if the columns are sound, name them in order with columns="
            )


def _held_values(
    role: str, stated: StatedBias | None, block: _Block, name: str, hints: Hints, current: Array, table: Table
) -> tuple[float, ...]:
    """The held voltage, from the column's name, the user, the text above the table, or the file's name."""
    if stated is None and role in hints.held:
        return hints.held[role]
    for text in (" ; ".join(block.remarks), " ; ".join(table.remarks), hints.context):
        found = {bias.value: bias for bias in stated_biases(text) if bias.role == role}
        if stated is None and len(found) == 1:
            (stated,) = found.values()
    from_name = stated is None
    stated = stated or bias_in_name(name, role)
    if stated is None:
        raise KitError(f"the {HELD[role]} voltage is in neither the file nor its name; give it with {role}=")
    value = stated.value
    if from_name and not stated.signed:
        value = math.copysign(value, current[np.abs(current).argmax()]) + 0.0
        table.warnings.append(f"{role.upper()} = {value:g} V is taken from the file's name, with the current's sign.")
    return (value,)


def _sweeps_of(
    block: _Block, places: dict[str, int], name: str, hints: Hints, table: Table
) -> tuple[list[Sweep], str | None]:
    """The sweeps in one curve's columns, and which of their voltages is still to be filled in."""
    found = {
        role: _values(block, index, hints)
        for role, index in places.items()
        if role in ("v", "id", "ig", "vs", "vb", *HELD)
    }
    bias = block.columns[places["id"]].bias
    if "v" in found and len(found.keys() & HELD.keys()) < 2:
        others = [role for role in HELD if role not in found and not (bias and bias.role == role)]
        by_option = [role for role in HELD if role not in hints.held]
        swept = (
            others[0] if len(others) == 1 else swept_by_name(name) or (by_option[0] if len(by_option) == 1 else None)
        )
        if swept is None:
            raise KitError('it does not say which voltage is swept; give columns="vgs,id" or columns="vds,id"')
        found.setdefault(swept, found["v"])
    needed = np.array([found[role] for role in ("id", *HELD) if role in found])
    if len(needed) < 2:
        raise KitError("a current has no voltage column beside it; name the columns with columns=")
    good = np.isfinite(needed).all(axis=0)
    filled = [places["id"] < len(cells) and cells[places["id"]] != "" for _, cells in block.rows]
    measured = max((row + 1 for row, is_filled in enumerate(filled) if is_filled), default=0)
    if lost := int(np.sum(~good[:measured])):
        table.warnings.append(f"Overflow markers or blanks in place of a reading are left out: {lost}.")
    if not good.any():
        table.warnings.append(f"Column {places['id'] + 1} has no readings.")
        return [], None

    def texts(role: str) -> list[str]:
        return [row_text(cells[places[role] : places[role] + 1]) if role in places else "" for _, cells in block.rows]

    source = np.nan_to_num(found.get("vs", np.full(len(good), hints.source)))
    source = source * (np.abs(source) > 2e-3)  # a grounded source's reading is only noise
    runs = (
        texts("run")
        if "vb" not in found
        else [f"VB={round(v, 2) + 0:g}" for v in np.nan_to_num(found["vb"] - source).tolist()]
    )
    missing = next((role for role in HELD if role not in found), None)
    vgs, vds = (found[role] - source if role in found else np.zeros(len(good)) for role in HELD)
    rows: dict[tuple[str, str], list[int]] = {}
    for row, key in enumerate(zip(runs, texts("sweep"), strict=True)):
        if good[row]:
            rows.setdefault(key, []).append(row)
    sweeps = []
    for (run, label), kept in rows.items():
        if tagged := re.fullmatch(r"\[(.+?)\] ?(.*)", label):  # as `to_kit_csv` writes a run
            run, label = tagged.groups()
        gate_current = found["ig"][kept] if "ig" in found else None
        sweeps += split_sweeps(Sweep(label, vgs[kept], vds[kept], found["id"][kept], gate_current, hints.limit, run))
    return sweeps, missing


def read_table(rows: list[Row], name: str, hints: Hints) -> Table:
    """``name`` is the file's stem, which may hold the kind of curve and its bias."""
    table = Table()
    blocks = [] if hints.columns else _blocks(rows, hints, table)
    headless = not blocks
    for block in blocks or [_headless_block(rows, name, hints, table)]:
        _find_current_unit(block, hints, table)
        curves = curves_of(block.columns)
        _check_widths(block, curves, headless)
        table.rows += len(block.rows)
        unnamed = [places for places in curves if not block.columns[places["id"]].bias]
        for places in curves:
            sweeps, missing = _sweeps_of(block, places, name, hints, table)
            if missing and sweeps:
                stated = block.columns[places["id"]].bias
                stated = stated if stated and stated.role == missing else None
                held = _held_values(missing, stated, block, name, hints, sweeps[0].i_d, table)
                alike = [other for other in unnamed if missing not in other]
                if len(alike) > 1 and places in alike:  # a value for each column
                    held = (held[alike.index(places)],) if len(held) >= len(alike) else ()
                if not held or len(sweeps) % len(held):
                    count = len(alike) if len(alike) > 1 else len(sweeps)
                    raise KitError(
                        f"it has {count} curves; give {missing}= a list with a value for each, in their order"
                    )
                values = np.repeat(held, len(sweeps) // len(held))
                sweeps = [replace(sweep, **{missing: value}) for sweep, value in zip(sweeps, values, strict=True)]
            table.sweeps += sweeps
    if not table.sweeps:
        raise NoTable("holds no curves: its table has no readings")
    return table
