"""Say what a failed call returned and which way it is off, without guessing why."""

from collections.abc import Sequence

import numpy as np

from helpers.model import Array
from helpers.units import describe

from . import forms
from .answers import as_numbers
from .evidence import Answered
from .exercise import Case, Exercise
from .running import Attempt

SUBJECTS = {forms.read_predictions: "The currents that these parameters predict", forms.read_slopes: "The slopes"}

VOLTAGES = ("vgs", "vds", "vin")  # the arguments by which a point is named


def _signs(answer: Array, case: Case) -> Array:
    """1 where a value is too high, −1 where it is too low, NaN where it is no number, and otherwise 0."""
    with np.errstate(invalid="ignore"):
        error = answer - case.expected
    return np.where(np.abs(error) <= case.tolerance, 0.0, np.sign(error))


def _way(signs: Array, both_ways: str = "") -> str:
    high, low = np.any(signs > 0), np.any(signs < 0)
    if high and low:
        return both_ways
    if high:
        return "too high"
    return "too low" if low else "not a number"


def which_way(exercise: Exercise, wrong: Answered) -> str:
    """Say which way the answers are off, over all failed devices. It gives no number, so a hidden test may use it."""
    signs = [_signs(*pair) for pair in wrong]
    if not exercise.returns:
        subject = SUBJECTS.get(exercise.reader, "Its values")  # type: ignore[arg-type]
        way = _way(np.concatenate(signs), "too high at some points and too low at others")
        return f"{subject} are {way}."
    parts = [
        f"{describe(name)[0]} is {_way(column, 'too high on some devices and too low on others')}"
        for name, column in zip(exercise.returns, np.transpose(signs), strict=True)
        if np.any(column != 0)
    ]
    return f"Your {', and your '.join(parts)}."


def _numbers(names: Sequence[str], values: Array, notes: Sequence[str]) -> str:
    return ", ".join(f"{describe(n)[0]} = {v:.4g}{note}" for n, v, note in zip(names, values, notes, strict=True))


def _place(case: Case, index: int) -> str:
    """Where a compared value belongs, in the student's terms."""
    reader, arguments, count = case.exercise.reader, case.arguments, case.expected.size
    if reader is forms.read_slopes:
        band = forms.bands(arguments)[index]
        return f"as a mean over VGS = {band[0]:.3g} to {band[-1]:.3g} V"
    if reader is forms.read_two_columns:
        column, row = divmod(index, count // 2)
        return f"at `{('vgs', 'i_d')[column]}[{row}]`"
    if reader is forms.read_table:
        return f"in row {index // 4}, column {index % 4}"
    if reader is forms.read_points_and_summary and index == count - 1:
        return "in the rms"
    voltages = {name: arguments[name] for name in VOLTAGES if np.size(arguments.get(name, ())) == count}
    if reader is forms.read_on_state:
        voltages = {"vgs": forms.read_on_state(arguments["vgs"], arguments)}
    if reader is forms.read_predictions:
        voltages = dict(zip(("vgs", "vds"), forms.predicted_biases(arguments), strict=True))
    return "at " + (", ".join(f"{n.upper()} = {v[index]:.3g} V" for n, v in voltages.items()) or f"index {index}")


def _how_far(subject: str, answer: Array, case: Case, index: int) -> str:
    """A sentence on how far one value is from the right one, and how far it may be."""
    right, allowed = abs(case.expected[index]), case.tolerance[index]
    error = abs(answer[index] - case.expected[index])
    if not np.isfinite(error):
        return ""
    unit = " " + describe(case.exercise.returns[index])[1] if case.exercise.returns else ""
    if unit != " V" and allowed < right and error < 10 * right:  # a percentage of a voltage near 0 says little
        error, allowed, unit = 100 * error / right, 100 * allowed / right, " %"
    return (
        f" {subject} is off by {error:.3g}{unit.rstrip()}, and it may be off by {allowed:.3g}{unit.rstrip()} at most."
    )


def what_it_returned(failure: Attempt) -> str:
    """The call on one device, and the student's own numbers. Only a visible check shows this."""
    case, answer, exercise = failure.case, failure.answer, failure.case.exercise
    given = [f"{name}={v:.4g}" if isinstance(v, float) else name for name, v in case.arguments.items()]
    if exercise.caller is forms.on_new_axes:
        given.insert(0, "ax")
    call = f"On {case.trial.title}, the call was `{exercise.name}({', '.join(given)})`."
    if answer is None:
        return call
    signs = _signs(answer, case)
    off = np.flatnonzero(signs != 0)
    if exercise.returns:
        notes = [f" ({_way(sign)})" if sign != 0 else "" for sign in signs]
        sizes = [_how_far(describe(exercise.returns[i])[0], answer, case, int(i)) for i in off]
        return f"{call} It returned {_numbers(exercise.returns, answer, notes)}.{''.join(sizes)}"
    if not off.size:
        return call
    worst = int(off[np.argmax(np.abs(answer - case.expected)[off])])
    value = f"{answer[worst]:.4g}, which is "
    if exercise.reader is forms.read_predictions:
        five = _numbers(forms.PARAMETERS, as_numbers(failure.returned, forms.PARAMETERS), [""] * 5)
        call, value = f"{call} It returned {five}.", "the predicted current is "
    elif exercise.reader is forms.read_table and answer[worst] == forms.FAILED:
        return f"{call} There is a NaN {_place(case, worst)}, where the fit works."
    return (
        f"{call} {len(off)} of the {len(signs)} values that were compared are wrong. The largest error is "
        f"{_place(case, worst)}: {value}{_way(signs[worst])}.{_how_far('That value', answer, case, worst)}"
    )
