"""Say what a failed call returned and which way it is off, without guessing why."""

from collections.abc import Sequence

import numpy as np

from helpers.model import Array
from helpers.units import describe

from . import forms, stations
from .answers import as_numbers
from .evidence import Answered
from .exercise import Case, Exercise
from .running import Attempt

SUBJECTS = {forms.read_predictions: "The currents that these parameters predict", forms.read_slopes: "The slopes"}
UNITS: dict[object, str] = {forms.read_predictions: "A", forms.read_slopes: "A/V"}
BOTH_WAYS = "too high on some devices and too low on others"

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
    if exercise.reader is forms.read_mask:
        return _wrong_mask(np.concatenate(signs))
    if exercise.reader is forms.read_points_and_summary and not any(np.any(its[:-1] != 0) for its in signs):
        return f"Your residuals are right, but their rms is {_way(np.array([its[-1] for its in signs]), BOTH_WAYS)}."
    if not exercise.returns:
        subject = SUBJECTS.get(exercise.reader, "Your values")  # type: ignore[arg-type]
        way = _way(np.concatenate(signs), "too high at some points and too low at others")
        return f"{subject} are {way}."
    names_by_way: dict[str, list[str]] = {}
    for name, column in zip(exercise.returns, np.transpose(signs), strict=True):
        if np.any(column != 0):
            names_by_way.setdefault(_way(column, BOTH_WAYS), []).append(describe(name)[0])
    return " ".join(f"Your {_with_verb(names)} {way}." for way, names in names_by_way.items())


def _with_verb(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last} are" if others else f"{last} is"


def _wrong_mask(signs: Array) -> str:
    faults = []
    if np.any(signs > 0):
        faults.append("keeps points that it should leave out")
    if np.any(signs < 0):
        faults.append("leaves out points that it should keep")
    return f"Your mask {', and it '.join(faults)}."


def _numbers(names: Sequence[str], values: Array, notes: Sequence[str]) -> str:
    return ", ".join(f"{describe(n)[0]} = {v:.4g}{note}" for n, v, note in zip(names, values, notes, strict=True))


def _place(case: Case, index: int) -> str:
    """Where a compared value belongs, in the student's terms."""
    reader, arguments, count = case.exercise.reader, case.arguments, case.expected.size
    if reader is forms.read_slopes:
        band = forms.bands(arguments)[index]
        return f"between {band[0]:.3g} and {band[-1]:.3g} V"
    if reader is forms.read_two_columns:
        column, row = divmod(index, count // 2)
        return f"at `{('vgs', 'i_d')[column]}[{row}]`"
    if reader is forms.read_table:
        return f"in row {index // 4}, column {index % 4}"
    voltages = {name: arguments[name] for name in VOLTAGES if np.size(arguments.get(name, ())) == count}
    if reader is forms.read_on_state:
        voltages = {"vgs": forms.read_on_state(arguments["vgs"], arguments)}
    if reader is forms.read_predictions:
        voltages = dict(zip(("vgs", "vds"), forms.predicted_biases(arguments), strict=True))
    return "at " + (", ".join(f"{n.upper()} = {v[index]:.3g} V" for n, v in voltages.items()) or f"index {index}")


def _how_far(answer: Array, case: Case, index: int) -> str:
    """How far one value is from the right one, and how far it may be, as the end of a sentence."""
    right, allowed = abs(case.expected[index]), case.tolerance[index]
    error = abs(answer[index] - case.expected[index])
    way = _way(_signs(answer, case)[index])
    if not np.isfinite(error):
        return way
    unit = describe(case.exercise.returns[index])[1] if case.exercise.returns else UNITS.get(case.exercise.reader, "")
    if unit != "V" and allowed < right and error < 10 * right:  # a percentage of a voltage near 0 says little
        error, allowed, unit = 100 * error / right, 100 * allowed / right, "%"
    size, limit = (f"{value:.3g} {unit}".strip() for value in (error, allowed))
    return f"{size} {way}; it may be off by {limit} at most"


def what_it_returned(failure: Attempt) -> str:
    """The call on one device, and the student's own numbers. Only a visible check shows this."""
    case, answer, exercise = failure.case, failure.answer, failure.case.exercise
    given = [f"{name}={v:.4g}" if isinstance(v, float) else name for name, v in case.arguments.items()]
    if exercise.caller is forms.on_new_axes:
        given.insert(0, "ax")
    if stations.uses_a_station(exercise):  # in place of the seed
        given[0] = "station" if exercise.caller is stations.on_a_station else "devices"
    call = f"On {case.trial.title}, the call was `{exercise.name}({', '.join(given)})`."
    if answer is None:
        return call
    signs = _signs(answer, case)
    off = np.flatnonzero(signs != 0)
    if exercise.reader is forms.read_i_min:  # a whole range is right, so a distance from one value would mislead
        return (
            f"{call} It returned {answer[0]:.4g}, and the largest current is {case.arguments['i_d'].max():.4g} A. "
            "Return a current in amperes, between 0.5 % and 10 % of the largest."
        )
    if exercise.returns:
        notes = [f" ({_way(sign)})" if sign != 0 else "" for sign in signs]
        finite = [int(i) for i in off if np.isfinite(answer[i])]
        sizes = [f" Your {describe(exercise.returns[i])[0]} is {_how_far(answer, case, i)}." for i in finite]
        return f"{call} It returned {_numbers(exercise.returns, answer, notes)}.{''.join(sizes)}"
    if not off.size:
        return call
    return f"{call} {_worst_value(failure, answer, off)}"


def _worst_value(failure: Attempt, answer: Array, off: np.ndarray) -> str:
    """Describe the worst of the values of an array. ``off`` holds the indices of the wrong ones."""
    case, reader = failure.case, failure.case.exercise.reader
    worst = int(off[np.argmax(np.abs(answer - case.expected)[off])])
    place, how_far = _place(case, worst), _how_far(answer, case, worst)
    opening = place[0].upper() + place[1:]
    if reader is forms.read_slopes:
        return f"{opening}, your gm is {how_far}."
    if reader is forms.read_mask:
        return f"Your mask is wrong at {len(off)} of the points."
    if reader is forms.read_predictions:
        five = _numbers(forms.PARAMETERS, as_numbers(failure.returned, forms.PARAMETERS), [""] * 5)
        return f"It returned {five}. {opening}, the current that they predict is {how_far}."
    if reader is forms.read_table and answer[worst] == forms.FAILED:
        return f"There is a NaN {place}, where the fit works."
    if reader is forms.read_points_and_summary and worst == answer.size - 1:
        return f"Your rms is {answer[worst]:.4g}, which is {how_far}."
    return (
        f"It is wrong in {len(off)} of the {answer.size} values that were compared. "
        f"The worst is {place}. Your value there is {answer[worst]:.4g}, which is {how_far}."
    )
