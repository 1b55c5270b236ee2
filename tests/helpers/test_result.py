"""The verdict of a result, and the error of each curve."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import Result, Sweep

VGS = np.arange(5.0)
CURVES = (Sweep("large", VGS, 10.0, np.full(5, 10.0)), Sweep("small", VGS, 0.1, np.full(5, 0.2)))
FIT = Result("test", {"vt": 1.0}, warnings=("Routine.",), curves=CURVES, n_type_model=lambda vgs, vds: vds)


def test_a_doubt_decides_the_verdict_and_comes_first_in_every_form():
    doubted = replace(replace(FIT, doubts=("Grave <b>.",)), points=3)
    assert (FIT.verdict, doubted.verdict, doubted.as_dict()["verdict"]) == ("sound", "doubtful", "doubtful")
    assert doubted.warnings == ("Grave <b>.", "Routine.")
    for text in (repr(doubted), doubted._repr_html_()):
        assert text.index("doubtful") < text.index("Grave") < text.index("Vt") < text.index("Warning: Routine.")
        assert text.count("Grave") == 1
    assert "Grave <b>" not in doubted._repr_html_()


def test_a_single_step_is_not_called_sound():
    assert "Verdict: sound" in repr(FIT)
    assert "Verdict" not in repr(Result("a step", {"vt": 1.0}))


def test_the_error_of_each_curve_shows_what_the_fit_error_hides():
    assert FIT.fit_error < 0.01
    assert FIT.as_dict()["curves"] == [{"label": "large", "error": 0}, {"label": "small", "error": pytest.approx(0.5)}]


def test_a_result_without_vt_can_be_given_to_a_p_type_device():
    for values in ({"lam": 0.02}, {"vt": None, "lam": 0.02}):
        result = Result("step", values).for_p_type()
        assert (result.polarity, result.values) == ("p", values)


def test_a_result_without_values_prints():
    assert repr(Result("nothing", {})) == "nothing"
