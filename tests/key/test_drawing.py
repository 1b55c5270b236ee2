"""Every sample plot gets the verdict, and every wrong one the cause, that it is labelled with."""

import pytest

from tftkit.checks import PRACTICE_SEED
from tftkit.checks.judging import judge

from .answers import ANSWERS, drawing, second_set, whole_project  # noqa: F401
from .answers.scoring import cases


@pytest.mark.parametrize("answer", [answer for answer in ANSWERS if answer.exercise.startswith("plot_")], ids=str)
def test_a_plot_gets_its_verdict(answer):
    tried = cases(answer.exercise, PRACTICE_SEED)[:2]
    verdict = judge(tried[0].exercise, answer.function, tried)
    if answer.slips:
        assert verdict.share == 0 and verdict.slip in answer.slips, verdict.message
    else:
        assert verdict.status == "right", verdict.message
