"""A student's feedback page: what was asked, what they answered, how it was marked, and how the total comes about."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from tftkit.authoring.guides import Point
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.questions import written_questions
from tftkit.grading.gradebook.results import Item, NotebookResult, attachments_of, most_in_copy, totals
from tftkit.grading.gradebook.standing import standing_of

from .asked import Asked, asked_in
from .pages import PAGES
from .scale import scaled_mark
from .typeset import typeset


@dataclass(frozen=True)
class Entry:
    """An exercise or question as the page shows it."""

    item: Item
    asked: Asked
    answer: Markup  # empty if the student wrote nothing
    rubric: list[tuple[Point, float]]  # each item of the marking guide, with the share that it was given

    @property
    def title(self) -> str:
        return self.asked.heading or self.item.title or self.item.name


def _as_code(text: str) -> Markup:
    return Markup("<pre>{}</pre>").format(text)


class FeedbackPages:
    """Reads the questions and marking guides once, for the pages of a whole class."""

    def __init__(self, course: CourseFolder) -> None:
        self.course = course
        self.asked = {stem: asked_in(release) for stem, release in course.releases.items()}
        self.guides = {(question.stem, question.name): question.points for question in written_questions(course)}

    def _rubric(self, stem: str, item: Item) -> list[tuple[Point, float]]:
        """The guide is shown only with the marker's own ticks, and only if they explain the mark that stands."""
        guide = self.guides.get((stem, item.name), [])
        if not item.ticks or len(item.ticks) != len(guide) or item.mark.waiting:
            return []
        return list(zip(guide, item.ticks, strict=True))

    def _answer(self, author: str, stem: str, item: Item, asked: Asked) -> Markup:
        if len(asked.answer_cells) > 1 and item.touched and (record := self.course.record(author, stem)):
            return Markup("").join(_as_code(record.texts.get(name, "")) for name in asked.answer_cells)
        if not item.attempted or not item.answer:
            return Markup()
        if asked.is_code:
            return _as_code(item.answer)
        return typeset(item.answer, attachments_of(self.course, author, stem, item))

    def _entries(self, student: str, notebook: NotebookResult) -> Iterator[Entry]:
        stem, author = notebook.stem, notebook.shared_with or student
        for item in notebook.items:
            if item.touched or (notebook.handed_in and not notebook.optional):
                asked = self.asked.get(stem, {}).get(item.cell) or Asked(is_code=not item.written)
                yield Entry(item, asked, self._answer(author, stem, item, asked), self._rubric(stem, item))

    def _sections(self, student: str, notebooks: list[NotebookResult]) -> Iterator[tuple[NotebookResult, list[Entry]]]:
        """Optional work that the student did not touch is left out."""
        for notebook in notebooks:
            entries = list(self._entries(student, notebook))
            has_own_notes = notebook.handed_in and notebook.notes and not notebook.shared_with
            if entries or has_own_notes or not notebook.optional:
                yield notebook, entries

    def page(
        self, student: str, notebooks: list[NotebookResult], out_of: float | None = None, capped: bool = False
    ) -> str:
        required = [notebook for notebook in notebooks if not notebook.optional]
        standing = standing_of(self.course, student, notebooks)
        summed = standing.earned - standing.late_penalty + sum(points for points, _ in standing.adjustments)
        scaled = mark = None
        if standing.most and (out_of or capped):
            scaled = scaled_mark(standing.total, standing.most, out_of)
            mark = scaled_mark(standing.total, standing.most, out_of, capped)
        return PAGES.get_template("feedback.html").render(
            student=student,
            notes=self.course.upload_notes(student),
            sections=self._sections(student, notebooks),
            required=required,
            standing=standing,
            raised_by=max(0.0, round(standing.total - summed, 2)),
            out_of=out_of or standing.most,
            scaled=scaled,
            mark=mark,
            most_in_copy=most_in_copy(required),
            optional=totals([notebook for notebook in notebooks if notebook.optional]),
            waiting=sum(item.mark.waiting for notebook in notebooks for item in notebook.items),
            totals=totals,
        )


def feedback_page(
    course: CourseFolder,
    student: str,
    notebooks: list[NotebookResult],
    out_of: float | None = None,
    capped: bool = False,
) -> str:
    """A student's feedback on these notebooks, as one HTML page that needs no other file.

    With ``out_of``, the LMS's maximum, the page also states the mark that `scaled_mark` gives for the LMS.
    """
    return FeedbackPages(course).page(student, notebooks, out_of, capped)
