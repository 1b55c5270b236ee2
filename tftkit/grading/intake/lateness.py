"""When each upload was handed in, and whether it was late.

The dates inside a bulk download are never used. Both systems stamp a file when they pack the zip, and the dates
inside a student's own zip come from that student's clock.

Moodle's worksheet gives a status and a time without seconds. The status has two units at most, so 2 days and 40
minutes is "2 days"; with --due the time is used instead. If its words are unknown, the work is late by an unknown time.
A worksheet of another assignment is not used, but for a group's upload that cannot be detected.
"""

import re
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from .class_list import ClassList
from .moodle_times import CLOCK, YEAR, read_date, read_duration
from .uploads import CANVAS, MOODLE, TIMESTAMP, Upload, attachment_number, lms_name

NOT_LATE = re.compile(r"(?i)\b(?:early|overdue)\b")


@dataclass(frozen=True)
class MoodleRow:
    """The cells of a student's row of the worksheet that tell of time."""

    number: str
    status: str
    modified: str


def moodle_row(listed: ClassList, place: int) -> MoodleRow | None:
    """None for another kind of list, and for a row without a submission, where a length of time means "overdue"."""
    if listed.modified is None:
        return None
    cells = listed.sheet.rows[place]
    status = "" if listed.status is None else cells[listed.status]
    row = MoodleRow(listed.people[place].moodle[0], status, cells[listed.modified])
    return row if re.search(r"\d", row.modified) else None


def fill_in_lateness(uploads: Mapping[str, Upload], rows: Mapping[str, MoodleRow]) -> None:
    """Set each upload's time and lateness. ``rows`` are by student. A group's members all get the same."""
    for upload in uploads.values():
        if not upload.paths:
            continue
        sharing = [other for other in uploads.values() if other.shared_with == upload.student]
        upload.late = _late_in_canvas(upload.paths)
        _read_timestamp(upload)
        own_rows = [rows[member.student] for member in (upload, *sharing) if member.student in rows]
        if own_rows and not _is_of_another_assignment(upload, rows.get(upload.student)):
            _read_worksheet(upload, own_rows)
        for member in sharing:
            member.late, member.submitted, member.late_by = upload.late, upload.submitted, upload.late_by


def _late_in_canvas(paths: Sequence[Path]) -> bool:
    """Of several files, the newest decides, since it is the one that is graded."""
    found = lms_name(max(paths, key=attachment_number))
    return bool(found and found.re is CANVAS and found["late"])


def _is_of_another_assignment(upload: Upload, row: MoodleRow | None) -> bool:
    """Moodle numbers a student anew in each assignment. A group's folder has a number of its own."""
    if row is None or (upload.person and upload.person.lead):
        return False
    numbers = {found["number"] for path in upload.paths if (found := lms_name(path)) and found.re is MOODLE}
    if not numbers or row.number in numbers:
        return False
    upload.notes.append("the worksheet and this upload are of different assignments, so lateness was not read")
    return True


def _read_worksheet(upload: Upload, rows: Sequence[MoodleRow]) -> None:
    """An extension is one student's in Moodle. In a group it counts for all, so the least late row is taken."""
    readings = [_reading(row) for row in rows]
    least_late = min(readings, key=lambda read: (read.late, timedelta.max if read.late_by is None else read.late_by))
    upload.late, upload.submitted, upload.late_by = least_late.late, least_late.submitted, least_late.late_by


@dataclass(frozen=True)
class _Reading:
    late: bool
    submitted: datetime | None
    late_by: timedelta | None


def _reading(row: MoodleRow) -> _Reading:
    """Read "Submitted for grading - 2 days late - Graded - Extension granted until: …" by its shape.

    In every language, lateness is the second part, and an extension is the only part with a date. Moodle counts
    lateness from the extension. The time is then left out, so that it is never compared with the class's due time.
    """
    submitted, languages = read_date(row.modified)
    remarks = row.status.split(" - ")[1:]
    extensions = [remark for remark in remarks if CLOCK.search(remark) or YEAR.search(remark)]
    if extensions:
        submitted = None
    second = remarks[0] if remarks else ""
    if re.search(r"\d", second) and second not in extensions and not NOT_LATE.search(second):
        return _Reading(True, submitted, read_duration(second, languages))
    return _Reading(False, submitted, timedelta(0) if extensions else None)


def _read_timestamp(upload: Upload) -> None:
    """nbgrader's `collect` writes STUDENT/ASSIGNMENT/timestamp.txt. In an LMS's download the student wrote it."""
    folders = [path for path in upload.paths if path.is_dir() and not lms_name(path)]
    files = [file for folder in folders for place in ("", "*/") for file in folder.glob(place + TIMESTAMP)]
    times = [_timestamp(file) for file in files]
    if None in times:
        upload.notes.append(f"{TIMESTAMP} holds no time that can be read, such as 2026-03-02 14:05:00 UTC")
    else:
        upload.submitted = max(filter(None, times), default=None)


def _timestamp(file: Path) -> datetime | None:
    """As in nbgrader, a time without a zone is in UTC."""
    try:
        if file.is_symlink() or not file.is_file() or file.stat().st_size > 200:
            return None
        text = file.read_text("utf-8-sig").strip()
        named_zone = re.fullmatch(r"(.+) ([A-Za-z][\w/+-]*)", text)
        found = datetime.fromisoformat(named_zone[1] if named_zone else text)
        if found.tzinfo:
            return found
        zone = named_zone[2] if named_zone else "UTC"
        if zone == "UTC":
            return found.replace(tzinfo=UTC)
        return found.astimezone() if zone in time.tzname else found.replace(tzinfo=ZoneInfo(zone))
    except (OSError, ValueError, KeyError):
        return None
