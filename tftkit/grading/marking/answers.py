"""The class's answers to one question, and saving their marks as Formgrader would."""

import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from nbgrader import api
from sqlalchemy import case, update

from helpers.errors import KitError
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import digest, write_atomically
from tftkit.grading.gradebook.marks import select_of_cells
from tftkit.grading.gradebook.questions import Question
from tftkit.grading.gradebook.results import attachments_of, student_results
from tftkit.grading.returning.typeset import typeset


def _ticks_path(course: CourseFolder, question: Question) -> Path:
    """The file that keeps which points of the guide were ticked. A changed guide gets a new file."""
    return course.root / "ticks" / f"{digest(question.stem, question.name, question.guide)}.json"


def _read_ticks(course: CourseFolder, question: Question) -> dict[str, list[float]]:
    try:
        return dict(json.loads(_ticks_path(course, question).read_text("utf-8")))
    except (OSError, ValueError):
        return {}


def waiting_by_question(course: CourseFolder, questions: list[Question]) -> list[int]:
    """How many answers to each question wait for a mark."""
    counts: Counter[tuple[str, str]] = Counter()
    for _, notebooks in student_results(course):
        for notebook in notebooks:
            for item in notebook.items:
                if item.written and item.mark.waiting and not item.shared:
                    counts[notebook.stem, item.name] += 1
    return [counts[question.stem, question.name] for question in questions]


def answers_to(course: CourseFolder, question: Question) -> list[dict[str, Any]]:
    """The answers for the page. A group's answer is listed once, and again for a member with a mark of their own."""
    ticks = _read_ticks(course, question)
    answers: list[dict[str, Any]] = []
    members: dict[str, list[str]] = defaultdict(list)  # by their group's lead
    for student, (notebook,) in student_results(course, [question.stem]):
        item = next(item for item in notebook.items if item.written and item.name == question.name)
        author = notebook.shared_with or student
        if item.shared:
            members[author].append(student)
        elif notebook.handed_in or item.touched:
            attachments = attachments_of(course, author, question.stem, item)
            answer = {
                "student": student,
                "author": author,
                "shuffled": digest(student, question.name),
                "html": typeset(item.answer, attachments) if item.attempted else "",
                "seen": digest(item.answer),
                "points": item.by_hand,
                "ticks": ticks.get(student, []),
                "comment": item.mark.comment,
                "waiting": item.mark.waiting,
                "flags": item.flags,
            }
            answers.append(answer)
    return [answer | {"members": members[answer["student"]]} for answer in answers]


def _check(course: CourseFolder, question: Question, student: str, change: dict[str, Any]) -> None:
    points = change.get("points")
    if points is not None and not (type(points) in (int, float) and 0 <= points <= question.most):
        raise KitError(f"a mark for {question.title} is a number from 0 to {question.most:g}")
    if not isinstance(change.get("comment", ""), str):
        raise KitError("a comment must be text")
    record = course.record(course.author(student, question.stem), question.stem)
    if change.get("seen") != digest(record.texts.get(question.name, "") if record else ""):
        raise KitError("this answer has been graded again since it was shown; reload the page")


def _row_id(gradebook: api.Gradebook, table: Any, question: Question, student: str) -> Any:
    query = select_of_cells(table, table.id).where(api.SubmittedAssignment.student_id == student)
    return gradebook.db.scalar(query.where(api.Notebook.name == question.stem, api.BaseCell.name == question.name))


def save(course: CourseFolder, question: Question, student: str, change: dict[str, Any]) -> None:
    """Save the ``points`` (None takes the mark back), the ``comment``, or both. They are on disk when this returns."""
    with course.gradebook() as gradebook:
        grade = _row_id(gradebook, api.Grade, question, student)
        if grade is None:
            raise KitError(f"the gradebook has no answer of {student} to {question.title}")
        _check(course, question, student, change)
        if "points" in change:
            waiting = case((api.Grade.auto_score.is_(None), change["points"] is None), else_=False)
            values = {"manual_score": change["points"], "needs_manual_grade": waiting}
            gradebook.db.execute(update(api.Grade).where(api.Grade.id == grade).values(values))
        if "comment" in change:
            comment = _row_id(gradebook, api.Comment, question, student)
            text = change["comment"].strip() or None
            gradebook.db.execute(update(api.Comment).where(api.Comment.id == comment).values(manual_comment=text))
        gradebook.db.commit()
    if "points" in change:
        ticks = _read_ticks(course, question) | {student: change.get("ticks", [])}
        write_atomically(_ticks_path(course, question), json.dumps(ticks))
