"""The roster, and the secret from which each student's own devices are drawn."""

import csv
import hashlib
import hmac
import io
import os
import re
import secrets
import unicodedata
from pathlib import Path

from helpers.errors import KitError
from tftkit.readers.text import decode, read_bytes

SECRET_FILE = ".course-secret"
SECRET_VARIABLE = "TFTKIT_SECRET"
ID_COLUMNS = ("id", "studentid", "student", "idnumber", "sisuserid", "username")

Roster = dict[str, set[str]]  # a student's id: the other things that their row calls them


def plain(name: str) -> str:
    """For comparing names: no case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name)).casefold()


def name_forms(name: str) -> set[str]:
    """The name, starting from each of its words in turn. Canvas writes "Bo de Vries" as "devriesbo"."""
    words = [plain(word) for word in re.split(r"[\s,_]+", name)]
    return {"".join(words[start:] + words[:start]) for start in range(len(words))} - {""}


def read_roster(path: Path) -> Roster:
    try:
        text = decode(read_bytes(path))
        delimiter = max(",;\t", key=text.count)
        rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter=delimiter)]
    except (KitError, csv.Error) as error:
        raise KitError(f"{path}: {error}") from None
    rows = [row for row in rows if any(row) and not row[0].startswith(("#", "sep="))]
    titles = next((n for n, row in enumerate(rows[:10]) if any(plain(cell) in ID_COLUMNS for cell in row)), 0)
    rows = rows[titles:]
    header = [plain(cell) for cell in rows[0]] if rows else []
    columns = [header.index(name) for name in ID_COLUMNS if name in header]
    if columns:
        column, rows = columns[0], rows[1:]
    elif len(header) > 1:
        raise KitError(f"{path}: no column of student ids; name one 'id'")
    else:
        column = 0  # a bare list of ids
    roster: Roster = {}
    for row in rows:
        student = unicodedata.normalize("NFC", row[column]) if len(row) > column else ""
        if not student or student.startswith(".") or re.search(r"[/\\\x00-\x1f]", student):
            raise KitError(f"{path}: '{student}' (row '{','.join(row)}') cannot be an id, since ids name files")
        if student.casefold() in map(str.casefold, roster):
            raise KitError(f"{path}: the id '{student}' appears twice")
        # A first name and a surname may stand in two columns, in either order.
        pairs = [a + b for a in row for b in row if a != b and not (a + b).isdecimal()]
        roster[student] = {*map(plain, pairs), *(form for cell in row for form in name_forms(cell))} - {""}
    if not roster:
        raise KitError(f"{path}: lists no students")
    return roster


def find_student(roster: Roster, name: str, aliases: tuple[str, ...]) -> str | None:
    """The student whom an upload belongs to. Its name is tried first, then its names and numbers in an LMS."""
    if name in roster:
        return name
    for wanted in (name, *reversed(aliases)):
        for found in (
            [student for student in roster if student.casefold() == wanted.casefold()],
            [student for student, known in roster.items() if aliases and plain(wanted) in known],
        ):
            if len(found) == 1:
                return found[0]
    return None


def course_secret(kit: Path, create: bool) -> str:
    if given := os.environ.get(SECRET_VARIABLE):
        return given
    path = kit / SECRET_FILE
    if not path.exists():
        if not create:
            raise KitError(
                f"{path}: missing. It was made with the roster's handouts; copy it here or set {SECRET_VARIABLE}."
            )
        path.touch(mode=0o600)
        path.write_text(secrets.token_hex(32) + "\n")
    return path.read_text().strip()


def student_seed(secret: str, student: str) -> int:
    return int.from_bytes(hmac.digest(secret.encode(), student.encode(), hashlib.sha256)[:12])
