"""Read the people of a plain list, of Moodle's grading worksheet or of Canvas's gradebook export.

Moodle and Canvas translate their headers, so their sheets are also recognised by their shape.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from helpers.errors import KitError
from tftkit.authoring.roster import ID_COLUMNS, plain

from .moodle_times import CLOCK, YEAR, read_duration
from .person import Person
from .sheet import Sheet


def _words(text: str) -> list[str]:
    return [plain(word) for word in text.split()]


IDS = [name for name in ID_COLUMNS if name != "student"] + _words(
    "studentnumber studentno userid login loginid sisloginid matrikelnummer matricula matricule número nº "
    "IDNummer númerodeID númerodeidentificação numérodidentification"
)
GROUPS = _words(
    "group groups groupname team teamname pair grupo gruppe groupe gruppo groep grupp grupa grup skupina csoport ryhmä "
    "équipe equipo equipa binôme ομάδα группа група קבוצה المجموعة グループ 小组 分组 群組 그룹 모둠 nhóm kelompok"
)
FULL_NAMES = _words(
    "name fullname student studentname nome nombre nom naam namn navn nomecompleto nombrecompleto nomcomplet "
    "vollständigername фио имя 姓名 氏名 이름"
)
NAME_PARTS = _words(
    "firstname givenname forename first vorname prénom voornaam imię lastname surname familyname last nachname "
    "apellido apellidos apelido sobrenome cognome achternaam nazwisko nomdefamille фамилия"
)
STATUSES = _words(
    "status estado estat statut stato stav durum tila статус состояние κατάσταση 状态 狀態 ステータス 상태"
)
CANVAS_IDS = ("canvasuserid", "canvasid")
CANVAS_IDENTITY = (
    *("Student", "LastName", "FirstName", "ID"),
    *("SIS User ID", "SIS Login ID", "Integration ID", "Root Account", "Section"),
)
NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
PARTICIPANT = re.compile(r"(\D+?) ?(\d+)")
ASSIGNMENT = re.compile(r"(.*?) ?\((\d+)\)")


@dataclass
class ClassList:
    """``people`` are by their row of ``sheet``. ``maxima`` has each column that takes marks, and its maximum."""

    sheet: Sheet
    system: str  # "Moodle", "Canvas", or "" for a plain list
    people: dict[int, Person] = field(default_factory=dict)
    maxima: dict[int, str] = field(default_factory=dict)
    has_groups: bool = False
    status: int | None = None  # Moodle's column of the submission's status
    modified: int | None = None  # Moodle's column "Last modified (submission)"
    identity: list[int] = field(default_factory=list)  # Canvas's columns that say who a student is
    headings: list[int] = field(default_factory=list)  # Canvas's rows that are no student's


def read_class_list(path: Path, names: Collection[str] = ()) -> ClassList:
    """Read a class list. Known ``names`` help to find its encoding, and a column of groups with an unknown title."""
    sheet = Sheet(path, names)
    listed = _moodle(sheet, names) or _canvas(sheet) or _plain(sheet, names)
    if not listed.people:
        raise KitError(f"{path}: lists no students")
    seen = set()
    for person in listed.people.values():
        person.id = re.sub(r"^\.|[/\\\x00-\x1f]", "-", unicodedata.normalize("NFC", person.id))  # ids name files
        if person.id.casefold() in seen:
            raise KitError(f"{path}: '{person.id}' appears twice; give each student one row, and their own 'id'")
        seen.add(person.id.casefold())
    return listed


def _titled(header: list[str], titles: Iterable[str]) -> list[int]:
    """The columns with one of these titles, in the titles' order."""
    found = [plain(cell) for cell in header]
    return list(dict.fromkeys(found.index(title) for title in titles if title in found))


def _group_column(header: list[str], rows: list[list[str]], others: Iterable[int], names: Collection[str]) -> list[int]:
    uploaded = {plain(name) for name in names} - {""}
    named_by_uploads = [column for column in others if any(plain(row[column]) in uploaded for row in rows)]
    return (_titled(header, GROUPS) or named_by_uploads)[:1]


def _cell(row: list[str], columns: list[int]) -> str:
    return next((row[column] for column in columns if row[column].strip("-")), "")


def _keys(row: list[str], ids: list[int], before: int | None = None) -> list[str]:
    addresses = [cell for cell in row[:before] if re.fullmatch(r"\S+@\S+", cell)]
    return list(dict.fromkeys([row[column] for column in ids if row[column].strip("-")] + addresses))


def _moodle_grade(header: list[str], rows: list[list[str]]) -> int | None:
    """The column of the grade. The next column has the same maximum in every row, and the one after it has words."""
    if _titled(header, ["identifier"]) and (found := _titled(header, ["grade"])):
        return found[0]
    for column in range(len(header) - 3, 1, -1):
        grades, maxima, after = ({row[column + step] for row in rows} for step in range(3))
        if (
            len(maxima) == 1
            and all(NUMBER.fullmatch(cell) for cell in maxima | (grades - {"", "-"}))
            and all(cell and not NUMBER.fullmatch(cell) for cell in after)
        ):
            return column
    return None


def _tells_a_time(status: str) -> bool:
    remarks = status.partition(" - ")[2]
    return bool((CLOCK.search(remarks) and YEAR.search(remarks)) or read_duration(remarks))


def _moodle_status(header: list[str], rows: list[list[str]], others: Iterable[int]) -> int | None:
    """Without a known title, it is the column in which a dash is followed by a length of time or a date."""
    if titled := _titled(header, STATUSES):
        return titled[0]
    return next((column for column in others if any(_tells_a_time(row[column]) for row in rows)), None)


def _moodle_modified(header: list[str], rows: list[list[str]], maximum: int) -> int | None:
    """Without a known title, it is the first column of dates after the maximum, unless that is the grade's date."""
    if titled := _titled(header, ["lastmodifiedsubmission"]):
        return titled[0]
    after = range(maximum + 1, len(header))
    dates = [c for c in after if all(row[c] == "-" or re.search(r"\d{4}.*\d\d", row[c]) for row in rows)]
    return dates[0] if len(dates) > 1 else None


def _moodle(sheet: Sheet, names: Collection[str]) -> ClassList | None:
    header = sheet.rows[0]
    first = (_titled(header, ["identifier"]) or [0])[0]
    found = {place: match for place, row in enumerate(sheet.rows) if (match := PARTICIPANT.fullmatch(row[first]))}
    found.pop(0, None)
    rows = [sheet.rows[place] for place in found]
    words = {match[1] for match in found.values()}
    if len(words) != 1 or len(min(words).encode()) < 4 or (grade := _moodle_grade(header, rows)) is None:
        return None
    group = _group_column(header, rows, range(3, grade), names)
    anonymous = 2 in (grade, *group) or plain(header[1]) == "status"
    name = _titled(header, ["fullname"]) or ([] if anonymous else [1])
    maximum = (_titled(header, ["maximumgrade"]) or [min(grade + 1, len(header) - 1)])[0]
    listed = ClassList(sheet, "Moodle", maxima={grade: rows[0][maximum]}, has_groups=bool(group))
    listed.status = _moodle_status(header, rows, [column for column in range(1, grade) if column not in name + group])
    listed.modified = _moodle_modified(header, rows, maximum)
    ids = _titled(header, IDS)
    for (place, match), row in zip(found.items(), rows, strict=True):
        called, keys = _cell(row, name) or match[1], _keys(row, [column for column in ids if column != first], grade)
        listed.people[place] = Person(f"{called}_{match[2]}", [called], keys, _cell(row, group), moodle=[match[2]])
    return listed


def _canvas(sheet: Sheet) -> ClassList | None:
    header, *rows = sheet.rows
    assignments = [column for column, title in enumerate(header) if column > 2 and ASSIGNMENT.fullmatch(title)]
    if not assignments and not _titled(header, ["sisuserid", "sisloginid"]):
        return None
    places = [*range(1, len(header))[:2], *_titled(header, ["id"])]
    places.sort(key=lambda column: header[column] != "ID")
    numbers = [column for column in places if any(row[column].isdecimal() for row in rows)]
    if not numbers or not (assignments or plain(header[numbers[0]]) == "id"):
        return None
    number, group = numbers[0], _titled(header, GROUPS)
    ids = [column for column, title in enumerate(header) if column > number and re.search(r"\bSIS\b|^id$", title)]
    others = [row for row in rows if not row[number]]  # "Points Possible", and how marks are posted
    maxima = {c: next((row[c] for row in others if NUMBER.fullmatch(row[c])), "") for c in assignments}
    listed = ClassList(sheet, "Canvas", maxima=maxima, has_groups=bool(group))
    listed.headings = [
        0,
        *(place for place, row in enumerate(rows, 1) if not row[number] and not any(row[c] for c in ids)),
    ]
    listed.identity = list(range(min(assignments, default=len(header))))
    if {"ID", "Section"} <= set(header):  # the teacher's own columns, such as "Notes", come before the assignments
        listed.identity = sorted(header.index(title) for title in CANVAS_IDENTITY if title in header)
    for place, row in enumerate(rows, 1):
        sortable = _cell(row, _titled(header, ["student"])) or ", ".join(row[:number])
        name = " ".join(reversed(sortable.split(", ", 1))).strip()
        if row[number].isdecimal() and name != "Test Student":
            canvas = row[number]
            listed.people[place] = Person(f"{name}_{canvas}", [name], _keys(row, ids), _cell(row, group), canvas)
    return listed


def _is_code(cell: str) -> bool:
    return re.search(r"[\d@]", cell) is not None


def _has_header(rows: list[list[str]]) -> bool:
    """Whether the first row has a known title, or a word above a column of numbers or addresses."""
    if _titled(rows[0], [*IDS, *GROUPS, *FULL_NAMES, *NAME_PARTS, "email"]):
        return True
    columns = zip(*rows, strict=True)
    return any(top and not _is_code(top) and rest and all(map(_is_code, rest)) for top, *rest in columns)


def _plain(sheet: Sheet, names: Collection[str]) -> ClassList:
    start = int(_has_header(sheet.rows))
    header = sheet.rows[0] if start else [""] * len(sheet.rows[0])
    rows = sheet.rows[start:]
    ids, canvas, group = _titled(header, IDS), _titled(header, CANVAS_IDS), _titled(header, GROUPS)
    name = sorted(_titled(header, [*FULL_NAMES, *NAME_PARTS]))
    cells = {c: [row[c] for row in rows] for c in range(len(header)) if c not in ids + canvas + group + name}
    unique = [c for c, column in cells.items() if len(set(column)) == len(column) and all(column)]
    ids = ids or [c for c in unique if all(_is_code(cell) and not set(cell) & {" ", "@"} for cell in cells[c])][:1]
    worded = [c for c, column in cells.items() if any(column) and not any(map(_is_code, column))]
    guessed = not name
    name = name or worded[:1]
    group = _group_column(header, rows, [c for c in cells if c not in ids + name + unique], names)
    if guessed and name and name[0] + 1 in set(worded) - set(group):  # a first name and a surname, perhaps
        name.append(name[0] + 1)
    listed = ClassList(sheet, "", has_groups=bool(group))
    for place, row in enumerate(rows, start):
        parts, keys = [row[column] for column in name if row[column]], _keys(row, ids)
        whole = [row[c] for c in name if " " in row[c] and plain(header[c]) not in NAME_PARTS]
        called = list(dict.fromkeys(filter(None, [" ".join(parts), *whole])))
        if not keys + called:
            raise KitError(f"{sheet.path}: the row '{','.join(row)}' has no id, address or name")
        listed.people[place] = Person((keys + called)[0], called, keys, _cell(row, group), _cell(row, canvas))
    return listed
