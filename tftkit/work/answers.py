"""What a student did for a code answer or a task, in their rebuilt notebook."""

from __future__ import annotations

import re
from itertools import takewhile
from typing import TYPE_CHECKING

from tftkit.notebook_files import is_blank, is_task

from .written import is_own

if TYPE_CHECKING:
    from nbformat import NotebookNode


def fenced(code: str) -> str:
    """Code as a block of Markdown, which nothing in the code can end."""
    fence = "`" * max([4, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}python\n{code}\n{fence}"


def added_below(notebook: NotebookNode, cell: NotebookNode) -> list[NotebookNode]:
    """The student's own cells that follow this one."""
    return list(takewhile(is_own, notebook.cells[notebook.cells.index(cell) + 1 :]))


def work_on(notebook: NotebookNode, cell: NotebookNode) -> list[NotebookNode]:
    """The cells with the student's work on a task or a code answer: the cell itself, and those added below it."""
    own = [] if is_task(cell) or is_blank(cell) else [cell]
    return own + added_below(notebook, cell)


def as_markdown(cells: list[NotebookNode]) -> str:
    return "\n\n".join(fenced(cell.source) if cell.cell_type == "code" else cell.source for cell in cells)


def code_of(cells: list[NotebookNode]) -> str:
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "code")
