"""The hidden test. It runs in the student's kernel and returns the exercise's marks."""

import base64
import sys
import zlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tftkit.authoring.key import course_cases, load_key, simulated_cases
from tftkit.checks import stored
from tftkit.checks.exercise import Case, Exercise
from tftkit.checks.judging import Verdict, judge
from tftkit.checks.report import show_verdict
from tftkit.course import data_folder

# Wider than the visible check's tolerance, so that an answer which passes that check does not just miss this one.
HIDDEN_SLACK = 1.5


def _held_to(reference: Mapping[str, Any] | None, case: Case) -> Case:
    """The case with the expected values and tolerances of ``reference``, if that has any for its device."""
    if not (values := (reference or {}).get(case.trial.name)):
        return case
    expected = np.array([values[name]["value"] for name in case.exercise.returns])
    tolerance = np.array([values[name]["tolerance"] for name in case.exercise.returns])
    return replace(case, expected=expected, tolerance=tolerance)


def hidden_verdict(exercise: Exercise, function: Any, seed: int, reference: Mapping[str, Any] | None = None) -> Verdict:
    """Judge with cases from the key: the course devices against ``reference``, and new devices from ``seed``."""
    course = [_held_to(reference, case) for case in course_cases(exercise, data_folder())]
    return judge(exercise, function, course + simulated_cases(exercise, seed), HIDDEN_SLACK)


def mark(
    name: str, points: float, seed: int, reference: Mapping[str, Any] | None = None, unseen: str | None = None
) -> float:
    """Return the marks for the notebook's function of this name. The call must be the last line of its test cell.

    Staging passes ``reference`` and the ``unseen`` cases in. A master that is run by hand asks the key.
    """
    function = getattr(sys.modules["__main__"], name, None)  # a notebook's cells run in this module
    if unseen and (course := stored.load(name).course) is not None:
        hidden = stored.from_text(zlib.decompress(base64.b64decode(unseen)).decode())
        cases = [_held_to(reference, case) for case in course] + hidden.simulated
        verdict = judge(hidden.exercise, function, cases, HIDDEN_SLACK)
    else:
        verdict = hidden_verdict(load_key().find_exercise(name), function, seed, reference)
    show_verdict(name, verdict)
    return as_score(verdict.share, points)


def judge_in_public(name: str) -> None:
    """Show the verdict on the visible check's cases. It tells whether only the hidden cases cost marks."""
    data, function = stored.load(name), getattr(sys.modules["__main__"], name, None)
    show_verdict(name, judge(data.exercise, function, (data.course or []) + data.simulated))


def as_score(share: float, points: float) -> float:
    """The marks as a built-in float from 0 to ``points``. nbgrader reads anything else as full marks, or crashes."""
    return float(min(round(float(share) * points, 2), points)) if share > 0 else 0.0
