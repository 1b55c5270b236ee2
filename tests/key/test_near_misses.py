"""An answer that is merely a little off gets a description, never a cause."""

from itertools import product

import numpy as np
import pytest

from solutions.key import MODULES, find_exercise
from tests.key.answers.first_set import ratio_line, vt_and_m
from tests.key.answers.scoring import cases
from tests.support import ROOT
from tftkit.checks import PRACTICE_SEED
from tftkit.checks.diagnosis import UNNAMED
from tftkit.checks.judging import judge, verdict_of
from tftkit.checks.running import Attempt

NUMERIC = [name for name in MODULES if find_exercise(name).methods]  # a plot has no numbers to move


def visible_cases(name):
    return cases(name, ROOT / "data") + cases(name, PRACTICE_SEED)


def moves(names, random):
    """Functions of a case that give a right answer, moved."""
    patterns = [lambda n, signs=signs: np.array(signs) for signs in product((-1, 0, 1), repeat=len(names) or 1)]
    patterns.append(lambda n: random.uniform(-1, 1, n))
    if not names:
        patterns += [lambda n, way=way: np.linspace(*way, n) for way in ((0, 1), (0, -1), (1, 0), (-1, 0), (-1, 1))]
    for pattern in patterns:
        for times in (1.05, 1.4):
            yield lambda c, p=pattern, t=times: c.expected + p(c.expected.size) * t * c.tolerance
        for share in (0.01, 0.03, 0.06, 0.1):
            yield lambda c, p=pattern, s=share: c.expected * (1 + p(c.expected.size) * s)
    for steps in (-1, -0.5, 0.5, 1):
        if "vt" in names:
            yield lambda c, s=steps: c.expected + s * np.diff(c.arguments["vgs"])[0] * (np.array(names) == "vt")
        elif not names:
            yield lambda c, s=steps: np.interp((index := np.arange(c.expected.size)) + s, index, c.expected)


@pytest.mark.parametrize("name", NUMERIC)
def test_a_right_answer_moved_a_little_gets_no_named_slip(name):
    tried, refused = visible_cases(name), 0
    exercise = tried[0].exercise
    for move in moves(exercise.returns, np.random.default_rng(0)):
        verdict = verdict_of(exercise, [Attempt(case, move(case)) for case in tried], 1.0)
        assert verdict.status == "right" or verdict.slip in UNNAMED, verdict.message
        refused += verdict.status == "wrong"
    assert refused >= 4


def ratio_one_step_off(vgs, i_d, i_min):
    gm, kept = (i_d[2:] - i_d[:-2]) / (vgs[2:] - vgs[:-2]), i_d[:-2] > i_min
    return vt_and_m(*np.polyfit(vgs[:-2][kept], (i_d[:-2] / gm)[kept], 1))


def through_two_points(vgs, i_d, i_min):
    ends = np.flatnonzero(i_d > i_min)[[0, -1]]
    return vt_and_m(*np.polyfit(vgs[ends], (i_d / np.gradient(i_d, vgs))[ends], 1))


def knee_by_eye(vds, i_d, vgs, vt, m, k, lam):
    return vds[np.argmax(i_d / (k * (vgs - vt) ** m * (1 + lam * vds)) > 0.99)] / (vgs - vt)


def plane_to_the_end(vgs, i_d, i_min):
    kept = i_d > i_min
    v, i, ratio = vgs[kept], i_d[kept], (i_d / np.gradient(i_d, vgs))[kept]
    a, b, c = np.linalg.lstsq(np.c_[v, v**0, i / i.max()], ratio)[0]
    vt, m, rs = -b / a, 1 / a, c / i.max() / (1 - a)
    return np.median(i / (v - vt - rs * i) ** m), vt, m, rs


@pytest.mark.parametrize(
    ("name", "function", "slip", "words"),
    [
        ("fit_vt_m", ratio_one_step_off, "wrong", "Vt is too high"),
        ("fit_vt_m", lambda *a: np.round(vt_and_m(*ratio_line(*a)), 1), "wrong", "m is too"),
        ("fit_vt_m", through_two_points, "wrong", " is too "),
        ("transconductance", lambda v, i: (v[:-2], (i[2:] - i[:-2]) / (v[2:] - v[:-2])), "wrong", "too high"),
        ("fit_alpha", knee_by_eye, "wrong", "α is too low"),
        ("fit_rs", plane_to_the_end, "end-point", "sound method"),
    ],
)
def test_a_rough_method_is_told_the_truth(name, function, slip, words):
    tried = visible_cases(name)
    verdict = judge(tried[0].exercise, function, tried)
    assert verdict.slip == slip and words in verdict.message, verdict.message
