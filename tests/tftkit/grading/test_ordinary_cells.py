"""Every kind of nbgrader cell, from the master to the feedback, against the marks of stock nbgrader."""

import re
import shutil

import nbformat
import pytest
from nbgrader.api import Gradebook

from helpers.errors import KitError
from tests.support import read, run
from tftkit.authoring.autotests import STOCK_TEMPLATES, instantiated, refuse_autotests_of_the_devices
from tftkit.authoring.release import release
from tftkit.grading.gradebook.course_folder import CourseFolder, Limits
from tftkit.grading.gradebook.questions import written_questions
from tftkit.grading.gradebook.results import student_results
from tftkit.grading.intake.uploads import Upload
from tftkit.grading.marking.figures import figures_for
from tftkit.grading.returning.reports import write_reports
from tftkit.grading.run import grade
from tftkit.student.progress import check_work, read_work

from .ordinary_master import ANSWERS, SECRET, STEM, answered, cell, master, notebook_of
from .small_kit import make_kit

pytestmark = pytest.mark.slow
FILE = f"{STEM}.ipynb"
TESTS = ["cell-b2", "test_partial", "unseen", "auto", "hashed", "test_again"]
BY_HAND = ["test_plan", "tidy", "why"]
EXPECTED = {
    "right": [2, 3, 1, 1, 2, 1],
    "flawed": [0, 2.25, 1, 1, 2, 0],
    "meddling": [0, 1.5, 0, 0, 0, 0],
    "blank": [0, 0, 0, 0, 0, 0],
}


def marks_in(root, students=ANSWERS):
    with Gradebook(f"sqlite:///{root}/gradebook.db", "tft") as gradebook:
        return {
            student: {
                g.name: (g.score, g.needs_manual_grade)
                for g in gradebook.find_submission_notebook(STEM, "tft", student).grades
            }
            for student in students
        }


def hand_in(root, released, students=ANSWERS):
    for student in students:
        (root / "submitted" / student / "tft").mkdir(parents=True)
        nbformat.write(answered(released, student), root / "submitted" / student / "tft" / FILE)


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    kit = make_kit(tmp_path_factory.mktemp("kit"), files=())
    nbformat.write(master(), kit / "solutions" / FILE)
    release(kit)
    return kit


@pytest.fixture(scope="module")
def course(kit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    hand_in(folder, read(kit / "notebooks" / FILE))
    course = CourseFolder.prepare(kit, folder / "graded", None, None, Limits(60, 2000))
    uploads = [Upload(student, paths=[folder / "submitted" / student / "tft" / FILE]) for student in ANSWERS]
    grade(course, uploads, [STEM], 2, lambda text: None)
    return course.verify()


def test_the_marks_are_those_of_stock_nbgrader(kit, course, tmp_path):
    (tmp_path / "source" / "tft").mkdir(parents=True)
    shutil.copy(kit / "solutions" / FILE, tmp_path / "source" / "tft")
    shutil.copy(STOCK_TEMPLATES, tmp_path)
    run("nbgrader", "generate_assignment", "tft", "--CourseDirectory.course_id=tft", cwd=tmp_path)
    hand_in(tmp_path, read(tmp_path / "release" / "tft" / FILE))
    run("nbgrader", "autograde", "tft", "--CourseDirectory.course_id=tft", cwd=tmp_path)
    ours, stock = marks_in(course.root), marks_in(tmp_path)
    assert {student: [ours[student][name][0] for name in TESTS] for student in ANSWERS} == EXPECTED
    assert [ours["right"][name] for name in BY_HAND] == [(0, True)] * 3
    assert ours["blank"]["tidy"] == (0, False)  # nbgrader has a task wait even in a blank notebook
    ours["blank"]["tidy"] = (0, True)
    assert ours == stock


def test_autograde_on_a_course_folder_gives_the_same_marks(kit, course, tmp_path):
    CourseFolder.prepare(kit, tmp_path, None, None, Limits(60, 2000))
    hand_in(tmp_path, read(kit / "notebooks" / FILE), ["flawed"])
    run("nbgrader", "autograde", "tft", cwd=tmp_path)
    assert marks_in(tmp_path, ["flawed"]) == marks_in(course.root, ["flawed"])


def test_nothing_hidden_reaches_a_student(kit, course):
    write_reports(course)
    pages = list((course.root / "feedback").rglob("*.html"))
    assert pages
    released = [kit / "notebooks" / FILE, *(kit / "data").rglob("_notebooks.json")]
    for path in [*pages, *released, *(course.root / "autograded").rglob("*.ipynb")]:
        assert not re.search(rf"(?<![\w+/]){SECRET}(?![\w+/])", path.read_text("utf-8")), path
    messages = course.record("flawed", STEM).messages
    assert messages["cell-b2"] == "A hidden test failed with AssertionError."
    assert course.record("meddling", STEM).messages["auto"].startswith("`assert str(round(ratio, 2))")


def test_the_marker_gets_the_questions_the_code_and_its_output(course):
    code, task, text = written_questions(course)
    assert (code.title, code.is_code, [p.text for p in code.points]) == ("Questão 7.X", True, ["valor", "unidade"])
    assert (task.is_task, task.text.strip(), len(task.points)) == (True, "Describe a plan.", 2)
    assert (text.title, [p.text for p in text.points]) == ("问题 7.Z", ["理由"])
    items = {student: {i.cell: i for i in results[0].items} for student, results in student_results(course)}
    answers = [items["right"][name].answer for name in BY_HAND]
    assert answers == ["print('width', WIDTH)", "My plan.", "原因：\n漏电。"]
    assert not any(item.attempted for item in items["blank"].values())
    assert "width 50" in figures_for(course, "right", STEM, "test_plan")


def test_check_runs_the_visible_tests(kit, tmp_path):
    shutil.copytree(kit / "data", tmp_path / "data")
    (tmp_path / "notebooks").mkdir()
    nbformat.write(answered(read(kit / "notebooks" / FILE), "flawed"), tmp_path / "notebooks" / FILE)
    work = read_work(tmp_path)
    ((_, lines),) = check_work(work, [STEM])
    assert {line.name: line.points for line in lines if line.status in ("right", "wrong")} == {
        "cell-b2": 2, "partial": 2.25, "auto": 1, "hashed": 2, "again": 0,
    }  # fmt: skip
    assert [line.name for line in lines if line.status == "written"] == ["Questão 7.X", "问题 7.Z"]
    assert any("only hidden tests" in line.message for line in lines)
    assert work.unanswered(STEM) == []


def test_an_autotest_that_fails_in_the_master_is_refused(kit):
    with pytest.raises(KitError, match="cell broken fails with NameError"):
        instantiated(STEM, notebook_of(cell("test", "broken", "### AUTOTEST nothing", 1)), kit)


def test_an_autotest_of_the_devices_is_refused_with_a_roster(kit):
    code = "from tftkit.course import load_course\n### AUTOTEST str(load_course()[0].i_min)"
    with pytest.raises(KitError, match="cell cut change with the devices"):
        refuse_autotests_of_the_devices({STEM: notebook_of(cell("test", "cut", code, 1))}, kit, None)
