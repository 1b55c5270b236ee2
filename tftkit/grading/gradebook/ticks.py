"""Which items of a marking guide were ticked for each student. nbgrader's gradebook has no place for them."""

import contextlib
import json
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path

from helpers.errors import KitError

from .course_folder import CourseFolder
from .files import digest, write_atomically
from .questions import Question, written_questions

LEAST_LIKENESS = 0.5  # the share of its letters that a reworded item has in common with the old one


def _path(course: CourseFolder, question: Question) -> Path:
    """A changed guide gets a new file, since its items may no longer be those that were ticked."""
    return course.root / "ticks" / f"{digest(question.stem, question.name, question.guide)}.json"


def read_ticks(course: CourseFolder, question: Question) -> dict[str, list[float]]:
    try:
        return dict(json.loads(_path(course, question).read_text("utf-8")))
    except (OSError, ValueError):
        return {}


def save_ticks(course: CourseFolder, question: Question, student: str, ticks: Sequence[float]) -> None:
    write_atomically(_path(course, question), json.dumps(read_ticks(course, question) | {student: list(ticks)}))


def has_same_items(old: Question, new: Question) -> bool:
    """Whether a guide was only reworded: each item has its old worth, and is most like the old item in its place."""
    if [point.worth for point in old.points] != [point.worth for point in new.points]:
        return False
    for place, point in enumerate(new.points):
        likeness = [SequenceMatcher(None, before.text, point.text, autojunk=False).ratio() for before in old.points]
        if likeness[place] < max(LEAST_LIKENESS, *likeness):
            return False
    return True


@contextlib.contextmanager
def keeping_ticks(root: Path) -> Iterator[None]:
    """Update the folder's course inside this, and the ticks follow a guide that was only reworded."""
    before = {}
    if (root / "ticks").exists():
        with contextlib.suppress(KitError):  # the update mends a damaged master
            before = {(old.stem, old.name): old for old in written_questions(CourseFolder(root))}
    yield
    if not before:
        return
    course = CourseFolder(root)
    for new in written_questions(course):
        old = before.get((new.stem, new.name))
        if old and old.guide != new.guide and has_same_items(old, new):
            write_atomically(_path(course, new), json.dumps(read_ticks(course, old)))


def ticks_behind(mark: float | None, question: Question, ticks: Sequence[float]) -> tuple[float, ...] | None:
    """The ticks, if they still add up to the mark, which Formgrader may have changed."""
    if mark is None or not ticks or len(ticks) != len(question.points):
        return None
    worth = sum(point.worth * share for point, share in zip(question.points, ticks, strict=True))
    return tuple(ticks) if abs(worth - mark) < 1e-3 else None
