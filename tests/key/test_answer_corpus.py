"""Model-written answers through the visible checks and the hidden tests, on every kind of course data."""

import shutil
from collections import Counter
from importlib import import_module

import pytest

from solutions.key import MODULES
from tests.key.answers.fourth_set import FOURTH_SET
from tests.key.answers.scoring import HIDDEN_SEEDS, verdicts
from tests.key.answers.third_set import THIRD_SET
from tests.support import ROOT, igzo_files
from tftkit.authoring.course_devices import write_course_devices
from tftkit.authoring.own_data import import_data
from tftkit.authoring.roster import student_seed
from tftkit.checks.diagnosis import UNNAMED
from tftkit.checks.watching import kit_wrapped

from .answers import ANSWERS

for _name in [
    "choices",
    "circuits",
    "drawing",
    "first_set",
    "going_further",
    "probe_station",
    "second_set",
    "whole_project",
]:
    import_module(f"{__package__}.answers.{_name}")  # each adds its answers to ANSWERS


def test_every_exercise_has_three_right_answers_and_four_wrong():
    counts = Counter((answer.exercise, bool(answer.slips)) for answer in ANSWERS)
    assert MODULES.keys() == HIDDEN_SEEDS.keys()
    for name in MODULES:
        assert counts[name, False] >= 3 and counts[name, True] >= 4, name


@pytest.mark.slow
@pytest.mark.parametrize("source", ["course", "measured", *(f"student {number}" for number in range(20))])
@kit_wrapped()  # once, as `judge` does for its attempts
def test_marks_and_messages(source, tmp_path):
    data = ROOT / "data" if source == "course" else tmp_path / "data"
    if source == "measured":
        for name in ("A1_10_5_1", "A1_10_10_2", "A1_10_20_1"):
            for path in igzo_files(name):
                shutil.copy(path, tmp_path)
        import_data(tmp_path, data)
    elif source != "course":
        write_course_devices(data, student_seed("a secret", source), varied=True)

    named, false = [], []
    for answer in ANSWERS:
        visible, hidden = verdicts(answer, data)
        if answer.slips:
            assert visible.status == "wrong" and hidden.share < 1, answer
            assert hidden.share == 0 or "ready-made" not in answer.slips, answer
            named.append(visible.slip in answer.slips and hidden.slip in answer.slips)
            if {visible.slip, hidden.slip} - {*answer.slips, *UNNAMED}:
                false.append(f"{answer}: {visible.slip}, {hidden.slip}")
        else:
            assert visible.share == hidden.share == 1, f"{answer}: {visible.message} {hidden.message}"
    assert sum(named) >= 0.9 * len(named)
    assert len(false) < 0.02 * len(named), false


@pytest.mark.slow
@pytest.mark.parametrize(
    ("answers", "may_pass"),
    [
        pytest.param(THIRD_SET, ["slope_rolled"], id="third"),  # wrong only at the ends, where gm is not compared
        pytest.param(FOURTH_SET, ["chain_from_first_third"], id="fourth"),  # its currents are within the tolerance
    ],
)
@kit_wrapped()
def test_a_set_on_which_the_checks_were_mended_gets_no_false_cause(answers, may_pass):
    passed = []
    for answer in answers:
        visible, hidden = verdicts(answer, ROOT / "data")
        if not answer.slips:
            assert visible.share == hidden.share == 1, f"{answer}: {visible.message} {hidden.message}"
        elif visible.status == "right":
            passed.append(answer.function.__name__)
        else:
            assert {visible.slip, hidden.slip} <= {*answer.slips, *UNNAMED, None}, f"{answer}: {visible.message}"
    assert passed == may_pass
