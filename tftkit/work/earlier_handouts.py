"""What a notebook from an earlier handout was given, and which of today's exercises it never had.

released_cells.txt has the `cell_digest` of every given cell of the first two releases, for notebooks whose own record
of them is missing. released_lines.txt has a digest of each line of their text, for cells that a student typed into.
"""

from __future__ import annotations

import ast
import hashlib
import re
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from tftkit.notebook_files import cell_digest, kit_metadata, nbgrader_id, role, text_digest

from .code import imports_in, parsed

if TYPE_CHECKING:
    from nbformat import NotebookNode

RELEASED_CELLS = frozenset(Path(__file__).with_name("released_cells.txt").read_text().split())
RELEASED_LINES = frozenset(Path(__file__).with_name("released_lines.txt").read_text().split())
NOT_IN_COPY = "This was added after your copy of the notebook was handed out."
LACKING = "lacking"  # the key in a rebuilt notebook's metadata that lists what the student's copy did not have


def is_released_line(line: str) -> bool:
    return hashlib.sha256(line.strip().encode()).hexdigest()[:10] in RELEASED_LINES


def names_provided(source: str) -> list[str]:
    """The statements of a given cell on which an answer may rest: imports, and ``fit_k = mine.fit_k`` and the like."""
    tree = parsed(source)
    assignments = [node for node in (tree.body if tree else ()) if isinstance(node, ast.Assign)]
    aliases = [node for node in assignments if re.fullmatch(r"\(?(mine\.\w+(, )?)+\)?", ast.unparse(node.value))]
    return imports_in(source) + [ast.unparse(node) for node in aliases]


def _listed(notebook: NotebookNode, key: str) -> list[str]:
    names = kit_metadata(notebook).get(key)
    return [str(name) for name in names] if isinstance(names, list) else []


def _is_earlier(submitted: NotebookNode, release: NotebookNode, given: Collection[str]) -> bool:
    """Whether it is from another handout. If an editor dropped its metadata, the text of its given cells tells."""
    if stamp := kit_metadata(submitted).get("released"):
        return bool(stamp != text_digest(release))
    ours = {cell_digest(cell) for cell in release.cells}
    return any(digest in given and digest not in ours for digest in map(cell_digest, submitted.cells))


def lacking_in(submitted: NotebookNode, release: NotebookNode, given: Collection[str]) -> list[str]:
    """The ids of the release's exercises and questions that this copy never had.

    A notebook's metadata lists those that it was handed out with, so a cell that the student deleted is not among them.
    """
    names = [nbgrader_id(cell) for cell in release.cells if role(cell) in ("answer", "written")]
    lacking = set(_listed(submitted, LACKING))  # from when it was first rebuilt
    if _is_earlier(submitted, release, given):
        had = {*_listed(submitted, "answer"), *_listed(submitted, "written")}
        had |= {nbgrader_id(cell).removeprefix("test_") for cell in submitted.cells}
        cell_ids = {str(cell.get("id")) for cell in submitted.cells}
        had |= {nbgrader_id(cell) for cell in release.cells if cell.id in cell_ids}
        if had.intersection(names):  # without any id, nothing shows what it had
            lacking |= set(names) - had
    return [name for name in names if name in lacking]
