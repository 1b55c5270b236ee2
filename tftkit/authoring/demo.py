"""The made-up class of `tftkit demo`: its uploads and its sheet, as Moodle or Canvas would give them."""

import contextlib
import csv
import hashlib
import io
import json
import re
import shutil
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.notebook_files import nbgrader_id, parse_plainly, role

from .guides import SOLUTION_MARK, split_code_guide, split_guide
from .release import student_notebooks
from .staging import read_masters

UPLOADS, GRADED, SHEET = "uploads", "graded", "worksheet.csv"
FINGERPRINT = ".demo"  # tells whether an earlier demo is still as it was made
DUE = datetime(2026, 3, 2, 12, 0)
LABEL = "Model-written for the demo"


@dataclass(frozen=True)
class Student:
    """One entry of solutions/demo.toml."""

    letter: str
    work: str
    notebooks: list[str]
    hours_late: int = 0
    answers: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"Student {self.letter}"

    @property
    def id(self) -> str:
        return f"student-{self.letter.lower()}"

    @property
    def number(self) -> int:
        """The student's number in the LMS: 101 for Student A."""
        return 101 + ord(self.letter) - ord("A")

    @property
    def submitted(self) -> datetime:
        return DUE + timedelta(hours=self.hours_late or -3)


def read_class(kit: Path) -> list[Student]:
    path = kit / "solutions" / "demo.toml"
    try:
        students = [Student(**entry) for entry in tomllib.loads(path.read_text("utf-8"))["students"]]
    except (ValueError, KeyError, TypeError) as error:
        raise KitError(f"{path}: not a list of the demo's students: {error}") from None
    for stem in notebooks_of(students):
        if not (kit / "solutions" / f"{stem}.ipynb").is_file():
            raise KitError(f"{path}: names the notebook {stem}, which has no master in {path.parent}")
    return students


def notebooks_of(students: list[Student]) -> list[str]:
    return sorted({stem for student in students for stem in student.notebooks})


def _right_answer(cell: NotebookNode) -> str:
    """A master's code, or its model answer without the title and the marking guide."""
    source = SOLUTION_MARK.sub("", cell.source).strip()
    if cell.cell_type == "code":
        return split_code_guide(source)[0]
    return re.sub(r"^\*\*.*?\*\* \(.*?\)\. ", "", split_guide(source)[0].strip())


def _answered(released: str, master: NotebookNode, answers: Mapping[str, str]) -> str:
    """The text of a released notebook, with these answers, and the master's for all other cells."""
    right = {nbgrader_id(cell): _right_answer(cell) for cell in master.cells if role(cell) in ("answer", "written")}
    notebook = parse_plainly(released.encode())
    for cell in notebook.cells:
        name = nbgrader_id(cell)
        answer = answers.get(name, right.get(name))
        if answer and cell.metadata.nbgrader.get("solution"):
            cell.source = f"# {LABEL}.\n{answer}" if cell.cell_type == "code" else f"{answer}\n\n*({LABEL}.)*"
    return json.dumps(notebook, indent=1)


def _upload_name(student: Student, lms: str) -> str:
    if lms == "moodle":
        return f"{student.name}_{student.number}_assignsubmission_file/submission.zip"
    late = "LATE_" if student.hours_late else ""
    return f"{student.letter.lower()}student_{late}{student.number}_{9000 + student.number}_submission.zip"


def _moodle_sheet(students: list[Student]) -> list[list[str]]:
    header = "Identifier,Full name,ID number,Status,Grade,Maximum Grade,Grade can be changed"
    rows = [[*header.split(","), "Last modified (submission)", "Last modified (grade)"]]
    for student in students:
        status, time = "Submitted for grading", f"{student.submitted:%A, %d %B %Y, %I:%M %p}"
        if not student.notebooks:
            status, time = "No submission", "-"
        elif student.hours_late:
            days, hours = divmod(student.hours_late, 24)
            status += f" - {days} {'day' if days == 1 else 'days'} {hours} hours late"
        rows.append([f"Participant {student.number}", student.name, student.id, status, "", "100.00", "Yes", time, "-"])
    return rows


def _canvas_sheet(students: list[Student]) -> list[list[str]]:
    rows = [["Student", "ID", "SIS User ID", "Section", "TFT lab (71)"], ["    Points Possible", "", "", "", "100.00"]]
    return rows + [[f"{student.letter}, Student", str(student.number), student.id, "Demo", ""] for student in students]


def class_files(kit: Path, students: list[Student], lms: str) -> dict[str, bytes]:
    """The uploads and the sheet, by their paths in the demo's folder. ``lms`` is "moodle" or "canvas"."""
    masters = {stem: master for stem, master in read_masters(kit).items() if stem in notebooks_of(students)}
    released = student_notebooks(masters, kit=kit)
    sheet = io.StringIO()
    csv.writer(sheet).writerows(_moodle_sheet(students) if lms == "moodle" else _canvas_sheet(students))
    files = {SHEET: sheet.getvalue().encode()}
    for student in students:
        if not student.notebooks:
            continue
        upload = io.BytesIO()
        with zipfile.ZipFile(upload, "w") as archive:
            for stem in student.notebooks:
                member = zipfile.ZipInfo(f"{stem}.ipynb", student.submitted.timetuple()[:6])
                archive.writestr(member, _answered(released[member.filename], masters[stem], student.answers))
        files[f"{UPLOADS}/{_upload_name(student, lms)}"] = upload.getvalue()
    return files


def _fingerprint(folder: Path) -> str:
    """A hash of the names and contents of all that the demo makes."""
    found = hashlib.sha256()
    for path in sorted([folder / SHEET, *(folder / UPLOADS).rglob("*"), *(folder / GRADED).rglob("*")]):
        found.update(bytes(path.relative_to(folder)) + b"\0")
        if path.is_file():
            found.update(hashlib.sha256(path.read_bytes()).digest())
    return found.hexdigest()


def _is_untouched_demo(folder: Path) -> bool:
    names = {path.name for path in folder.iterdir()}
    if FINGERPRINT not in names or names - {UPLOADS, GRADED, SHEET, FINGERPRINT}:
        return False
    return (folder / FINGERPRINT).read_bytes() == _fingerprint(folder).encode()


@contextlib.contextmanager
def demo_folder(folder: Path, files: Mapping[str, bytes]) -> Iterator[None]:
    """Write the files, for the block to grade. Only an untouched demo is replaced, even one that was cut short."""
    if folder.exists() and any(folder.iterdir()):
        if not _is_untouched_demo(folder):
            raise KitError(f"{folder}: holds files that the demo did not make, or that have changed; name a new folder")
        for name in (UPLOADS, GRADED):
            if (folder / name).exists():
                shutil.rmtree(folder / name)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        yield
    finally:
        (folder / FINGERPRINT).write_bytes(_fingerprint(folder).encode())
