"""Each student's results, gathered from the gradebook and the records, ready to be written out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from nbformat import NotebookNode
from nbgrader import api
from sqlalchemy import select

from helpers.errors import KitError
from tftkit.notebook_files import is_attempt, is_optional, nbgrader_id, read_notebook, role, titles
from tftkit.work.earlier_handouts import NOT_IN_COPY
from tftkit.work.rebuild import MISSING

from .course_folder import CourseFolder, Record
from .marks import Mark, read_marks, select_of_cells
from .questions import written_questions
from .reasons import places_in
from .ticks import read_ticks, ticks_behind

COPIED = "its code matches a long stretch of the kit's own source: see similar-code.html"
CHANGED = "changed after it was marked"
ABOVE = "above the maximum"


@dataclass(frozen=True)
class Item:
    """An exercise or a written question."""

    name: str
    title: str
    written: bool
    most: float
    mark: Mark
    answer: str
    message: str
    slip: str
    attempted: bool = True
    by_hand: float | None = None  # the instructor's mark, without extra credit
    flags: tuple[str, ...] = ()  # CHANGED and ABOVE
    shared: bool = False  # the mark is that of the group's lead
    automatic: float | None = None  # the test's own score, where the instructor has overruled it
    reason: str = ""  # why it was overruled; ``mark.comment`` is then empty
    ticks: tuple[float, ...] | None = None  # the share given for each item of the marking guide
    extra_credit: float = 0  # given in Formgrader, and part of ``mark.points``
    cell: str = ""  # the nbgrader id of the cell that has the points

    @property
    def lacking(self) -> bool:
        """Whether the student's copy did not have it, and it has earned nothing all the same."""
        return self.message == NOT_IN_COPY and not self.mark.points

    @property
    def touched(self) -> bool:
        """Whether the student or the instructor has done anything with it."""
        return self.attempted or self.mark != Mark(0, False)


@dataclass(frozen=True)
class NotebookResult:
    stem: str
    items: list[Item]
    notes: list[str]
    copies: Sequence[Mapping[str, str]] = ()
    shared_with: str = ""  # the group's lead, if that is another student
    nbgrader_penalty: float | None = None  # the gradebook's late_submission_penalty

    @property
    def optional(self) -> bool:
        return is_optional(self.stem)

    @property
    def handed_in(self) -> bool:
        return MISSING not in self.notes


def totals(notebooks: list[NotebookResult], written: bool | None = None) -> tuple[float, float]:
    """(points, most points), of the exercises, the written answers, or both."""
    items = [item for notebook in notebooks for item in notebook.items if written in (None, item.written)]
    return round(sum(item.mark.points for item in items), 2), round(sum(item.most for item in items), 2)


def most_in_copy(notebooks: list[NotebookResult]) -> float:
    """The most points that the student's own copies of these notebooks allowed."""
    return round(sum(item.most for notebook in notebooks for item in notebook.items if not item.lacking), 2)


def graded_stems(course: CourseFolder) -> list[str]:
    return course.graded_stems


class _Results:
    """The gradebook is read at once and closed, so that nobody who saves a mark has to wait for a report."""

    def __init__(self, course: CourseFolder, stems: Sequence[str]) -> None:
        self.course = course
        self.titles = {stem: titles(course.releases[stem]) for stem in stems}
        self.cells = {
            stem: {nbgrader_id(cell): cell for cell in course.releases[stem].cells if role(cell) != "given"}
            for stem in stems
        }
        self.places = {stem: places_in(course.releases[stem]) for stem in stems}
        questions = written_questions(course) if (course.root / "ticks").exists() else []
        self.ticks = {
            (question.stem, question.name): (question, read_ticks(course, question)) for question in questions
        }
        keys = (api.SubmittedAssignment.student_id, api.Notebook.name, api.BaseCell.name)
        scores = select_of_cells(api.Grade, *keys, api.Grade.manual_score, api.Grade.auto_score)
        extra = select_of_cells(api.Grade, *keys, api.Grade.extra_credit).where(api.Grade.extra_credit != 0)
        comments = select_of_cells(api.Comment, *keys, api.Comment.manual_comment)
        penalty = api.SubmittedNotebook.late_submission_penalty
        penalties = (
            select(*keys[:2], penalty)
            .select_from(api.SubmittedNotebook)
            .join(api.SubmittedAssignment, api.SubmittedAssignment.id == api.SubmittedNotebook.assignment_id)
            .join(api.Notebook, api.Notebook.id == api.SubmittedNotebook.notebook_id)
        )
        with course.gradebook() as gradebook:
            rows = gradebook.db.execute
            self.marks = dict(read_marks(gradebook))
            self.by_hand = {row[:3]: row[3:] for row in rows(scores.where(api.Grade.manual_score.is_not(None)))}
            self.extra_credit = {row[:3]: row[3] for row in rows(extra)}
            self.comments = {row[:3]: row[3] for row in rows(comments.where(api.Comment.manual_comment != ""))}
            self.penalties = {row[:2]: row[2] for row in rows(penalties.where(penalty.is_not(None)))}

    def notebook(self, student: str, stem: str) -> NotebookResult:
        record = self.course.record(student, stem)
        lead, own_notes = "", []
        if record and record.shared_with != student and record.shared_with in self.marks:
            lead = record.shared_with
            own_notes = [f"group work, marked under {lead}", *(note for note in record.notes if note != MISSING)]
            record = self.course.record(lead, stem)
        items = [
            self._item(student, lead, stem, cell, record)
            for cell in self.cells[stem].values()
            if role(cell) in ("test", "written")
        ]
        record = record or Record(notes=["not graded yet" if self.course.settings.get("notebooks") else MISSING])
        notes = [*own_notes, *record.notes]
        for item in items:
            words = {CHANGED: CHANGED, ABOVE: f"is marked {item.by_hand or 0:g}, {ABOVE} of {item.most:g}"}
            notes += [f"{item.title} ({item.name}) {words[flag]}" for flag in item.flags]
        if lacking := [item for item in items if item.lacking]:
            names, points = ", ".join(item.name for item in lacking), sum(item.most for item in lacking)
            notes.append(f"this copy was handed out without {names} ({points:g} points)")
        if record.copies:
            notes.append(COPIED)
        penalty = self.penalties.get((student, stem), self.penalties.get((lead, stem)))
        return NotebookResult(stem, items, list(dict.fromkeys(notes)), record.copies, lead, penalty)

    def _item(self, student: str, lead: str, stem: str, cell: NotebookNode, record: Record | None) -> Item:
        name, most = nbgrader_id(cell), cell.metadata.nbgrader.points
        place = self.places[stem].get(name)  # only a test has one
        answer = place.answer if place else name
        shared = bool(lead) and (student, stem, name) not in self.by_hand
        owner = lead if shared else student
        mark = self.marks[owner][stem, name]
        by_hand, automatic = self.by_hand.get((owner, stem, name), (None, None))
        comment = self.comments.get((student, stem, answer)) or self.comments.get((lead, stem, answer), "")
        reason = ""
        if place and by_hand is not None:
            comment, reason, automatic = "", place.reason_in(comment), automatic or 0.0
        elif place:
            comment = place.reason_in(comment)
        waiting = bool(mark.waiting and record and most)
        record = record or Record()
        above = by_hand is not None and by_hand > most
        flags = []
        if waiting and by_hand is not None and name in record.changed:
            flags.append(CHANGED)
        if above:
            flags.append(ABOVE)
        text, slip = record.texts.get(answer, ""), record.slips.get(name, "")
        return Item(
            name.removeprefix("test_") if place else name,
            self.titles[stem][name],
            role(cell) == "written",
            most,
            replace(mark, waiting=waiting or above, comment=comment),
            text,
            record.messages.get(name, ""),
            slip,
            attempted=bool(slip) or is_attempt(text, self.cells[stem].get(answer, cell).source),
            by_hand=by_hand,
            flags=tuple(flags),
            shared=shared,
            automatic=automatic if place else None,
            reason=reason,
            ticks=self._ticks(owner, stem, name, by_hand),
            extra_credit=self.extra_credit.get((owner, stem, name), 0),
            cell=name,
        )

    def _ticks(self, student: str, stem: str, name: str, mark: float | None) -> tuple[float, ...] | None:
        if (stem, name) not in self.ticks:
            return None
        question, by_student = self.ticks[stem, name]
        return ticks_behind(mark, question, by_student.get(student, []))


def student_results(
    course: CourseFolder, stems: Sequence[str] | None = None
) -> Iterator[tuple[str, list[NotebookResult]]]:
    """Each student with their results, for the notebooks in ``stems`` or else for all that are graded."""
    stems = course.graded_stems if stems is None else stems
    results = _Results(course, stems)
    for student in results.marks:
        yield student, [results.notebook(student, stem) for stem in stems]


def waiting_in(notebooks: list[NotebookResult]) -> int:
    """How many answers wait for a mark. A group's answer counts only for its lead, so the class's sum has it once."""
    return sum(item.mark.waiting and not item.shared for notebook in notebooks for item in notebook.items)


def waiting_answers(course: CourseFolder) -> int:
    return sum(waiting_in(notebooks) for _, notebooks in student_results(course))


def autograded_cells(course: CourseFolder, student: str, stem: str) -> list[NotebookNode]:
    """The cells of the notebook as it was run. There are none if it was not handed in, or cannot be read."""
    try:
        return list(read_notebook(course.notebook_path("autograded", student, stem)).cells)
    except (KitError, OSError):
        return []


def attachments_of(course: CourseFolder, student: str, stem: str, item: Item) -> dict[str, dict[str, str]]:
    """The pictures in a written answer. The notebook is large, so it is read only if the answer names one."""
    cells = autograded_cells(course, student, stem) if "attachment:" in item.answer else []
    return next((cell.get("attachments", {}) for cell in cells if nbgrader_id(cell) == item.name), {})
