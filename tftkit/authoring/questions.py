"""The written questions of a master, with their model answers and the points of their marking guides."""

from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode

from tftkit.headings import own_heading
from tftkit.notebook_files import is_task, nbgrader_id, role, titles
from tftkit.work.answers import fenced

from .drawings import words_only
from .guides import SOLUTION_MARK, Point, guide_points, split_code_guide, split_guide, split_task


@dataclass(frozen=True)
class Question:
    """A cell that the instructor marks. ``text``, ``model_answer`` and ``guide`` are Markdown."""

    stem: str
    name: str
    title: str
    most: float
    text: str
    model_answer: str
    guide: str
    attachments: dict[str, Any]  # the model answer's
    is_code: bool = False  # the students' answers are code, and not Markdown
    is_task: bool = False  # ``text`` is the task, and an answer is what the student added below it

    @property
    def points(self) -> list[Point]:
        return guide_points(self.guide, self.text, self.most)


def _question(stem: str, title: str, cell: NotebookNode, prose: str) -> Question:
    is_code = cell.cell_type == "code" and not is_task(cell)
    if is_task(cell):
        task, guide = split_task(words_only(cell.source))
        prose += f"\n\n{fenced(task) if cell.cell_type == 'code' else task}"
        model_answer = ""
    elif is_code:
        code, guide = split_code_guide(cell.source)
        model_answer = fenced(SOLUTION_MARK.sub("", code).strip("\n"))
    else:
        model_answer, guide = split_guide(SOLUTION_MARK.sub("", cell.source))
    heading = own_heading(prose)
    asked = prose[heading.end :] if heading else prose
    name, most, attachments = nbgrader_id(cell), cell.metadata.nbgrader.points, cell.get("attachments", {})
    return Question(stem, name, title, most, asked, model_answer, guide, attachments, is_code, is_task(cell))


def questions_in(stem: str, master: NotebookNode) -> list[Question]:
    questions, prose, headings = [], "", titles(master)
    for cell in master.cells:
        if role(cell) == "written":
            questions.append(_question(stem, headings[nbgrader_id(cell)], cell, prose))
        if role(cell) != "given":
            prose = ""
        elif cell.cell_type == "markdown":
            prose += f"\n\n{words_only(cell.source)}"
    return questions
