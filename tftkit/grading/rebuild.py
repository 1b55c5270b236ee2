"""Recognise a student's notebooks, and rebuild each from the release plus the student's own cells.

Only the text of the student's cells is taken. Their tests, tags, outputs and metadata are never used.
"""

import copy
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from helpers.errors import KitError

from ..notebook_files import STUB_TEXT, is_attempt, nbgrader_id, parse_notebook, role

OWN_CELL = "own-"  # id prefix of the cells that a student added
MISSING = "missing"  # the note on a notebook that was not handed in
MOST_OWN_CELLS = 300
PROBES_THE_GRADER = re.compile(
    r"helpers\.instructor|tftkit\.(grading|authoring)|import\s+(instructor|grading)"
    r"|sys\.modules|settrace|getsource|NBGRADER_|display_pub"
)


@dataclass
class Rebuilt:
    """``answered`` counts the exercises and questions that the student attempted."""

    notebook: NotebookNode
    answered: int = 0
    notes: list[str] = field(default_factory=list)


def _defines(source: str, name: str) -> bool:
    return re.search(rf"^(def\s+{name}\s*\(|{name}\s*=[^=])", source, re.MULTILINE) is not None


def _place(cell: NotebookNode, release: NotebookNode) -> int | None:
    """Which released cell this is: by nbgrader's id, the cell's id, or (some editors drop both) its text."""
    for key in (nbgrader_id, lambda c: str(c.get("id") or ""), lambda c: c.source.strip()):
        matches = [index for index, released in enumerate(release.cells) if key(cell) and key(cell) == key(released)]
        if len(matches) == 1:
            return matches[0]
    return None


def recognise(name: str, notebook: NotebookNode, releases: Mapping[str, NotebookNode]) -> str | None:
    """The stem of the released notebook that this is, whatever it is called."""
    ids = {key for cell in notebook.cells for key in (nbgrader_id(cell), str(cell.get("id"))) if key}
    code = "\n".join(cell.source for cell in notebook.cells)

    def likeness(stem: str) -> tuple[int, bool, int]:
        cells = releases[stem].cells
        defined = sum(_defines(code, nbgrader_id(cell)) for cell in cells if role(cell) == "answer")
        return sum(cell.id in ids or nbgrader_id(cell) in ids for cell in cells), stem in name, defined

    best = max(releases, key=likeness)
    return best if any(likeness(best)) else None


def rebuild(submitted: NotebookNode, release: NotebookNode) -> Rebuilt:
    attempts: dict[int, list[NotebookNode]] = {}
    own: dict[int, list[NotebookNode]] = {}  # by the released cell that they follow
    anchor = set_up = next(index for index, cell in enumerate(release.cells) if cell.cell_type == "code")
    for cell in submitted.cells:
        index = _place(cell, release)
        if index is None:
            if cell.source.strip() not in ("", STUB_TEXT):
                own.setdefault(anchor, []).append(cell)
            continue
        anchor, released = max(index, set_up), release.cells[index]
        if role(released) in ("answer", "written"):
            if is_attempt(cell.source, released.source):
                attempts.setdefault(index, []).append(cell)
        elif role(released) == "given" and cell.source.strip() not in ("", released.source.strip()):
            own.setdefault(anchor, []).append(cell)  # an edited given cell runs after the original

    result = Rebuilt(copy.deepcopy(release))
    for index, cell in enumerate(result.notebook.cells):
        found = attempts.get(index) or _adopt(index, cell, own)
        if found and role(cell) == "answer":
            cell.source = found[-1].source
            own.setdefault(index - 1, []).extend(new_code_cell(earlier.source) for earlier in found[:-1])
            if len({c.source for c in found}) > 1:
                result.notes.append(f"{nbgrader_id(cell)} is answered twice; the last is marked")
        elif found:
            cell.source = "\n\n".join(dict.fromkeys(c.source for c in found))
            _copy_pictures(found, cell)
        result.answered += bool(found)

    cells, count = [], 0
    for index, cell in enumerate(result.notebook.cells):
        cells.append(cell)
        for added in own.get(index, []):
            count += 1
            if count <= MOST_OWN_CELLS:
                new_cell = new_code_cell if added.cell_type == "code" else new_markdown_cell
                cells.append(new_cell(added.source, id=f"{OWN_CELL}{count}"))
                _copy_pictures([added], cells[-1])
    result.notebook.cells = cells
    if count > MOST_OWN_CELLS:
        result.notes.append(f"only the first {MOST_OWN_CELLS} added cells were kept")
    if PROBES_THE_GRADER.search(own_code(result.notebook)):
        result.notes.append("its code refers to the grader: read it")
    return result


def _adopt(index: int, cell: NotebookNode, own: dict[int, list[NotebookNode]]) -> list[NotebookNode]:
    """An answer that was typed again in a new cell: code by its function's name, text by its place."""
    if role(cell) == "answer":
        found = [c for cells in own.values() for c in cells if _defines(c.source, nbgrader_id(cell))]
        found = [c for c in found if c.cell_type == "code" and is_attempt(c.source, cell.source)][-1:]
    elif role(cell) == "written":
        found = [c for place in (index - 1, index) for c in own.get(place, []) if c.cell_type != "code"]
    else:
        return []
    for cells in own.values():
        cells[:] = [c for c in cells if not any(c is taken for taken in found)]
    return found


def _copy_pictures(sources: Iterable[NotebookNode], target: NotebookNode) -> None:
    for source in sources:
        attachments = source.get("attachments")
        for name, bundle in attachments.items() if isinstance(attachments, dict) else ():
            if target.cell_type == "markdown" and isinstance(bundle, dict) and (pictures := pictures_in(bundle)):
                target.setdefault("attachments", {})[name] = pictures


def pictures_in(bundle: Mapping[str, object]) -> dict[str, str]:
    """The PNG and JPEG data of an output or attachment, if it is nothing but base64."""
    found = {kind: bundle.get(kind) for kind in ("image/png", "image/jpeg")}
    return {kind: data for kind, data in found.items() if isinstance(data, str) and re.fullmatch(r"[\w+/=\s]+", data)}


def own_cells(notebook: NotebookNode) -> list[str]:
    """All the code that the student wrote."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell.source for cell in code if role(cell) == "answer" or cell.id.startswith(OWN_CELL)]


def own_code(notebook: NotebookNode) -> str:
    return "\n".join(own_cells(notebook))


def rebuild_all(
    files: Iterable[tuple[str, bytes]], problems: list[str], releases: Mapping[str, NotebookNode]
) -> dict[str, Rebuilt]:
    """One for every release. Of several copies the most answered counts; a missing one is blank, with a note."""
    copies: dict[str, list[tuple[str, Rebuilt]]] = {}
    corrupt = []
    for name, content in files:
        try:
            notebook = parse_notebook(content)
        except KitError:
            corrupt.append(name)
            continue
        if stem := recognise(name, notebook, releases):
            copies.setdefault(stem, []).append((name, rebuild(notebook, releases[stem])))
    results = {}
    for stem, release in releases.items():
        damaged = [f"{name} is corrupt" for name in corrupt if stem in name]
        if found := copies.get(stem):
            name, results[stem] = max(found, key=lambda item: (item[1].answered, item[0] == f"{stem}.ipynb"))
            if len({own_code(other.notebook) for _, other in found if other.answered}) > 1:
                results[stem].notes.append(f"{len(found)} copies were handed in; {name} is marked")
            results[stem].notes += damaged
        else:
            strays = [f"{name} is corrupt" for name in corrupt if not any(other in name for other in releases)]
            results[stem] = Rebuilt(copy.deepcopy(release), notes=damaged or [MISSING, *problems, *strays])
    return results
