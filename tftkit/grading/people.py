"""Whose uploads these are."""

import contextlib
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from helpers.errors import KitError

from ..authoring.roster import Roster, find_student
from .person import Person, load_people, save_people
from .uploads import Upload, find_uploads


@contextlib.contextmanager
def opened_uploads(
    submissions: Path,
    out: Path,
    roster: Roster | None,
    class_list: Path | None = None,
    *,
    report: Callable[[str], None] = lambda _: None,
) -> Iterator[list[Upload]]:
    """A student each, named as on the roster if there is one."""
    if submissions.resolve().is_relative_to(out.resolve() / "submitted") or out.resolve().is_relative_to(
        submissions.resolve()
    ):
        raise KitError(f"{out}: grading would write among the submissions; choose an --out apart from {submissions}")
    with tempfile.TemporaryDirectory() as scratch:
        uploads: dict[str, Upload] = {}
        for upload in find_uploads(submissions, Path(scratch), report):
            student = find_student(roster or {}, upload.student, upload.aliases) or upload.student
            uploads.setdefault(student, Upload(student)).paths += upload.paths
        for student in roster or {}:
            uploads.setdefault(student, Upload(student))
        yield list(uploads.values())


def remember(out: Path, uploads: Sequence[Upload], stems: Sequence[str]) -> None:
    """Keep who is who for later runs and for `tftkit return`."""
    known = {person.id: person for person in load_people(out)}
    save_people(out, (known | {upload.student: upload.person or Person(upload.student) for upload in uploads}).values())
