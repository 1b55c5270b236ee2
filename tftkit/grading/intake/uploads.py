"""Find each student's upload in a folder, a zip, or an LMS's bulk download."""

import os
import re
import shutil
import unicodedata
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from helpers.errors import KitError

from .person import Person
from .zips import MB, ZIP_ERRORS, checked_members, is_litter

MOST_BULK = 5000 * MB
OTHER_ARCHIVES = (".7z", ".rar", ".gz", ".tgz", ".tar")  # recognised as a student's upload, but not read
NOTEBOOKS = (".ipynb", ".ipynb.json", ".ipynb.txt")  # browsers add the last two
TIMESTAMP = "timestamp.txt"  # in which nbgrader keeps the time of a submission

MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<number>\d+))?_assignsubmission_")  # no number: the default group
NAME_LETTER = r"[\w\x80-\U0010ffff]"  # Canvas keeps combining marks in a name, and Python's \w leaves them out
CANVAS = re.compile(  # name_[LATE_]user_attachment_file; in anonymous grading, anon_… stands for name and user
    rf"(?:(?=(?:LATE_)?anon_)|(?P<name>{NAME_LETTER}+?)_)(?P<late>LATE_|late_)?(?P<number>\d+|anon_[^\W_]+)"
    r"_(?:(?P<attachment>\d+)_.|(?:text|link)\.html$)"
)


@dataclass
class Upload:
    """One student's files and folders. ``aliases`` are their number and name in the LMS, if it came from one."""

    student: str
    aliases: tuple[str, ...] = ()
    paths: list[Path] = field(default_factory=list)
    shared_with: str = ""  # the member of the student's group who has the group's paths
    notes: list[str] = field(default_factory=list)
    person: Person | None = None  # what `people.remember` stores
    attachments: dict[str, int] = field(default_factory=dict)  # Canvas's numbers, by the number of a notebook
    late: bool = False  # whether Moodle or Canvas calls the work late
    submitted: datetime | None = None  # with a time zone; None if it is not known, or Moodle gave an extension
    late_by: timedelta | None = None  # as Moodle's worksheet states it; zero for work within an extension


def _unpack_bulk(path: Path, target: Path) -> Path:
    try:
        with zipfile.ZipFile(path) as archive:
            target.mkdir(parents=True)
            for name, member in checked_members(archive, MOST_BULK):
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as source, open(target / name, "wb") as copy:
                    shutil.copyfileobj(source, copy)
    except ZIP_ERRORS as error:
        raise KitError(f"{path}: zip refused: {error}") from None
    return target


def _is_bulk_download(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not is_litter(name)]
    except ZIP_ERRORS:
        return False
    return bool(names) and all(MOODLE.match(name) or ("/" not in name and CANVAS.match(name)) for name in names)


def find_uploads(submissions: Path, scratch: Path, report: Callable[[str], None] = lambda _: None) -> list[Upload]:
    """Bulk downloads are unpacked into ``scratch``; the students' own zips are only ever read in memory."""
    if not submissions.exists():
        raise KitError(f"{submissions}: no such folder or zip")
    folder = submissions if submissions.is_dir() else _unpack_bulk(submissions, scratch / "all")
    entries = _visible(folder)
    if len(entries) == 1 and entries[0].is_dir() and folder != submissions and entries[0].name == submissions.stem:
        entries = _visible(entries[0])  # a folder of submissions, zipped by hand
    if any(re.match(r"\d\d_[a-z_]+\.ipynb$", entry.name) for entry in entries):
        raise KitError(f"{submissions}: holds notebooks; it should hold a folder or a zip for each student")
    uploads: dict[str, Upload] = {}
    for number, entry in enumerate(entries):
        from_lms = MOODLE.match(entry.name) or CANVAS.match(entry.name)
        paths = [entry]
        if not from_lms and entry.suffix.lower() == ".zip" and _is_bulk_download(entry):
            paths = _visible(_unpack_bulk(entry, scratch / str(number)))
        for path in paths:
            if upload := _owner(path):
                uploads.setdefault(upload.student, upload).paths.append(path)
            else:
                report(f"{file_name(path)} was not used: it is not a student's folder, zip or notebook")
    if not uploads:
        raise KitError(f"{submissions}: holds no folder or zip of a student")
    return sorted(uploads.values(), key=lambda upload: upload.student)


def _visible(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not is_litter(path.name)]


def file_name(path: Path) -> str:
    return unicodedata.normalize("NFC", os.fsencode(path.name).decode(errors="replace"))


def lms_name(path: Path) -> re.Match[str] | None:
    """The parts of a name that Moodle or Canvas gave; the match's ``re`` tells which of them."""
    return MOODLE.match(file_name(path)) or (CANVAS.match(file_name(path)) if path.is_file() else None)


def attachment_number(path: Path) -> int:
    """The number that Canvas gave this file, which is higher for a later file. It is 0 for any other file."""
    found = lms_name(path)
    return int(found.groupdict().get("attachment") or 0) if found else 0


def _owner(path: Path) -> Upload | None:
    name = file_name(path)
    if found := lms_name(path):
        aliases = tuple(filter(None, (found["number"], found["name"])))
        return Upload("_".join(reversed(aliases)), aliases)
    if path.is_dir():
        return Upload(name)
    is_work = name.lower().endswith((".zip", *NOTEBOOKS, *OTHER_ARCHIVES))
    return Upload(re.sub(r"(?i)(\.tar|\.ipynb)?\.\w+$", "", name)) if is_work else None
