"""From failed attempts to the likeliest mistake, judged by behaviour alone."""

import re
import traceback
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from helpers.model import Array
from helpers.units import describe

from .answers import Mistake
from .exercise import Case, Exercise, Slip
from .running import Attempt

Diagnosis = tuple[str, str]  # the slip's name, and the message

COMMON_ERRORS = {
    "bitwise_xor|for \\^": ("caret", "In Python a power is written `**`, not `^`."),
    "only integer scalar arrays|tuple indices must": (
        "not-unpacked",
        "A pair of arrays is used as one. Unpack both, as in `v, gm = helpers.transconductance(vgs, i_d)`.",
    ),
    "truth value of an array|(length-1|size-1|dimensional) arrays can be converted": (
        "scalar-only",
        "It treats an array as one number, as `if`, `max` and `math` do. Use `np.where` or `np.maximum`.",
    ),
    r"positional arguments? but|missing \d+ required": (
        "signature",
        "A function is called with the wrong number of arguments. Keep the `def` line as it was given.",
    ),
    "Optimal parameters not found": (
        "no-convergence",
        "`curve_fit` gave up. Start it nearer the answer, and scale the currents and parameters to about 1.",
    ),
}


def _swapped(answer: Array, case: Case) -> bool:
    return 1 < len(case.exercise.returns) <= 4 and any(case.accepts(np.array(p), 1.5) for p in permutations(answer))


def _prefixed(answer: Array, case: Case) -> bool:
    """Right once some of the values are scaled by a power of 1000."""
    factors = np.array([1, 1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9])
    if not case.exercise.returns:
        return any(case.accepts(answer * factor, 1.5) for factor in factors)
    distinct = case.tolerance < 0.5 * np.abs(case.expected)  # or any tiny number would match
    near = np.abs(np.outer(factors, answer) - case.expected) <= 1.5 * case.tolerance
    return bool(np.all(near[0] | near.any(axis=0) & distinct) and not near[0].all())


COMMON_SLIPS = (
    Slip(
        "swapped",
        "The values are right but in the wrong order. Compare your `return` with the docstring.",
        _swapped,
    ),
    Slip(
        "units",
        "The answer is off by a power of 1000, as with µA for A. Take and return SI units; scale only to plot.",
        _prefixed,
    ),
)


def diagnose(exercise: Exercise, attempts: Sequence[Attempt], failed: Sequence[Attempt]) -> Diagnosis:
    answered = [(a.answer, a.case) for a in failed if a.answer is not None]
    if len(answered) <= len(failed) / 2:
        return _explain_error(exercise, next(a.error for a in failed if a.error is not None))
    slips = (*exercise.slips, *COMMON_SLIPS)
    constant = _explain_constant(exercise, attempts)
    precise, agreement = _likeliest([slip for slip in slips if not slip.vague], answered)
    never_varies = len({answer.tobytes() for answer, _ in answered}) == 1 and len(failed) > len(attempts) / 2
    if constant and (agreement < 1 or never_varies or constant[0] == "stuck" and len(failed) > len(attempts) * 0.7):
        return constant
    if found := precise or _likeliest([slip for slip in slips if slip.vague], answered)[0]:
        return found
    answer, case = answered[0]
    if not np.isfinite(answer).all():
        return (
            "not-finite",
            "It returns NaN or infinity. Look for a negative number under a power or a logarithm.",
        )
    off = ~(np.abs(answer - case.expected) <= case.tolerance)
    if not exercise.returns:
        return "wrong", "Its values differ from the right ones. Work out one point by hand and compare."
    too = [
        f"{describe(name)[0]} is too {'high' if value > right else 'low'}"
        for name, value, right, is_off in zip(exercise.returns, answer, case.expected, off, strict=True)
        if is_off
    ]
    return (
        "wrong",
        f"{' and '.join(too)}, by more than valid methods differ. Print or plot each step to see where it goes astray.",
    )


def _likeliest(slips: Sequence[Slip], answered: Sequence[tuple[Array, Case]]) -> tuple[Diagnosis | None, float]:
    """The slip that explains most of the wrong answers, if more than half, and that share."""
    with np.errstate(all="ignore"):
        shares = [float(np.mean([slip.fits(*wrong) for wrong in answered])) for slip in slips]
    if max(shares, default=0) <= 0.5:
        return None, 0.0
    best = slips[int(np.argmax(shares))]
    return (best.name, best.message), max(shares)


def _explain_constant(exercise: Exercise, attempts: Sequence[Attempt]) -> Diagnosis | None:
    """A value that is the same for different devices does not come from the data."""
    answers = [a.answer for a in attempts if a.answer is not None and not a.case.trial.from_course]
    if not exercise.returns or len(answers) < 3:
        return None
    same = np.isclose(answers, np.median(answers, axis=0), rtol=1e-5, atol=0).mean(axis=0) >= 0.5
    if not same.any():
        return None
    symbols = ", ".join(describe(name)[0] for name, is_same in zip(exercise.returns, same, strict=True) if is_same)
    if any(a.optimised for a in attempts):
        return "stuck", (
            f"{symbols} comes out the same for different devices: the fit never left its starting point, or sits on "
            "a bound. Currents of microamperes look converged to an optimiser; divide data and model by the largest."
        )
    return "typed-in", f"{symbols} comes out the same for different devices. Compute it from the arguments."


def _explain_error(exercise: Exercise, error: BaseException) -> Diagnosis:
    if isinstance(error, Mistake):
        return error.name, str(error)
    known = {**{pattern: (s.name, s.message) for pattern, s in exercise.errors.items()}, **COMMON_ERRORS}
    for pattern, (name, message) in known.items():
        if re.search(pattern, str(error)):
            return name, f"{message} ({describe_error(error)})"
    return "error", f"It stops with {describe_error(error)}."


def describe_error(error: BaseException) -> str:
    """One line: the exception, and the last line of the notebook's own code that led to it."""
    own = [
        f"line {line} of the cell that defines `{frame.f_code.co_name}`"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == "__main__" and frame.f_code.co_name != "<module>"
    ]
    text = " ".join(str(error).split())[:200]
    return f"{type(error).__name__}: {text}" + (f", at {own[-1]}" if own else "")
