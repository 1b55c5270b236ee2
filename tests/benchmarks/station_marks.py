"""How often sensible and careless plans earn full marks in notebook 16. Give the number of seeds, or get 100.

Each seed is one hidden test of each exercise, with six stations. A student's marks are full if all three are.
"""

import sys
import time

import numpy as np

from solutions.key import find_exercise
from tests.key.answers.probe_station import CARELESS, SENSIBLE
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


@kit_wrapped()
def full_marks(students, seeds):
    """For each student, a row for each seed and a column for each exercise."""
    rows = {name: [] for name in students}
    for seed in seeds:
        cases = {exercise: simulated_cases(find_exercise(exercise), seed) for exercise in EXERCISES}
        for name, answers in students.items():
            rows[name].append([earns_full_marks(answers[exercise], cases[exercise]) for exercise in EXERCISES])
    return {name: np.array(table) for name, table in rows.items()}


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    print(f"Full marks in {count} hidden tests: all three exercises ({', '.join(EXERCISES)})")
    for name, table in full_marks(SENSIBLE | CARELESS, range(1000, 1000 + count)).items():
        print(f"{name:14} {table.all(axis=1).sum():3} ({', '.join(map(str, table.sum(axis=0)))})")
    print(f"{time.process_time():.0f} s of processor time")
