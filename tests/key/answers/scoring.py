"""Put the corpus through the checks. The attempts on simulated devices are the same for any course, and are kept."""

from functools import cache

from tests.support import ROOT
from tftkit.authoring.staging import mark_calls, read_masters
from tftkit.checks import PRACTICE_SEED
from tftkit.checks.exercises import find_exercise
from tftkit.checks.judging import course_cases, simulated_cases, verdict_of
from tftkit.checks.running import attempt
from tftkit.grading.hidden_test import HIDDEN_SLACK

HIDDEN_SEEDS = {name: seed for stem, master in read_masters(ROOT).items() for _, name, seed in mark_calls(stem, master)}


@cache
def cases(name, source):
    """``source`` is a seed, or a data folder."""
    return (simulated_cases if isinstance(source, int) else course_cases)(find_exercise(name), source)


@cache
def attempts(answer, source):
    return [attempt(answer.function, case) for case in cases(answer.exercise, source)]


def verdicts(answer, data):
    """(visible, hidden)."""
    return [
        verdict_of(find_exercise(answer.exercise), attempts(answer, data) + attempts(answer, seed), slack)
        for seed, slack in ((PRACTICE_SEED, 1.0), (HIDDEN_SEEDS[answer.exercise], HIDDEN_SLACK))
    ]
