"""What an answer prints and plots shows under its failed check, and nowhere else."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import helpers
from solutions.key import MODULES, find_exercise
from tests.key.answers import first_set, whole_project
from tftkit import load_course
from tftkit.checks import failing_case, once_answered, plain, report, stored
from tftkit.checks.judging import judge
from tftkit.project import EarlierWork

from .test_checks import checked, shown  # noqa: F401


def chatty(vds, i_d, vds_min):
    for line in range(500):
        print("<b>", line, len(vds))
    for _ in range(4):
        plt.plot(vds, i_d)
        plt.show()
    return {"lam": np.array([1.1 * np.divide(*first_set.output_line(vds, i_d, vds_min))])}


def test_a_failed_check_shows_the_call_its_numbers_and_the_beginning_of_its_output(shown, capsys):  # noqa: F811
    before = plt.get_fignums()
    checked(chatty)
    html, text = shown[0]["text/html"], shown[0]["text/plain"]
    assert html.count("&lt;b&gt;") == 20 and html.count("your function drew") == 2
    assert capsys.readouterr().out == "" and plt.get_fignums() == before
    line = re.search(r"run `(.*?)`", text)[1]
    results = []
    exec(line, {"fit_lambda": lambda *a: results.append(chatty(*a)["lam"][0])})
    assert f"λ = {results[0]:.4g} (too high)" in text and "fit_lambda(vds, i_d, vds_min=" in text
    plt.close("all")


def test_a_hidden_test_shows_no_call_and_no_number(shown):  # noqa: F811
    data = stored.load("fit_lambda")
    report.show_verdict("fit_lambda", judge(data.exercise, chatty, data.simulated))
    assert "too high" in shown[0]["text/plain"]
    assert not re.search(r"\d\.\d|failing_case|printed|<img", shown[0]["text/html"])


def test_a_call_on_axes_or_a_file_can_be_repeated_too(shown, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    for name in ("plot_transfer", "load_sweep"):
        checked(lambda *a: 1 / 0, name)
    ax, vgs, i_d = failing_case("plot_transfer")
    assert ax.plot(vgs, i_d) and len(whole_project.by_hand(*failing_case("load_sweep"))[0]) > 10
    plt.close("all")
    with pytest.raises(helpers.KitError, match="run check"):
        failing_case("no such check")


def test_the_whole_extraction_is_told_of_its_predictions_and_its_five_numbers(shown):  # noqa: F811
    checked(lambda *a: np.array(whole_project.chained(*a)) * [1, 1, 0.8, 1, 1], "extract_parameters")
    assert re.search(r"predict are too low.*returned Vt = .*m = .*K = .*λ = .*α = ", shown[0]["text/plain"])


def run(cell, **answers):
    notebook = {"once_answered": once_answered, **answers}
    exec(f"with once_answered(globals()):\n    {cell}", notebook)
    assert all(notebook[name] is answer for name, answer in answers.items())
    return notebook


def test_a_later_cell_gets_plain_numbers_and_no_stray_output(capsys):
    curve, ax = load_course()[0].output, plt.subplots()[1]
    before = plt.get_fignums()
    notebook = run("lam, kept = fit_lambda(c.vds, c.i_d, 10), fit_lambda", fit_lambda=chatty, c=curve)
    assert type(notebook["lam"]) is float
    assert notebook["kept"](curve.vds, curve.i_d, 10) == notebook["lam"]  # as a slider calls it, after the cell
    assert capsys.readouterr().out == "" and plt.get_fignums() == before and not ax.has_data()

    def plot_transfer(ax, vgs, i_d):
        ax.plot(vgs, i_d)
        plt.plot(i_d)
        plt.close("all")

    run("plot_transfer(ax, c.vds, c.i_d)", plot_transfer=plot_transfer, ax=ax, c=curve)
    assert len(ax.lines) == 2 and plt.get_fignums() == before
    plt.close("all")


def test_one_answer_gets_from_another_what_that_really_returns():
    notebook = {"once_answered": once_answered}
    answers = "def fit_vt_m(): return {'m': 2, 'Vt': 1}\ndef fit_k(): return [fit_vt_m()['m']]\n"
    exec(answers + "with once_answered(globals()):\n    found = fit_vt_m(), fit_k()", notebook)
    assert notebook["found"] == ((1, 2), 2)


def test_every_exercise_is_tidied_by_the_names_that_its_check_reads():
    assert {*plain.NUMBERS, *plain.PAIRS, *plain.ARRAYS} <= set(stored.released_names()) == set(MODULES)
    assert all(find_exercise(name).returns in (names, ()) for name, names in plain.NUMBERS.items())
    assert plain.plainly("drain_current", [[1, 2], [3, 4]]).shape == (2, 2)


def test_a_pair_that_was_not_unpacked_is_not_blamed_on_a_mask():
    def fit_vt_m(vgs, i_d, i_min):
        gm = helpers.transconductance(vgs, i_d)
        slope, intercept = np.polyfit(vgs[i_d > i_min], (i_d / gm)[i_d > i_min], 1)
        return -intercept / slope, 1 / slope

    data = stored.load("fit_vt_m")
    assert "unpack it" in judge(data.exercise, fit_vt_m, data.simulated).message


def test_a_refused_later_function_is_named_as_the_student_typed_it(tmp_path):
    mine, data = EarlierWork(tmp_path), stored.load("fit_vt_m")
    verdict = judge(data.exercise, lambda vgs, i_d, i_min: mine.fit_rs(vgs, i_d, i_min), data.simulated)
    assert "`mine.fit_rs`" in verdict.message
