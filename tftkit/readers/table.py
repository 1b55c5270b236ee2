"""Plain tables, long or wide. The instruments' readers hand their own tables to this one.

`blocks` finds the rows of data and names their columns, this module turns the columns into sweeps,
and `held` adds the voltages that no column has.

A long table has a row for each point. A wide table has a column for each curve: ``DrainI(1)``, ``Id (Vg=5V)``, ``VGS =
5 V``, or bare biases after the swept voltage's name. The biases may also have a row of their own. An empty column
separates two tables.

- A unit may stand in a name, in a row above or below it, or in each cell. A unit that only a title or a settings sheet
  names is applied with a warning.
- A source voltage is subtracted from Vg and Vd, but not from VGS and VDS.
- A second current that repeats the first to 0.1 % of the largest current, apart from sign and unit, is a computed copy
  and is skipped. A current with a bias that is no number (``Vd = trailing``) is left out with a warning.
- A bias or a label that stands only in the first row of each curve holds until the next one. Such a bias gets a
  warning. If the first row has none and there are several, the file is refused.
"""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from helpers.device import Sweep
from helpers.errors import KitError
from helpers.model import Array
from tftkit.option_names import option

from .blocks import NEEDED, Block, fill_down, find_blocks
from .columns import CURRENTS, GATES, curves_of
from .gates import choose_gate
from .held import Curve, fill_held
from .hints import HELD, Hints, swept_by_name, units_in
from .runs import body_run
from .scans import Scan, run_name, with_scans_as_runs
from .splitting import split_sweeps
from .status import SPOILING, status_of, status_warnings
from .text import NoTable, Quantity, Row, TooManyValues, as_quantity, row_text, with_quantities

OVERFLOW = 1e20  # instruments write 9.91e37, 7e22 or 1e101 for a reading that they could not make
NO_READING = re.compile(r"(?i)|[-+]?(nan|inf\w*)|n/?a|null|none|-+|#.*|ov(er)?fl\w*")
DIRECTION = re.compile(r"(?i)(forward|fwd|backward|bwd|back|reverse|rev|return|up|down)( sweep| scan)?")  # no run
GROUNDED = 2e-3  # V; a source that reads less is grounded, and the reading is noise
MEASURED = ("id", "ig", "vs", "vb", "other gate", *HELD)
ROUNDING = 1e-3  # of the largest current: how far a computed copy may be from its original


@dataclass
class CurveTable:
    """The curves of one table, its other text, and anything that was doubtful or left out."""

    sweeps: list[Sweep] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rows: int = 0

    def as_run(self, title: str) -> list[Sweep]:
        """Return the sweeps, with this title before the name of each one's run."""
        return [replace(sweep, run=f"{title} {sweep.run}".strip()) for sweep in self.sweeps]


def read_table(rows: list[Row], name: str, hints: Hints) -> CurveTable:
    """``name`` is the file's stem, which may hold the kind of curve and its bias."""
    blocks, remarks = find_blocks(with_quantities(rows), name, hints)
    table = CurveTable(remarks=remarks, rows=sum(len(block.rows) for block in blocks))
    _find_current_unit(blocks, hints, table)
    curves = []
    for block in blocks:
        table.warnings += [
            f"The column '{column.name}' is left out: "
            + ("its bias is no number." if "=" in column.name else "it may not be a measured drain current.")
            for column in block.columns
            if column.role == "unread"
        ]
        table.warnings += fill_down(block)
        _drop_copies(block, hints)
        layout = curves_of(block.columns)
        _check_widths(block, layout)
        curves += [_read_curve(block, places, name, hints, table) for places in layout]
    table.warnings += fill_held(curves, remarks, name, hints)
    sweeps = [sweep for curve in curves for sweep in curve.sweeps]
    table.sweeps = with_scans_as_runs(sweeps, [scan for curve in curves for scan in curve.scans])
    if not table.sweeps:
        raise NoTable("holds no curves: its table has no readings")
    return table


def _find_current_unit(blocks: list[Block], hints: Hints, table: CurveTable) -> None:
    """A current without a unit of its own takes one that the text around it names."""
    bare = [block for block in blocks if any(column.role == "id" and not column.unit for column in block.columns)]
    if hints.current_unit or not bare:
        return
    texts = [*table.remarks, *hints.context.split(" ; ")]
    about_current = [text for text in texts if re.search(r"(?i)current|unit|\bi_?d?s?\b|^\W*\w+\W*$", text)]
    units = {unit for text in about_current for unit in units_in(text, "a")}
    if len(units) > 1:
        listed = " and ".join(sorted(units))
        raise KitError(f"its text names the units {listed}; give the current's with {option('current_unit')}")
    for unit in units:
        for block in bare:
            block.columns = [replace(c, unit=c.unit or unit) if c.role in ("id", "ig") else c for c in block.columns]
        table.warnings.append(f"The current is taken to be in {unit.removesuffix('a')}A, as the file's text suggests.")


def _letters(block: Block, index: int) -> list[str]:
    """For each row, the status letter that spoils this column's reading, or ""."""
    role, cells = block.columns[index].role, block.cells(index)
    if set(map(type, cells)) == {float}:
        return [""] * len(cells)
    if role == "status":
        return [str(cell) if cell in SPOILING else "" for cell in cells]
    letters = [status_of(cell, line) for (line, _), cell in zip(block.rows, cells, strict=True)]
    in_volts = [getattr(as_quantity(cell), "unit", "") == "V" for cell in cells]
    if role in CURRENTS and sum(in_volts) < len(cells) / 2:  # after a few currents, V is a status and not a unit
        return ["V" if flagged else letter for letter, flagged in zip(letters, in_volts, strict=True)]
    return letters


def _values(block: Block, index: int, hints: Hints) -> Array:
    """A column in SI units, with NaN where there is no reading."""
    column = block.columns[index]
    scale, base = column.scale(hints), "A" if column.role in CURRENTS else "V"
    values = []
    for (line, _), written, letter in zip(block.rows, block.cells(index), _letters(block, index), strict=True):
        cell = as_quantity(written)
        if letter:
            values.append(math.nan)
        elif isinstance(cell, str):
            if not NO_READING.fullmatch(cell):
                raise KitError(f"line {line}: '{cell[:30]}' is not a number")
            values.append(math.nan)
        elif isinstance(cell, Quantity) and cell.unit:
            if cell.unit != base:
                raise KitError(f"line {line}: column {index + 1} should be in {base}, and its value is in {cell.unit}")
            values.append(cell * column.sign if abs(cell) < OVERFLOW else math.nan)
        else:
            values.append(cell * scale if abs(cell) < OVERFLOW else math.nan)
    return np.array(values)


def _drop_copies(block: Block, hints: Hints) -> None:
    """Drop a column that repeats a current, without its sign or in another unit. Keep the one with more detail."""

    def detail(index: int) -> tuple[bool, int]:
        values = _values(block, index, hints)
        return bool(np.any(values < 0)), len(np.unique(values))

    latest: dict[object, int] = {}  # by the curve that the heading names
    for index, column in enumerate(block.columns):
        if column.role != "id":
            continue
        curve = column.run, column.curve, column.bias and column.bias.value
        other = latest.get(curve, index)
        latest[curve] = index
        if block.columns[other].name == column.name:
            continue
        first, second = (np.nan_to_num(np.abs(_values(block, place, hints))) for place in (other, index))
        if np.abs(first - second).max() <= ROUNDING * first.max():
            latest[curve], copy = sorted((other, index), key=detail, reverse=True)
            block.columns = [replace(c, role="") if place == copy else c for place, c in enumerate(block.columns)]


def _check_widths(block: Block, layout: list[dict[str, int]]) -> None:
    line, cells = block.rows[-1]
    if len(layout) == 1 and any(index >= len(cells) for role, index in layout[0].items() if role in NEEDED):
        raise KitError(f"line {line} has {len(cells)} of {len(block.columns)} values: is the file cut off?")
    width, last = len(block.columns), block.columns[-1]
    short = [line for line, cells in block.rows if len(cells) < width]
    always_read = last.role in CURRENTS or "time" in last.name.casefold()
    if len(layout) == 1 and always_read and len(block.rows[0][1]) == width and len(short) > len(block.rows) / 2:
        raise KitError(f"line {short[0]} has fewer values than the first row; fill in the one that is missing")
    for line, cells in block.rows:
        if block.headed and any(isinstance(cell, float) for cell in cells[len(block.columns) :]):
            advice = f"if the columns are right, name them in order with {option('columns')}"
            raise TooManyValues(f"line {line} has more values than the header has names; {advice}", line)


def _read_curve(block: Block, places: dict[str, int], name: str, hints: Hints, table: CurveTable) -> Curve:
    """``places`` tells in which column each of the curve's quantities stands."""
    current = block.columns[places["id"]]
    heading = current.bias
    places, gate_biases = _with_one_gate(block, places, hints, table)
    if "v" in places and not HELD.keys() <= places.keys():
        unknown = [role for role in HELD if role not in places and not (heading and heading.role == role)]
        places = {_swept_role(unknown, name, hints): places["v"], **places}
    if not HELD.keys() & places.keys():
        raise KitError(f"a current has no voltage column beside it; name the columns with {option('columns')}")
    found = {role: _values(block, places[role], hints) for role in MEASURED if role in places}
    good = _complete_rows(block, places, found, table)

    source, recorded = _source_voltage(found.get("vs"), len(good), hints)
    for role in found.keys() & {"vb", *HELD}:
        if not (recorded and block.columns[places[role]].from_source):
            found[role] = found[role] - source
    vgs, vds = (found.get(role, np.zeros(len(good))) for role in HELD)

    missing = [role for role in ("vb", *HELD) if role not in found]
    curve = Curve([], missing, block, heading, float(np.median(source)), run=current.run)
    named = "" if DIRECTION.fullmatch(current.run) else current.run
    scans = block.scans(places.get("scan"))
    for (run, label), kept in _rows_by_label(block, places, found.get("vb"), gate_biases, good).items():
        gate_current = found["ig"][kept] if "ig" in found else None
        points = Sweep(label, vgs[kept], vds[kept], found["id"][kept], gate_current, hints.limit, run)
        start = 0
        for sweep in split_sweeps(replace(points, run=f"{named} {run}".strip())):
            scan = scans[kept[start + len(sweep) // 2]]
            curve.sweeps.append(sweep)
            curve.scans.append(Scan(scan.line, current.title or scan.title))
            start += len(sweep)
    return curve


def _with_one_gate(
    block: Block, places: dict[str, int], hints: Hints, table: CurveTable
) -> tuple[dict[str, int], list[str]]:
    """Put the gate's column at "vgs". Also return, for each row, the bias of a second gate as a run's name."""
    indices = sorted(places[role] for role in GATES if role in places)
    gates = {run_name(re.split(r"[(\[]", block.columns[index].name)[0]): index for index in indices}
    biases = [""] * len(block.rows)
    if len(gates) > 2:
        raise KitError(f"it has three gate voltages; name the columns to read with {option('columns')}")
    if len(gates) < 2:
        return ({**places, "vgs": indices[0]} if gates else places), biases
    voltages = {name: _values(block, index, hints) for name, index in gates.items()}
    gate, other, warnings = choose_gate(voltages, sum(column.role == "id" for column in block.columns))
    table.warnings += warnings
    if other is None:
        return {**places, "vgs": gates[gate]}, biases
    biases = [f"{other}={round(voltage, 2) + 0:g}" for voltage in voltages[other].tolist()]
    return {**places, "vgs": gates[gate], "other gate": gates[other]}, biases


def _swept_role(unknown: list[str], name: str, hints: Hints) -> str:
    """Which voltage a column named only "V" is: the one that is not held."""
    not_given = [role for role in HELD if role not in hints.held]
    if len(unknown) == 1:
        return unknown[0]
    if by_name := swept_by_name(name):
        return by_name
    if len(not_given) == 1:
        return not_given[0]
    transfer, output = option("columns", "vgs,id"), option("columns", "vds,id")
    raise KitError(f"it does not say which voltage is swept; give {transfer} or {output}")


def _complete_rows(block: Block, places: dict[str, int], found: dict[str, Array], table: CurveTable) -> list[bool]:
    """Whether each row has all its readings. Blanks below a column's last current are only a shorter curve."""
    current = places["id"]
    letters = (_letters(block, places[role]) for role in (*found, "status") if role in places)
    flags = [max(row) for row in zip(*letters, strict=True)]
    table.warnings += status_warnings(flags)
    complete = np.all([np.isfinite(found[role]) for role in ("id", "other gate", *HELD) if role in found], axis=0)
    good = [bool(whole) and not flag for whole, flag in zip(complete, flags, strict=True)]
    length = max((row for row, cell in enumerate(block.cells(current), 1) if cell != ""), default=0)
    if lost := sum(not complete[row] and not flags[row] for row in range(length)):
        table.warnings.append(f"Overflow markers or blanks in place of a reading are left out: {lost}.")
    if not any(good):
        table.warnings.append(f"Column {current + 1} has no readings.")
    return good


def _source_voltage(column: Array | None, rows: int, hints: Hints) -> tuple[Array, bool]:
    """The source's voltage in each row, and whether it is the file that gives it."""
    if column is not None and np.any(lifted := np.abs(column) > GROUNDED):
        return np.where(lifted, column, 0.0), True
    if "vs" not in hints.recorded:
        hints.used.add("vs")
    return np.full(rows, hints.source), "vs" in hints.recorded


def _rows_by_label(
    block: Block, places: dict[str, int], body: Array | None, gate_biases: list[str], good: list[bool]
) -> dict[tuple[str, str], list[int]]:
    """The good rows of each (run, label). Each bias of the body or of a second gate is a run."""

    def texts(role: str) -> list[str]:
        return [row_text(cells[places[role] : places[role] + 1]) if role in places else "" for _, cells in block.rows]

    runs = texts("run") if body is None else [body_run(voltage) for voltage in np.nan_to_num(body).tolist()]
    rows: dict[tuple[str, str], list[int]] = {}
    for row, (run, label) in enumerate(zip(runs, texts("sweep"), strict=True)):
        if label.startswith("[") and (tagged := re.fullmatch(r"\[(.+?)\] ?(.*)", label)):  # as `to_kit_csv` writes it
            run, label = tagged.groups()
        if good[row]:
            rows.setdefault((f"{gate_biases[row]} {run}".strip(), label), []).append(row)
    return rows
