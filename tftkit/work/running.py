"""Run a rebuilt notebook, and judge each function in it."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from nbformat import NotebookNode

from tftkit.checks.libraries import foreign_libraries, library_warning
from tftkit.notebook_files import is_ordinary, kit_metadata, nbgrader_id, role
from tftkit.package import METADATA_KEY

from .code import bound_names, statements, without_magics, words
from .ordinary import error_in
from .rebuild import definitions, is_own_code, own_cells
from .rejudging import Plan, Planner

Outputs = list[NotebookNode]
# Without a screen or a network these can only fail, and no answer needs them.
NEEDLESS = re.compile(r"(?m)^(%matplotlib|[%!] *(?:pip3?|conda))\b.*$")
STOPPED = ("CellTimeoutError", "KeyboardInterrupt")
MOST_STATEMENTS = 60
MOST_NOTES = 3
PROMISED = "promised"  # in a notebook's metadata: the test cells whose saved check says that the answer is right
PUBLIC = "public"  # in a test cell's metadata: whether the answer passed the visible check's cases at grading
HIDDEN_TEST = "__import__('importlib').import_module('tftkit.grading.hidden_test')"
MISSING_MODULE = re.compile(r"ModuleNotFoundError: No module named '(\w+)'")
MISSING_NAME = re.compile(r"NameError: name '(\w+)' is not defined")
LACKING_MODULE = "it imports `{}`, a library or Python file that is missing on this machine"


def verdict_in(outputs: Outputs) -> NotebookNode | None:
    """What `check` or `mark` recorded."""
    records = (output.get("metadata", {}).get(METADATA_KEY, {}) for output in outputs)
    return next((record for record in records if "share" in record), None)


def _failures(source: str, error: str, run: Callable[[str], Outputs]) -> list[tuple[str, str]]:
    """Run the statements of a cell that failed one by one, so that a bad line cannot take the others with it."""
    parts = statements(source)
    if len(parts) < 2 or len(parts) > MOST_STATEMENTS or error.startswith(STOPPED):
        return [(source, error)]
    return [(part, its_error) for part in parts if (its_error := error_in(run(part)))]


def _rank(outputs: Outputs) -> tuple[float, int]:
    """The greater, the better a verdict. Among equal marks, the better one tells the student more."""
    if (verdict := verdict_in(outputs)) is None:
        return 0, 1
    if verdict.get("status") == "not attempted":
        return 0, 0
    return verdict["share"], 2 if verdict.get("slip") == "error" else 3


@dataclass
class _KeyedTest:
    """A test of an exercise in the key. Its cell holds the verdict that counts so far."""

    cell: NotebookNode
    plan: Plan
    is_promised: bool
    judged_after: int | None = None  # how many cells had run when it was last judged

    def is_due(self, place: int, cells_run: int) -> bool:
        if place not in self.plan.judged or cells_run == self.judged_after:
            return False
        if self.judged_after is None or place == self.plan.defined:
            return True
        verdict = verdict_in(self.cell.outputs)
        return bool(verdict["share"] < 1) if verdict else place in self.plan.hopeful

    def take(self, outputs: Outputs, place: int, cells_run: int) -> bool:
        """Keep the verdict if it is the first on this answer or no worse than the last, and say whether it was kept."""
        is_first = self.judged_after is None or place == self.plan.defined
        self.judged_after = cells_run
        if is_first or _rank(outputs) >= _rank(self.cell.outputs):
            self.cell.outputs = outputs
            return True
        return False

    def try_in_public(self, run: Callable[[str], Outputs]) -> None:
        """Note in the cell whether the answer passes the visible check's cases. This changes no mark."""
        name = nbgrader_id(self.cell).removeprefix("test_")
        verdict = verdict_in(run(f"{HIDDEN_TEST}.judge_in_public({name!r})"))
        passes = bool(verdict and verdict.get("status") == "right")
        self.cell.metadata[METADATA_KEY] = {**kit_metadata(self.cell), PUBLIC: passes}


def _run_cell(cell: NotebookNode, run: Callable[[str], Outputs], may_run_again: bool) -> list[tuple[str, str]]:
    """Run a cell that is no test, and return the student's statements that failed, each with its error."""
    source = NEEDLESS.sub("", cell.source)
    cell.outputs = run(source)
    error = error_in(cell.outputs)
    may_define = "=" in source or words(source) & {"def", "import", "lambda"}
    if not (error and may_define and is_own_code(cell)):
        return []
    return _failures(source, error, run) if may_run_again else [(source, error)]


def run_and_judge(
    notebook: NotebookNode, run: Callable[[str], Outputs], judge: Callable[[NotebookNode], Outputs], notes: list[str]
) -> None:
    """Fill in the outputs, with ``run`` for code and ``judge`` for test cells, and add to ``notes`` what failed.

    A keyed test runs when `rejudging` says, and its verdict stands if the kernel dies later. Ordinary tests and their
    answers run once, in their places, as in nbgrader.
    """
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    is_grading = "notes" in kit_metadata(notebook)  # only the grader keeps its notes in the notebook
    planner, promised = Planner(cells), kit_metadata(notebook).get(PROMISED, {})
    keyed = [
        _KeyedTest(cell, planner.plan(nbgrader_id(cell).removeprefix("test_"), place), nbgrader_id(cell) in promised)
        for place, cell in enumerate(cells)
        if role(cell) == "test" and not is_ordinary(cell)
    ]
    if not is_grading and (libraries := foreign_libraries(map(without_magics, _own_statements(notebook)))):
        notes.append(library_warning(libraries))
    failed: list[tuple[str, str]] = []
    cells_run = 0
    try:
        for place, cell in enumerate(cells):
            if role(cell) == "test":
                if is_ordinary(cell):
                    cell.outputs = judge(cell)
            elif role(cell) != "answer" or is_own_code(cell) or not definitions(notebook, nbgrader_id(cell)):
                failed += _run_cell(cell, run, may_run_again=bool(keyed) and not is_ordinary(cell))
                cells_run += 1
            for test in keyed:
                if not test.is_due(place, cells_run):
                    continue
                counts = test.take(judge(test.cell), place, cells_run)
                if counts and is_grading and _is_in_doubt(test):
                    test.try_in_public(run)
        for test in keyed:  # this may reach a limit again, so it waits until no mark is at stake
            if is_grading and not test.is_promised and verdict_in(test.cell.outputs) is None:
                test.try_in_public(run)
    finally:
        _report_failures([cell for cell in cells if role(cell) == "test"], failed, notes)


def _own_statements(notebook: NotebookNode) -> list[str]:
    return [statement for source in own_cells(notebook) for statement in statements(source)]


def _is_in_doubt(test: _KeyedTest) -> bool:
    """Whether marks were lost that the visible check may have promised."""
    verdict = verdict_in(test.cell.outputs)
    return bool(verdict and verdict["share"] < 1 and (test.is_promised or "MemoryError" in str(verdict.get("message"))))


def modules_lacking(notes: list[str]) -> list[str]:
    """The modules that these notes name as lacking."""
    before, after = map(re.escape, LACKING_MODULE.split("{}"))
    return [found[1] for note in notes if (found := re.fullmatch(rf"{before}(\w+){after}", note))]


def _first_line(statement: str) -> str:
    first = next((line for line in statement.splitlines() if line.strip() and not line.startswith("#")), "")
    return first.strip()[:60]


def _report_failures(tests: list[NotebookNode], failed: list[tuple[str, str]], notes: list[str]) -> None:
    for test in tests:
        if not is_ordinary(test):
            _tell_the_real_error(test, failed)
        _tell_why_a_name_is_missing(test, failed)
    worth_noting = [(code, error) for code, error in failed if not error.startswith(("NotImplementedError", *STOPPED))]
    notes += [f"`{_first_line(statement)}` failed with {error}" for statement, error in worth_noting[:MOST_NOTES]]
    messages = [str(verdict.get("message")) for test in tests if (verdict := verdict_in(test.outputs))]
    modules = MISSING_MODULE.findall("\n".join([*messages, *(error for _, error in failed)]))
    notes += [LACKING_MODULE.format(module) for module in dict.fromkeys(modules)]


def _tell_why_a_name_is_missing(test: NotebookNode, failed: list[tuple[str, str]]) -> None:
    """If an answer lacks a name because the statement that sets it failed, add the error that began it all."""
    if (verdict := verdict_in(test.outputs)) is None:
        return
    latest, cause = str(verdict.get("message")), ""
    for statement, error in reversed(failed):
        missing = MISSING_NAME.search(latest)
        if missing and missing[1] in bound_names(statement):
            latest, cause = error, f" Before that, `{_first_line(statement)}` failed with {error.rstrip('.')}."
    if cause:
        verdict["message"] += cause
        test.outputs[0].data = {"text/plain": test.outputs[0].get("data", {}).get("text/plain", "") + cause}


def _tell_the_real_error(test: NotebookNode, failed: list[tuple[str, str]]) -> None:
    """If the definition of a function failed, report that error in place of "not attempted"."""
    verdict, name = verdict_in(test.outputs), nbgrader_id(test).removeprefix("test_")
    errors = [
        error for statement, error in failed if re.search(rf"(def +{name} *\(|^{name} *=)", statement, re.MULTILINE)
    ]
    if verdict and verdict.get("status") == "not attempted" and errors:
        verdict.update(
            status="wrong",
            slip="error",
            message=f"The function is not defined, because its cell stops with {errors[-1]}.",
        )
        test.outputs[0].data = {"text/plain": f"✗ `{name}`: not right yet. {verdict['message']}"}
