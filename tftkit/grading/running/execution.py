"""Run a rebuilt notebook with its hidden tests, under limits, and leave outputs that nbgrader reads rightly."""

import asyncio
import contextlib
import json
import re
import time
from pathlib import Path
from typing import Any

from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output
from nbgrader.preprocessors import Execute
from traitlets import Unicode

from helpers.errors import KitError
from tftkit.authoring.staging import with_reference
from tftkit.checks.report import METADATA_KEY
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.hidden_test import as_score
from tftkit.notebook_files import is_blank, is_optional, is_ordinary, nbgrader_id, read_notebook, role
from tftkit.project.pieces import HANDED_OVER, Cells, code_cells
from tftkit.work.ordinary import judge_ordinary
from tftkit.work.pictures import pictures_in
from tftkit.work.rebuild import own_code, rebuild
from tftkit.work.running import run_and_judge

from .kernels import QUIET_LOG, Kernels
from .needed import needed_part

MOST_TEXT = 10_000  # characters kept of a cell's text output
MOST_OUTPUT = 10_000_000  # characters kept of a notebook's output
NOTEBOOK_CELLS = 4  # a notebook may take as long as this many slow cells

# This runs before each hidden test, so that the checks are imported afresh in case the student's code changed them.
# A master of release 1.0 reaches them through `helpers`. The modules that the notebook has used stay loaded,
# so that the fresh checks see the same functions as the student's code does.
FRESH_CHECKS = """\
def _forget_the_checks():
    import sys

    kept = ("tftkit.readers", "tftkit.analysis", "tftkit.simulation", "tftkit.circuits", "tftkit.views")
    kept += ("tftkit.project", "tftkit.course", "tftkit.package", "tftkit.checks.plain")
    for name in sys.modules.copy():
        if name.startswith(("tftkit", "helpers.checks", "helpers.instructor")) and not name.startswith(kept):
            del sys.modules[name]

_forget_the_checks()
"""

# After each cell pyplot draws the open figures for a screen that is not there, and then again to show them.
DRAW_ONCE = '__import__("matplotlib.pyplot").pyplot.draw_all = lambda force=False: None'


class GuardedExecute(Execute):
    """nbgrader's Execute, for the student and notebook named in ``resources``.

    A test cell ends with exactly one of two things: a verdict and its marks, or an error. Notes on
    what went wrong are added to the notebook's metadata.
    """

    course_root = Unicode(help="The folder made by tftkit.").tag(config=True)
    nb: NotebookNode
    course: CourseFolder | None = None
    private: tuple[Path, ...] = ()  # further folders to keep out of the sandbox
    kernels: Kernels | None = None  # this student's, if several notebooks share them

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> tuple[NotebookNode, Any]:
        course = self.course or CourseFolder(Path(self.course_root))
        student, stem = resources["nbgrader"]["student"], resources["nbgrader"]["notebook"]
        self._notes: list[str] = nb.metadata.setdefault(METADATA_KEY, {}).setdefault("notes", [])
        tests = [cell for cell in nb.cells if role(cell) == "test"]
        if own_code(nb) == own_code(course.releases[stem]) and not any(map(_is_written, nb.cells)):
            for cell in tests:
                cell.outputs = _zero("Not attempted.")
            return nb, resources

        data, reference = course.devices_of(student)
        source = with_reference(course.sources[stem], reference)
        self._hidden = {nbgrader_id(cell): cell.source for cell in source.cells if role(cell) == "test"}
        earlier = json.dumps(_earlier_code(course, student, stem))
        self._hand_over = f"import pathlib as _pathlib\n_pathlib.Path({HANDED_OVER!r}).write_text({earlier!r})"
        self._limits, self._room = course.limits, MOST_OUTPUT
        self._seconds = self._limits.seconds * source.metadata.get(METADATA_KEY, {}).get("time_factor", 1)
        NotebookClient.__init__(self, nb)
        self.reset_execution_trackers()
        self.log = QUIET_LOG
        self.shutdown_kernel, self.record_timing, self.store_widget_state = "immediate", False, False
        kernels = self.kernels or Kernels(course, self.private)
        try:
            self._run_in_fresh_kernel(nb, kernels, data)
        except RuntimeError as error:  # none of the student's code has run yet, so it is not their fault
            raise KitError(f"{stem}: the grading kernel did not start ({error}); is --memory too low?") from None
        finally:
            _end_tasks()
            if kernels is not self.kernels:
                kernels.close()
        for cell in tests:
            cell.outputs = cell.outputs or _zero("The notebook stopped before this test could run.")
        return nb, resources

    def _run_in_fresh_kernel(self, nb: NotebookNode, kernels: Kernels, data: Path) -> None:
        used = kernels.used
        self.km = manager = kernels.fresh(data)
        try:
            with self.setup_kernel(cleanup_kc=True, **manager.launch_options):
                self._run_cells(nb)
        except RuntimeError:
            if not used:
                raise
            kernels.close()  # an earlier notebook may have spoilt the sandbox
            self._run_in_fresh_kernel(nb, kernels, data)

    def _run_cells(self, nb: NotebookNode) -> None:
        self._deadline = time.monotonic() + NOTEBOOK_CELLS * self._seconds
        try:
            self._run(f"{DRAW_ONCE}\n{self._hand_over}")
            run_and_judge(needed_part(nb), self._run, self._test, self._notes)
        except CellTimeoutError:
            self._note(f"timeout: stopped, as it ran past the limit of {self._seconds} s a cell and went on")
        except DeadKernelError:
            self._note("the kernel died (a crash, an exit, or too much memory)")
        except Exception as error:  # student code can send the kernel's client anything
            self._note(f"the kernel broke down ({type(error).__name__})")

    def _run(self, source: str) -> list[NotebookNode]:
        left = self._deadline - time.monotonic()
        if left < 1:
            raise CellTimeoutError("the notebook's time is up")
        self.timeout = int(min(self._seconds, left))
        cell, lesson = new_code_cell(source), self.nb
        self.nb, self._text_room = NotebookNode(cells=[cell], metadata={}), MOST_TEXT
        try:
            self.execute_cell(cell, 0)
        finally:
            self.nb = lesson
        for output in cell.outputs:
            if output.get("ename") == "CellTimeoutError":
                self._note(f"timeout: a cell ran past the limit of {self._seconds} s")
            elif "MemoryError" in output.get("ename", "") + str(output.get("data", {}).get("text/plain")):
                self._note(f"out of memory: the limit is {self._limits.memory_mb} MB")
        return list(cell.outputs)

    def _test(self, cell: NotebookNode) -> list[NotebookNode]:
        """Run the cell's hidden test. The cell keeps its visible text, so no feedback can show the hidden test."""
        self._room = max(self._room, MOST_TEXT)
        if is_ordinary(cell):
            return judge_ordinary(cell, self._hidden[nbgrader_id(cell)], self._run)
        outputs = self._run(FRESH_CHECKS + self._hidden[nbgrader_id(cell)].split("### BEGIN HIDDEN TESTS")[-1])
        errors = [output.ename for output in outputs if output.output_type == "error"]
        verdicts = [output for output in outputs if "share" in output.get("metadata", {}).get(METADATA_KEY, {})]
        if "CellTimeoutError" in errors:
            return _zero(f"It did not finish within {self._seconds} s. Is there a loop that never ends?")
        if errors:
            return _zero(f"The test could not finish ({errors[0]}).")
        if len(verdicts) != 1:
            return _zero("The test could not finish.")
        score = as_score(verdicts[0].metadata[METADATA_KEY]["share"], cell.metadata.nbgrader.points)
        return [*verdicts, new_output("execute_result", {"text/plain": repr(score)}, execution_count=None)]

    def output(self, outs: list[Any], msg: dict[str, Any], display_id: str | None, cell_index: int) -> Any:
        """Keep plain text and pictures, within limits. HTML and scripts would run in the instructor's browser."""
        content = msg["content"]
        if "text" in content:
            if len(content["text"]) > self._text_room:
                self._note("its output was cut at the limit")
            content["text"] = content["text"][: self._text_room]
            self._text_room -= len(content["text"])
            if not content["text"]:
                return None
        elif "data" in content:
            text = str(content["data"].get("text/plain", ""))[:MOST_TEXT]
            content["data"] = {"text/plain": text, **pictures_in(content["data"])}
            content["metadata"] = {key: value for key, value in content["metadata"].items() if key == METADATA_KEY}
        elif "ename" in content:
            content["evalue"] = content["evalue"][:500]
            content["traceback"] = [re.sub(r"\x1b\[[\d;]*m", "", f"{content['ename']}: {content['evalue']}")]
        self._room -= 200 + len(str(content))
        is_value = msg["msg_type"] == "execute_result" and len(str(content)) < 200  # it may be a test's partial credit
        if self._room < 0 and not (is_value and all(out.output_type != "execute_result" for out in outs)):
            self._note("its output was cut at the limit")
            return None
        return super().output(outs, msg, None, cell_index)

    def _note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)


@run_sync
async def _end_tasks() -> None:
    """End the tasks with which nbclient watched the kernel. Otherwise asyncio warns of them when the program ends."""
    tasks = asyncio.all_tasks() - {asyncio.current_task()}
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


def _earlier_code(course: CourseFolder, student: str, stem: str) -> dict[str, Cells]:
    """The code of the student's earlier notebooks. With it, the marker sees the numbers that the student saw."""
    found = {}
    for earlier, release in course.releases.items():
        path = course.work_path(student, earlier)
        if earlier < stem and not is_optional(earlier) and path.exists():
            with contextlib.suppress(KitError):
                rebuilt = rebuild(read_notebook(path), release, earlier=course.earlier_cells)
                found[earlier] = code_cells(rebuilt.notebook)
    return found


def _is_written(cell: NotebookNode) -> bool:
    """Whether this is a written answer. Its notebook is run even without code, since the marker needs the figures."""
    return bool(role(cell) == "written" and not is_blank(cell))


def _zero(message: str) -> list[NotebookNode]:
    """The outputs of a test that earns nothing. nbgrader would give full marks to a test cell without output."""
    return [new_output("error", ename="NoMarks", evalue=message, traceback=[message])]
