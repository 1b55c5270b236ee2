"""Find the tables among a file's rows: which rows are data, and what their columns are."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from helpers.errors import KitError
from tftkit.option_names import option

from .columns import SWEPT, Column, parse_column, parse_header, with_notes
from .hints import Hints, stated_biases, swept_by_name
from .scans import Scan
from .status import without_lone_letters
from .text import Cell, NoTable, Row, as_quantity, count_numbers, header_words, row_text

COMMENT = ("#", "%", "!", "//")
ERROR_CELLS = ("#REF", "#N/A", "#DIV/0", "#VALUE!", "#NUM!", "#NAME?", "#NULL!")  # from a spreadsheet; not comments
NEEDED = (*SWEPT, "v", "id")  # the columns that make a curve
CLOCK = re.compile(r"\d\d?:\d\d")


@dataclass
class Block:
    """Rows under one header, and the text above them. ``headed`` is false if the file does not name the columns."""

    columns: list[Column]
    headed: bool = True
    remarks: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)  # by a row's line: the text just above it

    def cells(self, index: int) -> list[Cell]:
        """One column, with "" where a row is too short."""
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def scans(self, numbered_in: int | None) -> list[Scan]:
        """Each row's scan. One starts after text or an empty line, or where the column ``numbered_in`` changes."""
        lines = [line for line, _ in self.rows]
        spacing = min(np.diff(lines), default=1)  # some files have an empty line after every row
        if numbered_in is not None:
            return [Scan(lines[0], row_text([self.columns[numbered_in].name, n])) for n in self.cells(numbered_in)]
        scans: list[Scan] = []
        for row, line in enumerate(lines):
            is_new = row == 0 or line - lines[row - 1] > spacing
            scans.append(Scan(line, self.titles.get(line, "")) if is_new else scans[-1])
        return scans


def find_blocks(rows: list[Row], name: str, hints: Hints) -> tuple[list[Block], list[str]]:
    """The blocks, and the text of every row that is neither header nor data."""
    if not hints.columns:
        blocks, remarks = _walk(rows, hints)
        if blocks:
            return blocks, remarks
    numeric = [row for row in rows if count_numbers(row[1]) >= 2 and not str(row[1][0]).startswith(COMMENT)]
    if len(numeric) < 3:
        raise NoTable("holds no curves: no table of voltages and currents was found, or it is cut off before one")
    columns = _named_by_user(numeric[0], hints) if hints.columns else _named_by_size(numeric, name)
    above = [cells for line, cells in rows if line < numeric[0][0]]
    notes: list[list[Cell]] = [
        [*header_words(row_text(cells))] if len(cells) == 1 and hints.columns else cells for cells in above[-4:]
    ]
    first = Block(with_notes(columns, notes), headed=False, remarks=[row_text(cells) for cells in above])
    blocks, remarks = _walk(rows[len(above) :], hints, first)
    return blocks, [*map(row_text, above), *remarks]


def _walk(rows: list[Row], hints: Hints, unheaded: Block | None = None) -> tuple[list[Block], list[str]]:
    """A block starts at each header, and at each line such as "VGS = 4 V" between two stretches of data."""
    blocks = [unheaded] if unheaded else []
    remarks: list[str] = []
    notes: list[list[Cell]] = []  # the rows of text since the last row of data
    for position, (line, cells) in enumerate(rows):
        block = blocks[-1] if blocks else None
        if block and _is_data(values := _rejoined(cells, len(block.columns)), block):
            texts = [row_text(note) for note in notes]
            if not block.rows:
                block.columns = with_notes(block.columns, notes[-4:])
            elif any(stated_biases(text) for text in texts):
                block = Block(block.columns, block.headed)
                blocks.append(block)
            block.remarks += texts
            block.rows.append((line, values))
            if worded := [text for text in texts if re.search(r"[^\W\d]{3}", text)]:
                block.titles[line] = worded[-1]
            notes = []
        elif not unheaded and (columns := _header(cells, rows[position + 1 : position + 2], hints)):
            if block and not block.rows:  # a header of two rows: the upper may have the units
                columns = with_notes(columns, [rows[position - 1][1]])
            blocks.append(Block(columns))
        else:
            notes.append(cells)
            remarks.append(row_text(cells))
    return [block for block in blocks if block.rows], remarks


def _rejoined(cells: list[Cell], width: int) -> list[Cell]:
    """Spaces may have cut a status letter from its reading, or a time from its date. Then the row is too wide."""
    if len(cells) <= width or str not in map(type, cells):
        return cells
    after_date = [n for n in range(1, len(cells)) if isinstance(cells[n - 1], str) and CLOCK.match(str(cells[n]))]
    rejoined = without_lone_letters([cell for n, cell in enumerate(cells) if n not in after_date])
    return rejoined if len(rejoined) == width else cells


def _is_data(cells: list[Cell], block: Block) -> bool:
    if isinstance(cells[0], str) and cells[0].startswith(COMMENT) and not cells[0].upper().startswith(ERROR_CELLS):
        return False
    wanted = [cell for cell, column in zip(cells, block.columns, strict=False) if column.role in NEEDED]
    first = next((cell for cell in wanted if cell != ""), "")
    starts_with_word = isinstance(first, str) and re.match(r"[^\W\d]{2}|[=*]{2}|--+ ?[^\W\d]", row_text(wanted))
    if count_numbers(wanted) >= (2 if starts_with_word else 1):
        return True
    readings = [as_quantity(cell) for cell in wanted]
    if block.rows and {"A", "V"} <= {getattr(reading, "unit", "") for reading in readings}:
        return True
    all_readings = count_numbers(readings) == len(wanted) > 1
    return all_readings and not parse_header(cells, Hints())  # "V1, I1" is a header


def _header(cells: list[Cell], below: list[Row], hints: Hints) -> list[Column] | None:
    """Parse a header. Its names may be separated by spaces even if the values below use another delimiter."""
    if columns := parse_header(cells, hints):
        return columns
    words: list[Cell] = [*header_words(row_text(cells))] if len(cells) == 1 else []
    return parse_header(words, hints) if below and len(words) == count_numbers(below[0][1]) > 1 else None


def fill_down(block: Block) -> list[str]:
    """Copy a bias or a label that is given once for each curve into the rows below it. Return warnings."""
    warnings = []
    for index, column in enumerate(block.columns):
        is_voltage = column.role in (*SWEPT, "vs", "vb")
        if not is_voltage and column.role not in ("sweep", "run", "scan"):
            continue
        cells = block.cells(index)
        given = [row for row, cell in enumerate(cells) if cell != ""]
        if not 0 < len(given) <= len(cells) / 3 or 1 in np.diff(given) or (given[0] > 0 and not is_voltage):
            continue
        if given[0] > 0 and len({cells[row] for row in given}) > 1:
            raise KitError(
                f"'{column.name}' is given in few rows, and not in the first (line {block.rows[0][0]}), so it is "
                "unclear which rows each value is for; put it in the first row of each curve"
            )
        value = cells[given[0]]
        for row, (line, old) in enumerate(block.rows):
            value = value if cells[row] == "" else cells[row]
            if index <= len(old):
                block.rows[row] = line, [*old[:index], value, *old[index + 1 :]]
        if is_voltage:
            warnings.append(f"'{column.name}' is blank in most rows. Each value is taken to hold until the next.")
    return warnings


def _named_by_user(first: Row, hints: Hints) -> list[Column]:
    # Whoever names a source column beside "vgs" wants it subtracted.
    columns = [replace(parse_column(column, hints), from_source=False) for column in hints.columns]
    roles = {column.role for column in columns}
    if "id" not in roles or roles.isdisjoint(SWEPT):
        raise KitError(f"{option('columns')} must name id, and vgs or vds, in the file's order: such as vgs,id")
    if len(columns) > len(first[1]):
        raise KitError(f"{option('columns')} names {len(columns)} columns, and line {first[0]} has {len(first[1])}")
    hints.used.add("columns")
    return columns


def _named_by_size(rows: list[Row], name: str) -> list[Column]:
    """Two columns, in a file whose name tells the kind of curve: the current is the small one."""
    filled = [index for index, cell in enumerate(rows[-1][1]) if cell != ""]
    if len(filled) != 2 or not swept_by_name(name):
        raise NoTable(
            "holds no curves that can be recognised: no column is named as a gate or drain voltage with a drain "
            f"current. If there are any, name the columns in order, such as {option('columns', 'vgs,id')}"
        )
    left, right = np.median([[abs(c) for c in cells if isinstance(c, float)][:2] for _, cells in rows], axis=0)
    voltage, current = filled if right < 0.5 or left > 0.5 else filled[::-1]
    columns = [Column()] * (filled[-1] + 1)
    columns[voltage], columns[current] = Column("v"), Column("id")
    return columns
