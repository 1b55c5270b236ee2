"""Whose uploads these are."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

from helpers.errors import KitError

from ..authoring.roster import Roster, find_student
from .uploads import Upload, find_uploads


@contextlib.contextmanager
def opened_uploads(submissions: Path, out: Path, roster: Roster | None) -> Iterator[list[Upload]]:
    """A student each, named as on the roster if there is one."""
    if submissions.resolve().is_relative_to(out.resolve() / "submitted") or out.resolve().is_relative_to(
        submissions.resolve()
    ):
        raise KitError(f"{out}: grading would write among the submissions; choose an --out apart from {submissions}")
    with tempfile.TemporaryDirectory() as scratch:
        uploads: dict[str, Upload] = {}
        for upload in find_uploads(submissions, Path(scratch)):
            student = find_student(roster or {}, upload.student, upload.aliases) or upload.student
            uploads.setdefault(student, Upload(student)).paths += upload.paths
        for student in roster or {}:
            uploads.setdefault(student, Upload(student))
        yield list(uploads.values())
