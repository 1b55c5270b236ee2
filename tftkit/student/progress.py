"""A student's progress over their notebooks, read and run as the grader will, and the zip that they hand in."""

import os
import subprocess
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from tftkit.notebook_files import (
    answers_tested,
    is_attempt,
    is_ordinary,
    is_task,
    kit_metadata,
    nbgrader_id,
    role,
    titles,
)
from tftkit.unattended import UNATTENDED
from tftkit.work import blanks
from tftkit.work.answers import code_of, work_on
from tftkit.work.code import statements
from tftkit.work.ordinary import judge_ordinary
from tftkit.work.pictures import SUFFIXES, Pictures
from tftkit.work.rebuild import Rebuilt, definitions, rebuild_all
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


def open_answers(rebuilt: NotebookNode) -> list[str]:
    """The ids of the exercises and questions that have no answer yet. Nothing tells whether a task is done."""

    def is_open(cell: NotebookNode) -> bool:
        if is_task(cell) or role(cell) == "test":
            return False
        if is_ordinary(cell):
            return not code_of(work_on(rebuilt, cell))
        if role(cell) == "answer":
            return not (is_attempt(cell.source, "") or definitions(rebuilt, nbgrader_id(cell)))
        return role(cell) == "written" and not is_answered(cell)

    return [nbgrader_id(cell) for cell in rebuilt.cells if is_open(cell)]


def shown_as(name: str, notebook: NotebookNode) -> str:
    """What to call an answer: a function has its name, and a question its heading."""
    headings = titles(notebook)
    if not any(role(cell) == "written" and nbgrader_id(cell) == name for cell in notebook.cells):
        return name
    is_shared = list(headings.values()).count(headings[name]) > 1
    return f"{headings[name]} ({name})" if is_shared else headings[name]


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
        """What has no answer yet, of all that the student's copy of this notebook has."""
        rebuilt = self.notebooks[stem]
        names = [name for name in open_answers(rebuilt.notebook) if name not in rebuilt.lacking]
        return [shown_as(name, self.blanks[stem]) for name in names]


def read_work(folder: Path) -> Work:
    releases, unused = blanks.load(folder), list[str]()
    candidates = [*folder.glob("*.*"), *(folder / "notebooks").rglob("*.*")]
    files = [path for path in candidates if path.suffix.lower() in SUFFIXES]
    pictures = Pictures({str(path): path.read_bytes() for path in files if path.is_file()})
    contents = [(path.name, path.read_bytes()) for path in notebook_paths(folder)]
    notebooks = rebuild_all(contents, [], releases, pictures=pictures, unused=unused)
    for stem, rebuilt in notebooks.items():
        if names := [shown_as(name, releases[stem]) for name in rebuilt.lacking]:
            rebuilt.notes.append(
                f"your copy was handed out before these were added: {', '.join(names)}. "
                "Ask your instructor whether you need to answer them."
            )
    handed_in = [path for path in files if str(path) in pictures.used or path.parent == folder / "notebooks"]
    return Work(folder, releases, notebooks, handed_in, unused)


def _run_checks(work: Work, rebuilt: Rebuilt) -> str:
    """Fill in the test cells' verdicts from a fresh kernel. Return the message for a test that gets no verdict."""
    client = NotebookClient(new_notebook(), timeout=CELL_SECONDS, allow_errors=True, shutdown_kernel="immediate")

    def run(source: str) -> Outputs:
        client.nb.cells = [new_code_cell(source)]
        return list(client.execute_cell(client.nb.cells[0], 0).outputs)

    def judge(test: NotebookNode) -> Outputs:
        if is_ordinary(test):
            return judge_ordinary(test, test.source, run)
        return run(f"__import__('tftkit.checks').checks.check({nbgrader_id(test).removeprefix('test_')!r})")

    environment = {**os.environ, UNATTENDED: "check"}
    try:
        with client.setup_kernel(cwd=str(work.folder / "notebooks"), env=environment, stderr=subprocess.DEVNULL):
            run_and_judge(rebuilt.notebook, run, judge, rebuilt.notes)
    except CellTimeoutError:
        return f"A cell ran for more than {CELL_SECONDS} s. Is there a loop that never ends?"
    except DeadKernelError:
        return "Python stopped while it ran this notebook. Does your code call `exit()`, or use too much memory?"
    return "The check of this exercise could not run. Open the notebook and run all its cells to see why."


def _is_untried(cell: NotebookNode, missing: list[str]) -> bool:
    answers = answers_tested(cell) if role(cell) == "test" else [nbgrader_id(cell)]
    return bool(answers) and all(name in missing for name in answers)


def _check_notebook(work: Work, stem: str) -> list[Line]:
    rebuilt, blank = work.notebooks[stem], work.blanks[stem]
    missing = open_answers(rebuilt.notebook)
    has_code = any(not _is_untried(cell, missing) for cell in blank.cells if role(cell) == "test")
    problem = _run_checks(work, rebuilt) if has_code else ""
    outputs = {nbgrader_id(cell): cell.get("outputs", []) for cell in rebuilt.notebook.cells}
    lines = []
    for cell in (cell for cell in blank.cells if role(cell) in ("test", "written")):
        is_question, most = role(cell) == "written", cell.metadata.nbgrader.points
        name = shown_as(nbgrader_id(cell), blank) if is_question else nbgrader_id(cell).removeprefix("test_")
        is_lacking = _is_untried(cell, rebuilt.lacking)
        is_unseen = is_ordinary(cell) and not is_question and not statements(cell.source)
        if is_task(cell) or (is_unseen and not _is_untried(cell, missing)):
            why = "is a task for your instructor to mark" if is_task(cell) else "has only hidden tests"
            if not is_lacking:
                lines.append(Line("note", "note", f"{name} ({most:g} points) {why}, so it is not checked here."))
            continue
        if _is_untried(cell, missing):
            status, message, share = "not attempted", "", 0.0
        elif is_question:
            status, message, share = "written", "", 0.0
        elif verdict := verdict_in(outputs[nbgrader_id(cell)]):
            status, message, share = verdict["status"], verdict["message"], verdict["share"]
            if 0 < share < 1 and kit_metadata(cell).get("hidden"):
                message += " That is without its hidden tests."
        else:
            status, message, share = "wrong", problem, 0.0
        if share or not is_lacking:
            lines.append(Line(name, status, message, round(share * most, 2), most, is_question))
    return lines + [Line("note", "note", note) for note in rebuilt.notes]


def check_work(work: Work, stems: Sequence[str]) -> Iterator[tuple[str, list[Line]]]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from zip(stems, pool.map(lambda stem: _check_notebook(work, stem), stems), strict=True)


def pack(folder: Path, target: Path | None, paths: Sequence[Path] | None = None) -> Path:
    """Zip these files, or all notebooks. An earlier zip is never replaced."""
    if target is None:
        names = (folder / ("submission.zip" if n == 1 else f"submission-{n}.zip") for n in count(1))
        target = next(path for path in names if not path.exists())
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        files = notebook_paths(folder) if paths is None else paths
        for name, path in {path.name: path for path in files}.items():
            archive.write(path, name)
    return target
