"""Write grades.csv, details.csv, a feedback page a student and the class summary.

An id that a spreadsheet would run as a formula gets a leading apostrophe, and a CSV with accents starts with a
byte-order mark, for Excel. Optional notebooks belong to neither part, and are not in the total.
"""

import contextlib
import csv
import io
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

from helpers.errors import KitError
from tftkit.grading.gradebook.adjustments import ADJUSTMENTS_FILE
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import write_atomically
from tftkit.grading.gradebook.results import NotebookResult, most_in_copy, student_results, totals
from tftkit.grading.gradebook.standing import Standing, standing_of
from tftkit.notebook_files import in_part
from tftkit.readers.kit_csv import as_text_cell, spreadsheet_encoding

from .feedback import FeedbackPages
from .feedback import feedback_page as feedback_page
from .pages import PAGES
from .summary import Summary

POINT_COLUMNS = ["auto_points", "auto_max", "manual_points", "manual_max"]
DETAILS_HEADER = ["student", "notebook", *POINT_COLUMNS, "note", "copy_max"]
GRADES_HEADER = ["student", *POINT_COLUMNS, "total", "total_max", "optional_points", "optional_max", "to_mark", "note"]
GRADES_HEADER += ["part_1", "part_2", "copy_max", "late", "late_penalty", "adjustment"]
POLL_SECONDS = 1.0

Row = list[str | float]


def _points(notebooks: list[NotebookResult]) -> Row:
    return [*totals(notebooks, written=False), *totals(notebooks, written=True)]


def _write_csv(path: Path, header: list[str], rows: list[Row]) -> None:
    out = io.StringIO()
    cells = ([as_text_cell(cell) if isinstance(cell, str) else f"{cell:g}" for cell in row] for row in rows)
    csv.writer(out).writerows([header, *cells])
    text = out.getvalue()
    write_atomically(path, text, spreadsheet_encoding(text))


def _waiting(notebooks: list[NotebookResult]) -> int:
    return sum(item.mark.waiting for notebook in notebooks for item in notebook.items)


def _grades_row(course: CourseFolder, student: str, notebooks: list[NotebookResult], standing: Standing) -> Row:
    """The total is auto_points + manual_points - late_penalty + adjustment, but never below 0."""
    required, optional = [n for n in notebooks if not n.optional], [n for n in notebooks if n.optional]
    by_note: dict[str, list[str]] = {}
    for notebook in notebooks:
        if notebook.handed_in or not notebook.optional or _waiting([notebook]):
            for note in notebook.notes:
                by_note.setdefault(note, []).append(notebook.stem)
    notes = [*(f"{', '.join(stems)}: {note}" for note, stems in by_note.items()), *course.upload_notes(student)]
    parts = [standing_of(course, student, [n for n in notebooks if in_part(n.stem, part)]).total for part in (1, 2)]
    points = [*_points(required), standing.total, standing.most, *totals(optional)]
    adjustment = round(sum(change for change, _ in standing.adjustments), 2)
    changes: Row = [standing.late, standing.late_penalty, adjustment]
    return [student, *points, _waiting(notebooks), "; ".join(notes), *parts, most_in_copy(required), *changes]


def write_reports(course: CourseFolder) -> list[dict[str, str | float]]:
    """Write every report, and return the rows of grades.csv."""
    grades: list[Row] = []
    details: list[Row] = []
    copied: list[tuple[str, NotebookResult]] = []
    summary, feedback = Summary(), FeedbackPages(course)
    for student, notebooks in student_results(course):
        standing = standing_of(course, student, notebooks)
        grades.append(_grades_row(course, student, notebooks, standing))
        details += [[student, n.stem, *_points([n]), "; ".join(n.notes), most_in_copy([n])] for n in notebooks]
        copied += [(student, notebook) for notebook in notebooks if notebook.copies]
        summary.add(student, notebooks, standing)
        for notebook in notebooks:
            if record := course.record(student, notebook.stem):
                summary.add_disagreements(student, notebook, record.disagreements)
        write_atomically(course.root / "feedback" / f"{student}.html", feedback.page(student, notebooks))
    rows = [dict(zip(GRADES_HEADER, row, strict=True)) for row in grades]
    summary_page = PAGES.get_template("summary.html").render(rows=rows, summary=summary)
    write_atomically(course.root / "summary.html", summary_page)
    write_atomically(course.root / "similar-code.html", PAGES.get_template("similar.html").render(copied=copied))
    _write_csv(course.root / "details.csv", DETAILS_HEADER, details)
    _write_csv(course.root / "grades.csv", GRADES_HEADER, grades)
    return rows


@contextlib.contextmanager
def reports_following(course: CourseFolder, report: Callable[[str], None]) -> Iterator[None]:
    """Write the reports whenever the gradebook or the adjustments change, and once more at the end."""
    watched = [course.root / "gradebook.db", course.root / ADJUSTMENTS_FILE]
    stopped = threading.Event()

    def follow() -> None:
        written = None
        while not stopped.wait(POLL_SECONDS):
            try:
                changed = [path.stat().st_mtime_ns for path in watched if path.exists()]
                if changed != written:
                    written = changed
                    write_reports(CourseFolder(course.root).verify())
            except (OSError, KitError) as error:  # such as grades.csv being open in Excel
                report(f"The reports could not be written: {error}")

    follower = threading.Thread(target=follow, daemon=True)
    follower.start()
    try:
        yield
    finally:
        stopped.set()
        follower.join()
        write_reports(CourseFolder(course.root).verify())
