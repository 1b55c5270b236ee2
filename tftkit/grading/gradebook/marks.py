"""Save a graded notebook's marks in nbgrader's gradebook, and read them back."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import groupby

from nbformat import NotebookNode
from nbgrader import api
from nbgrader.utils import determine_grade
from sqlalchemy import Select, select, update

from tftkit.authoring.staging import ASSIGNMENT
from tftkit.checks.report import METADATA_KEY
from tftkit.notebook_files import (
    answers_tested,
    is_blank,
    is_code_answer,
    is_ordinary,
    is_task,
    kit_metadata,
    nbgrader_id,
    role,
)
from tftkit.work.answers import as_markdown, code_of, work_on
from tftkit.work.earlier_handouts import LACKING, NOT_IN_COPY
from tftkit.work.rebuild import definitions, own_cells, own_code
from tftkit.work.written import is_own

from .course_folder import CourseFolder, Record

PICTURE_LINK = re.compile(r"!\[[^\]]*\]\(attachment:[^)]*\)")
PROBES_THE_GRADER = re.compile(
    r"helpers\.instructor|tftkit\.(grading|authoring)|import\s+(instructor|grading)"
    r"|sys\.modules|settrace|getsource|NBGRADER_|display_pub"
)


def select_of_cells(table: type[api.Grade] | type[api.Comment], *columns: object) -> Select:
    """A query for columns of the grades or comments, joined to their student, notebook and cell.

    nbgrader's own finders load every total with each row, which makes the time to grade a class grow quadratically.
    """
    return (
        select(*columns)  # type: ignore[call-overload]
        .select_from(table)
        .join(api.SubmittedNotebook, api.SubmittedNotebook.id == table.notebook_id)
        .join(api.SubmittedAssignment, api.SubmittedAssignment.id == api.SubmittedNotebook.assignment_id)
        .join(api.Notebook, api.Notebook.id == api.SubmittedNotebook.notebook_id)
        .join(api.BaseCell, api.BaseCell.id == table.cell_id)
    )


def enrol(gradebook: api.Gradebook, student: str) -> None:
    """Give a student a submission in the gradebook, unless they have one."""
    submitted = select(api.SubmittedAssignment.id).where(api.SubmittedAssignment.student_id == student)
    if gradebook.db.scalar(submitted) is None:
        gradebook.update_or_create_student(student)
        with gradebook.db.no_autoflush:
            gradebook.add_submission(ASSIGNMENT, student)
        gradebook.db.expunge_all()


def _answers_in(notebook: NotebookNode) -> dict[str, str]:
    """The student's answers by id: code for a code cell, and Markdown for a text answer or for the work on a task."""
    texts = {}
    for cell in (cell for cell in notebook.cells if role(cell) in ("answer", "written")):
        name = nbgrader_id(cell)
        if is_task(cell):
            texts[name] = as_markdown(work_on(notebook, cell))
        elif is_ordinary(cell):
            texts[name] = code_of(work_on(notebook, cell)) or cell.source
        elif role(cell) == "answer" and (found := definitions(notebook, name)):
            texts[name] = found[-1].source
        else:
            texts[name] = cell.source
    return texts


def _automatic_score(notebook: NotebookNode, cell: NotebookNode) -> float | None:
    """None if the instructor must mark it. A task may be done anywhere, so it waits unless the notebook is blank."""
    if is_task(cell):
        answers = [other for other in notebook.cells if role(other) in ("answer", "written")]
        return None if any(map(is_own, notebook.cells)) or not all(map(is_blank, answers)) else 0
    if is_code_answer(cell):
        return None if code_of(work_on(notebook, cell)) else 0
    score: float | None = determine_grade(cell)[0]
    return score


def save_marks(
    course: CourseFolder, gradebook: api.Gradebook, student: str, stem: str, notebook: NotebookNode
) -> Record:
    """Replace the automatic scores. An instructor's marks and comments stay, flagged if their answer changed.

    The record is saved first and without a fingerprint, so that a crash at any point leads to a regrade.
    """
    before = course.record(student, stem) or Record()
    record = Record(notes=list(notebook.metadata.get(METADATA_KEY, {}).get("notes", [])))
    record.texts = _answers_in(notebook)
    if PROBES_THE_GRADER.search(own_code(notebook)):
        record.notes.append("its code refers to the grader: read it")
    record.copies = [asdict(copy) for copy in course.kit_source.copies_in(own_cells(notebook))]
    columns = (api.BaseCell.name, api.Grade.id, api.Grade.manual_score, api.Grade.needs_manual_grade)
    mine = (api.SubmittedAssignment.student_id == student, api.Notebook.name == stem)
    grades = {row.name: row for row in gradebook.db.execute(select_of_cells(api.Grade, *columns).where(*mine))}
    changes = []
    for cell in notebook.cells:
        if role(cell) not in ("test", "written"):
            continue
        name, grade = nbgrader_id(cell), grades[nbgrader_id(cell)]
        answers = answers_tested(cell) if role(cell) == "test" else [name]
        score = _automatic_score(notebook, cell)
        if grade.manual_score is None:
            waiting = score is None
        else:
            edited = any(_is_edited(before, key, record.texts.get(key, "")) for key in answers if key in before.texts)
            unsaved = not before.fingerprint  # the last save may have been cut short
            waiting = edited or (name in before.changed and (grade.needs_manual_grade or unsaved))
            if waiting:
                record.changed.append(name)
        changes.append({"id": grade.id, "auto_score": score, "needs_manual_grade": waiting})
        if role(cell) == "test":
            verdict = cell.outputs[0].get("metadata", {}).get(METADATA_KEY, {})
            record.messages[name] = str(verdict.get("message") or cell.outputs[0].get("evalue", ""))[:1000]
            record.slips[name] = str(verdict.get("slip") or "")[:40]
        if set(answers) & set(kit_metadata(notebook).get(LACKING, ())) and not score:
            record.messages[name], record.slips[name] = NOT_IN_COPY, ""
    course.save_record(student, stem, record)
    if changes:
        gradebook.db.execute(update(api.Grade), changes)
    gradebook.db.commit()
    return record


def _is_edited(before: Record, answer: str, text: str) -> bool:
    """Whether the answer differs in more than white space."""
    old = before.texts[answer]
    if not before.basis:  # a record of format 1, which named the pictures differently
        old, text = PICTURE_LINK.sub("", old), PICTURE_LINK.sub("", text)
    return old.split() != text.split()


def defuse_markdown(notebook: NotebookNode, release: NotebookNode) -> None:
    """Formgrader renders Markdown as it is, so break the tags and odd links in what the student wrote."""
    given = {cell.source for cell in release.cells}
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and cell.source not in given:
            cell.source = re.sub(r"<(?=[A-Za-z/!?])|\](?=:|\((?!attachment:|https?://))", r"\g<0> ", cell.source)


@dataclass(frozen=True)
class Mark:
    """One cell's marks. ``waiting`` means that the instructor has still to look at it."""

    points: float
    waiting: bool
    comment: str = ""


def read_marks(gradebook: api.Gradebook) -> Iterator[tuple[str, dict[tuple[str, str], Mark]]]:
    """(student, marks by notebook and cell), a student at a time."""
    keys = (api.SubmittedAssignment.student_id, api.Notebook.name.label("stem"), api.BaseCell.name)
    commented = select_of_cells(api.Comment, *keys, api.Comment.manual_comment).where(api.Comment.manual_comment != "")
    comments = {tuple(row[:3]): row.manual_comment for row in gradebook.db.execute(commented)}
    query = select_of_cells(api.Grade, *keys, api.Grade.score, api.Grade.needs_manual_grade).order_by(keys[0])
    rows = gradebook.db.execute(query, execution_options={"yield_per": 500})
    for student, own in groupby(rows, key=lambda row: row.student_id):
        marks = {}
        for row in own:
            comment = comments.get((student, row.stem, row.name.removeprefix("test_")), "")
            marks[row.stem, row.name] = Mark(row.score, row.needs_manual_grade, comment)
        yield student, marks
