"""Write grades.csv, details.csv, a feedback page a student and the class summary."""

import contextlib
import csv
import io
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from helpers.errors import KitError
from tftkit.checks.report import as_html
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import write_atomically
from tftkit.grading.gradebook.results import Item, NotebookResult, attachments_of, most_in_copy, student_results, totals
from tftkit.notebook_files import in_part
from tftkit.readers.kit_csv import as_text_cell, spreadsheet_encoding

from .summary import Summary
from .typeset import typeset

POINT_COLUMNS = ["auto_points", "auto_max", "manual_points", "manual_max"]
DETAILS_HEADER = ["student", "notebook", *POINT_COLUMNS, "note", "copy_max"]
GRADES_HEADER = ["student", *POINT_COLUMNS, "total", "total_max", "optional_points", "optional_max", "to_mark", "note"]
GRADES_HEADER += ["part_1", "part_2", "copy_max"]
POLL_SECONDS = 1.0

Row = list[str | float]

PAGES = Environment(loader=PackageLoader(__package__), autoescape=True, trim_blocks=True, lstrip_blocks=True)
PAGES.filters |= {"prose": lambda text: Markup(as_html(text)), "points": "{:g}".format, "link": quote}
PAGES.filters["typeset"] = typeset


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


def _without_untouched_optional_work(notebooks: list[NotebookResult]) -> Iterator[tuple[NotebookResult, list[Item]]]:
    for notebook in notebooks:
        items = [item for item in notebook.items if item.touched or (notebook.handed_in and not notebook.optional)]
        has_own_notes = notebook.handed_in and notebook.notes and not notebook.shared_with
        if items or has_own_notes or not notebook.optional:
            yield notebook, items


def feedback_page(course: CourseFolder, student: str, notebooks: list[NotebookResult]) -> str:
    """A student's feedback on these notebooks, as one HTML page that needs no other file."""

    def written_answer(notebook: NotebookResult, item: Item) -> Markup:
        return typeset(item.answer, attachments_of(course, notebook.shared_with or student, notebook.stem, item))

    return PAGES.get_template("feedback.html").render(
        student=student,
        notes=course.upload_notes(student),
        notebooks=_without_untouched_optional_work(notebooks),
        required=totals([n for n in notebooks if not n.optional]),
        most_in_copy=most_in_copy([n for n in notebooks if not n.optional]),
        optional=totals([n for n in notebooks if n.optional]),
        waiting=_waiting(notebooks),
        totals=totals,
        written_answer=written_answer,
    )


def _grades_row(course: CourseFolder, student: str, notebooks: list[NotebookResult]) -> Row:
    required, optional = [n for n in notebooks if not n.optional], [n for n in notebooks if n.optional]
    by_note: dict[str, list[str]] = {}
    for notebook in notebooks:
        if notebook.handed_in or not notebook.optional or _waiting([notebook]):
            for note in notebook.notes:
                by_note.setdefault(note, []).append(notebook.stem)
    notes = [*(f"{', '.join(stems)}: {note}" for note, stems in by_note.items()), *course.upload_notes(student)]
    parts = [totals([n for n in notebooks if in_part(n.stem, part)])[0] for part in (1, 2)]
    points = [*_points(required), *totals(required), *totals(optional)]
    return [student, *points, _waiting(notebooks), "; ".join(notes), *parts, most_in_copy(required)]


def write_reports(course: CourseFolder) -> list[dict[str, str | float]]:
    """Write every report, and return the rows of grades.csv."""
    grades: list[Row] = []
    details: list[Row] = []
    copied: list[tuple[str, NotebookResult]] = []
    summary = Summary()
    for student, notebooks in student_results(course):
        grades.append(_grades_row(course, student, notebooks))
        details += [[student, n.stem, *_points([n]), "; ".join(n.notes), most_in_copy([n])] for n in notebooks]
        copied += [(student, notebook) for notebook in notebooks if notebook.copies]
        summary.add(student, notebooks)
        write_atomically(course.root / "feedback" / f"{student}.html", feedback_page(course, student, notebooks))
    rows = [dict(zip(GRADES_HEADER, row, strict=True)) for row in grades]
    summary_page = PAGES.get_template("summary.html").render(rows=rows, summary=summary)
    write_atomically(course.root / "summary.html", summary_page)
    write_atomically(course.root / "similar-code.html", PAGES.get_template("similar.html").render(copied=copied))
    _write_csv(course.root / "details.csv", DETAILS_HEADER, details)
    _write_csv(course.root / "grades.csv", GRADES_HEADER, grades)
    return rows


@contextlib.contextmanager
def reports_following(course: CourseFolder, report: Callable[[str], None]) -> Iterator[None]:
    """Write the reports whenever the gradebook changes, and once more at the end."""
    gradebook, stopped = course.root / "gradebook.db", threading.Event()

    def follow() -> None:
        written = None
        while not stopped.wait(POLL_SECONDS):
            try:
                if (changed := gradebook.stat().st_mtime_ns) != written:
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
