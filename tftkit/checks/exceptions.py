"""Put an answer's exception into plainer words.

This is the one place that matches the text of a message. Python, NumPy and SciPy raise the same `TypeError` or
`ValueError` for many mistakes, and only the text tells them apart. A text that matches nothing is simply quoted.
"""

import linecache
import re
import sysconfig
import traceback

from tftkit.package import PACKAGES

from .answers import Mistake
from .exercise import Exercise

LIBRARIES = (*map(str, PACKAGES), *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")), "<frozen")

# The first pattern that matches the exception's text counts.
COMMON_ERRORS = {
    "bitwise_xor|for \\^": ("caret", "In Python a power is written `**`, not `^`."),
    "only integer scalar arrays|tuple indices must": (
        "not-unpacked",
        "This usually means that a mask is applied to a list or to a pair of arrays: use `np.array`, or "
        "unpack the pair.",
    ),
    "truth value of an array": (
        "scalar-only",
        "`if`, `and`, `or`, `max` and `min` need single values, so for arrays use `np.where`, `&`, `|`, `np.maximum` "
        "and `np.minimum`.",
    ),
    "(length-1|size-1|dimensional) arrays can be converted": (
        "scalar-only",
        "`float`, root finders and the functions of `math` need one number, so for an array use NumPy's functions, "
        "such as `np.sqrt`, or a loop.",
    ),
    r"positional arguments? but|missing \d+ required": (
        "signature",
        "A function is called with the wrong number of arguments, so compare the call with its `def` line, and keep "
        "the exercise's own `def` line as it was given.",
    ),
    "Optimal parameters not found": (
        "no-convergence",
        "`curve_fit` did not converge: it needs the right model, starting values `p0` near the answer, and data that "
        "are scaled to about 1.",
    ),
}
# These exceptions have several possible causes, so the verdict names no slip. The student's line is searched too.
USUAL_CAUSES = {
    r"name '(np|numpy|plt|math|scipy|pd|curve_fit|linregress|brentq|fsolve|least_squares)' is not": (
        "This name has not been imported, so add its `import` line or run the notebook's first cell."
    ),
    "^NameError": (
        "Usually the name is misspelt, lacks a prefix such as `np.`, or belongs to a cell that has not been run."
    ),
    "^UnboundLocalError": "The variable is used before it gets a value, often because an `if` or a loop was skipped.",
    r"'Axes\w*' object has no attribute '([xy](label|lim|scale|ticks)|title)'|'Text' object is not callable": (
        "On `ax`, these methods start with `set_`, as in `ax.set_xlabel(...)`."
    ),
    r"pyplot' has no attribute 'set_": "The methods that start with `set_` belong to `ax`, as in `ax.set_xlabel(...)`.",
    r"(float\d*|int\d*|ndarray)' object is not callable": (
        "Usually a `*` is missing before a bracket, as in `k(vgs - vt)`, or an array is indexed with `( )`, not `[ ]`."
    ),
    "object is not callable": "Brackets follow something that is not a function, or a variable has a function's name.",
    r"(AxisError|TypeError).*\n.*\b(np|numpy)\.a?(min|max)\([^()]*(\(.*\))?[^()]*,(?! *axis)": (
        "The second argument of `np.min` and `np.max` is an axis, so to limit each value use `np.minimum` or "
        "`np.maximum`."
    ),
    r"'(builtin_function_or_method|method|function)'": (
        "Usually a function is named but not called, as in `i_d.max` for `i_d.max()`."
    ),
    "NoneType": "A value is `None`, usually because a function that you call has no `return` line.",
    "values to unpack|cannot unpack|object is not iterable": (
        "Usually the number of names before `=` (or after `for`) differs from the number of values that they get."
    ),
    "broadcast|same length|same size|boolean index did not match|must match|same first dimension": (
        "Two arrays differ in length, usually because a mask, a slice or `np.diff` has shortened only one of them."
    ),
    r"'list' object has no attribute '(vgs|vds|i_d|bias)'": "This is a list of curves, so loop over it with `for`.",
    r"operand type.*'tuple'|'tuple' (object has no|and)": (
        "A tuple is used as one value, usually because a function returned several: unpack them, as in `a, b = ...`."
    ),
    r"operand type.*'Result'|'Result' (object|and)": (
        "The kit's fits return a `Result`, not a number. "
        'Take the number from it, as in `helpers.fit_lambda(...)["lam"]`.'
    ),
    r"operand type.*'str'|ufunc.*dtype\('<U|concatenate str": (
        "Text is used as a number, or a number as text: convert it with `float` or `str`."
    ),
    r"'list'|multiply sequence|concatenate list": (
        "Usually a list, a tuple or text stands where numbers are needed: convert it with `np.array(..., dtype=float)`."
    ),
    "only integers, slices|indices must be integers|used as indices must|interpreted as an integer": (
        "An index or a count must be a whole number, so to pick points by value use a mask, as in `vds[vds > 5]`."
    ),
    "bitwise_(and|or)|for [&|]": "Put brackets round each comparison, as in `(a > 0) & (b > 0)`.",
    r"invalid index to scalar|(float\d*|int)' object (is not subscriptable|has no len)|0-dimensional|unsized object": (
        "One number is used as if it were an array: the docstring says which arguments are arrays."
    ),
    "too many indices": "The array has fewer dimensions than you index, so print its `shape`.",
    "out of bounds|out of range": (
        "The index is past the end: Python counts from 0, and a mask may have left no points."
    ),
    "non-empty|zero-size|empty sequence|not be empty": "An array is empty, usually because a mask keeps no points.",
    "setting an array element with a sequence": "An array stands where one number is needed, or rows differ in length.",
    "infs or NaNs|SVD did not converge|not finite": (
        "The fit was given NaN or infinity, usually from a division by zero or a negative number under a "
        "power or a logarithm."
    ),
    "could not convert string": "Text is read as a number, so check the separator and the lines that you skip.",
    "^FileNotFoundError": "Open the argument `path`, without quotes, and not a file name that you typed.",
    "unexpected keyword|multiple values for": (
        "The function takes no such argument here, so look it up with `help(...)`."
    ),
    "^(AttributeError|ImportError|ModuleNotFoundError)": (
        "Usually the name is misspelt, or belongs to another object or module."
    ),
    "^KeyError": "There is no entry of this name, so print the names that exist.",
    "^ZeroDivisionError": "A divisor is 0 for some of the arguments, so treat that case separately.",
    "^RecursionError": (
        "The function calls itself without end, usually because it has the name of the one you meant to call."
    ),
}


def explain_error(exercise: Exercise, error: BaseException) -> tuple[str, str]:
    """The name of the slip, and the message."""
    if isinstance(error, Mistake):
        return error.name, str(error)
    stops = f"Your code stops with {describe_error(error)}."
    known = {**{pattern: (s.name, s.message) for pattern, s in exercise.errors.items()}, **COMMON_ERRORS}
    for pattern, (name, message) in known.items():
        if re.search(pattern, str(error)):
            return name, f"{stops} {message}"
    return "error", f"{stops} {usual_cause(error)}".strip()


def usual_cause(error: BaseException) -> str:
    """One sentence about what usually leads to this exception, or nothing."""
    text = f"{type(error).__name__}: {error}\n{_own_line(error)[1]}"
    causes = {pattern: message for pattern, (_, message) in COMMON_ERRORS.items()} | USUAL_CAUSES
    return next((cause for pattern, cause in causes.items() if re.search(pattern, text)), "")


def _own_line(error: BaseException) -> tuple[str, str]:
    """The last of the student's functions that led to the exception, and the line that it had reached."""
    for frame, number in reversed(list(traceback.walk_tb(error.__traceback__))):
        code = frame.f_code
        line = linecache.getline(code.co_filename, number).strip()
        if line and code.co_name != "<module>" and not code.co_filename.startswith(LIBRARIES):
            return code.co_name, line[:200]
    return "", ""


def describe_error(error: BaseException) -> str:
    """One line: the exception, and the student's own line of code that led to it."""
    text = " ".join(str(error).split())[:200].rstrip(".")
    function, line = _own_line(error)
    place = f", in the line `{line}`" if line else ""
    if function.isidentifier():
        place += f" of `{function}`"
    return f"{type(error).__name__}: {text}{place}"
