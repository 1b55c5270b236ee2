"""Run a rebuilt notebook, and judge each function as the notebook leaves it."""

import re
from collections.abc import Callable

from nbformat import NotebookNode

from tftkit.notebook_files import is_ordinary, nbgrader_id, role
from tftkit.package import METADATA_KEY

from .code import bound_names, statements, words
from .ordinary import error_in
from .rebuild import definitions, is_own_code

Outputs = list[NotebookNode]
# Without a screen or a network these can only fail, and no answer needs them.
NEEDLESS = re.compile(r"(?m)^(%matplotlib|[%!] *(?:pip3?|conda))\b.*$")
STOPPED = ("CellTimeoutError", "KeyboardInterrupt")
MOST_STATEMENTS = 60
MOST_NOTES = 3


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


def _may_have_changed(cells: list[NotebookNode], test: NotebookNode) -> bool:
    """Whether the student's code below a test sets a name that the function, or their code above it, uses."""
    place = cells.index(test)
    used = {nbgrader_id(test).removeprefix("test_")}.union(*(words(c.source) for c in cells[:place] if is_own_code(c)))
    return any(bound_names(cell.source) & used for cell in cells[place:] if is_own_code(cell))


def run_and_judge(
    notebook: NotebookNode, run: Callable[[str], Outputs], judge: Callable[[NotebookNode], Outputs], notes: list[str]
) -> None:
    """Fill in the outputs, with ``run`` for code and ``judge`` for test cells, and add to ``notes`` what failed.

    A test runs in its place, so that its verdict stands if the kernel dies later. A keyed test runs again at the end
    if need be. Ordinary tests and their answers run once, as in nbgrader.
    """
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    keyed = [cell for cell in cells if role(cell) == "test" and not is_ordinary(cell)]
    failed: list[tuple[str, str]] = []
    for cell in cells:
        if role(cell) == "test":
            cell.outputs = judge(cell)
        elif role(cell) != "answer" or is_own_code(cell) or not definitions(notebook, nbgrader_id(cell)):
            source = NEEDLESS.sub("", cell.source)
            cell.outputs = run(source)
            error = error_in(cell.outputs)
            may_define = "=" in source or words(source) & {"def", "import", "lambda"}
            if error and may_define and is_own_code(cell):
                failed += _failures(source, error, run) if keyed and not is_ordinary(cell) else [(source, error)]
    for test in keyed:
        if _may_have_changed(cells, test):
            test.outputs = judge(test)
        _tell_the_real_error(test, failed)
    worth_noting = [(code, error) for code, error in failed if not error.startswith(("NotImplementedError", *STOPPED))]
    for statement, error in worth_noting[:MOST_NOTES]:
        first = next((line for line in statement.splitlines() if line.strip() and not line.startswith("#")), "")
        notes.append(f"`{first.strip()[:60]}` failed with {error}")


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
