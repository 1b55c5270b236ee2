"""Read notebook files, and tell what each cell is for."""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import nbformat
from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.package import METADATA_KEY
from tftkit.readers.text import decode, read_bytes

STUB_TEXT = "YOUR ANSWER HERE"
ANSWER_BOX = (  # ends a question's cell
    '<div class="alert alert-info" style="color: #073642">\n'
    "<b>✎ Your answer goes in the cell below.</b> Double-click it, write, and press Shift+Enter.\n"
    "</div>"
)
DRAWING_TARGET = re.compile(r"(?<=\]\()(?:drawings/|data:image/svg\+xml;)[^)]*")  # in a master, or once embedded
LAST_REQUIRED = "08"


def parse_notebook(content: bytes) -> NotebookNode:
    """Lenient where nbformat is strict: duplicate ids and odd metadata are no reason to lose answers."""
    try:
        notebook = nbformat.from_dict(json.loads(decode(content)))
        for cell in notebook["cells"]:
            cell.source = "".join(cell.source).replace("\r\n", "\n").replace("\r", "\n")
            cell.cell_type = str(cell.cell_type)
            cell.source.encode()
            if not isinstance(cell.get("metadata"), dict):
                cell.metadata = NotebookNode()
        if not isinstance(notebook.get("metadata"), dict):
            notebook.metadata = NotebookNode()
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise KitError("corrupt: not a readable notebook") from None
    return notebook


def read_notebook(path: Path) -> NotebookNode:
    try:
        return parse_notebook(read_bytes(path))
    except KitError as error:
        raise KitError(f"{path}: {error}") from None


def _nbgrader(cell: NotebookNode) -> dict[str, Any]:
    metadata = cell.metadata.get("nbgrader")
    return metadata if isinstance(metadata, dict) else {}


def nbgrader_id(cell: NotebookNode) -> str:
    """The cell's ``grade_id``, or "" if it has none."""
    return str(_nbgrader(cell).get("grade_id") or "")


def role(cell: NotebookNode) -> Literal["answer", "written", "test", "given"]:
    """ "answer" is code that a test marks; "written" is marked by the instructor."""
    metadata = _nbgrader(cell)
    if metadata.get("solution"):
        return "written" if metadata.get("grade") else "answer"
    return "test" if metadata.get("grade") else "given"


def kit_metadata(notebook: NotebookNode) -> dict[str, Any]:
    metadata = notebook.metadata.get(METADATA_KEY)
    return metadata if isinstance(metadata, dict) else {}


def cell_digest(cell: NotebookNode) -> str:
    """Of the words alone, since editors change white space. What a release adds to a master plays no part."""
    words = DRAWING_TARGET.sub("", cell.source).replace(ANSWER_BOX, "").split()
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:10]


def text_digest(notebook: NotebookNode) -> str:
    """Of the text alone: running a notebook, or adding an empty cell, changes nothing."""
    text = [cell.source for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(text).encode()).hexdigest()[:16]


def is_optional(stem: str) -> bool:
    """Notebooks 01 to 08 are the assignment."""
    return stem[:2] > LAST_REQUIRED


def in_part(stem: str, part: int | None) -> bool:
    """Part 1 is notebooks 01 to 07, and Part 2 is 08. Without a part, every notebook counts."""
    return part is None or (stem[:2] < LAST_REQUIRED if part == 1 else stem[:2] == LAST_REQUIRED)


def choose_notebooks(names: Sequence[str], stems: Sequence[str]) -> list[str]:
    """By stem, file name or number; all of them if none is named."""
    chosen = set()
    for name in names:
        found = [stem for stem in stems if Path(name).stem in (stem, stem[:2], stem[:2].lstrip("0"))]
        if not found:
            raise KitError(f"there is no notebook '{name}'; choose from {', '.join(stems)}")
        chosen.update(found)
    return sorted(chosen or stems)


def is_stub(code: str) -> bool:
    """Whether an answer cell is empty, or still only raises NotImplementedError."""
    body = re.sub(r'""".*?"""|#[^\n]*', "", code, flags=re.DOTALL)
    return not body.strip() or re.fullmatch(r"\s*def [^\n]*:\s*raise NotImplementedError\(\)\s*", body) is not None


def is_attempt(source: str, released: str) -> bool:
    """Whether a student's answer cell, code or text, holds anything of their own."""
    return source.strip() not in ("", released.strip()) and (released == STUB_TEXT or not is_stub(source))


def titles(notebook: NotebookNode) -> dict[str, str]:
    """For each nbgrader cell, the heading above it, such as "Question 3.A"."""
    title, found = "", {}
    for cell in notebook.cells:
        if role(cell) != "given":
            found[nbgrader_id(cell)] = title
        elif headings := re.findall(r"^### ((?:Exercise|Question) \S+)", cell.source, re.MULTILINE):
            title = headings[-1]
    return found
