"""`extract_parameters` leaves choices to the student: sensible ones pass, and typed-in ones do not."""

from functools import partial
from itertools import product

import pytest

from tests.key.answers.scoring import HIDDEN_SEEDS, cases
from tests.key.answers.whole_project import chained
from tests.support import ROOT, read
from tftkit.checks import PRACTICE_SEED
from tftkit.checks.judging import judge
from tftkit.grading.hidden_test import HIDDEN_SLACK
from tftkit.notebook_files import nbgrader_id
from tftkit.project.step import Step

NAME = "extract_parameters"
SEEDS = (PRACTICE_SEED, HIDDEN_SEEDS[NAME], 7)


@pytest.mark.parametrize("seed", SEEDS)
def test_sensible_choices_pass(seed):
    for choices, case in product(product((0.005, 0.1), (1, 3), (False, True), (0.75, None)), cases(NAME, seed)):
        returned = chained(*case.arguments.values(), *choices)
        assert case.accepts(case.exercise.read(returned, case.arguments)), choices


@pytest.mark.parametrize("seed", SEEDS)
def test_the_masters_answer_passes(seed):
    cells = {nbgrader_id(cell): cell for cell in read(ROOT / "solutions" / "07_validation.ipynb").cells}
    notebook = {name: Step(name) for name in ("fit_vt_m", "fit_lambda", "fit_k", "fit_alpha")}
    for name in ("choose_i_min", "saturated_points", NAME):
        exec(f"import numpy as np\n{cells[name].source}", notebook)
    assert judge(cases(NAME, seed)[0].exercise, notebook[NAME], cases(NAME, seed)).share == 1


@pytest.mark.parametrize("seed", SEEDS)
def test_sensible_shares_and_margins_pass_in_the_lessons_chain(seed):
    (cell,) = [cell for cell in read(ROOT / "solutions" / "07_validation.ipynb").cells if nbgrader_id(cell) == NAME]
    notebook = {name: Step(name) for name in ("fit_vt_m", "fit_lambda", "fit_k", "fit_alpha")}
    exec(f"import numpy as np\n{cell.source}", notebook)
    # Both extremes at once, 0.5 % and a margin of 2, fit mostly the tail of one device, and can rightly fail.
    for share, margin in [*product((0.005, 0.02, 0.1), (1.0, 1.3)), (0.02, 2.0), (0.1, 2.0)]:
        notebook["choose_i_min"] = lambda i_d, share=share: share * i_d.max()
        notebook["saturated_points"] = lambda vgs, vds, vt, margin=margin: margin * (vgs - vt) <= vds
        verdict = judge(cases(NAME, seed)[0].exercise, notebook[NAME], cases(NAME, seed))
        assert verdict.share == 1, (share, margin, verdict.message)


@pytest.mark.parametrize(
    "choice", [{"i_min": 1e-11}, {"i_min": 1e-9}, {"i_min": 1e-7}, {"vds_min": 2}, {"vds_min": 10}, {"rounds": 0}]
)
def test_a_typed_in_limit_or_no_saturation_cut_loses_marks(choice):
    hidden = cases(NAME, HIDDEN_SEEDS[NAME])
    verdict = judge(hidden[0].exercise, partial(chained, **choice), hidden, HIDDEN_SLACK)
    true = {"i_min": ("own-cut-off", "noise-floor"), "vds_min": ("own-window",), "rounds": ("not-saturated",)}
    assert verdict.share < 1 and verdict.slip in (*true[next(iter(choice))], "wrong", "error"), verdict.message
