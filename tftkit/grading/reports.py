"""Write grades.csv, details.csv, a feedback page a student and the class summary."""

import csv
import io
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from helpers.readers.kit_csv import as_text_cell, spreadsheet_encoding

from ..checks.report import as_html
from .course_folder import CourseFolder, write_atomically
from .results import NotebookResult, student_results, totals

POINT_COLUMNS = ["auto_points", "auto_max", "manual_points", "manual_max"]
DETAILS_HEADER = ["student", "notebook", *POINT_COLUMNS, "note"]
GRADES_HEADER = ["student", *POINT_COLUMNS, "total", "total_max", "optional_points", "optional_max", "to_mark", "note"]

Row = list[str | float]

PAGES = Environment(loader=PackageLoader(__package__), autoescape=True, trim_blocks=True, lstrip_blocks=True)
PAGES.filters |= {"prose": lambda text: Markup(as_html(text)), "points": "{:g}".format, "link": quote}


@dataclass
class Tally:
    """How the class did on one exercise."""

    stem: str
    title: str
    students: int = 0
    shares: float = 0.0
    slips: Counter[str] = field(default_factory=Counter)

    @property
    def mean(self) -> float:
        return self.shares / self.students


def _points(notebooks: list[NotebookResult]) -> Row:
    return [*totals(notebooks, written=False), *totals(notebooks, written=True)]


def _write_csv(path: Path, header: list[str], rows: list[Row]) -> None:
    out = io.StringIO()
    cells = ([as_text_cell(cell) if isinstance(cell, str) else f"{cell:g}" for cell in row] for row in rows)
    csv.writer(out).writerows([header, *cells])
    text = out.getvalue()
    write_atomically(path, text, spreadsheet_encoding(text))


def feedback_page(course: CourseFolder, student: str, notebooks: list[NotebookResult]) -> str:
    """One HTML file that needs no other, for any of a student's notebooks."""
    return PAGES.get_template("feedback.html").render(
        student=student,
        notebooks=[n for n in notebooks if n.handed_in or not n.optional],
        required=totals([n for n in notebooks if not n.optional]),
        optional=totals([n for n in notebooks if n.optional]),
        waiting=sum(item.mark.waiting for notebook in notebooks for item in notebook.items),
        totals=totals,
    )


def write_reports(course: CourseFolder) -> list[dict[str, str | float]]:
    """Returns the rows of grades.csv."""
    grades: list[Row] = []
    details: list[Row] = []
    tallies: dict[str, Tally] = {}
    copied: list[tuple[str, NotebookResult]] = []
    for student, notebooks in student_results(course):
        required, optional = ([n for n in notebooks if n.optional == wanted] for wanted in (False, True))
        shown = [n for n in notebooks if n.handed_in or not n.optional]
        details += [[student, n.stem, *_points([n]), "; ".join(n.notes)] for n in notebooks]
        copied += [(student, notebook) for notebook in notebooks if notebook.copies]
        by_note: dict[str, list[str]] = {}
        for notebook in shown:
            for note in notebook.notes:
                by_note.setdefault(note, []).append(notebook.stem)
            for item in notebook.items:
                if not item.written and notebook.handed_in:
                    tally = tallies.setdefault(item.name, Tally(notebook.stem, item.title))
                    tally.students += 1
                    tally.shares += item.mark.points / item.most
                    tally.slips.update([item.slip] if item.slip else [])
        notes = "; ".join(f"{', '.join(stems)}: {note}" for note, stems in by_note.items())
        waiting = sum(item.mark.waiting for notebook in notebooks for item in notebook.items)
        grades.append([student, *_points(required), *totals(required), *totals(optional), waiting, notes])
        page = feedback_page(course, student, notebooks)
        write_atomically(course.root / "feedback" / f"{student}.html", page)
    rows = [dict(zip(GRADES_HEADER, row, strict=True)) for row in grades]
    worst = sorted(tallies.items(), key=lambda item: item[1].mean)
    write_atomically(
        course.root / "summary.html", PAGES.get_template("summary.html").render(rows=rows, exercises=worst)
    )
    write_atomically(course.root / "similar-code.html", PAGES.get_template("similar.html").render(copied=copied))
    _write_csv(course.root / "details.csv", DETAILS_HEADER, details)
    _write_csv(course.root / "grades.csv", GRADES_HEADER, grades)
    return rows
