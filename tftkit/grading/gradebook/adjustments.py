"""Read adjustments.csv, the instructor's own list of bonuses and penalties. The kit never changes it.

Its columns are student, points, reason and, if wanted, part. It may be in UTF-8, UTF-16 or the Western Windows
encoding, with commas, semicolons or tabs, and with decimal commas. A student's rows add up. A row without a part
belongs to the part that was graded first, so that no row counts twice when the parts are returned separately.
"""

import contextlib
import csv
import difflib
import io
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from nbgrader import api
from sqlalchemy import select

from helpers.errors import KitError
from tftkit.readers.text import NoTable, as_cell, decode

from .course_folder import CourseFolder

ADJUSTMENTS_FILE = "adjustments.csv"
COLUMNS = ("student", "points", "reason")
MOST_POINTS = 1e6


@dataclass(frozen=True)
class Adjustment:
    student: str
    points: float
    reason: str
    part: int | None  # None if the row names no part


def create_adjustments(root: Path) -> None:
    """Write the header alone, unless the file is there."""
    with contextlib.suppress(FileExistsError), open(root / ADJUSTMENTS_FILE, "x", encoding="utf-8") as file:
        file.write(",".join(COLUMNS) + "\n")


def check_adjustments(root: Path, students: Collection[str]) -> None:
    """Refuse a bad row before grading starts. ``students`` are all who will be in the folder afterwards."""
    _parse(root / ADJUSTMENTS_FILE, _content(root), students)


def adjustments_in(course: CourseFolder) -> list[Adjustment]:
    """The rows as the file has them now. It is parsed again only when it has changed."""
    return _parsed_for(course, _content(course.root))


@lru_cache(maxsize=1)
def _parsed_for(course: CourseFolder, content: bytes) -> list[Adjustment]:
    if not content:
        return []
    with course.gradebook() as gradebook:
        students = set(gradebook.db.scalars(select(api.SubmittedAssignment.student_id)))
    return _parse(course.root / ADJUSTMENTS_FILE, content, students)


def _content(root: Path) -> bytes:
    try:
        return (root / ADJUSTMENTS_FILE).read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise KitError(f"{root / ADJUSTMENTS_FILE}: cannot be read ({error.strerror})") from None


def _parse(path: Path, content: bytes, students: Collection[str]) -> list[Adjustment]:
    try:
        text = decode(content)
    except NoTable:
        raise KitError(f"{path}: is not text; save it as a CSV file") from None
    header_line = next((line for line in text.split("\n") if re.search(r"\w", line)), "")
    delimiter = next((mark for mark in "\t;" if mark in header_line), ",")
    header: list[str] = []
    adjustments = []
    for line, cells in _rows(path, text, delimiter):
        try:
            if header:
                adjustments.append(_adjustment(_by_column(header, cells, delimiter), students))
            else:
                header = _header(cells)
        except KitError as error:
            raise KitError(f"{path}, line {line}: {error}") from None
    return adjustments


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """(line number, cells) for each row that is not blank."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            cells = [" ".join(cell.split()) for cell in row]
            if any(cells) and not cells[0].startswith("sep="):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise KitError(f"{path}, line {line}: a quotation mark is not closed at the end of its cell") from None


def _header(cells: list[str]) -> list[str]:
    # A spreadsheet that expects semicolons keeps the kit's whole header in its first cell.
    names = [name.strip() for name in ",".join(cells).lower().rstrip(",").split(",")]
    for column in COLUMNS:
        if names.count(column) != 1:
            raise KitError(f"the header needs one column '{column}', as in {','.join(COLUMNS)}")
    return names


def _by_column(header: list[str], cells: list[str], delimiter: str) -> dict[str, str]:
    row = dict(zip(header, cells, strict=False))
    if missing := [column for column in COLUMNS if column not in row]:
        raise KitError(f"the column '{missing[0]}' is missing; separate the cells as in the header")
    if further := list(filter(None, cells[len(header) :])):
        if header[-1] != "reason" or row["reason"].isdecimal() or further[-1].isdecimal():
            raise KitError("there are more cells than columns; put quotation marks around a cell with a comma in it")
        row["reason"] = f"{delimiter} ".join([row["reason"], *further])
    return row


def _adjustment(row: dict[str, str], students: Collection[str]) -> Adjustment:
    student, points = _student(row["student"], students), as_cell(row["points"].replace("\N{EN DASH}", "-"))
    if isinstance(points, str) or abs(points) > MOST_POINTS:
        raise KitError(f"the points must be a number such as 2 or -1.5, not '{row['points'][:30]}'")
    part = row.get("part", "")
    if part not in ("", "1", "2"):
        raise KitError(f"the part must be 1, 2 or empty, not '{part[:30]}'")
    return Adjustment(student, points, row["reason"], int(part) if part else None)


def _comparable(student: str) -> str:
    """A spreadsheet drops leading zeros, and grades.csv has an apostrophe before what looks like a formula."""
    return " ".join(unicodedata.normalize("NFC", student).casefold().split()).lstrip("'0")


def _student(written: str, students: Collection[str]) -> str:
    if written in students:
        return written
    if not written:
        raise KitError("the row names no student")
    same = [student for student in students if _comparable(student) == _comparable(written)]
    if len(same) == 1:
        return same[0]
    nearest = difflib.get_close_matches(written, sorted(students), n=1)
    hint = f" (the nearest is '{nearest[0]}')" if nearest else ""
    raise KitError(f"there is no student '{written[:80]}'; use the id in the first column of grades.csv{hint}")
