"""Judge an ordinary nbgrader test: a cell that passes unless it raises, and whose last value may be partial credit."""

import re
from collections.abc import Callable
from itertools import takewhile

from nbformat import NotebookNode
from nbformat.v4 import new_output

from tftkit.notebook_files import BEGIN_HIDDEN, nbgrader_id
from tftkit.package import METADATA_KEY

from .code import statements

Outputs = list[NotebookNode]
NUMPY_SCALAR = re.compile(r"(?:np\.\w+|array)\(\[?'?([^,\]')]+)'?\]?(?:, dtype=\w+)?\)")


def error_in(outputs: Outputs) -> str:
    """The error that a cell stopped with, in one line, or ""."""
    for output in outputs:
        if output.output_type == "error":
            return f"{output.ename}: {' '.join(output.evalue.split())[:200]}"
        if str(output.get("text", "")).startswith("UsageError:"):  # an unknown magic
            return str(output.text.strip()[:200])
    return ""


def credit_for(value: str, points: float) -> float:
    """The points that a test earns if it ends in the value that is printed as ``value``.

    As in nbgrader, a number is the credit, and anything else earns all points. Unlike there, NumPy's numbers count as
    numbers, and False, NaN and a negative number earn nothing.
    """
    if value in ("False", "np.False_", "array(False)"):
        return 0.0
    scalar = NUMPY_SCALAR.fullmatch(value)
    try:
        number = float(scalar[1] if scalar else value)
    except ValueError:
        return float(points)
    return float(min(number, points)) if number > 0 else 0.0


def _parts(source: str) -> tuple[list[str], str]:
    """The statements above the first hidden test, and the rest of the cell."""
    parts = [source] if source.lstrip().startswith("%%") else statements(source)
    visible = list(takewhile(lambda part: BEGIN_HIDDEN not in part, parts))
    return visible, "\n".join(parts[len(visible) :])


def _visible_failure(statement: str, error: str) -> str:
    lines = [line for line in statement.splitlines() if line.strip() and not line.startswith("#")]
    shown = lines[0][:120] + (" …" if len(lines) > 1 or len(lines[0]) > 120 else "")
    return f"`{shown}` failed with {error.rstrip(': .')}."


def _verdict(test: NotebookNode, score: float, message: str, error: str = "") -> Outputs:
    """The verdict for the feedback, and then the score in the one form that nbgrader reads rightly."""
    points = test.metadata.nbgrader.points
    status = "right" if score == points and not error else "wrong"
    if error.startswith("NotImplementedError"):
        status, message = "not attempted", "The answer still raises NotImplementedError."
    share = score / points if points else float(status == "right")
    record = {"exercise": nbgrader_id(test), "status": status, "slip": "", "share": share, "message": message}
    return [
        new_output("display_data", {"text/plain": message}, metadata={METADATA_KEY: record}),
        new_output("execute_result", {"text/plain": repr(score)}, execution_count=None),
    ]


def judge_ordinary(test: NotebookNode, source: str, run: Callable[[str], Outputs]) -> Outputs:
    """Run ``source``, which is the test with or without its hidden parts, and return the cell's outputs.

    Nothing that the hidden parts print or raise is passed on but the kind of error, since it could give them away.
    """
    visible, hidden = _parts(source)
    outputs: Outputs = []
    for part in filter(None, [*visible, hidden]):
        outputs = run(part)
        error = error_in(outputs)
        if error.startswith(("CellTimeoutError", "KeyboardInterrupt")):
            return _verdict(test, 0.0, "It did not finish in time. Is there a loop that never ends?", error)
        if error and part in visible:
            return _verdict(test, 0.0, _visible_failure(part, error), error)
        if error:
            return _verdict(test, 0.0, f"A hidden test failed with {error.partition(':')[0]}.", error)
    points = test.metadata.nbgrader.points
    values = [output.data.get("text/plain", "") for output in outputs if output.output_type == "execute_result"]
    score = credit_for(values[-1] if values else "", points)
    message = "The tests passed." if score == points else f"The tests give {score:g} of {points:g} points."
    return _verdict(test, score, message)
