"""Recognise a student's notebooks, and rebuild each from the release plus the student's own cells.

Only the text and the order of the student's cells are taken. Their tests, tags and outputs are never used.
"""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from helpers.errors import KitError
from tftkit.headings import has_question
from tftkit.notebook_files import (
    STUB_TEXT,
    cell_digest,
    is_attempt,
    is_blank,
    is_code_answer,
    is_ordinary,
    is_read_only,
    is_stub,
    is_task,
    is_text_answer,
    kit_metadata,
    nbgrader_id,
    parse_plainly,
    role,
    text_digest,
)

from .answers import work_on
from .code import defines, definition_in
from .earlier_handouts import RELEASED_CELLS, is_released_line, lacking_in, names_provided
from .pictures import Pictures
from .written import OWN_CELL, add_text, gather_text, is_own

if TYPE_CHECKING:
    from nbformat import NotebookNode

MISSING = "missing"  # the note on a notebook that was not handed in
EARLIER = "it is from an earlier handout"
SHORT_LAB_WORDS = ("**Your lab** ", " (not in your lab)")  # in the lines that a short lab adds or changes
MOST_OWN_CELLS = 300
GIVEN_IN_RELEASE_1_0 = RELEASED_CELLS  # its name in an earlier release


@dataclass
class Rebuilt:
    """``answered`` counts the exercises and questions that the student attempted, in the file ``name``."""

    notebook: NotebookNode
    answered: int = 0
    notes: list[str] = field(default_factory=list)
    name: str = ""
    copies: list[str] = field(default_factory=list)  # the names of all files that are this notebook
    lacking: list[str] = field(default_factory=list)  # the exercises and questions that the student's copy never had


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
        defined = sum(f"def {nbgrader_id(cell)}(" in code for cell in cells if role(cell) == "answer")
        return sum(cell.id in ids or nbgrader_id(cell) in ids for cell in cells), stem in name, defined

    best = max(releases, key=likeness)
    return best if any(likeness(best)) else None


class _Sorter:
    """Takes a submitted notebook's cells in turn, and keeps what is the student's apart from what was given."""

    def __init__(self, release: NotebookNode, given: Collection[str], pictures: Pictures) -> None:
        self.cells: list[NotebookNode] = []
        self.notes: list[str] = []
        self.placed: dict[int, NotebookNode] = {}
        self._release, self._given, self._pictures = release, given, pictures
        self._lesson = {line.strip() for cell in release.cells for line in cell.source.splitlines()} - {""}
        self._in_dropped_question = False
        self._added = 0

    def take(self, cell: NotebookNode) -> None:
        index = _place(cell, self._release)
        if index is None:
            self._take_unplaced(cell)
            return
        self._in_dropped_question, released = False, self._release.cells[index]
        if is_first := index not in self.placed:
            self.placed[index] = copy.deepcopy(released)
            self.cells.append(self.placed[index])
        ours, kind = self.placed[index], role(released)
        if is_task(released):
            if cell_digest(cell) != cell_digest(released):
                self._take_other(cell, is_code=released.cell_type == "code", is_edited=True)
        elif is_code_answer(released):
            if not is_attempt(cell.source, released.source):
                return
            if is_first:
                ours.source = cell.source
            elif cell.source != ours.source:
                self._add_code(cell.source)
        elif kind == "written" and is_attempt(cell.source, released.source):
            add_text(ours, self._pictures.attach(cell.source, cell, ours, self.notes))
        elif kind == "test" and not is_ordinary(released):
            visible = takewhile(lambda line: not line.startswith("### "), cell.source.split("\n"))  # a master has more
            self._add_code("\n".join("" if line.startswith(("check(", "hint(")) else line for line in visible))
        elif kind == "given" and not is_read_only(released) and cell_digest(cell) != cell_digest(released):
            self._take_other(cell, is_code=released.cell_type == "code", is_edited=True)

    def _take_unplaced(self, cell: NotebookNode) -> None:
        if role(cell) == "written" or cell_digest(cell) in self._given:
            self._in_dropped_question = role(cell) == "written" or has_question(cell.source)
        is_code = cell.cell_type == "code"
        if (is_code and role(cell) != "test") or (role(cell) == "given" and not self._in_dropped_question):
            was_given = any(len(line.split()) > 5 and is_released_line(line) for line in cell.source.splitlines())
            self._take_other(cell, is_code, is_edited=was_given or "### " in cell.source)

    def _take_other(self, cell: NotebookNode, is_code: bool, is_edited: bool) -> None:
        if cell_digest(cell) in self._given:  # as an earlier handout had it: answers may rest on its names
            provided = names_provided(cell.source) if is_code else []
            self._add_code("\n".join(line for line in provided if line not in self._lesson))
        elif is_code:
            self._add_code(cell.source)  # an edited given cell runs after the original
        else:
            self._add_text(self._without_lesson(cell.source) if is_edited else cell.source.strip(), cell)

    def _new_cell(self, **fields: Any) -> NotebookNode:
        node = type(self._release)  # nbformat's type, or the plain one that a student's kernel uses
        return node(metadata=node(), **fields)

    def _add_text(self, text: str, cell: NotebookNode) -> None:
        if text not in ("", STUB_TEXT):
            added = self._new_cell(cell_type="markdown")
            added.source = self._pictures.attach(text, cell, added, self.notes)
            self._add(added)

    def _without_lesson(self, text: str) -> str:
        own = [line for line in text.splitlines() if line.strip() not in self._lesson and not is_released_line(line)]
        own = [line for line in own if not any(words in line for words in SHORT_LAB_WORDS)]
        return "\n".join(own).strip()

    def _add_code(self, source: str) -> None:
        if source.strip() and not ("NotImplementedError" in source and is_stub(source)):
            self._add(self._new_cell(cell_type="code", source=source, execution_count=None, outputs=[]))

    def _add(self, cell: NotebookNode) -> None:
        self._added += 1
        if self._added <= MOST_OWN_CELLS:
            cell.id = f"{OWN_CELL}{self._added}"
            self.cells.append(cell)
        else:
            self.notes.append(f"only the first {MOST_OWN_CELLS} added cells were kept")

    def complete(self) -> list[NotebookNode]:
        """Return the cells, with the set-up first. A missing cell goes after the one that it follows in the release."""
        code = [index for index, cell in enumerate(self._release.cells) if cell.cell_type == "code"]
        set_up = code[0] if code and role(self._release.cells[code[0]]) == "given" else -1
        place = 0
        for index, released in enumerate(self._release.cells):
            if index not in self.placed:
                self.placed[index] = copy.deepcopy(released)
                self.cells.insert(place, self.placed[index])
            place = self.cells.index(self.placed[index]) + 1
        first = [self.placed[index] for index in range(set_up + 1)]
        return first + [cell for cell in self.cells if cell not in first]


def rebuild(
    submitted: NotebookNode, release: NotebookNode, pictures: Pictures | None = None, earlier: Collection[str] = ()
) -> Rebuilt:
    """Put the student's cells into the release. ``earlier`` holds digests of given cells that it no longer has."""
    stamp = kit_metadata(submitted)
    given = {*earlier, *RELEASED_CELLS, *str(stamp.get("given", "")).split()}
    sorter = _Sorter(release, given, pictures or Pictures())
    for cell in submitted.cells:
        sorter.take(cell)
    notebook = type(release)(release, metadata=copy.deepcopy(release.metadata), cells=sorter.complete())
    notes = sorter.notes + gather_text(notebook, release)
    answered = sum(bool(work_on(notebook, cell)) for cell in notebook.cells if _stays_in_place(cell))
    answered += sum(not is_blank(cell) for cell in notebook.cells if is_text_answer(cell))
    for released in release.cells:
        if role(released) == "answer" and not is_ordinary(released):
            answered += _settle_answer(notebook, released, notes)
    if answered and stamp.get("released") not in (None, text_digest(release)):
        notes.append(EARLIER)
    return Rebuilt(notebook, answered, list(dict.fromkeys(notes)), lacking=lacking_in(submitted, release, given))


def _stays_in_place(cell: NotebookNode) -> bool:
    """Whether it is a task or an ordinary code answer, whose id need not be the name of a function."""
    return is_task(cell) or (is_code_answer(cell) and (is_ordinary(cell) or role(cell) == "written"))


def _settle_answer(notebook: NotebookNode, released: NotebookNode, notes: list[str]) -> bool:
    """Return whether the exercise is attempted. If it was answered in a new cell, that becomes the answer cell."""
    name = nbgrader_id(released)
    answer = next(cell for cell in notebook.cells if cell.id == released.id)
    tries = definitions(notebook, name)
    if tries and is_own(tries[-1]) and not is_attempt(answer.source, released.source):
        notebook.cells.remove(answer)
        answer.source = tries[-1].source
        notebook.cells[notebook.cells.index(tries[-1])] = answer
    if len({cell.source for cell in tries}) > 1:
        notes.append(f"{name} is answered more than once; the last is marked")
    return bool(tries) or is_attempt(answer.source, released.source)


def is_own_code(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "code" and (is_own(cell) or is_code_answer(cell) and not is_blank(cell)))


def definitions(notebook: NotebookNode, name: str) -> list[NotebookNode]:
    """The student's cells that define this name. The last of them is the one that counts.

    The id of an ordinary answer stands for no name, so it has none.
    """
    if any(is_ordinary(cell) and nbgrader_id(cell) == name for cell in notebook.cells):
        return []
    binding = [cell for cell in notebook.cells if is_own_code(cell) and defines(cell.source, name)]
    return [cell for cell in binding if definition_in(cell.source, name)] or binding  # `name = 0.1` is no new answer


def own_cells(notebook: NotebookNode) -> list[str]:
    """All the code that the student wrote."""
    return [cell.source for cell in notebook.cells if is_own_code(cell)]


def own_code(notebook: NotebookNode) -> str:
    return "\n".join(own_cells(notebook))


def _work(rebuilt: Rebuilt) -> list[str]:
    return own_cells(rebuilt.notebook) + [cell.source for cell in rebuilt.notebook.cells if role(cell) == "written"]


def _the_copy_that_counts(stem: str, copies: list[Rebuilt], ages: Mapping[str, int]) -> Rebuilt:
    """Take the newest upload that has answers to this notebook, and from it the copy with the most answers."""
    best = max(
        copies, key=lambda c: (c.answered > 0, ages.get(c.name, 0), c.answered, c.name.endswith(f"{stem}.ipynb"))
    )
    best.copies = [other.name for other in copies]
    if best.answered and (others := [other.name for other in copies if _work(other) != _work(best)]):
        best.notes.append(f"of {len(copies)} copies, {best.name} counts, and not {', '.join(others)}")
    return best


def rebuild_all(
    files: Iterable[tuple[str, bytes]],
    problems: list[str],
    releases: Mapping[str, NotebookNode],
    ages: Mapping[str, int] | None = None,
    pictures: Pictures | None = None,
    earlier: Collection[str] = (),
    unused: list[str] | None = None,
) -> dict[str, Rebuilt]:
    """Rebuild every released notebook from these files. A notebook that is missing comes back blank, with a note.

    The names of files that are none of the notebooks are added to ``unused``.
    """
    copies: dict[str, list[Rebuilt]] = {}
    corrupt = []
    unused = [] if unused is None else unused
    for name, content in files:
        try:
            notebook = parse_plainly(content)
        except KitError:
            corrupt.append(name)
            continue
        if stem := recognise(name, notebook, releases):
            copies.setdefault(stem, []).append(rebuild(notebook, releases[stem], pictures, earlier))
            copies[stem][-1].name = name
        else:
            unused.append(f"{name} (none of the course's notebooks)")
    strays = [name for name in corrupt if not any(stem in name for stem in releases)]
    unused += [f"{name} (corrupt)" for name in strays]
    results = {}
    for stem, release in releases.items():
        damaged = [f"{name} is corrupt" for name in corrupt if stem in name]
        if stem in copies:
            results[stem] = _the_copy_that_counts(stem, copies[stem], ages or {})
            results[stem].notes += damaged
        else:
            notes = damaged or [MISSING, *problems, *(f"{name} is corrupt" for name in strays)]
            results[stem] = Rebuilt(copy.deepcopy(release), notes=notes)
    return results
