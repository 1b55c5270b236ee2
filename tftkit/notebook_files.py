"""Read notebook files, and tell what each cell is for.

Importing nbformat can take 2 s. A student's kernel reads the earlier notebooks, so it uses `parse_plainly`, and
neither this module nor `tftkit.work` imports nbformat before it is needed.
"""

from __future__ import annotations

import ast
import hashlib
import json
import re
import warnings
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from helpers.errors import KitError
from tftkit.headings import Heading, own_heading
from tftkit.package import METADATA_KEY
from tftkit.readers.text import decode, read_bytes
from tftkit.syntax import syntax_tree

if TYPE_CHECKING:
    from nbformat import NotebookNode

STUB_TEXT = "YOUR ANSWER HERE"
BEGIN_HIDDEN = "BEGIN " + "HIDDEN TESTS"  # in two parts, so that a search of a handout for this marker finds only leaks
ANSWER_BOX = (  # ends a question's cell
    '<div class="alert alert-info" style="color: #073642">\n'
    "<b>✎ Your answer goes in the cell below.</b> Double-click it, write, and press Shift+Enter.\n"
    "</div>"
)
DRAWING_TARGET = re.compile(r"(?<=\]\()(?:drawings/|data:image/svg\+xml;)[^)]*")  # in a master, or once embedded
LAST_REQUIRED = "08"


class Node(dict[str, Any]):
    """A dict whose keys are also attributes, like nbformat's `NotebookNode`."""

    def __getattr__(self, key: str) -> Any:
        if key not in self:
            raise AttributeError(key)
        return self[key]

    def __setattr__(self, key: str, value: Any) -> None:
        self[key] = value


def parse_notebook(content: bytes) -> NotebookNode:
    """Read a notebook as nbformat's own type, which the tools that run or write a notebook need."""
    from nbformat import NotebookNode

    return parse_plainly(content, NotebookNode)


def parse_plainly(content: bytes, node: type = Node) -> NotebookNode:
    """Read a notebook as JSON. Unlike nbformat, accept duplicate ids and odd metadata, so that no answer is lost."""
    try:
        notebook: NotebookNode = json.loads(decode(content), object_hook=node)
        for cell in notebook["cells"]:
            cell.source = "".join(cell.source).replace("\r\n", "\n").replace("\r", "\n")
            cell.cell_type = str(cell.cell_type)
            cell.source.encode()
            if not isinstance(cell.get("metadata"), dict):
                cell.metadata = node()
        if not isinstance(notebook.get("metadata"), dict):
            notebook.metadata = node()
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
    """What the cell is for. An "answer" is code that a test marks, and the instructor marks a "written" cell.

    A "written" cell is a text answer, a code answer or a task.
    """
    metadata = _nbgrader(cell)
    if metadata.get("task"):
        return "written"
    if metadata.get("solution"):
        return "written" if metadata.get("grade") else "answer"
    return "test" if metadata.get("grade") else "given"


def is_task(cell: NotebookNode) -> bool:
    """Whether the cell only says what to do. The student does it in cells of their own."""
    return bool(_nbgrader(cell).get("task"))


def is_read_only(cell: NotebookNode) -> bool:
    return bool(_nbgrader(cell).get("locked"))


def is_code_answer(cell: NotebookNode) -> bool:
    """Whether the student writes code in this cell, for a test or for the instructor to mark."""
    return bool(cell.cell_type == "code" and _nbgrader(cell).get("solution"))


def is_text_answer(cell: NotebookNode) -> bool:
    return bool(cell.cell_type != "code" and role(cell) == "written" and not is_task(cell))


def is_ordinary(cell: NotebookNode) -> bool:
    """Whether a released test or code answer is one of nbgrader's usual kind, and has no exercise in the key."""
    return bool(kit_metadata(cell).get("ordinary"))


def answers_tested(test: NotebookNode) -> list[str]:
    """The ids of the answer cells that a released test is for."""
    return list(kit_metadata(test)["answers"]) if is_ordinary(test) else [nbgrader_id(test).removeprefix("test_")]


def is_blank(cell: NotebookNode) -> bool:
    """Whether an answer cell of a rebuilt notebook holds nothing of the student's.

    Part of an answer may be given, so this compares nbgrader's checksum, which is slow to import from there.
    """
    metadata = _nbgrader(cell)
    if is_task(cell) or (is_stub(cell.source) if cell.cell_type == "code" else cell.source == STUB_TEXT):
        return True
    is_graded = bool(metadata.get("grade"))
    points = str(float(metadata["points"])) if is_graded and "points" in metadata else ""
    text = f"{cell.source}{cell.cell_type}{is_graded}TrueFalse{nbgrader_id(cell)}{points}"  # a solution, not locked
    return hashlib.md5(text.encode(), usedforsecurity=False).hexdigest() == metadata.get("checksum")


def kit_metadata(notebook: NotebookNode) -> dict[str, Any]:
    metadata = notebook.metadata.get(METADATA_KEY)
    return metadata if isinstance(metadata, dict) else {}


def cell_digest(cell: NotebookNode) -> str:
    """A hash of the cell's words. It ignores white space, which editors change, and what a release adds to a master."""
    words = DRAWING_TARGET.sub("", cell.source).replace(ANSWER_BOX, "").split()
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:10]


def text_digest(notebook: NotebookNode) -> str:
    """A hash of the notebook's text. Running the notebook or adding an empty cell does not change it."""
    text = [cell.source for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(text).encode()).hexdigest()[:16]


def is_optional(stem: str) -> bool:
    """Notebooks 01 to 08 are the assignment."""
    return stem[:2] > LAST_REQUIRED


def in_part(stem: str, part: int | None) -> bool:
    """Part 1 is notebooks 01 to 07, and Part 2 is 08. Without a part, every notebook counts."""
    if part == 1:
        return stem[:2] < LAST_REQUIRED
    return part is None or stem[:2] == LAST_REQUIRED


def choose_notebooks(names: Sequence[str], stems: Sequence[str]) -> list[str]:
    """The stems of the notebooks that are named by stem, file name or number. With no names, all are chosen."""
    chosen = set()
    for name in names:
        found = [stem for stem in stems if Path(name).stem in (stem, stem[:2], stem[:2].lstrip("0"))]
        if not found:
            raise KitError(f"there is no notebook '{name}'; choose from {', '.join(stems)}")
        chosen.update(found)
    return sorted(chosen or stems)


@lru_cache(maxsize=256)
def is_stub(code: str) -> bool:
    """Whether an answer cell is empty, or still only raises NotImplementedError."""
    try:
        with warnings.catch_warnings(action="ignore"):
            body = _without_strings(syntax_tree(code).body)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    if not body:
        return True
    if len(body) == 1 and isinstance(body[0], ast.FunctionDef):
        body = _without_strings(body[0].body)
    match body:
        case [ast.Raise(exc=ast.Call(func=ast.Name(id="NotImplementedError"), args=[]))]:
            return True
    return False


def _without_strings(body: list[ast.stmt]) -> list[ast.stmt]:
    """The statements other than docstrings."""
    return [s for s in body if not (isinstance(s, ast.Expr) and isinstance(getattr(s.value, "value", None), str))]


def is_attempt(source: str, released: str) -> bool:
    """Whether a student's answer cell, code or text, holds anything of their own."""
    return source.strip() not in ("", released.strip()) and (STUB_TEXT in released or not is_stub(source))


def sections(notebook: NotebookNode) -> list[tuple[Heading | None, list[NotebookNode]]]:
    """The answers, tests and tasks, grouped under their headings."""
    found: list[tuple[Heading | None, list[NotebookNode]]] = []
    prose = ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (role(cell) == "given" or is_task(cell)):
            prose += f"\n\n{cell.source}"
        if role(cell) != "given":
            heading, prose = own_heading(prose), ""
            is_subheading = role(cell) == "test" and heading and heading.points is None and not heading.is_numbered
            if not found or (heading and not is_subheading):
                found.append((heading, []))
            found[-1][1].append(cell)
    return found


def titles(notebook: NotebookNode) -> dict[str, str]:
    """For each nbgrader cell, the heading above it, such as "Question 3.A". Without a heading, its id serves."""
    return {
        nbgrader_id(cell): heading.title if heading else nbgrader_id(cell)
        for heading, cells in sections(notebook)
        for cell in cells
    }
