"""Put an answer's exception into plainer words.

This is the one place that matches the text of a message. Python, NumPy and SciPy raise the same `TypeError` or
`ValueError` for many mistakes, and only the text tells them apart. A text that matches nothing is simply quoted.
"""

import re
import traceback

from .answers import Mistake
from .exercise import Exercise

# An exception's text shows what went wrong but seldom why, so these messages only put it into plainer words.
COMMON_ERRORS = {
    "bitwise_xor|for \\^": ("caret", "In Python a power is written `**`, not `^`."),
    "only integer scalar arrays|tuple indices must": (
        "not-unpacked",
        "A mask or an array is used to index something that is no array, such as a list or a pair of arrays.",
    ),
    "truth value of an array|(length-1|size-1|dimensional) arrays can be converted": (
        "scalar-only",
        "An array stands where Python needs one value, as it does in `if`, `and`, `max`, `float` and `math`. "
        "Arrays have `np.where`, `&` and `np.maximum`; a root finder needs a loop over the values.",
    ),
    r"positional arguments? but|missing \d+ required": (
        "signature",
        "A function is called with the wrong number of arguments. If it is your answer, restore its `def` line.",
    ),
    "Optimal parameters not found": (
        "no-convergence",
        "`curve_fit` gave up. It needs the right model, a start near the answer, and numbers of about 1.",
    ),
}


def explain_error(exercise: Exercise, error: BaseException) -> tuple[str, str]:
    """The name of the slip, and the message."""
    if isinstance(error, Mistake):
        return error.name, str(error)
    known = {**{pattern: (s.name, s.message) for pattern, s in exercise.errors.items()}, **COMMON_ERRORS}
    for pattern, (name, message) in known.items():
        if re.search(pattern, str(error)):
            return name, f"It stops with {describe_error(error)}. {message}"
    return "error", f"It stops with {describe_error(error)}."


def describe_error(error: BaseException) -> str:
    """One line: the exception, and the last line of the notebook's own code that led to it."""
    own = [
        f"line {line} of the cell that defines `{frame.f_code.co_name}`"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == "__main__" and not frame.f_code.co_name.startswith("<")
    ]
    text = " ".join(str(error).split())[:200]
    return f"{type(error).__name__}: {text}" + (f", at {own[-1]}" if own else "")
