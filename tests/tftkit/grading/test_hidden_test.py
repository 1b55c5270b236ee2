"""What a hidden test starts from, and the score that it returns."""

import subprocess
import sys

import numpy as np
import pytest
from nbgrader.utils import get_partial_grade

from tftkit.grading.hidden_test import as_score
from tftkit.grading.running.execution import FRESH_CHECKS


@pytest.mark.parametrize(("share", "points", "expected"), [
    (0.0, 3, 0), (False, 3, 0), (float("nan"), 3, 0), (-1, 3, 0), (1 + 1e-15, 3, 3), (1, 0.999, 0.999), (0.25, 10, 2.5)
])  # fmt: skip
def test_a_score_is_one_that_nbgrader_reads_rightly(share, points, expected):
    assert get_partial_grade({"data": {"text/plain": repr(as_score(np.float64(share), points))}}, points) == expected


@pytest.mark.slow
def test_the_checks_are_fresh_and_the_notebooks_steps_still_know_when_one_runs():
    before = "from tftkit.checks import judging, plain\nfrom tftkit.project import step\njudging.judge = None\n"
    after = (
        "from tftkit.checks import judging, watching\n"
        "assert callable(judging.judge)\n"
        "assert step.check_is_running is plain.check_is_running is watching.check_is_running\n"
    )
    subprocess.run([sys.executable, "-c", before + FRESH_CHECKS + FRESH_CHECKS + after], check=True)
