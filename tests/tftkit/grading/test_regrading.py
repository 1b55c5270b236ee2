"""Grading again: after a crash, after a resubmission, and after marking by hand."""

import shutil
import subprocess
import sys
import time

import pytest

from tests.browser import opened_by
from tests.support import run
from tftkit.grading.run import sole_use
from tftkit.grading.running import sandbox

from .small_kit import make_kit
from .submissions import STEM, WRONG, answered, by_student, hand_in, mark_by_hand

pytestmark = pytest.mark.slow


def grading(root, out="out"):
    return "grade", root / "pile", "--out", root / out, "--notebook", STEM


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = make_kit(tmp_path_factory.mktemp("first"))
    for student in ("ana", "bo", "cy", "di"):
        hand_in(root / "pile", student, answered(WRONG) if student == "bo" else answered(written="The knee."))
    run("tftkit", *grading(root), cwd=root)
    return root


@pytest.fixture
def root(first_run, tmp_path, monkeypatch):
    monkeypatch.chdir(first_run)  # a course of one notebook is staged much faster than the whole
    return shutil.copytree(first_run, tmp_path / "copy")


def test_killing_it_midway_changes_no_mark(root, tftkit):
    process = subprocess.Popen([sys.executable, "-m", "tftkit", *map(str, grading(root, "broken")), "--jobs", "1"])
    while not (root / "broken" / "records" / "ana").exists():
        assert process.poll() is None
        time.sleep(0.005)
    process.kill()
    process.wait()
    assert not (root / "broken" / "grades.csv").exists()
    tftkit(*grading(root, "broken"))
    for name in ("grades.csv", "details.csv"):
        assert (root / "broken" / name).read_text() == (root / "out" / name).read_text()


def test_only_changes_are_regraded_and_marks_by_hand_stay(root, tftkit):
    for student in ("ana", "cy"):
        mark_by_hand(root / "out", student, "window", 1.5)
    assert "Graded 0 " in tftkit(*grading(root)).out

    hand_in(root / "pile", "ana", answered(written="A better answer."))
    hand_in(root / "pile", "cy", answered("import os; os._exit(1)", written="The knee."))
    hand_in(root / "pile", "late", answered())
    shutil.rmtree(root / "pile" / "di")
    assert "Graded 3 " in tftkit(*grading(root)).out
    assert "Graded 0 " in tftkit(*grading(root)).out
    rows = by_student(root / "out" / "grades.csv")
    assert {s: (r["auto_points"], r["manual_points"], r["to_mark"]) for s, r in rows.items()} == {
        "ana": ("10", "1.5", "1"), "bo": ("0", "0", "0"), "cy": ("0", "1.5", "0"),
        "di": ("10", "0", "1"), "late": ("10", "0", "0"),
    }  # fmt: skip
    assert [student for student, row in rows.items() if "changed after it was marked" in row["note"]] == ["ana"]
    assert "Good &lt;point&gt;." in (root / "out" / "feedback" / "ana.html").read_text("utf-8")

    mark_by_hand(root / "out", "ana", "window", 2)
    tftkit("report", root / "out")
    row = by_student(root / "out" / "grades.csv")["ana"]
    assert (row["total"], row["note"]) == ("12", "")


def test_without_bubblewrap_it_says_so_once_and_still_ignores_shadowing_files(root, tftkit, monkeypatch):
    monkeypatch.setattr(sandbox, "isolated", lambda: False)
    for student in ("eve", "fay"):
        hand_in(root / "pile", student, answered())
        hand_in(root / "pile", student, b"raise SystemExit", "scipy.py")
    assert tftkit(*grading(root)).err.count("not isolated") == 1
    assert by_student(root / "out" / "grades.csv")["eve"]["auto_points"] == "10"


def test_two_runs_cannot_share_a_folder(root, tftkit):
    with sole_use(root / "out"):
        assert "another tftkit" in tftkit(*grading(root), status=2).err


def test_a_mark_given_in_formgrader_reaches_grades_csv(root, tmp_path):
    with opened_by(["-m", "tftkit", "formgrader", root / "out"], tmp_path) as page:
        page.get_by_role("link", name=STEM).click()
        page.get_by_role("link", name="Submission #1").click()
        page.wait_for_load_state("networkidle")
        with page.expect_response(lambda response: response.request.method == "PUT"):
            page.locator("input#window").fill("1.5")
            page.locator("input#window").press("Tab")
        deadline = time.monotonic() + 60
        while "1.5" not in [row["manual_points"] for row in by_student(root / "out" / "grades.csv").values()]:
            assert time.monotonic() < deadline
            time.sleep(0.2)
