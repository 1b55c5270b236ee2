"""The class's answers to one question or exercise, and saving their marks as Formgrader would.

An overruled score is nbgrader's manual score of the test cell, and is never saved without a reason. If the student
hands in other code, it still counts, and is flagged until it is confirmed or taken back.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from html import escape
from typing import Any

from nbgrader import api
from sqlalchemy import case, update

from helpers.errors import KitError
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import digest
from tftkit.grading.gradebook.marks import select_of_cells
from tftkit.grading.gradebook.questions import Question
from tftkit.grading.gradebook.results import Item, attachments_of, student_results
from tftkit.grading.gradebook.ticks import save_ticks
from tftkit.grading.returning.typeset import typeset
from tftkit.notebook_files import nbgrader_id

from .exercises import Exercise


def as_code(source: str) -> str:
    return f'<pre class="code">{escape(source)}</pre>'


def waiting_by_question(course: CourseFolder, questions: Sequence[Question | Exercise]) -> list[int]:
    """How many answers to each question wait for a mark."""
    counts: Counter[tuple[str, str]] = Counter()
    for _, notebooks in student_results(course):
        for notebook in notebooks:
            for item in notebook.items:
                if item.mark.waiting and not item.shared:
                    counts[notebook.stem, item.cell] += 1
    return [counts[question.stem, question.name] for question in questions]


def _answer_cell(question: Question | Exercise) -> str:
    """The id of the cell that holds the student's answer and the instructor's comment."""
    return question.place.answer if isinstance(question, Exercise) else question.name


def _html(course: CourseFolder, author: str, question: Question | Exercise, item: Item) -> str:
    cells = course.releases[question.stem].cells
    cell = next((cell for cell in cells if nbgrader_id(cell) == _answer_cell(question)), None)
    if cell and cell.metadata.get("nbgrader", {}).get("task"):
        note = "<p><i>This is a task. Work on it may also be elsewhere: see the notebook's output.</i></p>"
        return note + (str(typeset(item.answer)) if item.attempted else "")
    if not item.attempted:
        return ""
    if cell and cell.cell_type == "code":
        return as_code(item.answer)
    return typeset(item.answer, attachments_of(course, author, question.stem, item))


def answers_to(course: CourseFolder, question: Question | Exercise) -> list[dict[str, Any]]:
    """The answers for the page. A group's answer is listed once, and again for a member with a mark of their own."""
    answers: list[dict[str, Any]] = []
    members: dict[str, list[str]] = defaultdict(list)  # by their group's lead
    for student, (notebook,) in student_results(course, [question.stem]):
        item = next(item for item in notebook.items if item.cell == question.name)
        author = notebook.shared_with or student
        if item.shared:
            members[author].append(student)
        elif notebook.handed_in or item.touched or item.by_hand is not None or not item.written:
            answer = {
                "student": student,
                "author": author,
                "shuffled": digest(student, question.name),
                "html": _html(course, author, question, item),
                "seen": digest(item.answer),
                "points": item.by_hand,
                "ticks": list(item.ticks or ()),
                "comment": item.reason or item.mark.comment,
                "waiting": item.mark.waiting,
                "flags": item.flags,
                "extra": item.extra_credit,
            }
            if not item.written:
                automatic = item.mark.points - item.extra_credit if item.automatic is None else item.automatic
                answer |= {"automatic": round(automatic, 4), "message": item.message}
            answers.append(answer)
    return [answer | {"members": members[answer["student"]]} for answer in answers]


def _is_between(value: object, most: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= most


def _check(course: CourseFolder, question: Question | Exercise, student: str, change: dict[str, Any]) -> None:
    points, comment, ticks = change.get("points"), change.get("comment", ""), change.get("ticks", [])
    if points is not None and not _is_between(points, question.most):
        raise KitError(f"a mark for {question.title} is a number from 0 to {question.most:g}")
    if not isinstance(comment, str):
        raise KitError("a comment must be text")
    if not isinstance(ticks, list) or not all(_is_between(share, 1) for share in ticks):
        raise KitError("a tick is a share from 0 to 1")
    if isinstance(question, Exercise) and points is not None and not comment.strip():
        raise KitError("an automatic score can be overruled only with a reason")
    record = course.record(course.author(student, question.stem), question.stem)
    if change.get("seen") != digest(record.texts.get(_answer_cell(question), "") if record else ""):
        raise KitError("this answer has been graded again since it was shown; reload the page")


def _row(gradebook: api.Gradebook, table: Any, student: str, stem: str, cell: str, *columns: object) -> Any:
    query = select_of_cells(table, table.id, *columns).where(api.SubmittedAssignment.student_id == student)
    return gradebook.db.execute(query.where(api.Notebook.name == stem, api.BaseCell.name == cell)).first()


def _save_comment(gradebook: api.Gradebook, question: Question | Exercise, student: str, text: str) -> None:
    comment = _row(gradebook, api.Comment, student, question.stem, _answer_cell(question), api.Comment.manual_comment)
    if comment is None:
        raise KitError(f"{question.title} has no answer cell, so the gradebook has no place for a comment on it")
    if isinstance(question, Exercise):
        text = question.place.with_reason(comment.manual_comment or "", text)
    gradebook.db.execute(update(api.Comment).where(api.Comment.id == comment.id).values(manual_comment=text or None))


def save(course: CourseFolder, question: Question | Exercise, student: str, change: dict[str, Any]) -> None:
    """Save the ``points`` (None takes the mark back), the ``comment``, or both. They are on disk when this returns.

    For an exercise the points overrule the automatic score, and the comment is the reason.
    """
    with course.gradebook() as gradebook:
        grade = _row(gradebook, api.Grade, student, question.stem, question.name)
        if grade is None:
            raise KitError(f"the gradebook has no answer of {student} to {question.title}")
        _check(course, question, student, change)
        if "comment" in change:
            _save_comment(gradebook, question, student, change["comment"].strip())
        if "points" in change:
            waiting = case((api.Grade.auto_score.is_(None), change["points"] is None), else_=False)
            values = {"manual_score": change["points"], "needs_manual_grade": waiting}
            gradebook.db.execute(update(api.Grade).where(api.Grade.id == grade.id).values(values))
            if isinstance(question, Question):  # before the commit, which makes the reports follow
                save_ticks(course, question, student, change.get("ticks", []))
        gradebook.db.commit()
