"""A released handout's data and checks, the work done in it, and the script that it wrote, with today's code."""

import json
import runpy
import shutil

import numpy as np
import pytest

from tests.support import cell_named, read
from tests.tftkit.grading.submissions import WRONG, by_student
from tftkit.checks import stored
from tftkit.course import load_course
from tftkit.grading.gradebook.course_folder import CourseFolder

from .stored import SECOND, STEM

SECRET = "a secret for tests"
OPTIONS = {"roster": ("--roster", "roster.csv"), "data": ("--data", "measurements")}
SCRIPTS = json.loads((SECOND / "scripts.json").read_text("utf-8"))


def currents(folder):
    return np.concatenate([sweep.i_d for tft in load_course(folder) for sweep in tft.device.sweeps])


@pytest.mark.parametrize(("kind", "devices"), [("roster", 3), ("data", 1)])
def test_the_stored_checks_are_still_taken_as_those_of_the_handouts_own_devices(handouts, kind, devices):
    folder = handouts / kind / "data"
    cases, tfts = stored.load("fit_lambda", folder).course, load_course(folder)
    assert len(tfts) == devices
    for case, tft in zip(cases, tfts, strict=True):
        np.testing.assert_allclose(case.arguments["i_d"], tft.output.i_d, rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("kind", OPTIONS)
def test_its_checks_tell_right_from_wrong(tftkit, handouts, kind):
    assert "✓ fit_lambda" in tftkit("check", handouts / kind, "04").out
    path = handouts / kind / "notebooks" / f"{STEM}.ipynb"
    notebook = read(path)
    cell_named(notebook, "fit_lambda").source = WRONG
    path.write_text(json.dumps(notebook), "utf-8")
    assert "✗ fit_lambda" in tftkit("check", handouts / kind, "04").out


@pytest.mark.slow
@pytest.mark.parametrize("kind", OPTIONS)
def test_work_done_in_it_is_graded_on_the_devices_that_the_student_had(tftkit, handouts, kind, monkeypatch):
    monkeypatch.setenv("TFTKIT_SECRET", SECRET)
    flag, value = OPTIONS[kind]
    out = handouts / "graded"
    tftkit("grade", handouts / kind / "uploads", "--out", out, flag, handouts / value, "--timeout", 120)
    row = by_student(out / "grades.csv")["student1"]
    assert (row["auto_points"], row["to_mark"]) == ("10", "2")
    graded_on, _ = CourseFolder(out).devices_of("student1")
    np.testing.assert_allclose(currents(graded_on), currents(handouts / kind / "data"), rtol=1e-5)


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_released_script_prints_the_same_numbers_and_draws_its_plot(name, handouts, tmp_path, capsys):
    script = shutil.copyfile(SECOND / f"my_extraction_{name}.txt", tmp_path / "my_extraction.py")
    (measurement,) = (handouts / "measurements").iterdir()
    runpy.run_path(str(script))["main"]([str(measurement), "--json", "--plot", str(tmp_path / "fit.png")])
    assert json.loads(capsys.readouterr().out) == pytest.approx(SCRIPTS[name], rel=1e-5, abs=0)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
