"""A lab of a few notebooks: which they are, and how the notebooks and the pages tell the student."""

import json
import re
from collections.abc import Sequence
from urllib.parse import quote, unquote

import nbformat
from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.notebook_files import cell_digest, choose_notebooks, in_part, is_optional, kit_metadata, parse_plainly, role
from tftkit.project.short_lab import LEFT_OUT

NOTEBOOK_LINK = re.compile(r"\[(?P<words>[^\[\]]*)\]\((?:\./)?(?P<stem>[^()/#]+)\.ipynb(?:#[^)]*)?\)")
WHOLE_COURSE = re.compile(r"^Notebooks 01 to 08 are the assignment.*$", re.MULTILINE)
THE_OTHERS = "You do not need the other notebooks that the text mentions. The kit's functions do their steps for you."


def lab_stems(names: Sequence[str], stems: Sequence[str], part: int | None) -> list[str]:
    """The stems of the named notebooks, which must all be in ``part``. With no names there is no short lab."""
    lab = choose_notebooks(names, stems) if names else []
    if outside := [stem for stem in lab if not in_part(stem, part)]:
        raise KitError(f"Part {part} does not have {', '.join(outside)}. Leave out --part, or name other notebooks.")
    return lab


def remarks_on_lab(lab: Sequence[str]) -> list[str]:
    """What an instructor should know before grading this lab."""
    if not lab:
        return []
    remarks = [f"{stem} is optional: its points are counted apart from the total." for stem in lab if is_optional(stem)]
    return [*remarks, f"Grade this lab with: {' '.join(f'--notebook {stem}' for stem in lab)}"]


def _contents(lab: Sequence[str]) -> str:
    *others, last = (f"`{stem}`" for stem in lab)
    if others:
        return f"**Your lab** has the notebooks {', '.join(others)} and {last}. {THE_OTHERS}"
    return f"**Your lab** has one notebook, {last}. {THE_OTHERS}"


def page_for_lab(page: str, lab: Sequence[str]) -> str:
    """List the lab's notebooks in place of the line about the whole course, or else below the title."""
    if WHOLE_COURSE.search(page):
        return WHOLE_COURSE.sub(lambda _: _contents(lab), page)
    title, _, rest = page.partition("\n")
    return f"{title}\n\n{_contents(lab)}\n{rest}"


def _what_comes_next(stem: str, lab: Sequence[str]) -> str:
    if later := [other for other in lab if other > stem]:
        return f"**Your lab** continues in [{later[0]}]({quote(later[0])}.ipynb)."
    return "**Your lab** ends here. `README.md` tells you how to hand in your work."


def _fit_to_lab(stem: str, notebook: NotebookNode, lab: Sequence[str]) -> None:
    """No cell is added, because the grader would take a new cell for the student's own."""

    def mended(link: re.Match[str]) -> str:
        return link[0] if unquote(link["stem"]) in lab else f"{link['words']} (not in your lab)"

    lesson = [cell for cell in notebook.cells if cell.cell_type == "markdown" and role(cell) == "given"]
    for cell in lesson:
        cell.source = NOTEBOOK_LINK.sub(mended, cell.source)
    if lesson:
        lesson[0].source += f"\n\n{_contents(lab)}"
        if lesson[-1] is notebook.cells[-1]:
            lesson[-1].source += f"\n\n{_what_comes_next(stem, lab)}"


def notebook_for_lab(stem: str, text: str, lab: Sequence[str]) -> str:
    """A released notebook as the lab has it. It still names its release, so the grader knows it as up to date."""
    notebook = nbformat.reads(text, nbformat.NO_CONVERT)
    _fit_to_lab(stem, notebook, lab)
    stamp = kit_metadata(notebook)
    digests = [*stamp["given"].split(), *(cell_digest(cell) for cell in notebook.cells if role(cell) == "given")]
    stamp["given"] = " ".join(dict.fromkeys(digests))
    return f"{nbformat.writes(notebook)}\n"


def marked_as_left_out(text: str) -> str:
    """A released notebook for the handout's record, so that the student's commands do not ask for it."""
    notebook = parse_plainly(text.encode())
    kit_metadata(notebook)[LEFT_OUT] = True
    return json.dumps(notebook)
