"""Find a pattern in wrong answers that no known slip explains. Each sentence says only what every device shows."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from helpers.model import Array
from helpers.units import describe

from . import forms
from .evidence import Answered, nearly_right
from .exercise import Case, Exercise

Undo = Callable[[Array, Case], Any]  # turns wrong values back into right ones
FACTORS = (2, 4, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e12)


def _parts(exercise: Exercise) -> dict[str, Callable[[int], slice]]:
    """The results that an answer holds, each with its place among so many compared values."""
    if exercise.returns:
        names = [describe(name)[0] for name in exercise.returns]
        return {name: lambda count, i=i: slice(i, i + 1) for i, name in enumerate(names)}  # type: ignore[misc]
    if exercise.reader is forms.read_two_columns:
        return {"`vgs`": lambda count: slice(count // 2), "`i_d`": lambda count: slice(count // 2, None)}
    if exercise.reader is forms.read_points_and_summary:
        return {"The array of residuals": lambda count: slice(-1), "The rms": lambda count: slice(-1, None)}
    if exercise.reader is forms.read_predictions:
        return {"The current that your parameters predict": slice}
    return {"The result": slice}


def _relations_to(what: str, value: Callable[[Case], Any]) -> Iterator[tuple[str, Undo]]:
    yield f"is the right value multiplied by {what}", lambda y, case: y / value(case)
    yield f"is the right value divided by {what}", lambda y, case: y * value(case)
    yield f"is the right value plus {what}", lambda y, case: y - value(case)
    yield f"is the right value minus {what}", lambda y, case: y + value(case)


def _relations(example: Case) -> Iterator[tuple[str, Undo]]:
    """Simple ways in which wrong values can follow from the right ones, the simplest first."""
    yield "has the wrong sign", lambda y, case: -y
    yield "is 1 divided by the right value", lambda y, case: 1 / y
    yield "is −1 divided by the right value", lambda y, case: -1 / y
    yield "is the square of the right value", lambda y, case: np.sqrt(y)
    yield "is the square root of the right value", lambda y, case: y**2
    for number in (1, *FACTORS):
        yield from _relations_to(f"{number:,.0f}", lambda case, number=number: number)  # type: ignore[misc]
    for name, value in example.arguments.items():
        if isinstance(value, float):
            yield from _relations_to(f"`{name}`", lambda case, name=name: case.arguments[name])  # type: ignore[misc]
    if np.size(example.arguments.get("vgs", ())) > 1:
        yield from _relations_to("the step of VGS", lambda case: np.diff(case.arguments["vgs"])[0])
    yield "is in reverse order", lambda y, case: y[::-1]


def _is_right(values: Array, case: Case, place: slice) -> bool:
    return bool(np.all(np.abs(values - case.expected[place]) <= 1.5 * case.tolerance[place]))


def _relation(answers: Answered, place_among: Callable[[int], slice]) -> str | None:
    placed = [(answer, case, place_among(answer.size)) for answer, case in answers]
    if all(_is_right(answer[place], case, place) for answer, case, place in placed):
        return None
    if sum(not nearly_right(answer, case)[place].all() for answer, case, place in placed) < 2:
        return None  # too many relations fit a near miss by chance
    for text, undo in _relations(answers[0][1]):
        if all(_is_right(undo(answer[place], case), case, place) for answer, case, place in placed):
            return text
    if all(_is_right(a[place] * np.sign(case.expected[place]), case, place) for a, case, place in placed):
        return "is positive even where it should be negative"
    return None


def _regions(case: Case) -> dict[str, Any]:
    """Masks of the compared values, by where those values lie. Smaller regions come first."""
    given, index = case.arguments, np.arange(case.expected.size)
    if case.exercise.returns or case.exercise.reader or case.exercise.caller:
        return {}
    regions = {"at the first or the last point": (index == 0) | (index == index[-1])}
    if "vt" in given and np.size(given.get("vgs", ())) == index.size:
        overdrive = given["vgs"] - given["vt"]
        regions["where VGS is not above Vt"] = overdrive <= 0
        if "alpha" in given and "vds" in given:
            saturated = given["vds"] >= given["alpha"] * overdrive
            regions["below the knee, where VDS < α (VGS − Vt)"] = ~saturated
            regions["in saturation, where VDS ≥ α (VGS − Vt)"] = saturated & (overdrive > 0)
    return regions


def _only_in_a_region(answers: Answered) -> str | None:
    for where in _regions(answers[0][1]):
        outside = [(answer, case, ~_regions(case)[where]) for answer, case in answers]
        if all(rest.any() and _is_right(answer[rest], case, rest) for answer, case, rest in outside):
            return f"The result is wrong only {where}. It is right at the other points."
    return None


def _shifted(answers: Answered) -> str | None:
    def follows(answer: Array, case: Case, step: int) -> bool:
        return answer.size > 5 and _is_right(np.roll(answer, step)[1:-1], case, slice(1, -1))

    steps = [step for step in (-1, 0, 1) if all(follows(*pair, step) for pair in answers)]
    if steps and 0 not in steps:
        return "The values are shifted by one point. Check your slices and indices."
    return None


def patterns_in(exercise: Exercise, answers: Answered) -> Sequence[str]:
    """Sentences that hold for all these answers, right and wrong. They give no number of any device."""
    if len(answers) < 3:
        return []
    with np.errstate(all="ignore"):
        relations = {part: _relation(answers, place) for part, place in _parts(exercise).items()}
        found = [f"{part} {relation}." for part, relation in relations.items() if relation]
        if not found and (sentence := _only_in_a_region(answers) or _shifted(answers)):
            return [sentence]
    return found
