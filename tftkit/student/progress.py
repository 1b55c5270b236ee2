"""A student's progress over their notebooks, read and run as the grader will, and the zip that they hand in."""

import os
import subprocess
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from tftkit.notebook_files import is_attempt, nbgrader_id, role, titles
from tftkit.work import blanks
from tftkit.work.pictures import SUFFIXES, Pictures
from tftkit.work.rebuild import MISSING, Rebuilt, definitions, rebuild, rebuild_all, recognise
from tftkit.work.running import Outputs, run_and_judge, verdict_in
from tftkit.work.written import is_answered

CELL_SECONDS = 90


@dataclass(frozen=True)
class Line:
    """One exercise or question, or a note. ``status`` is right, wrong, not attempted, written, or note."""

    name: str
    status: str
    message: str = ""
    points: float = 0.0
    most: float = 0.0
    is_question: bool = False


def _unanswered(rebuilt: NotebookNode) -> list[str]:
    def is_open(cell: NotebookNode) -> bool:
        if role(cell) == "answer":
            return not (is_attempt(cell.source, "") or definitions(rebuilt, nbgrader_id(cell)))
        return role(cell) == "written" and not is_answered(cell)

    return [nbgrader_id(cell) for cell in rebuilt.cells if is_open(cell)]


def unanswered(notebook: NotebookNode, releases: Mapping[str, NotebookNode] | None = None) -> list[str]:
    """The exercises and questions that are still as released, or gone."""
    releases = releases or blanks.load(Path.cwd())
    stem = recognise("", notebook, releases)
    return _unanswered(rebuild(notebook, releases[stem]).notebook if stem else notebook)


def shown_as(name: str, notebook: NotebookNode) -> str:
    """A function by its name, and a question by its heading."""
    heading = titles(notebook).get(name, "")
    return heading if heading.startswith("Question") else name


def notebook_paths(folder: Path) -> list[Path]:
    return sorted((folder / "notebooks").glob("*.ipynb"))


@dataclass(frozen=True)
class Work:
    """A student's folder as the grader would read it. ``notebooks`` has the copy that counts of each, by stem."""

    folder: Path
    blanks: dict[str, NotebookNode]
    notebooks: dict[str, Rebuilt]
    pictures: list[Path]
    unused: list[str]

    def unanswered(self, stem: str) -> list[str]:
        return [shown_as(name, self.blanks[stem]) for name in _unanswered(self.notebooks[stem].notebook)]


def read_work(folder: Path) -> Work:
    releases, unused = blanks.load(folder), list[str]()
    files = [
        path for path in [*folder.glob("*.*"), *(folder / "notebooks").rglob("*.*")] if path.suffix.lower() in SUFFIXES
    ]
    pictures = Pictures({str(path): path.read_bytes() for path in files if path.is_file()})
    contents = [(path.name, path.read_bytes()) for path in notebook_paths(folder)]
    notebooks = rebuild_all(contents, [], releases, pictures=pictures, unused=unused)
    handed_in = [path for path in files if str(path) in pictures.used or path.parent == folder / "notebooks"]
    return Work(folder, releases, notebooks, handed_in, unused)


def _run_checks(work: Work, rebuilt: Rebuilt) -> str:
    """Fill in the test cells' verdicts from a fresh kernel. Returns what to say of those that have none."""
    client = NotebookClient(new_notebook(), timeout=CELL_SECONDS, allow_errors=True, shutdown_kernel="immediate")

    def run(source: str) -> Outputs:
        client.nb.cells = [new_code_cell(source)]
        return list(client.execute_cell(client.nb.cells[0], 0).outputs)

    def judge(test: NotebookNode) -> Outputs:
        return run(f"__import__('tftkit.checks').checks.check({nbgrader_id(test).removeprefix('test_')!r})")

    environment = {**os.environ, "NBGRADER_EXECUTION": "check"}
    try:
        with client.setup_kernel(cwd=str(work.folder / "notebooks"), env=environment, stderr=subprocess.DEVNULL):
            run_and_judge(rebuilt.notebook, run, judge, rebuilt.notes)
    except CellTimeoutError:
        return f"A cell ran for more than {CELL_SECONDS} s. Is there a loop that never ends?"
    except DeadKernelError:
        return "The kernel died while running this notebook."
    return "Its check could not run."


def _check_notebook(work: Work, stem: str) -> list[Line]:
    rebuilt, blank = work.notebooks[stem], work.blanks[stem]
    missing = _unanswered(rebuilt.notebook)
    has_code = any(role(cell) == "answer" and nbgrader_id(cell) not in missing for cell in blank.cells)
    problem = _run_checks(work, rebuilt) if has_code else ""
    outputs = {nbgrader_id(cell): cell.get("outputs", []) for cell in rebuilt.notebook.cells}
    lines = []
    for cell in (cell for cell in blank.cells if role(cell) in ("test", "written")):
        name = nbgrader_id(cell).removeprefix("test_")
        line = Line(
            shown_as(name, blank),
            "not attempted",
            most=cell.metadata.nbgrader.points,
            is_question=role(cell) == "written",
        )
        if name not in missing and line.is_question:
            line = replace(line, status="written")
        elif name not in missing:
            verdict = verdict_in(outputs[nbgrader_id(cell)]) or NotebookNode(status="wrong", message=problem, share=0)
            line = replace(
                line,
                status=verdict["status"],
                message=verdict["message"],
                points=round(verdict["share"] * line.most, 2),
            )
        lines.append(line)
    return lines + [Line("note", "note", note) for note in rebuilt.notes]


def check_work(work: Work, stems: Sequence[str]) -> Iterator[tuple[str, list[Line]]]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from zip(stems, pool.map(lambda stem: _check_notebook(work, stem), stems), strict=True)


def check_all(folder: Path) -> Iterator[tuple[Path, list[Line]]]:
    """For each notebook that is there."""
    work = read_work(folder)
    for stem, lines in check_work(work, [stem for stem, found in work.notebooks.items() if MISSING not in found.notes]):
        yield folder / "notebooks" / (work.notebooks[stem].name or f"{stem}.ipynb"), lines


def pack(folder: Path, target: Path | None, paths: Sequence[Path] | None = None) -> Path:
    """Zip these files, or all notebooks. An earlier zip is never replaced."""
    if target is None:
        names = (folder / ("submission.zip" if n == 1 else f"submission-{n}.zip") for n in count(1))
        target = next(path for path in names if not path.exists())
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, path in {path.name: path for path in (notebook_paths(folder) if paths is None else paths)}.items():
            archive.write(path, name)
    return target
