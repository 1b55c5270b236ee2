"""The score that a hidden test returns."""

import numpy as np
import pytest
from nbgrader.utils import get_partial_grade

from tftkit.grading.hidden_test import as_score


@pytest.mark.parametrize(("share", "points", "expected"), [
    (0.0, 3, 0), (False, 3, 0), (float("nan"), 3, 0), (-1, 3, 0), (1 + 1e-15, 3, 3), (1, 0.999, 0.999), (0.25, 10, 2.5)
])  # fmt: skip
def test_a_score_is_one_that_nbgrader_reads_rightly(share, points, expected):
    assert get_partial_grade({"data": {"text/plain": repr(as_score(np.float64(share), points))}}, points) == expected
