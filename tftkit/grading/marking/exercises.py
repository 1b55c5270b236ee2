"""The exercises of a course, whose automatic scores the instructor can overrule."""

import re
from dataclasses import dataclass

from tftkit.authoring.drawings import words_only
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.reasons import Place, places_in
from tftkit.notebook_files import nbgrader_id, role, titles


@dataclass(frozen=True)
class Exercise:
    """One test cell. ``name`` is its nbgrader id, and ``place`` tells which answer it tests."""

    stem: str
    name: str
    title: str
    most: float
    text: str
    solution: str
    place: Place


def exercises_in(course: CourseFolder) -> list[Exercise]:
    exercises = []
    for stem in course.graded_stems:
        master, text = course.sources[stem], ""
        headings, places = titles(master), places_in(master)
        sources = {nbgrader_id(cell): cell.source for cell in master.cells if role(cell) != "given"}
        for cell in master.cells:
            if role(cell) == "given" and cell.cell_type == "markdown":
                text = re.split(r"(?m)^#+ .*", words_only(cell.source))[-1]
            elif role(cell) == "test":
                name, most = nbgrader_id(cell), cell.metadata.nbgrader.points
                title = f"{headings[name] or stem}: {name.removeprefix('test_')}"
                solution = sources.get(places[name].answer, "")
                exercises.append(Exercise(stem, name, title, most, text, solution, places[name]))
    return exercises
