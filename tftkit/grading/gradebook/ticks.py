"""Which items of a marking guide were ticked for each student. nbgrader's gradebook has no place for them."""

import json
from collections.abc import Sequence
from pathlib import Path

from .course_folder import CourseFolder
from .files import digest, write_atomically
from .questions import Question


def _path(course: CourseFolder, question: Question) -> Path:
    """A changed guide gets a new file, since its items are no longer those that were ticked."""
    return course.root / "ticks" / f"{digest(question.stem, question.name, question.guide)}.json"


def read_ticks(course: CourseFolder, question: Question) -> dict[str, list[float]]:
    try:
        return dict(json.loads(_path(course, question).read_text("utf-8")))
    except (OSError, ValueError):
        return {}


def save_ticks(course: CourseFolder, question: Question, student: str, ticks: Sequence[float]) -> None:
    write_atomically(_path(course, question), json.dumps(read_ticks(course, question) | {student: list(ticks)}))


def ticks_behind(mark: float | None, question: Question, ticks: Sequence[float]) -> tuple[float, ...] | None:
    """The ticks, if they still add up to the mark, which Formgrader may have changed."""
    if mark is None or not ticks or len(ticks) != len(question.points):
        return None
    worth = sum(point.worth * share for point, share in zip(question.points, ticks, strict=True))
    return tuple(ticks) if abs(worth - mark) < 1e-3 else None
