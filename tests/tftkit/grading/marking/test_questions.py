"""Marking guides as items to tick."""

from types import SimpleNamespace

import pytest

from tests.support import ROOT
from tftkit.authoring.guides import guide_points
from tftkit.authoring.staging import read_masters
from tftkit.grading.gradebook.questions import written_questions


@pytest.mark.parametrize(("guide", "most", "expected"), [
    ("1 point: a; or b. 2 points: c.", 3, [(1, "a; or b"), (2, "c")]),
    (r"1 point each: a (x; y); $b\;c$; d.", 3, [(1, "a (x; y)"), (1, r"$b\;c$"), (1, "d")]),
    ("1 point for each of the two items. Be strict.", 2, [(1, "first"), (1, "second")]),
    ("\n- 0.5 points: a\n- 1.5 points: b", 2, [(0.5, "a"), (1.5, "b")]),
    ("1 point: a. 1 point: b.", 1, []),
    ("1 point for each of the two items.", 3, []),
    ("Use your judgement.", 2, []),
])  # fmt: skip
def test_the_forms_of_a_guide(guide, most, expected):
    points = guide_points(guide, "Cover:\n\n1. first;\n2. second.", most)
    assert [(point.worth, point.text) for point in points] == expected


def test_every_guide_of_the_course_can_be_ticked():
    masters = read_masters(ROOT)
    questions = written_questions(SimpleNamespace(sources=masters, graded_stems=list(masters)))
    assert len(questions) > 15
    assert not [q.name for q in questions if not (q.points and q.text.strip() and q.model_answer.strip())]
