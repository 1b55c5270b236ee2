"""The figures and numbers that a written answer may refer to: what the student's notebook gave in grading."""

import base64
import re
from collections.abc import Iterator
from html import escape
from itertools import takewhile

from nbformat import NotebookNode

from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.results import autograded_cells
from tftkit.grading.returning.typeset import picture_uri, typeset
from tftkit.notebook_files import nbgrader_id, role
from tftkit.work.rebuild import OWN_CELL

PLACEHOLDER = re.compile(r"<[\w.]+[ :].*>$|\[<.*>\]$|(interactive|[HV]Box|Output)\(", re.DOTALL)  # an object's repr


def _is_own(cell: NotebookNode) -> bool:
    return str(cell.get("id")).startswith(OWN_CELL)


def _picture(uri: str) -> str:
    return f'<img src="{uri}" alt="A figure">'


def _outputs(cell: NotebookNode) -> Iterator[str]:
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        text = "".join(output.get("text") or data.get("text/plain") or output.get("traceback", ""))
        if uri := picture_uri(data):
            yield _picture(uri)
        elif text.strip() and not (data and PLACEHOLDER.match(text)):
            yield f"<pre>{escape(text)}</pre>"


def _figure(cell: NotebookNode) -> str:
    shown = "" if role(cell) == "test" else "".join(_outputs(cell))
    if not _is_own(cell):
        return f"<figure>{shown}</figure>" if shown else ""
    if cell.cell_type == "markdown":
        shown = str(typeset(cell.source, cell.get("attachments")))
    else:
        shown += f"<details><summary>Code</summary><pre>{escape(cell.source)}</pre></details>"
    return f'<figure class="own"><figcaption>Added by the student</figcaption>{shown}</figure>'


def figures_for(course: CourseFolder, student: str, stem: str, name: str) -> str:
    """The outputs as HTML, nearest to the question first. Below the question, only the student's own cells count."""
    cells = autograded_cells(course, student, stem)
    place = next((index for index, cell in enumerate(cells) if nbgrader_id(cell) == name), len(cells))
    just_below = list(takewhile(_is_own, cells[place + 1 :]))
    further_below = filter(_is_own, cells[place + 1 + len(just_below) :])
    figures = [_figure(cell) for cell in (*just_below, *reversed(cells[: place + 1]), *further_below)]
    loose = []
    for path in course.other_pictures(student):
        kind = "image/png" if path.suffix.lower() == ".png" else "image/jpeg"
        loose.append(_picture(picture_uri({kind: base64.b64encode(path.read_bytes()).decode()})))
    if loose:
        summary = f"<summary>Pictures handed in beside the notebooks: {len(loose)}</summary>"
        figures.insert(0, f'<figure class="own"><details open>{summary}{"".join(loose)}</details></figure>')
    return "".join(figures) or "<p>The notebook has no output above this question.</p>"
