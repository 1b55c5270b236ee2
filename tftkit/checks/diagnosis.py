"""Name the cause of failed attempts if there is evidence for one. Otherwise describe how they are wrong."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, permutations

import numpy as np

from helpers.model import Array
from helpers.units import describe
from tftkit.views.quiet import quiet

from .description import which_way
from .evidence import Answered, best_supported, nearly_right
from .exceptions import explain_error
from .exercise import Case, Exercise, Slip
from .forms import NOT_FINITE
from .patterns import patterns_in
from .running import Attempt, attempt, ignored_arguments, ignores_i_min, uses_points_below_i_min, uses_the_overdrive
from .stations import PLAN, after_the_plan, fault_of_plan

Diagnosis = tuple[str, str]  # the slip's name, and the message

UNNAMED = ("wrong", "error", "not-finite")  # these diagnoses claim no cause
FLOOR = (
    "noise-floor",
    "Your result stays the same when `i_min` is raised, and it depends on the readings below `i_min`. Fit "
    "only the points where the current is above `i_min`.",
)
GM_CUT_OFF = (
    "gm-cut-off",
    "Your function compares `i_min` with gm. Imin is a current, so keep the points where `i_d` is above `i_min`.",
)
OWN_CUT_OFF = (
    "own-cut-off",
    "Your result stays the same when `i_min` is raised. Use this argument to choose the points: keep "
    "those where the current is above `i_min`.",
)


def _swapped(answer: Array, case: Case) -> bool:
    others = islice(permutations(answer), 1, None)  # the first is the order as it stands
    return 1 < len(case.exercise.returns) <= 4 and any(case.accepts(np.array(order), 1.5) for order in others)


def _prefixed(answer: Array, case: Case) -> bool:
    """Right once some of the values are scaled by a power of 1000."""
    factors = np.array([1, 1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9])
    if not case.exercise.returns:
        return any(case.accepts(answer * factor, 1.5) for factor in factors[1:])
    distinct = case.tolerance < 0.5 * np.abs(case.expected)  # or any tiny number would match
    near = np.abs(np.outer(factors, answer) - case.expected) <= 1.5 * case.tolerance
    return bool(np.all(near[0] | near.any(axis=0) & distinct) and not near[0].all())


COMMON_SLIPS = (
    Slip(
        "swapped",
        "The values are right, but they are in the wrong order. Compare your `return` line with the docstring.",
        _swapped,
    ),
    Slip(
        "units",
        "Your result is wrong by a factor of 1000, or a power of 1000, as when µA is used for A. The "
        "arguments and the result are in SI units, without prefixes.",
        _prefixed,
    ),
)


def diagnose(exercise: Exercise, attempts: Sequence[Attempt], failed: Sequence[Attempt]) -> tuple[Diagnosis, Attempt]:
    """The diagnosis, and a failed attempt that shows it."""
    (slip, message), failure = _explain(exercise, attempts, failed)
    if exercise.caller is after_the_plan and failure.function:
        with quiet():
            fault = fault_of_plan(failure.function, failure.case.arguments)
        if fault:  # the log proves the fault, but not that it is the only cause
            return (fault.name, f"{message} This rests on your `{PLAN}`, so mend that first. {fault}"), failure
    return (slip, message), failure


def _explain(exercise: Exercise, attempts: Sequence[Attempt], failed: Sequence[Attempt]) -> tuple[Diagnosis, Attempt]:
    answered = [a for a in failed if a.answer is not None]
    if len(answered) <= len(failed) / 2:
        stopped, error = next((a, a.error) for a in failed if a.error is not None)
        return explain_error(exercise, error), stopped
    return _explain_numbers(exercise, attempts, answered), answered[0]


def _pairs(attempts: Iterable[Attempt]) -> Answered:
    return [(a.answer, a.case) for a in attempts if a.answer is not None]


def _explain_numbers(exercise: Exercise, attempts: Sequence[Attempt], failed: Sequence[Attempt]) -> Diagnosis:
    wrong, right = _pairs(failed), _pairs(a for a in attempts if not any(a is f for f in failed))
    own = best_supported([slip for slip in exercise.slips if not slip.vague], wrong, right)
    if own and own.slip.name == "overdrive" and all(map(uses_the_overdrive, failed[:3])):
        own = None  # the numbers fit by chance
    common = best_supported(COMMON_SLIPS, wrong, right)
    found = own
    if common and (not own or common.share > own.share):
        found = common
    if constant := _explain_constant(exercise, attempts):
        never_varies = len({answer.tobytes() for answer, _ in wrong}) == 1 and len(failed) > len(attempts) / 2
        stuck = constant[0] == "stuck" and len(failed) > len(attempts) * 0.7
        if not found or found.share < 1 or never_varies or stuck:
            return constant
    if found:
        return found.slip.name, found.slip.message
    finite = [a for a in failed if np.isfinite(a.answer).all()]  # type: ignore[arg-type]
    tried = (finite or failed)[:3]
    if all(map(ignores_i_min, tried)) and (finite or all(map(_finite_once_cut, tried))):
        if not finite or any(map(uses_points_below_i_min, tried)):
            return FLOOR
        return OWN_CUT_OFF
    seen = list(patterns_in(exercise, [*wrong, *right]))
    if finite and (ignored := ignored_arguments(tried)):
        names = " or ".join(f"`{name}`" for name in ignored)
        seen.append(f"The result stays the same when {names} is changed. Check whether your code should use it.")
    if found := best_supported([slip for slip in exercise.slips if slip.vague], wrong, right):
        return found.slip.name, " ".join([found.slip.message, *seen])
    if len(finite) <= len(failed) / 2:
        return "not-finite", " ".join(["Your function returns NaN (not a number) or infinity.", NOT_FINITE, *seen])
    return "wrong", " ".join([which_way(exercise, wrong), *seen])


def _finite_once_cut(failure: Attempt) -> bool:
    """Whether a NaN goes away when the points below `i_min` are removed. Only then is the noise floor its cause."""
    arguments = failure.case.arguments
    kept = arguments["i_d"] > arguments["i_min"]
    cut = replace(failure.case, arguments=arguments | {name: arguments[name][kept] for name in ("vgs", "i_d")})
    answer = attempt(failure.function, cut).answer if failure.function else None
    return answer is not None and bool(np.isfinite(answer).all())


def _explain_constant(exercise: Exercise, attempts: Sequence[Attempt]) -> Diagnosis | None:
    """A value that is the same for different devices, and far from right, does not come from the data."""
    pairs = _pairs(a for a in attempts if not a.case.trial.from_course)
    if not exercise.returns or len(pairs) < 3:
        return None
    answers, optimised = [answer for answer, _ in pairs], any(a.optimised for a in attempts)
    alike = np.isclose(answers, np.median(answers, axis=0), rtol=1e-5, atol=0)
    far = np.logical_not([nearly_right(*pair) for pair in pairs])
    enough = 0.5 if optimised else 0.8  # an optimiser may get stuck on only some of the devices
    same = (alike.mean(axis=0) >= enough) & (alike & far).any(axis=0)
    if not same.any():
        return None
    symbols = ", ".join(describe(name)[0] for name, is_same in zip(exercise.returns, same, strict=True) if is_same)
    seen = f"Your function returns the same {symbols} for different devices, so this value does not come from the data."
    if optimised:
        return "stuck", (
            f"{seen} Compare it with your starting values and bounds. An optimiser stops at once if your model hardly "
            "depends on the parameter, so check the formula and its brackets. It also stops if the currents are tiny "
            "numbers, so divide the data and the model by the largest current."
        )
    return "typed-in", seen
