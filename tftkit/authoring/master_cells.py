"""Make a master's nbgrader cells ready for release: refuse what cannot be marked, and label the ordinary ones."""

import re
from collections.abc import Collection, Iterator

from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.notebook_files import BEGIN_HIDDEN, is_code_answer, is_task, nbgrader_id, role
from tftkit.package import METADATA_KEY
from tftkit.work.code import bound_names, parsed, statements, words

from .autotests import AUTOTEST

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
KEYED_CHECK = re.compile(r"""^check\(["']\w+["']\)""", re.MULTILINE)
PLACES = {
    "SOLUTION": "an answer cell",
    "HIDDEN TESTS": "an Autograder tests cell",
    "MARK SCHEME": "a Manually graded task",
}


def _region_faults(cell: NotebookNode) -> Iterator[str]:
    is_answer = role(cell) in ("answer", "written") and not is_task(cell)
    allowed = {"SOLUTION": is_answer, "HIDDEN TESTS": role(cell) == "test", "MARK SCHEME": is_task(cell)}
    for region, place in PLACES.items():
        ends = re.findall(rf"(BEGIN|END) {region}", cell.source)
        if ends and not allowed[region]:
            yield f"has a {region} region, which only {place} can have"
        if ends != ["BEGIN", "END"] * (len(ends) // 2):
            yield f"must have one END {region} after each BEGIN {region}"
    if cell.cell_type == "code" and role(cell) != "test" and AUTOTEST.search(cell.source):
        yield "has an AUTOTEST line, which only an Autograder tests cell can have"


def _metadata_faults(cell: NotebookNode) -> Iterator[str]:
    if (role(cell) != "given" or nbgrader_id(cell)) and not re.fullmatch(r"[\w-]+", nbgrader_id(cell), re.ASCII):
        yield "needs an id made of letters, digits, _ and -"
    if role(cell) in ("test", "written"):
        points = cell.metadata.nbgrader.get("points")
        if type(points) not in (int, float) or not 0 <= points < float("inf"):
            yield "needs a number of points that is 0 or more"
    if role(cell) in ("answer", "test") and cell.cell_type != "code":
        yield "is autograded, so it must be a code cell"
    if role(cell) == "written" and cell.cell_type == "raw":
        yield "must be a code cell or a Markdown cell"
    if is_task(cell) and (cell.metadata.nbgrader.get("grade") or cell.metadata.nbgrader.get("solution")):
        yield "is a task, so it cannot also be an answer or a test"


def _keyed_faults(test: NotebookNode, exercise: str, answers: Collection[str]) -> Iterator[str]:
    if nbgrader_id(test).removeprefix("test_") != exercise or exercise not in answers:
        yield f"marks {exercise}, so its id must be test_{exercise}, below an Autograded answer with the id {exercise}"
    visible, _, hidden = test.source.partition(BEGIN_HIDDEN)
    if not re.search(r"^mark\(", hidden, re.MULTILINE):
        yield "must call `mark` between BEGIN HIDDEN TESTS and END HIDDEN TESTS"
    if re.search(r"^\s*assert\b", visible, re.MULTILINE) or AUTOTEST.search(test.source):
        yield "calls `mark` and also has tests of its own; put those in a test cell of their own"


def _ordinary_faults(test: NotebookNode, code_above: str) -> Iterator[str]:
    if parsed(test.source) is None and not test.source.lstrip().startswith("%%"):
        yield "is not valid Python"
    elif not statements(test.source) and not AUTOTEST.search(test.source):
        yield "has no test, so every student would get its points"
    if KEYED_CHECK.search(test.source) and not re.search(r"^def check\(", f"{code_above}\n{test.source}", re.MULTILINE):
        yield "calls `check` but not `mark`, so every student would get its points"


def _refuse_faults(stem: str, master: NotebookNode, keyed: dict[str, str]) -> None:
    ids: set[str] = set()
    answers: set[str] = set()
    code_above = ""
    for number, cell in enumerate(master.cells, 1):
        name = nbgrader_id(cell)
        faults = [*_metadata_faults(cell), *_region_faults(cell)]
        if name and name in ids:
            faults.append("has the same id as an earlier cell")
        if name in keyed:
            faults += _keyed_faults(cell, keyed[name], answers)
        elif role(cell) == "test":
            faults += _ordinary_faults(cell, code_above)
        if faults:
            raise KitError(f"{stem}.ipynb: cell {name or f'number {number}'} {faults[0]}")
        ids.add(name)
        if role(cell) == "answer":
            answers.add(name)
        if cell.cell_type == "code":
            code_above += f"\n{cell.source}"


def _answers_for(test: NotebookNode, above: list[NotebookNode]) -> list[str]:
    """The answers above a test that set a name which it uses. If there is none, it is the nearest answer."""
    answers, used, found = [cell for cell in above if is_code_answer(cell)], words(test.source), []
    for answer in reversed(answers):
        imports = re.findall(r"^(?:import|from) .*", answer.source, re.MULTILINE)
        if names := used & bound_names(answer.source) - bound_names("\n".join(imports)):
            found.append(answer)
            used -= names
    return [nbgrader_id(cell) for cell in found[::-1] or answers[-1:]]


def prepare_cells(stem: str, master: NotebookNode, keyed: dict[str, str]) -> None:
    """Change ``master`` in place. ``keyed`` has the exercise of each test that calls `mark`, by the test's id.

    The labels reach the released notebook, which no longer shows whether a test calls `mark` or has hidden parts.
    """
    _refuse_faults(stem, master, keyed)
    if master.metadata.get("kernelspec", {}).get("name") != KERNEL["name"]:
        language = master.metadata.get("kernelspec", {}).get("language", "python")
        if language.lower() != "python":
            raise KitError(f"{stem}.ipynb: is a notebook in {language}, and only Python can be graded")
        master.metadata["kernelspec"] = dict(KERNEL)  # another name is known only on the author's machine
    master.nbformat_minor = max(master.get("nbformat_minor", 0), 5)  # from which on cells have ids
    for place, cell in enumerate(master.cells):
        cell.setdefault("id", re.sub(r"[^a-zA-Z0-9]", "-", f"{stem[:50]}-{place}"))
        if role(cell) == "test" and nbgrader_id(cell) not in keyed:
            answers = _answers_for(cell, master.cells[:place])
            cell.metadata[METADATA_KEY] = {"ordinary": True, "answers": answers, "hidden": BEGIN_HIDDEN in cell.source}
        elif is_code_answer(cell) and nbgrader_id(cell) not in keyed.values():
            cell.metadata[METADATA_KEY] = {"ordinary": True}
        else:
            cell.metadata.pop(METADATA_KEY, None)
