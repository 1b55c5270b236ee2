"""Each function that is carried over has a stand-in. It gives a right answer, and earns nothing if pasted in."""

import inspect

import pytest

from tftkit import load_course
from tftkit.checks import stored
from tftkit.checks.judging import judge
from tftkit.project import EarlierWork, stand_ins, write_raw_file
from tftkit.project.earlier import FUNCTIONS


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_pasted_stand_in_earns_nothing(name):
    namespace = {**vars(stand_ins), "__name__": "__main__"}
    exec(inspect.getsource(getattr(stand_ins, name)), namespace)
    data = stored.load(name)
    verdict = judge(data.exercise, namespace[name], data.simulated)
    assert (verdict.share, verdict.slip) == (0, "ready-made")


def test_a_student_without_notebooks_gets_the_kits_functions(tmp_path):
    mine, tft = EarlierWork(tmp_path), load_course()[0]
    vgs, i_d = mine.load_sweep(write_raw_file(tft))
    assert vgs == pytest.approx(tft.transfer.vgs) and i_d == pytest.approx(tft.transfer.i_d, rel=1e-5)
    assert mine.choose_i_min(i_d) == pytest.approx(0.02 * i_d.max())
    assert list(mine.saturated_points([0.0, 3.0, 5.5], 5.0, 1.0)) == [True, True, False]
    percent, rms = mine.residuals([1.0, 4.0], [2.0, 4.0])
    assert list(percent) == [-25, 0] and rms == pytest.approx(17.68, abs=0.01)
    assert all("has no saved answer" in getattr(mine, name).whose for name in FUNCTIONS)
