"""Put the masters' drawings into the notebooks themselves, and a box above each written answer.

A drawing becomes a data URI: JupyterLab shows no SVG attachment, and a file would not follow a notebook that is moved.
"""

import base64
import copy
import re
from pathlib import Path

from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.course import kit_folder
from tftkit.notebook_files import ANSWER_BOX, is_task, is_text_answer, role

DRAWING = re.compile(r"(?<=\]\()drawings/(?P<name>[^)#]+\.svg)(?:#(?P<step>[^)]*))?(?=\))")
SVG_URI = "data:image/svg+xml;base64,"
EMBEDDED = re.compile(rf"!\[[^\]]*\]\({re.escape(SVG_URI)}[^)]*\)")


def _data_uri(stem: str, name: str, step: str | None, kit: Path | None) -> str:
    """A drawing as a data URI. If ``kit`` holds only masters, the drawing comes from the installed checkout."""
    paths = [folder / "solutions" / "drawings" / name for folder in (kit or Path.cwd(), kit_folder())]
    path = next((path for path in paths if path.is_file()), None)
    if path is None:
        raise KitError(f"{stem}.ipynb: shows drawings/{name}, but there is no {paths[0]}")
    svg = path.read_text("utf-8")
    if step:
        if f"#{step}:target" not in svg:
            raise KitError(f"{stem}.ipynb: shows drawings/{name}#{step}, but that drawing has no step '{step}'")
        svg = svg.replace(":target", f'[id="{step}"]')  # not every viewer keeps a data URI's fragment
    return SVG_URI + base64.b64encode(svg.encode()).decode()


def illustrated(stem: str, master: NotebookNode, kit: Path | None = None) -> NotebookNode:
    """A copy with the drawings and the boxes. Doing it twice changes nothing more."""
    notebook = copy.deepcopy(master)
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        if cell.cell_type == "markdown" and (role(cell) == "given" or is_task(cell)):
            cell.source = DRAWING.sub(lambda found: _data_uri(stem, found["name"], found["step"], kit), cell.source)
            if following and is_text_answer(following) and ANSWER_BOX not in cell.source:
                cell.source += f"\n\n{ANSWER_BOX}"
    return notebook


def words_only(text: str) -> str:
    """The text without the drawings and the box that `illustrated` put in."""
    return EMBEDDED.sub("", text).replace(ANSWER_BOX, "").rstrip()
