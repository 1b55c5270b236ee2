"""What a student sees from `check`, `hint` and `once_answered`, and how the hidden test weighs its parts."""

import numpy as np
import pytest

from solutions.key import MODULES, find_exercise
from tests.key.answers import ANSWERS, first_set
from tftkit import extract, load_course
from tftkit.authoring.key import simulated_cases
from tftkit.checks import check, hint, once_answered, report
from tftkit.checks.exercise import Exercise
from tftkit.checks.judging import judge
from tftkit.grading.hidden_test import HIDDEN_SLACK, hidden_verdict


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(report, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles


def checked(function, name="fit_lambda"):
    check(name, {name: function})


def unwritten(*arguments):
    raise NotImplementedError()


def right_lambda(*arguments):
    return np.divide(*first_set.output_line(*arguments))


def test_the_three_verdicts(shown):
    for function in (None, unwritten, right_lambda, lambda *a: first_set.output_line(*a)[0]):
        checked(function)
    absent, blank, right, wrong = shown
    assert "not attempted" in absent["text/plain"] and "not attempted" in blank["text/plain"]
    assert "right." in right["text/plain"] and "Hint" not in right["text/html"]
    assert all(part in wrong["text/html"] for part in ("bare slope", "<img", "Hint 2"))


def test_an_exception_is_one_line_and_stays_text(shown):
    def broken(*arguments):
        raise RuntimeError("<b>")

    checked(broken)
    assert "RuntimeError: &lt;b&gt;" in shown[0]["text/html"] and "\n" not in shown[0]["text/plain"]


@pytest.mark.slow
def test_every_failed_check_can_draw_its_figure_and_gives_away_no_number(shown):
    for answer in ANSWERS:
        exercise = find_exercise(answer.exercise)
        if answer.slips and exercise.backdrop and answer.function.__module__ == first_set.__name__:
            verdict = judge(exercise, answer.function, cases := simulated_cases(exercise, 1)[:2])
            report.show_verdict(exercise.name, verdict, sketch=True)
            assert ("<img" in shown[-1]["text/html"]) == (verdict.example is not None)
            assert not any(f"{value:.3g}" in verdict.message for value in cases[0].expected if value)


def test_nbgraders_validate_button_notices_a_wrong_answer(shown, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "validate")
    checked(right_lambda)
    with pytest.raises(AssertionError):
        checked(unwritten)


def test_hints_come_in_two_or_three_steps(shown):
    assert {len(find_exercise(name).hints) for name in MODULES} == {2, 3}
    hint("fit_vt_m")
    hint("fit_vt_m", 9)
    assert 'hint("fit_vt_m", 2)' in shown[0]["text/plain"] and "Hint 3 of 3" in shown[1]["text/plain"]


def test_given_cells_stay_calm(shown):
    for action in (unwritten, lambda: 1 / 0):
        with once_answered():
            action()
    assert "waits" in shown[0]["text/plain"] and "ZeroDivisionError" in shown[1]["text/plain"]


def test_numbers_typed_in_for_the_course_devices_earn_only_their_quarter():
    known = {tft.output.i_d[-1]: extract(tft)["lam"] for tft in load_course()}
    verdict = hidden_verdict(find_exercise("fit_lambda"), lambda vds, i_d, low: known.get(i_d[-1], 0.001), seed=2)
    assert (verdict.share, verdict.slip) == (0.25, "typed-in")


def test_the_stored_reference_is_what_the_course_devices_are_held_to():
    reference = {"50/5": {"lam": {"value": 0.5, "tolerance": 0.01}}}
    assert hidden_verdict(find_exercise("fit_lambda"), right_lambda, 2, reference).share == pytest.approx(11 / 12)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fit_vt_m", "fit_lambda", "fit_k", "fit_alpha", "fit_rs", "fit_lambda_rs"])
def test_whatever_the_seed_right_answers_pass_and_the_truth_lies_within_the_tolerance(name):
    exercise = find_exercise(name)
    for seed in range(100, 106):
        cases = simulated_cases(exercise, seed)
        assert all(case.accepts(np.array([case.trial.known[key] for key in exercise.returns])) for case in cases)
        for answer in ANSWERS:
            if answer.exercise == name and not answer.slips:
                assert judge(exercise, answer.function, cases, HIDDEN_SLACK).share == 1, (str(answer), seed)


def test_an_exercise_of_an_earlier_key_that_names_no_trial_gets_part_1_devices():
    now = find_exercise("fit_lambda")
    earlier = Exercise(now.name, now.arguments, now.methods, now.hints, now.returns)
    assert simulated_cases(earlier, 1)[0].expected == simulated_cases(now, 1)[0].expected
