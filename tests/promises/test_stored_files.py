"""The graded folders, kit CSVs and manifests of both releases still open whole."""

import csv
import os
import shutil
import sysconfig
import zipfile

import pytest
from nbgrader.api import Gradebook

import helpers
from tests.support import run
from tests.tftkit.grading.submissions import by_student, table
from tftkit.grading.gradebook import questions
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.results import student_results
from tftkit.grading.gradebook.standing import standing_of
from tftkit.grading.marking import answers

from .stored import FIRST, SECOND, STEM, unpacked

MANUAL = {"window": (1.5, "Say where the knee is, too."), "gain": (0.5, "Which λ? Give a number.")}
MARKED = {FIRST: "student1", SECOND: "Student One_11"}
UPLOAD = {FIRST: "student1", SECOND: "Student One_11_assignsubmission_file"}


def assert_marks_are_kept(graded, student):
    with Gradebook(f"sqlite:///{graded}/gradebook.db", "tft") as gradebook:
        where = (STEM, "tft", student)
        for cell, (points, comment) in MANUAL.items():
            assert gradebook.find_grade(cell, *where).score == points
            assert gradebook.find_comment(cell, *where).comment == comment
        automatic = gradebook.find_grade("test_fit_lambda", *where)
        assert automatic.auto_score == automatic.max_score > 0


def forget_automatic_mark(graded, student):
    """So that only a real run can bring it back."""
    with Gradebook(f"sqlite:///{graded}/gradebook.db", "tft") as gradebook:
        gradebook.find_grade("test_fit_lambda", STEM, "tft", student).auto_score = 0
        gradebook.db.commit()


@pytest.mark.slow
def test_report_gives_the_same_marks_and_comments(tftkit, release, graded):
    before = {name: table(graded / name) for name in ("grades.csv", "details.csv")}
    for name in before:
        (graded / name).unlink()
    tftkit("report", graded)
    for name, rows in before.items():
        for old, new in zip(rows, table(graded / name), strict=True):
            assert {column: new[column] for column in old if "note" not in column}.items() <= old.items()
    page = (graded / "feedback" / f"{MARKED[release]}.html").read_text("utf-8")
    assert all(comment in page for _, comment in MANUAL.values())


@pytest.mark.slow
def test_grading_into_it_again_keeps_the_manual_marks(tftkit, release, graded, tmp_path):
    (tmp_path / "pile" / UPLOAD[release]).mkdir(parents=True)
    shutil.copyfile(release / "student.ipynb", tmp_path / "pile" / UPLOAD[release] / f"{STEM}.ipynb")
    forget_automatic_mark(graded, MARKED[release])
    only = ["--notebook", STEM] if release == SECOND else []  # as it was graded then
    tftkit("grade", tmp_path / "pile", "--out", graded, "--timeout", 120, *only)
    assert_marks_are_kept(graded, MARKED[release])
    assert CourseFolder(graded).settings["format"] == 3
    assert (graded / "adjustments.csv").read_text() == "student,points,reason\n"
    if release == SECOND:  # the class list is not given again, and the folder remembers the pair
        assert by_student(graded / "grades.csv")["Student Two_12"]["total"] == "12"
        assert_the_pair_is_marked_and_ticked(graded)
        assert_the_same_is_returned(tftkit, graded, tmp_path / "returned")


@pytest.mark.slow
def test_nbgrader_autogrades_with_the_released_configuration(release, graded):
    forget_automatic_mark(graded, MARKED[release])
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    run("nbgrader", "autograde", "tft", "--force", cwd=graded, env={"PATH": path})
    assert_marks_are_kept(graded, MARKED[release])


def test_an_adjustment_counts_in_a_folder_of_an_earlier_format(release, graded):
    student = MARKED[release]
    before = float(by_student(graded / "grades.csv")[student]["total"])
    (graded / "adjustments.csv").write_text(f"student,points,reason\n{student},1.5,Found a misprint\n")
    course = CourseFolder(graded).verify()
    standing = standing_of(course, student, dict(student_results(course))[student])
    assert (standing.earned, standing.late, standing.total) == (before, "", before + 1.5)


def on_the_marking_page(graded):
    """(question, answer) by the question's name and the student."""
    course = CourseFolder(graded).verify()
    return {
        (question.name, answer["student"]): (question, answer)
        for question in questions.written_questions(course)
        for answer in answers.answers_to(course, question)
    }


def assert_the_pair_is_marked_and_ticked(graded):
    shown = on_the_marking_page(graded)
    for name, ticks in {"window": [1, 0.5], "gain": [0, 0.5]}.items():
        _, answer = shown[name, MARKED[SECOND]]
        assert (answer["points"], answer["comment"]) == MANUAL[name]
        assert (answer["ticks"], answer["members"], answer["waiting"]) == (ticks, ["Student Two_12"], False)


def test_marking_goes_on_where_it_stopped(tmp_path):
    graded = unpacked(SECOND, "graded", tmp_path)
    question, answer = on_the_marking_page(graded)["window", "Student Three_13"]
    assert answer["waiting"]
    change = {"points": 1, "ticks": [1, 0], "seen": answer["seen"]}
    answers.save(CourseFolder(graded), question, answer["student"], change)
    assert on_the_marking_page(graded)["window", "Student Three_13"][1]["points"] == 1
    assert_the_pair_is_marked_and_ticked(graded)


def assert_the_same_is_returned(tftkit, graded, out):
    tftkit("return", graded, "--worksheet", SECOND / "worksheet.csv", "--out", out)
    then, now = (
        {row["Identifier"]: row["Grade"] for row in table(path)}
        for path in (SECOND / "returned.csv", out / "worksheet.csv")
    )
    assert now == then
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        (page,) = (archive.read(name).decode() for name in archive.namelist() if "Student Two_12" in name)
    assert all(comment in page for _, comment in MANUAL.values())


@pytest.mark.slow
def test_return_gives_the_same_worksheet(tftkit, tmp_path):
    assert_the_same_is_returned(tftkit, unpacked(SECOND, "graded", tmp_path), tmp_path / "returned")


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
