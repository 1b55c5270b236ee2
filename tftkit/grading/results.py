"""Each student's results, gathered from the gradebook and the records, ready to be written out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from nbformat import NotebookNode

from ..notebook_files import is_optional, nbgrader_id, role, titles
from ..work.rebuild import MISSING
from .course_folder import CourseFolder, Record
from .marks import Mark, read_marks

COPIED = "its code matches a long stretch of the kit's own source: see similar-code.html"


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


@dataclass(frozen=True)
class NotebookResult:
    stem: str
    items: list[Item]
    notes: list[str]
    copies: Sequence[Mapping[str, str]] = ()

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


def _titled_cells(release: NotebookNode) -> list[tuple[str, NotebookNode]]:
    headings = titles(release)
    return [(headings[nbgrader_id(cell)], cell) for cell in release.cells if role(cell) in ("test", "written")]


def student_results(course: CourseFolder) -> Iterator[tuple[str, list[NotebookResult]]]:
    stems = course.settings.get("notebooks") or list(course.releases)
    cells = {stem: _titled_cells(release) for stem, release in course.releases.items() if stem in stems}
    with course.gradebook() as gradebook:
        for student, marks in read_marks(gradebook):
            notebooks = []
            for stem, titled in cells.items():
                unrecorded = Record(notes=["not graded yet" if course.settings.get("notebooks") else MISSING])
                record = course.record(student, stem) or unrecorded
                items, notes = [], list(record.notes)
                for title, cell in titled:
                    name, mark = nbgrader_id(cell), marks[stem, nbgrader_id(cell)]
                    answer = name.removeprefix("test_")
                    if record is unrecorded:
                        mark = Mark(mark.points, False)
                    if name in record.changed and mark.waiting:
                        notes.append(f"{title} ({answer}) changed after it was marked")
                    text, message, slip = (
                        record.texts.get(answer, ""),
                        record.messages.get(name, ""),
                        record.slips.get(name, ""),
                    )
                    items.append(
                        Item(
                            answer,
                            title,
                            role(cell) == "written",
                            cell.metadata.nbgrader.points,
                            mark,
                            text,
                            message,
                            slip,
                        )
                    )
                notebooks.append(NotebookResult(stem, items, notes + [COPIED] * bool(record.copies), record.copies))
            yield student, notebooks
