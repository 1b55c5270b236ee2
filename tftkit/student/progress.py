"""A student's progress over their notebooks, and the zip that they hand in."""

import os
import subprocess
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from helpers.errors import KitError

from ..checks.report import METADATA_KEY
from ..notebook_files import STUB_TEXT, is_stub, nbgrader_id, read_notebook, role, titles

CELL_SECONDS = 90


@dataclass(frozen=True)
class Line:
    """One exercise or question. ``status`` is right, wrong, not attempted, or written."""

    name: str
    status: str
    message: str = ""


def _listed(notebook: NotebookNode, kind: str) -> list[str]:
    """From the release's own list, which survives the deletion of a cell."""
    present = [nbgrader_id(cell) for cell in notebook.cells if role(cell) == kind]
    return list(dict.fromkeys([*notebook.metadata.get(METADATA_KEY, {}).get(kind, []), *present]))


def unanswered(notebook: NotebookNode) -> list[str]:
    """The exercises and questions that are still as released, or gone."""

    def coded(name: str) -> bool:
        cells = [c for c in notebook.cells if nbgrader_id(c) == name or f"def {name}(" in c.source]
        return any(not is_stub(cell.source) for cell in cells)

    def written(name: str) -> bool:
        return any(nbgrader_id(c) == name and c.source.strip() not in ("", STUB_TEXT) for c in notebook.cells)

    return [n for n in _listed(notebook, "answer") if not coded(n)] + [
        n for n in _listed(notebook, "written") if not written(n)
    ]


def shown_as(name: str, notebook: NotebookNode) -> str:
    """A function by its name, and a question by its heading."""
    heading = titles(notebook).get(name, "")
    return heading if heading.startswith("Question") else name


def _check_notebook(path: Path) -> list[Line]:
    """Run a copy from a fresh kernel, as the grader will, with every check at its end."""
    try:
        notebook = read_notebook(path)
    except KitError as error:
        return [Line(path.name, "wrong", str(error))]
    missing, exercises = unanswered(notebook), _listed(notebook, "answer")
    lines = {name: Line(name, "not attempted") for name in exercises}
    if attempted := [name for name in exercises if name not in missing]:
        sources = [
            c.source for c in notebook.cells if role(c) == "answer" or role(c) == "given" and c.cell_type == "code"
        ]
        sources += [f"from tftkit.checks import check\ncheck({name!r})" for name in attempted]
        copy, problem = new_notebook(cells=[new_code_cell(source) for source in sources]), "Its check could not run."
        client = NotebookClient(copy, timeout=CELL_SECONDS, allow_errors=True, shutdown_kernel="immediate")
        try:
            client.execute(
                cwd=str(path.parent), env={**os.environ, "NBGRADER_EXECUTION": "check"}, stderr=subprocess.DEVNULL
            )
        except CellTimeoutError:
            problem = f"A cell ran for more than {CELL_SECONDS} s. Is there a loop that never ends?"
        except DeadKernelError:
            problem = "The kernel died while running this notebook."
        lines |= {name: Line(name, "wrong", problem) for name in attempted}
        for cell in copy.cells[-len(attempted) :]:
            for output in cell.outputs:
                if verdict := output.get("metadata", {}).get(METADATA_KEY):
                    lines[verdict["exercise"]] = Line(verdict["exercise"], verdict["status"], verdict["message"])
    questions = [
        Line(shown_as(n, notebook), "not attempted" if n in missing else "written")
        for n in _listed(notebook, "written")
    ]
    return [*lines.values(), *questions]


def notebook_paths(folder: Path) -> list[Path]:
    return sorted((folder / "notebooks").glob("*.ipynb"))


def check_all(folder: Path) -> Iterator[tuple[Path, list[Line]]]:
    paths = notebook_paths(folder)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from zip(paths, pool.map(_check_notebook, paths), strict=True)


def pack(folder: Path, target: Path | None) -> Path:
    """Zip the notebooks. An earlier zip is never replaced."""
    if target is None:
        names = (folder / ("submission.zip" if n == 1 else f"submission-{n}.zip") for n in count(1))
        target = next(path for path in names if not path.exists())
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in notebook_paths(folder):
            archive.write(path, path.name)
    return target
