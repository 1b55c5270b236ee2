"""Put the corpus through the checks. The attempts on simulated devices are the same for any course, and are kept."""

from functools import cache

from solutions.key import find_exercise
from tests.support import ROOT
from tftkit.authoring.key import course_cases, simulated_cases
from tftkit.authoring.staging import mark_calls, read_masters
from tftkit.checks import PRACTICE_SEED, stored
from tftkit.checks.judging import verdict_of
from tftkit.checks.running import attempt
from tftkit.grading.hidden_test import HIDDEN_SLACK

HIDDEN_SEEDS = {name: seed for stem, master in read_masters(ROOT).items() for _, name, seed in mark_calls(stem, master)}


@cache
def cases(name, source):
    """As a check reads them back from its data. ``source`` is a seed, or a data folder."""
    exercise = find_exercise(name)
    if isinstance(source, int):
        return stored.from_text(
            stored.to_text(exercise, stored.plain_cases(simulated_cases(exercise, source)), [])
        ).simulated
    return stored.from_text(stored.to_text(exercise, [], stored.plain_cases(course_cases(exercise, source)))).course


@cache
def attempts(answer, source):
    return [attempt(answer.function, case) for case in cases(answer.exercise, source)]


def verdicts(answer, data):
    """(visible, hidden)."""
    return _verdicts(answer, data if find_exercise(answer.exercise).uses_course_devices else ROOT / "data")


@cache
def _verdicts(answer, data):
    return [
        verdict_of(cases(answer.exercise, seed)[0].exercise, attempts(answer, data) + attempts(answer, seed), slack)
        for seed, slack in ((PRACTICE_SEED, 1.0), (HIDDEN_SEEDS[answer.exercise], HIDDEN_SLACK))
    ]
