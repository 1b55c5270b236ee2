"""What a student's visible checks promised, and why a grade gives less.

The saved outputs are the student's text. They only decide what the instructor is told, and never earn a mark.
"""

import ast
import re
import sys
from importlib import invalidate_caches
from importlib.machinery import PathFinder
from typing import Any

from nbformat import NotebookNode

from tftkit.notebook_files import is_ordinary, kit_metadata, nbgrader_id, role
from tftkit.package import METADATA_KEY
from tftkit.work.code import bound_names, definition_in, parsed
from tftkit.work.ordinary import credit_for
from tftkit.work.rebuild import own_cells
from tftkit.work.running import (
    LACKING_MODULE,
    MISSING_MODULE,
    MISSING_NAME,
    PROMISED,
    PUBLIC,
    modules_lacking,
    verdict_in,
)

AS_CHECKED, EDITED = "as checked", "edited"
SAID_RIGHT = re.compile(r"✓ `(\w+)`: right\.")
AFTER_THE_VISIBLE_PART = ("A hidden test failed", "The tests give")  # the messages of an ordinary test
STOPS = ("timeout: stopped", "the kernel ")  # the notes on a notebook that did not run to its end


def _part(holder: Any, key: str, kind: type) -> Any:
    """A part of a submitted notebook, where anything may have the wrong type."""
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, kind) else kind()


def _text_of(output: Any) -> str:
    data = _part(output, "data", dict)
    return _part(data, "text/plain", str) or "".join(map(str, _part(data, "text/plain", list)))


def _ran_and_passed(test: NotebookNode, submitted: NotebookNode) -> bool:
    """Whether the student's copy of an ordinary test was run, and shows neither an error nor partial credit."""
    saved = next((cell for cell in submitted.cells if nbgrader_id(cell) == nbgrader_id(test)), None)
    points = test.metadata.nbgrader.points
    for output in _part(saved, "outputs", list):
        kind = _part(output, "output_type", str)
        if kind == "error" or (kind == "execute_result" and credit_for(_text_of(output), points) < points):
            return False
    return bool(_part(saved, "execution_count", int))


def _saved_verdicts(submitted: NotebookNode) -> dict[str, dict[str, Any]]:
    """The record of each exercise's latest check. Some editors keep only an output's text."""
    found = {}
    for cell in sorted(submitted.cells, key=lambda cell: _part(cell, "execution_count", int)):
        for output in _part(cell, "outputs", list):
            record = _part(_part(output, "metadata", dict), METADATA_KEY, dict)
            if name := _part(record, "exercise", str):
                found[name] = record
            elif said := SAID_RIGHT.match(_text_of(output)):
                found[said[1]] = {"status": "right"}
    return found


def _was_edited(name: str, checked: str, rebuilt: NotebookNode) -> bool:
    """Whether the last definition differs, in more than comments and layout, from the code that was ``checked``."""
    then = definition_in(checked, name)
    now = [node for code in own_cells(rebuilt) if (node := definition_in(code, name))]
    return bool(then and now and ast.dump(then) != ast.dump(now[-1]))


def promises_in(submitted: NotebookNode, rebuilt: NotebookNode) -> dict[str, str]:
    """The test cells whose saved check says that the answer is right, each with AS_CHECKED or EDITED."""
    verdicts, promised = _saved_verdicts(submitted), {}
    for cell in (cell for cell in rebuilt.cells if role(cell) == "test"):
        test = nbgrader_id(cell)
        name = test.removeprefix("test_")
        if is_ordinary(cell):
            if _ran_and_passed(cell, submitted):
                promised[test] = AS_CHECKED
        elif verdicts.get(name, {}).get("status") == "right":
            edited = _was_edited(name, _part(verdicts[name], "code", str), rebuilt)
            promised[test] = EDITED if edited else AS_CHECKED
    return promised


def library_has_arrived(notes: list[str]) -> bool:
    """Whether a module that was lacking when these notes were made is now where a grading kernel looks."""
    if not (lacking := modules_lacking(notes)):
        return False
    invalidate_caches()
    folders = [folder for folder in sys.path if folder.endswith("-packages")]
    return any(PathFinder.find_spec(name, folders) for name in lacking)


def _is_never_defined(name: str, notebook: NotebookNode) -> bool:
    sources = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    if any(name in source and (parsed(source) is None or f"global {name}" in source) for source in sources):
        return False
    return not any(bound_names(source) & {name, "*"} for source in sources)


def _cause_in(message: str, notebook: NotebookNode) -> str:
    """The cause that the error in a verdict's message shows, or nothing."""
    if message.startswith("It did not finish"):
        return "it reached the time limit"
    if module := MISSING_MODULE.search(message):
        return LACKING_MODULE.format(module[1])
    if "MemoryError" in message:
        return "it ran out of memory"
    if file := re.search(r"FileNotFoundError: (?:.*?directory: '([^']+)'|(\S+) not found)", message):
        return f"it reads `{file[1] or file[2]}`, a file that is not there when it is graded"
    if (names := MISSING_NAME.findall(message)) and _is_never_defined(names[-1], notebook):
        return f"it needs `{names[-1]}`, which no cell defines; the cell may have been deleted"
    return ""


def _why_no_verdict(message: str, notebook: NotebookNode) -> str:
    stops = [note for note in kit_metadata(notebook).get("notes", []) if note.startswith(STOPS)]
    if stops and message.startswith("The notebook stopped"):
        return f"the notebook stopped before the test ended: {stops[0]}"
    return _cause_in(message, notebook) or f"the test gave no verdict: {message}"


def _disagreement(test: NotebookNode, notebook: NotebookNode) -> str:
    promise = kit_metadata(notebook).get(PROMISED, {}).get(nbgrader_id(test))
    public, verdict = kit_metadata(test).get(PUBLIC), verdict_in(test.outputs)
    if not (promise or public) or (verdict and verdict["share"] >= 1):
        return ""
    edited = "the answer was edited after its check" if promise == EDITED and not public else ""
    if verdict is None:
        errors = [output.evalue for output in test.outputs if output.output_type == "error"]
        return "; ".join(filter(None, [edited, _why_no_verdict(errors[0], notebook)])) if errors else ""
    message = str(verdict.get("message", ""))
    cause = _cause_in(message, notebook)
    if public or message.startswith(AFTER_THE_VISIBLE_PART):  # only the hidden cases failed
        return cause
    if edited or cause:
        return "; ".join(filter(None, [edited, cause]))
    return (
        f"the cause is not known. The saved check says right, but run from the top, the notebook gives: {message[:400]}"
    )


def disagreements_in(notebook: NotebookNode) -> dict[str, str]:
    """For each test cell of a graded notebook that gave less than its check promised, the cause."""
    causes = {nbgrader_id(cell): _disagreement(cell, notebook) for cell in notebook.cells if role(cell) == "test"}
    return {test: cause for test, cause in causes.items() if cause}
