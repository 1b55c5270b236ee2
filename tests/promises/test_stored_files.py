"""A released graded folder, kit CSV and manifest still open whole."""

import csv
import os
import shutil
import sysconfig

import pytest
from nbgrader.api import Gradebook

import helpers
from tests.support import run
from tests.tftkit.grading.submissions import table

from .stored import RELEASED, STEM

MANUAL = {"window": (1.5, "Say where the knee is, too."), "gain": (0.5, "Which λ? Give a number.")}


def assert_marks_are_kept(graded):
    with Gradebook(f"sqlite:///{graded}/gradebook.db", "tft") as gradebook:
        where = (STEM, "tft", "student1")
        for cell, (points, comment) in MANUAL.items():
            assert gradebook.find_grade(cell, *where).score == points
            assert gradebook.find_comment(cell, *where).comment == comment
        automatic = gradebook.find_grade("test_fit_lambda", *where)
        assert automatic.auto_score == automatic.max_score > 0


def forget_automatic_mark(graded):
    """So that only a real run can bring it back."""
    with Gradebook(f"sqlite:///{graded}/gradebook.db", "tft") as gradebook:
        gradebook.find_grade("test_fit_lambda", STEM, "tft", "student1").auto_score = 0
        gradebook.db.commit()


def test_report_gives_the_same_marks_and_comments(tftkit, graded):
    before = {name: table(graded / name) for name in ("grades.csv", "details.csv")}
    for name in before:
        (graded / name).unlink()
    tftkit("report", graded)
    for name, rows in before.items():
        for old, new in zip(rows, table(graded / name), strict=True):
            assert {column: new[column] for column in old if "note" not in column}.items() <= old.items()
    page = (graded / "feedback" / "student1.html").read_text("utf-8")
    assert all(comment in page for _, comment in MANUAL.values())


def test_grading_into_it_again_keeps_the_manual_marks(tftkit, graded, tmp_path):
    (tmp_path / "pile" / "student1").mkdir(parents=True)
    shutil.copyfile(RELEASED / "student.ipynb", tmp_path / "pile" / "student1" / f"{STEM}.ipynb")
    forget_automatic_mark(graded)
    tftkit("grade", tmp_path / "pile", "--out", graded, "--timeout", 120)
    assert_marks_are_kept(graded)


def test_nbgrader_autogrades_with_the_released_configuration(graded):
    forget_automatic_mark(graded)
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    run("nbgrader", "autograde", "tft", "--force", cwd=graded, env={"PATH": path})
    assert_marks_are_kept(graded)


def test_the_released_csvs_and_manifest_open_with_every_point(graded):
    folder = graded / "source" / "tft" / "data"
    for tft, length in zip(helpers.load_course(folder), (5, 10, 20), strict=True):
        (path,) = folder.glob(f"*_50_{length}.csv")
        device = helpers.read_device(path)
        assert tft.device.name == device.name == f"50/{length}" and device.simulated
        assert (device.width, device.length, device.ci) == pytest.approx((50e-6, length * 1e-6, 1.5e-3))
        assert set(tft.output.vgs) == {7.0}  # the manifest's choice
        _, *rows = csv.reader(line for line in path.read_text("utf-8").splitlines() if not line.startswith("#"))
        points = [(s.label, *point) for s in device.sweeps for point in zip(s.vgs, s.vds, s.i_d, strict=True)]
        assert points == [(label, *map(float, numbers)) for label, *numbers in rows]
