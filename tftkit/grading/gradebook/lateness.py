"""When each notebook was handed in, when it was due, and how late that makes it."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime, time, timedelta

from helpers.errors import KitError
from tftkit.notebook_files import in_part, is_optional

from .course_folder import CourseFolder
from .files import read_json, write_atomically

DAY = timedelta(days=1)


@dataclass(frozen=True)
class HandIn:
    """What Moodle or Canvas told of the upload that holds a notebook."""

    late: bool = False
    submitted: str = ""  # in ISO form, with its offset from UTC
    seconds_late: float | None = None  # after the due time that is set in Moodle
    work: str = ""  # a digest of the answers that were handed in then


@dataclass(frozen=True)
class Deadline:
    due: str = ""  # in ISO form, with its offset from UTC
    percent_per_day: float = 0


def hand_ins_of(course: CourseFolder, student: str) -> dict[str, HandIn]:
    path = course.root / "records" / student / "hand-ins.json"
    return {stem: HandIn(**fields) for stem, fields in read_json(path).items()} if path.exists() else {}


def save_hand_ins(course: CourseFolder, student: str, hand_ins: Mapping[str, HandIn]) -> None:
    stored = {stem: asdict(hand_in) for stem, hand_in in hand_ins.items()}
    write_atomically(course.root / "records" / student / "hand-ins.json", json.dumps(stored))


def part_of(stem: str) -> int:
    return 1 if in_part(stem, 1) else 2


def deadline_of(course: CourseFolder, stem: str) -> Deadline:
    """A notebook that was added to the course later has the deadline of its part."""
    deadlines = course.settings.get("deadlines", {})
    return Deadline(**deadlines.get(stem, deadlines.get(f"part {part_of(stem)}", {})))


def read_due(text: str) -> str:
    """The time given to --due in ISO form, or "" for "none". Without an offset it is this computer's local time."""
    text = text.strip()
    if text.lower() == "none":
        return ""
    try:
        if len(text) <= len("2027-03-01"):
            due = datetime.combine(date.fromisoformat(text), time(23, 59, 59))
        else:
            due = datetime.fromisoformat(text)
        return (due if due.tzinfo else due.astimezone()).isoformat()
    except (ValueError, OverflowError, OSError):
        examples = "'2027-03-01 17:00', '2027-03-01 17:00+01:00', '2027-03-01' or 'none'"
        raise KitError(f"--due: '{text}' is not a time such as {examples}") from None


def set_deadline(course: CourseFolder, stems: Sequence[str], due: str | None, percent_per_day: float | None) -> None:
    """Remember the deadline of these notebooks. None keeps what is stored; a ``due`` of "" removes both values."""
    if due is None and percent_per_day is None:
        return
    deadlines = course.settings.setdefault("deadlines", {})
    for stem in stems:
        if is_optional(stem):
            continue
        before = Deadline() if due == "" else deadline_of(course, stem)
        percent = before.percent_per_day if percent_per_day is None else percent_per_day
        deadlines[stem] = asdict(Deadline(due or before.due, percent))
    for part in (1, 2):
        whole = [stem for stem in course.releases if in_part(stem, part)]
        if whole and set(whole) <= set(stems):
            deadlines[f"part {part}"] = deadlines[whole[-1]]
    course.save_settings()


def delay(hand_in: HandIn, deadline: Deadline) -> timedelta | None:
    """How late the work is: zero if nothing says that it is late, and None if it is late by an unknown time."""
    if deadline.due and hand_in.submitted:
        return max(datetime.fromisoformat(hand_in.submitted) - datetime.fromisoformat(deadline.due), timedelta())
    if hand_in.seconds_late:
        return timedelta(seconds=hand_in.seconds_late)
    return None if hand_in.late else timedelta()


def started_days(late_by: timedelta) -> int:
    return math.ceil(late_by / DAY)


def counted(number: float, unit: str) -> str:
    return f"{number:g} {unit}" if number == 1 else f"{number:g} {unit}s"


def in_words(late_by: timedelta) -> str:
    """Such as "1 day 3 hours". A started minute counts."""
    days, minutes = divmod(math.ceil(late_by / timedelta(minutes=1)), 24 * 60)
    amounts = {"day": days, "hour": minutes // 60, "minute": minutes % 60}
    return " ".join(counted(number, unit) for unit, number in amounts.items() if number)
