"""Find the tables among a file's rows: which rows are data, and what their columns are."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from helpers.errors import KitError
from tftkit.option_names import option

from .columns import Column, parse_column, parse_header, with_notes
from .hints import HELD, Hints, stated_biases, swept_by_name
from .text import Cell, NoTable, Row, count_numbers, header_words, row_text

COMMENT = ("#", "%", "!", "//")
ERROR_CELLS = ("#REF", "#N/A", "#DIV/0", "#VALUE!", "#NUM!", "#NAME?", "#NULL!")  # from a spreadsheet; not comments
NEEDED = ("vgs", "vds", "v", "id")  # the columns that make a curve


@dataclass
class Block:
    """Rows under one header, and the text above them. ``headed`` is false if the file does not name the columns."""

    columns: list[Column]
    headed: bool = True
    remarks: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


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
        if block and _is_data(cells, block.columns):
            texts = [row_text(note) for note in notes]
            if not block.rows:
                block.columns = with_notes(block.columns, notes[-4:])
            elif any(stated_biases(text) for text in texts):
                block = Block(block.columns, block.headed)
                blocks.append(block)
            block.remarks += texts
            block.rows.append((line, cells))
            notes = []
        elif not unheaded and (columns := _header(cells, rows[position + 1 : position + 2], hints)):
            if block and not block.rows:  # a header of two rows: the upper may have the units
                columns = with_notes(columns, [rows[position - 1][1]])
            blocks.append(Block(columns))
        else:
            notes.append(cells)
            remarks.append(row_text(cells))
    return [block for block in blocks if block.rows], remarks


def _is_data(cells: list[Cell], columns: list[Column]) -> bool:
    if isinstance(cells[0], str) and cells[0].startswith(COMMENT) and not cells[0].upper().startswith(ERROR_CELLS):
        return False
    wanted = [cell for cell, column in zip(cells, columns, strict=False) if column.role in NEEDED]
    first = next((cell for cell in wanted if cell != ""), "")
    starts_with_word = isinstance(first, str) and re.match(r"[^\W\d]{2}", first)
    return count_numbers(wanted) >= (2 if starts_with_word else 1)


def _header(cells: list[Cell], below: list[Row], hints: Hints) -> list[Column] | None:
    """Parse a header. Its names may be separated by spaces even if the values below use another delimiter."""
    if columns := parse_header(cells, hints):
        return columns
    words: list[Cell] = [*header_words(row_text(cells))] if len(cells) == 1 else []
    return parse_header(words, hints) if below and len(words) == count_numbers(below[0][1]) > 1 else None


def _named_by_user(first: Row, hints: Hints) -> list[Column]:
    # Whoever names a source column beside "vgs" wants it subtracted.
    columns = [replace(parse_column(column, hints), from_source=False) for column in hints.columns]
    roles = {column.role for column in columns}
    if "id" not in roles or not roles & HELD.keys():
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
