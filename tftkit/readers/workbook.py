"""Workbooks (xls, xlsx, ods): each sheet is a run. A sheet without curves may hold the bias."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

from helpers.device import Device, Sweep
from helpers.errors import KitError

from . import keithley
from .hints import Hints, geometry_in
from .table import read_table
from .text import MOST_BYTES, NoTable, RawFile, Row, as_cell, count_numbers, row_text, with_quantities

SIGNATURES = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")
MOST_SECONDS = 60


def recognises(content: bytes) -> bool:
    return content.startswith(SIGNATURES)


def read(file: RawFile, hints: Hints) -> Device | None:
    return read_workbook(file.content, file.name, hints) if recognises(file.content) else None


def _sheets(content: bytes) -> dict[str, list[Row]]:
    """The parser runs in a process of its own, because a damaged workbook can make it abort."""
    try:
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if sum(member.file_size for member in archive.infolist()) > 4 * MOST_BYTES:
                    raise KitError(f"the workbook unpacks past the size limit of {4 * MOST_BYTES // 10**6} MB")
        program = [sys.executable, "-P", str(Path(__file__).with_name("workbook_cells.py"))]
        printed = subprocess.run(program, input=content, capture_output=True, timeout=MOST_SECONDS, check=True).stdout
    except KitError:
        raise
    except (zipfile.BadZipFile, subprocess.SubprocessError, NotImplementedError, ValueError):
        raise KitError("the workbook is damaged, cut off or protected by a password") from None
    return {
        name: [
            (line, [float(cell) if type(cell) in (int, float) else as_cell(str(cell)) for cell in cells])
            for line, cells in enumerate(rows, 1)
            if any(cell != "" for cell in cells)
        ]
        for name, rows in json.loads(printed).items()
    }


def read_workbook(content: bytes, name: str, hints: Hints) -> Device:
    sheets = _sheets(content)
    settings = keithley.hints_by_sheet(sheets, hints)
    notes = {}  # the text of the sheets that hold no table
    for title, rows in sheets.items():
        if not settings and sum(count_numbers(cells) > 1 for _, cells in with_quantities(rows)) < 3:
            notes[title] = " ; ".join(row_text(cells) for _, cells in rows)
    context = " ; ".join(notes.values())
    sweeps: list[Sweep] = []
    warnings, remarks = [], [context]
    nothing = NoTable("holds no curves: no sheet has a table of voltages and currents")
    for title, rows in sheets.items():
        if title in notes or (settings and title not in settings):
            continue
        try:
            table = read_table(rows, f"{name} {title}", settings.get(title) or replace(hints, context=context))
        except NoTable as error:
            nothing = error
            warnings.append(f"Sheet '{title}' holds no curves{', as after an aborted run' if settings else ''}.")
            continue
        except KitError as error:
            raise KitError(f"sheet '{title}': {error}") from None
        sweeps += table.as_run(title)
        warnings += table.warnings
        remarks += table.remarks
    if not sweeps:
        raise nothing
    geometry = geometry_in(" ; ".join(remarks))
    return Device(name, tuple(sweeps), geometry.get("width"), geometry.get("length"), warnings=tuple(warnings))
