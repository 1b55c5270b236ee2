"""Stage the masters in an nbgrader course folder and let nbgrader generate the students' notebooks.

nbgrader is never pointed at notebooks/ itself, because it wipes its release folder and releases every file
beside the masters.

Staging writes the reference parameters and the unseen cases into the hidden tests of the copies.
"""

import ast
import copy
import logging
import os
import shutil
import sysconfig
from collections.abc import Iterator, Mapping
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from helpers.errors import KitError
from tftkit.notebook_files import cell_digest, nbgrader_id, read_notebook, role, sections, text_digest
from tftkit.package import METADATA_KEY
from tftkit.syntax import syntax_tree

from .autotests import instantiated
from .drawings import illustrated
from .key import load_key, unseen_cases
from .master_cells import prepare_cells
from .reference import Reference

ASSIGNMENT = "tft"
COURSE_ID = "tft"


def read_masters(kit: Path) -> dict[str, NotebookNode]:
    """The masters by their file stems, in order."""
    return {path.stem: read_notebook(path) for path in sorted((kit / "solutions").glob("*.ipynb"))}


def _mark_call(cell: NotebookNode) -> ast.Call | None:
    """The cell's call of `mark`, if it has one. IPython's own syntax, such as ``%time``, is made Python first."""
    blank_lines = len(cell.source) - len(cell.source.lstrip("\n"))  # IPython drops these, and they count as lines
    code = "\n" * blank_lines + TransformerManager().transform_cell(cell.source)
    for statement in syntax_tree(code).body:
        match statement:
            case ast.Expr(ast.Call(ast.Name("mark")) as call):
                return call
    return None


def _has_own_mark(notebook: NotebookNode) -> bool:
    """Whether `mark` is a function of the notebook itself, and not the kit's."""
    return any(cell.source.startswith("def mark(") or "\ndef mark(" in cell.source for cell in notebook.cells)


def _keywords(call: ast.Call) -> dict[str | None, Any]:
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}


def mark_calls(stem: str, notebook: NotebookNode) -> Iterator[tuple[NotebookNode, str, int]]:
    """(test cell, exercise, seed) for each call of `mark`."""
    for cell in notebook.cells:
        if role(cell) != "test" or cell.cell_type != "code" or "mark(" not in cell.source:
            continue
        try:
            if (call := _mark_call(cell)) is None or _has_own_mark(notebook):
                continue
            keywords = _keywords(call)
            name, seed = ast.literal_eval(call.args[0]), int(keywords["seed"])
            agrees = keywords["points"] == cell.metadata.nbgrader.get("points")
        except SyntaxError as error:
            raise KitError(f"{stem}.ipynb: cell {nbgrader_id(cell)} is not valid Python: {error.msg}") from None
        except (ValueError, LookupError):
            agrees = False
        if not agrees:
            raise KitError(
                f'{stem}.ipynb: cell {nbgrader_id(cell)} must call mark("name", points=…, seed=…) '
                "with the points that nbgrader has for the cell"
            )
        yield cell, name, seed


def exercise_names(masters: Mapping[str, NotebookNode]) -> list[str]:
    return [name for stem, notebook in masters.items() for _, name, _ in mark_calls(stem, notebook)]


def with_reference(master: NotebookNode, reference: Reference, kit: Path | None = None) -> NotebookNode:
    """The master with the reference parameters and the unseen cases written into its hidden tests.

    They cannot lie beside the notebooks, since nbgrader releases every file there to the students.
    """
    notebook = copy.deepcopy(master)
    for cell, name, seed in mark_calls("master", notebook):
        call = _mark_call(cell)
        assert call
        unseen = _keywords(call).get("unseen") or unseen_cases(load_key(kit), name, seed)
        arguments = f"{name!r}, points={cell.metadata.nbgrader.points}, seed={seed}, reference={reference.get(name)!r}"
        lines = cell.source.split("\n")
        lines[call.lineno - 1 : call.end_lineno] = [f"mark({arguments}, unseen={unseen!r})"]
        cell.source = "\n".join(lines)
    return notebook


def course_directory(course: Path) -> CourseDirectory:
    return CourseDirectory(root=str(course.resolve()), course_id=COURSE_ID, assignment_id=ASSIGNMENT)


def put_scripts_on_path() -> None:
    """nbgrader runs `alembic` by name, and run.py does not activate its environment."""
    scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
    if not path.startswith(scripts + os.pathsep):
        os.environ["PATH"] = scripts + os.pathsep + path


def stage(
    course: Path,
    masters: Mapping[str, NotebookNode],
    reference: Reference,
    data: Path | None = None,
    kit: Path | None = None,
) -> Path:
    """Fill source/, release/ and the gradebook of a course folder. Returns the released notebooks' folder.

    ``data`` is released beside the notebooks, for students who fetch them through nbgrader.
    """
    sources = {stem: with_reference(master, reference, kit) for stem, master in masters.items()}
    return generate(course, sources, data, kit)


def _source(stem: str, master: NotebookNode, kit: Path | None) -> NotebookNode:
    """A copy of the master as nbgrader's source folder holds it."""
    notebook = illustrated(stem, master, kit)
    prepare_cells(stem, notebook, {nbgrader_id(cell): name for cell, name, _ in mark_calls(stem, notebook)})
    filled_in = instantiated(stem, notebook, kit)
    for cell in notebook.cells:
        cell.source = filled_in.get(nbgrader_id(cell), cell.source)
    return notebook


def generate(
    course: Path, sources: Mapping[str, NotebookNode], data: Path | None = None, kit: Path | None = None
) -> Path:
    """`stage`, without the reference parameters and the unseen cases."""
    sources = {stem: _source(stem, notebook, kit) for stem, notebook in sources.items()}
    put_scripts_on_path()
    source = course / "source" / ASSIGNMENT
    shutil.rmtree(source, ignore_errors=True)
    source.mkdir(parents=True)
    if data:
        shutil.copytree(data, source / "data")
    for stem, notebook in sources.items():
        nbformat.write(notebook, source / f"{stem}.ipynb")
    log = logging.getLogger("tftkit.nbgrader")
    log.setLevel(logging.CRITICAL)
    config = Config({"InstantiateTests": {"enabled": False}})  # that has been done
    generator = GenerateAssignment(coursedir=course_directory(course), config=config, log=log, force=True)
    try:
        generator.start()
    except NbGraderException as error:
        raise KitError(f"nbgrader could not generate the assignment from the masters. {error}") from None
    for path in (course / "release" / ASSIGNMENT).glob("*.ipynb"):
        nbformat.write(finished(read_notebook(path)), path)
    return course / "release" / ASSIGNMENT


def finished(notebook: NotebookNode) -> NotebookNode:
    """Remove the pictures of model answers, and record digests that tell the released text from a student's."""
    for cell in notebook.cells:
        shown = {name: data for name, data in cell.pop("attachments", {}).items() if _shows(cell, name)}
        if shown:
            cell["attachments"] = shown
    lists = {kind: [nbgrader_id(c) for c in notebook.cells if role(c) == kind] for kind in ("answer", "written")}
    given = " ".join(cell_digest(cell) for cell in notebook.cells if role(cell) == "given")
    notebook.metadata[METADATA_KEY] = {"released": text_digest(notebook), "given": given, **lists}
    return notebook


def _shows(cell: NotebookNode, attachment: str) -> bool:
    return f"attachment:{attachment}" in unquote(cell.source)


def _points_of(cells: list[NotebookNode]) -> float:
    points = [cell.metadata.nbgrader.get("points") for cell in cells]
    return round(sum(each for each in points if isinstance(each, int | float)), 6)


def points_that_disagree(masters: Mapping[str, NotebookNode]) -> list[str]:
    """Headings that promise other points than their cells have.

    A heading may count all the cells below it, or only those of its first answer.
    """
    found = []
    for stem, master in masters.items():
        for heading, cells in sections(master):
            graded = [cell for cell in cells if role(cell) != "answer"]
            if not heading or heading.points is None or not graded:
                continue
            following = cells[cells.index(graded[0]) + 1 :]
            first = [graded[0], *takewhile(lambda cell: role(cell) == "test", following)]
            if heading.points not in (_points_of(graded), _points_of(first)):
                names = ", ".join(map(nbgrader_id, graded))
                subject = f"cell {names} has" if len(graded) == 1 else f"cells {names} have"
                found.append(
                    f"{stem}.ipynb: the heading of {heading.title} says {heading.points:g} point(s), "
                    f"but {subject} {_points_of(graded):g}"
                )
    return found
