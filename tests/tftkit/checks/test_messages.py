"""Model-written careless answers, and what the visible check tells their author."""

import math

import numpy as np
import pytest
from scipy.optimize import curve_fit

from tests.key.answers.scoring import cases
from tftkit.checks import PRACTICE_SEED
from tftkit.checks.advice import with_advice
from tftkit.checks.description import what_it_returned
from tftkit.checks.exceptions import describe_error, usual_cause
from tftkit.checks.judging import judge
from tftkit.project import EarlierWork, Step

left_over = np.linspace(3, 9, 5)


def told(name, function):
    tried = cases(name, PRACTICE_SEED)
    return with_advice(judge(tried[0].exercise, function, tried), function, tried)


def line_fit(vgs, i_d, i_min, cut_by_gm=False):
    gm = np.gradient(i_d, vgs)
    kept = (gm if cut_by_gm else i_d) > i_min
    slope, intercept = np.polyfit(vgs[kept], (i_d / gm)[kept], 1)
    return -intercept / slope, 1 / slope


def axes_swapped(vgs, i_d, i_min):
    kept = i_d > i_min
    ratio = i_d / np.gradient(i_d, vgs)
    slope, intercept = np.polyfit(ratio[kept], vgs[kept], 1)
    return -intercept / slope, 1 / slope


def no_brackets(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt

    def share(v, alpha):
        x = np.minimum(v / alpha * u, 1)
        return x * (2 - x)

    return curve_fit(share, vds, i_d / (k * u**m * (1 + lam * vds)), p0=[1.0])[0][0]


def wrong_voltage(vgs, vds, vt, m, k, lam, alpha):
    u = np.maximum(vgs - vt, 0)
    x = np.minimum(vds / np.maximum(alpha * u, 1e-12), 1)
    return k * u**m * x * (2 - x) * (1 + lam * vgs)


def cubic_knee(vgs, vds, vt, m, k, lam, alpha):
    u = np.maximum(vgs - vt, 0)
    return k * u**m * np.minimum(vds / np.maximum(alpha * u, 1e-12), 1) ** 3 * (1 + lam * vds)


def micro_mistyped(path):
    table = np.loadtxt(path, delimiter=";", skiprows=4)
    return table[:, 1], table[:, 3] * 10e-6


def lam_of(vds, i_d, vds_min):
    return np.divide(*np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1))


@pytest.mark.parametrize(
    ("name", "function", "words"),
    [
        ("fit_vt_m", lambda *a: line_fit(*a, cut_by_gm=True), "Imin is a current"),
        ("fit_vt_m", axes_swapped, "x and y are swapped"),
        ("fit_vt_m", lambda *a: np.abs(line_fit(*a)), "Vt is positive even where it should be negative"),
        ("fit_alpha", no_brackets, "the brackets in `v / alpha * u`"),
        ("load_sweep", micro_mistyped, "factor of 10"),
        ("fit_lambda", lambda *a: 100 * lam_of(*a), "λ is the right value multiplied by 100."),
        ("fit_lambda", lambda vds, i_d, low: lam_of(vds, i_d, 1.5), "same when `vds_min` is changed"),
        ("id_over_gm_model", lambda vgs, vt, m: (vgs - vt) / m + vt, "right value plus `vt`"),
        ("id_over_gm_model", lambda vgs, vt, m: np.roll(vgs - vt, 1) / m, "shifted by one point"),
        ("id_over_gm_model", lambda vgs, vt, m: (left_over - vt) / m, "reads `left_over` from the notebook"),
        ("drain_current", wrong_voltage, "another name should replace `vgs`"),
        ("drain_current", cubic_knee, "wrong only below the knee"),
    ],
)
def test_a_careless_answer_is_led_to_its_cause(name, function, words):
    verdict = told(name, function)
    assert verdict.status == "wrong" and words in verdict.message, verdict.message


def test_missing_brackets_get_no_other_cause_in_a_hidden_test():
    tried = cases("fit_alpha", PRACTICE_SEED)
    verdict = judge(tried[0].exercise, no_brackets, tried)
    assert "brackets" in verdict.message, verdict.message


def test_a_near_miss_is_told_how_far_off_it_is_and_may_be():
    failure = told("id_over_gm_model", lambda vgs, vt, m: 1.02 * (vgs - vt) / m).failure
    assert "2 % too high; it may be off by 0.1 % at most" in what_it_returned(failure)
    failure = told("transconductance", lambda vgs, i_d: (vgs, 0.1 * np.gradient(i_d, vgs))).failure
    assert " V, your gm is 90 % too low; it may be off by " in what_it_returned(failure)
    assert "between 0.5 % and 10 % of the largest" in what_it_returned(told("choose_i_min", lambda i_d: 0.02).failure)


@pytest.mark.parametrize(("name", "function"), [("load_sweep", micro_mistyped), ("fit_vt_m", axes_swapped)])
def test_a_named_cause_gets_no_line_that_might_only_make_up_for_it(name, function):
    verdict = told(name, function)
    assert verdict.status == "wrong" and "One small change" not in verdict.message


def test_a_result_that_rests_on_the_overdrive_is_not_told_to_use_it():
    def too_many_counted(vgs, i_d, vds, vt, m, lam, i_min):
        kept = i_d > i_min
        return np.sum(i_d[kept] / (vgs[kept] - vt) ** m / (1 + lam * vds)) / (len(vgs) + 3)

    assert told("fit_k", too_many_counted).slip == "wrong"


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda x: sqrt(x), "misspelt"),  # noqa: F821
        (lambda x: x[0](x - 1), "`*` is missing"),
        (lambda x: x ^ 2, "`**`"),
        (lambda x: np.min(x, 1), "`np.minimum`"),
        (lambda x: np.max(x - 1, 0.0), "`np.maximum`"),
        (lambda x: math.sqrt(x), "`np.sqrt`"),
        (lambda x: 1 if x > 0 else 0, "`np.where`"),
        (lambda x: x / np.diff(x), "differ in length"),
        (lambda x: [a for a, b in [x]], "number of names"),
        (lambda x: x * x.sort(), "no `return`"),
        (lambda x: list(x) - 1.0, "`np.array"),
        (lambda x: x[1.5], "whole number"),
        (lambda x: x / x.max, "not called"),
        (lambda x: x > 0 & x < 1, "brackets round each comparison"),
    ],
)
def test_an_exception_shows_the_line_and_the_usual_cause(mistake, words):
    with pytest.raises(Exception) as raised:
        mistake(left_over)
    assert "in the line `(lambda x:" in describe_error(raised.value) and words in usual_cause(raised.value)


def test_a_pyplot_name_on_axes_is_explained():
    verdict = told("plot_transfer", lambda ax, vgs, i_d: ax.xlabel("VGS (V)"))
    assert "AttributeError" in verdict.message and "`ax.set_xlabel(...)`" in verdict.message


def test_an_earlier_function_may_be_called_but_not_this_one_or_a_later_one(tmp_path):
    mine = EarlierWork(tmp_path)

    def fit_vt_m(vgs, i_d, i_min):
        v, gm = mine.transconductance(vgs, i_d)
        current = np.interp(v, vgs, i_d)
        slope, intercept = np.polyfit(v[current > i_min], (current / gm)[current > i_min], 1)
        return -intercept / slope, 1 / slope

    assert told("fit_vt_m", fit_vt_m).status == "right"
    assert "`mine.fit_vt_m`" in told("fit_vt_m", lambda *a: mine.fit_vt_m(*a)).message
    assert told("fit_vt_m", mine.fit_vt_m).slip == "ready-made"
    assert told("fit_vt_m", lambda *a: mine.fit_rs(*a)[1:3]).slip == "ready-made"


@pytest.mark.parametrize(("voltage", "status"), [("bias", "right"), ("vds", "wrong")])
def test_a_chain_is_also_run_with_the_students_own_steps_but_keeps_its_marks(voltage, status):
    def own_k(vgs, i_d, vds, vt, m, lam, i_min):
        return np.mean(i_d[i_d > i_min] / ((vgs[i_d > i_min] - vt) ** m * (1 + lam * vds)))

    def chain(transfer, output):
        vt, m = Step("fit_vt_m")(transfer.vgs, transfer.i_d, 0.02 * transfer.i_d.max())
        curve = transfer.take(transfer.vgs - vt <= transfer.bias)
        i_min = 0.02 * curve.i_d.max()
        vt, m = Step("fit_vt_m")(curve.vgs, curve.i_d, i_min)
        lam = Step("fit_lambda")(output.vds, output.i_d, 0.75 * output.vds.max())
        k = Step("fit_k", own_k)(curve.vgs, curve.i_d, getattr(curve, voltage), vt, m, lam, i_min)
        alpha = Step("fit_alpha")(output.vds, output.i_d, output.bias, vt, m, k, lam)
        return vt, m, k, lam, alpha

    verdict = told("extract_parameters", chain)
    assert (verdict.status, verdict.share) == (status, 1), verdict.message
    assert ("of `own_k`" in verdict.message) == (status == "wrong")
