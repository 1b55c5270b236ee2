"""The written questions of a course, with their model answers and the points of their marking guides."""

import re
from dataclasses import dataclass
from typing import Any

from tftkit.authoring.drawings import words_only
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.notebook_files import nbgrader_id, role, titles

GUIDE = re.compile(r"\*\*Marking guide[.:]?\*\*")
CLAUSE = re.compile(r"(\d+(?:\.\d+)?) (?:points?|marks?)( each:|:| for each\b)")
SEMICOLON = re.compile(r"(?<!\\);(?![^(]*\))")  # neither LaTeX's space, nor one in brackets
LIST_ITEM = re.compile(r"^(?:\d+[.)]|[-*]) +(.+(?:\n +\S.*)*)", re.MULTILINE)


@dataclass(frozen=True)
class Point:
    worth: float
    text: str


@dataclass(frozen=True)
class Question:
    stem: str
    name: str
    title: str
    most: float
    text: str
    model_answer: str
    guide: str
    attachments: dict[str, Any]  # the model answer's

    @property
    def points(self) -> list[Point]:
        return guide_points(self.guide, self.text, self.most)


def _tidy(text: str) -> str:
    return re.sub(r"\n\s*[-*]\s*$", "", text).strip().rstrip(".;,")


def guide_points(guide: str, question: str, most: float) -> list[Point]:
    """The guide as items to tick. There are none unless they add up to the question's points."""
    _, *parts = CLAUSE.split(guide)
    points: list[Point] = []
    repeated: list[tuple[int, Point]] = []  # "for each …", which takes the points that are left, and its place
    for worth, form, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if form == " for each":
            repeated.append((len(points), Point(float(worth), _tidy(text))))
        else:
            texts = SEMICOLON.split(text) if form == " each:" else [text]
            points += [Point(float(worth), _tidy(text)) for text in texts]
    if len(repeated) == 1 and repeated[0][1].worth:
        place, each = repeated[0]
        count = round((most - sum(point.worth for point in points)) / each.worth)
        texts = [_tidy(item) for item in LIST_ITEM.findall(question)]
        if not texts and not each.text.startswith("of "):
            texts = [f"{each.text} ({number} of {count})" for number in range(1, count + 1)]
        if not texts:
            return []
        points[place:place] = [Point(each.worth, text) for text in texts]
    elif repeated:
        return []
    return points if abs(sum(point.worth for point in points) - most) < 1e-9 and len(points) <= 9 else []


def written_questions(course: CourseFolder) -> list[Question]:
    questions = []
    for stem in course.graded_stems:
        master, prose = course.sources[stem], ""
        headings = titles(master)
        for cell in master.cells:
            if role(cell) == "written":
                name, most = nbgrader_id(cell), cell.metadata.nbgrader.points
                asked = re.split(r"^### Question .*", prose, flags=re.MULTILINE)[-1]
                model_answer, *rest = GUIDE.split(cell.source, maxsplit=1)
                guide = rest[0] if rest else ""
                attachments = cell.get("attachments", {})
                questions.append(Question(stem, name, headings[name], most, asked, model_answer, guide, attachments))
            if role(cell) != "given":
                prose = ""
            elif cell.cell_type == "markdown":
                prose += f"\n\n{words_only(cell.source)}"
    return questions
