"""Bring the text that a student added anywhere in a notebook to the question that it answers."""

from __future__ import annotations

import ast
import re
from itertools import pairwise
from typing import TYPE_CHECKING

from tftkit.headings import NUMBER
from tftkit.notebook_files import is_blank, is_text_answer, nbgrader_id, role, titles

from .code import parsed

if TYPE_CHECKING:
    from nbformat import NotebookNode

OWN_CELL = "own-"  # id prefix of the cells that a student added
ELSEWHERE = "*Written elsewhere in the notebook:*"
FEWEST_WORDS = 5  # in a code cell away from any question, for it to count as text


def is_own(cell: NotebookNode) -> bool:
    return str(cell.get("id")).startswith(OWN_CELL)


def is_answered(cell: NotebookNode) -> bool:
    """Whether a question has text that was surely meant for it."""
    return bool(not is_blank(cell) and not cell.source.startswith(ELSEWHERE))


def _prose_in(code: str) -> str:
    """The words of a code cell that holds nothing else: bare, as comments, or as strings."""
    tree = parsed(code)
    if tree is None:
        is_code = re.search(r"(?m)^\s*(def \w+\(|import \w|from \S+ import|return\b|for .* in .*:$)", code)
        return "" if is_code else re.sub(r"(?m)^#+ ?", "", code)
    for node in ast.walk(tree):
        is_print = isinstance(node, ast.Name) and node.id == "print"
        if not (is_print or isinstance(node, ast.Module | ast.Expr | ast.Constant | ast.Call | ast.Load)):
            return ""
    comments = re.findall(r"(?m)^#+ ?(.*)", code)
    strings = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    if parsed("\n".join(comments)) is not None:  # code that is commented out
        comments = []
    return "\n".join(comments + strings)


def _named(text: str, questions: dict[str, NotebookNode]) -> NotebookNode | None:
    """The one question whose number, such as 4.A, heads a line of this text. ``questions`` are by their titles."""
    numbered = {number[0]: cell for title, cell in questions.items() if (number := NUMBER.search(title))}
    own_words = {word for title in questions for word in re.findall(r"[^\W\d]+", NUMBER.split(title)[0])}
    words = "|".join(sorted({"answer", "question", "to", "for", "q", *map(str.casefold, own_words)}))
    numbers = re.findall(rf"(?im)^[\W_]*(?:(?:{words})\W*){{0,6}}(\d+)\.?([a-z])\b", text)
    found = {f"{number}.{letter.upper()}" for number, letter in numbers} & numbered.keys()
    return numbered[found.pop()] if len(found) == 1 else None


def add_text(question: NotebookNode, text: str, source: NotebookNode | None = None) -> None:
    if text not in question.source:
        question.source = text if is_blank(question) else f"{question.source}\n\n{text}"
        if source and source.get("attachments"):
            question.setdefault("attachments", {}).update(source.attachments)


def gather_text(notebook: NotebookNode, release: NotebookNode) -> list[str]:
    """Move added text into the written answers, and return notes on any whose place is a guess."""
    headings, cells = titles(release), {nbgrader_id(c): c for c in notebook.cells if is_text_answer(c)}
    if not cells:
        return []
    questions = {headings[name]: cell for name, cell in cells.items()}
    sections: dict[str, NotebookNode] = {}  # each answer cell, by its own id and by that of the question above it
    for above, answer in pairwise(release.cells):
        if is_text_answer(answer):
            sections.setdefault(above.id, cells[nbgrader_id(answer)])
            sections[answer.id] = cells[nbgrader_id(answer)]
    section, latest = None, next(iter(cells.values()))
    kept, strays = [], []
    is_marked_here = False  # below a task or a code answer, the marker reads added cells where they stand
    for cell in notebook.cells:
        if not is_own(cell):
            is_marked_here = role(cell) == "written" and not is_text_answer(cell)
            section = None if is_marked_here else sections.get(cell.id)
            latest = section or latest
            kept.append(cell)
            continue
        text = _prose_in(cell.source).strip() if cell.cell_type == "code" else cell.source
        question = _named(text, questions) or section
        if question and text:
            add_text(question, text, cell)
        elif text and not is_marked_here and (cell.cell_type != "code" or len(text.split()) >= FEWEST_WORDS):
            strays.append((latest, text, cell))
        else:
            kept.append(cell)
            if question:  # a calculation that belongs to the answer
                add_text(question, f"````python\n{cell.source}\n````")
    notebook.cells = kept

    open_questions, shown = [cell for cell in cells.values() if not is_answered(cell)], set()
    for nearest, text, cell in strays:
        for question in open_questions or [nearest]:
            add_text(question, f"{ELSEWHERE}\n\n{text}", cell)
            shown.add(headings[nbgrader_id(question)])
    return [f"text from outside the answer cells is shown with {', '.join(sorted(shown))}"] if shown else []
