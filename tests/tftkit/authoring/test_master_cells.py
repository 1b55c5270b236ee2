"""What a master's cells may be, and its headings and guides in other languages."""

import pytest
from nbformat.v4 import new_markdown_cell
from nbgrader.utils import compute_checksum

from helpers.errors import KitError
from tests.tftkit.grading.ordinary_master import cell, notebook_of, region
from tftkit.authoring.guides import guide_points, split_guide
from tftkit.authoring.release import student_notebooks
from tftkit.authoring.staging import points_that_disagree
from tftkit.notebook_files import is_blank, titles
from tftkit.work.ordinary import credit_for

MARK = region("HIDDEN TESTS", 'mark("fit_k", points=1, seed=1)')


@pytest.mark.parametrize(("faulty", "cause"), [
    (cell("test", "q", "# to do", 1), "has no test"),
    (cell("test", "q", "assert (", 1), "is not valid Python"),
    (cell("test", "q", "assert x"), "needs a number of points"),
    (cell("test", "q", "text", 1, new_markdown_cell), "is autograded"),
    (cell("test", "q", 'check("fit_k")', 1), "calls `check` but not `mark`"),
    (cell("test", "q", MARK, 1), "marks fit_k, so its id must be test_fit_k"),
    (cell("test", "q", "### BEGIN HIDDEN TESTS\nassert x", 1), "must have one END HIDDEN TESTS"),
    (cell("answer", "q", region("HIDDEN TESTS", "assert x")), "has a HIDDEN TESTS region"),
    (cell("manual", "q", region("MARK SCHEME", "x"), 1), "has a MARK SCHEME region"),
    (cell("read-only", "q", "### AUTOTEST x"), "has an AUTOTEST line"),
    (cell("answer", "fit_k", "x = 1"), "has the same id"),
])  # fmt: skip
def test_a_cell_that_cannot_be_marked_is_refused_by_name(faulty, cause):
    master = notebook_of(cell("answer", "fit_k", "x = 1"), faulty)
    with pytest.raises(KitError, match=f"01_a.ipynb: cell {faulty.metadata.nbgrader.grade_id} {cause}"):
        student_notebooks({"01_a": master})


@pytest.mark.parametrize(("value", "credit"), [
    ("", 2), ("True", 2), ("'done'", 2), ("(1, 2)", 2), ("0.5", 0.5), ("np.float64(0.0)", 0), ("np.int64(1)", 1),
    ("array(0.5)", 0.5), ("False", 0), ("np.False_", 0), ("nan", 0), ("-1", 0), ("2.0000000000000004", 2),
])  # fmt: skip
def test_the_last_value_of_a_test(value, credit):
    assert credit_for(value, 2) == credit


@pytest.mark.parametrize(("kind", "points"), [("answer", None), ("manual", 2)])
def test_a_partly_given_answer_is_blank_by_nbgraders_checksum(kind, points):
    answer = cell(kind, "q", "x = 1\nraise NotImplementedError()", points)
    answer.metadata.nbgrader.checksum = compute_checksum(answer)
    assert is_blank(answer)
    answer.source = "x = 2"
    assert not is_blank(answer)


@pytest.mark.parametrize(("heading", "title", "disagrees"), [
    ("Exercise 3.1 · Fit (3 points)", "Exercise 3.1", True),
    ("Exercício 3.1 · Ajuste (2,5 pontos)", "Exercício 3.1", True),
    ("Questão 3.A (2 pontos)", "Questão 3.A", False),
    ("练习3.1 · 拟合（3分）", "练习3.1", True),
    ("第3.A题（2 分）", "第3.A题", False),
    ("Câu hỏi 3.A (3 điểm)", "Câu hỏi 3.A", True),
    ("Aufgabe 3.1 · Bei VGS (5 V)", "Aufgabe 3.1", False),
    ("Mobility (3 points)", "Mobility", True),
])  # fmt: skip
def test_headings_in_any_language(heading, title, disagrees):
    master = notebook_of(new_markdown_cell(f"### {heading}"), cell("manual", "q", "x = 1", 2))
    assert titles(master) == {"q": title}
    assert bool(points_that_disagree({"a": master})) == disagrees


@pytest.mark.parametrize(("guide", "expected"), [
    ("**Guia de correção.** 1 ponto: a; ou b. 2 pontos: m > 2 indica: c.", [(1, "a; ou b"), (2, "m > 2 indica: c")]),
    ("**Critérios:** 1 ponto cada: a (x; y); b; c.", [(1, "a (x; y)"), (1, "b"), (1, "c")]),
    ("**Critérios.** 1,5 ponto para cada um dos dois itens.", [(1.5, "um"), (1.5, "dois")]),
    ("**评分标准。** 1 分：甲；或乙。2分：丙。", [(1, "甲；或乙"), (2, "丙")]),
    ("**评分标准：**每项1分：甲；乙；丙。", [(1, "甲"), (1, "乙"), (1, "丙")]),
    ("**评分标准** 两项各1.5分，须有数据。", [(1.5, "um"), (1.5, "dois")]),
    ("**Barème.**\n- 1 point : a\n- 2 points : b", [(1, "a"), (2, "b")]),
    ("**Critérios.** 1 ponto: a; b; c.", []),
])  # fmt: skip
def test_guides_in_any_language(guide, expected):
    model_answer, guide = split_guide(f"**Sim.** 2 V chegam.\n\n{guide}")
    assert model_answer.strip() == "**Sim.** 2 V chegam."
    assert [(point.worth, point.text) for point in guide_points(guide, "1. um;\n2. dois.", 3)] == expected
