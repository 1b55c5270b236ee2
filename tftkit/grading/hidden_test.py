"""The hidden test. It runs in the student's kernel and returns the exercise's marks."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from helpers.course import data_folder
from tftkit.checks.exercises import find_exercise

from ..checks.exercise import Exercise
from ..checks.judging import Verdict, course_cases, judge, simulated_cases
from ..checks.report import show_verdict

# Wider than the visible check's tolerance, so that passing that is never followed by a nasty surprise.
HIDDEN_SLACK = 1.5


def hidden_verdict(exercise: Exercise, function: Any, seed: int, reference: Mapping[str, Any] | None = None) -> Verdict:
    """The course devices against the ``reference`` parameters, and unseen devices drawn from ``seed``."""
    cases = course_cases(exercise, data_folder())
    for index, case in enumerate(cases):
        if stored := (reference or {}).get(case.trial.name):
            expected, tolerance = (
                np.array([stored[n][key] for n in exercise.returns]) for key in ("value", "tolerance")
            )
            cases[index] = replace(case, expected=expected, tolerance=tolerance)
    return judge(exercise, function, cases + simulated_cases(exercise, seed), HIDDEN_SLACK)


def mark(name: str, points: float, seed: int, reference: Mapping[str, Any] | None = None) -> float:
    """Marks for the notebook's function of this name; this must be the last line of its test cell.

    Staging passes ``reference`` in. When a master is run by hand it is computed from the data.
    """
    function = inspect.stack(0)[1].frame.f_globals.get(name)
    verdict = hidden_verdict(find_exercise(name), function, seed, reference)
    show_verdict(name, verdict)
    return as_score(verdict.share, points)


def as_score(share: float, points: float) -> float:
    """A built-in float in 0…points. nbgrader reads anything else as full marks, or crashes."""
    return float(min(round(float(share) * points, 2), points)) if share > 0 else 0.0
