"""How often sensible and careless plans earn full marks in notebook 16. Give the number of seeds, or get 100.

Each seed is one hidden test of each exercise, with six stations. A student's marks are full if all three are.
"""

import sys
from collections import Counter
from unittest.mock import patch

import numpy as np

from solutions.key import find_exercise
from tests.key.answers.probe_station import CARELESS, SENSIBLE
from tftkit import PhysicalTransistor
from tftkit.authoring.key import simulated_cases
from tftkit.checks.running import attempt
from tftkit.checks.watching import kit_wrapped
from tftkit.grading.hidden_test import HIDDEN_SLACK

EXERCISES = ("measure_wafer", "contacts_or_film", "predict_current")


def earns_full_marks(function, cases):
    """As `judge` decides it, but without a diagnosis, and only up to the first station that fails."""
    for case in cases:
        result = attempt(function, case)
        if result.handed_to or result.answer is None or not case.accepts(result.answer, HIDDEN_SLACK):
            return False
    return True


def remembering(current):
    """The three exercises of a seed repeat the same sweeps, so each noise-free curve is worked out only once."""
    known = {}

    def remembered(transistor, vgs, vds):
        key = (transistor, np.asarray(vgs).tobytes(), np.asarray(vds).tobytes())
        if key not in known:
            known[key] = current(transistor, vgs, vds)
        return known[key]

    return remembered


def first_losses(students, seeds):
    """For each student, how often each exercise was the first to cost marks. None counts the full marks."""
    counts = {name: Counter() for name in students}
    for seed in seeds:
        with patch.object(PhysicalTransistor, "current", remembering(PhysicalTransistor.current)):
            cases = {exercise: simulated_cases(find_exercise(exercise), seed) for exercise in EXERCISES}
            with kit_wrapped():
                for name, answers in students.items():
                    lost = (each for each in EXERCISES if not earns_full_marks(answers[each], cases[each]))
                    counts[name][next(lost, None)] += 1
    return counts


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    for name, losses in first_losses(SENSIBLE | CARELESS, range(1000, 1000 + count)).items():
        full = losses.pop(None, 0)
        print(f"{name:14} full marks on {full:3} of {count} seeds; first lost in {dict(losses)}")
