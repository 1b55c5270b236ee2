"""A pasted fit keeps its marks, and the instructor sees both texts."""

import inspect

from helpers import numerics
from tests.tftkit.grading.submissions import STEM, answered, by_student, hand_in

USES_IT = """
def fit_lambda(vds, i_d, vds_min):
    return np.divide(*my_line([vds[vds >= vds_min], 1.0], i_d[vds >= vds_min])[0])  # <b>
"""


def test_pasted_code_keeps_its_marks_and_is_shown_beside_its_origin(tftkit, tmp_path):
    pasted = "from __future__ import annotations\n" + "".join(
        map(inspect.getsource, (numerics.covariance, numerics.regress))
    )
    hand_in(tmp_path / "pile", "ana", answered(pasted.replace("regress", "my_line").replace("norms", "n") + USES_IT))
    hand_in(tmp_path / "pile", "bo", answered())
    tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--notebook", STEM)
    rows = by_student(tmp_path / "out" / "grades.csv")
    assert rows["ana"]["auto_points"] == rows["bo"]["auto_points"] == "10"
    assert "matches a long stretch" in rows["ana"]["note"] and rows["bo"]["note"] == ""
    page = (tmp_path / "out" / "similar-code.html").read_text("utf-8")
    assert "def my_line(" in page and "def regress(" in page and "<b>" not in page
    assert "matches" not in (tmp_path / "out" / "feedback" / "ana.html").read_text("utf-8")
