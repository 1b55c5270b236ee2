"""What the visible check promised, the grade gives, or the record says why not. The notebooks are model-written."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from nbformat.v4 import new_code_cell, new_output

from tests.support import ROOT, cell_named
from tftkit import checks
from tftkit.checks.libraries import INSTALLED_WITH_THE_KIT, foreign_libraries
from tftkit.grading.gradebook.course_folder import CourseFolder, Limits
from tftkit.grading.intake.uploads import Upload
from tftkit.grading.run import grade
from tftkit.grading.running.promises import disagreements_in, promises_in
from tftkit.student.progress import check_work, read_work

from .small_kit import give_mark, make_kit
from .submissions import RIGHT, STEM, WRONG, answered, hand_in

TEST = "test_fit_lambda"
HELPER = "def line(x, y):\n    return np.polyfit(x, y, DEGREE[0])\n"
ANSWER = """def fit_lambda(vds, i_d, vds_min):
    slope, intercept = line(vds[vds >= vds_min], i_d[vds >= vds_min])
    return slope / intercept"""
WITH_HELPER = f"DEGREE = [1]\n{HELPER}{ANSWER}"
SPOILERS = ("line, = plt.plot([1, 2])", "DEGREE[0] = 2", "del np", "from helpers import fit_lambda", "fit_lambda = 0.1")


def notebook(code, *later, checked=None):
    """``checked`` is the code of which a saved check says that it is right."""
    made = answered(code)
    made.cells += map(new_code_cell, later)
    if checked is not None:
        record = {"exercise": "fit_lambda", "status": "right", "share": 1.0, "code": checked}
        cell_named(made, TEST).outputs = [new_output("display_data", {"text/plain": ""}, metadata={"tftkit": record})]
    return made


def with_line(line):
    return RIGHT.replace("    slope,", f"    {line}\n    slope,")


KEPT = {
    "spoilt": notebook(f"import yaml\n{WITH_HELPER}", *SPOILERS, checked=ANSWER),
    "mended_then_spoilt": notebook(WITH_HELPER.replace("(x, y, D", "(y, x, D"), HELPER, *SPOILERS),
    "spoilt_by_a_given_cell": notebook(WITH_HELPER.replace("line", "results"), "DEGREE = [1]"),
}
BROKEN = {
    "library": (notebook(f"import rare_library as rare\n{with_line('rare.ONE')}", checked=""), "`rare_library`"),
    "deleted": (notebook(ANSWER, checked=ANSWER), "`line`, which no cell defines"),
    "file": (notebook(f"x = np.loadtxt('my.csv')\n{with_line('x')}", checked=""), "reads `my.csv`"),
    "edited": (notebook(WRONG, checked=RIGHT), "edited after its check"),
    "forged": (notebook(WRONG, checked=WRONG), "the cause is not known"),
    "dead": (notebook(f"import os; os._exit(1)\n{RIGHT}", checked=RIGHT), "the kernel died"),
}
# It is right only on the visible check's own cases.
MEMORISED = f"""from tftkit.checks import stored
data = stored.load("fit_lambda")
SEEN = [case.arguments["i_d"].sum() for case in data.course + data.simulated]
{with_line("assert i_d.sum() in SEEN")}"""


def run_grading(course, students=(), **options):
    uploads = [Upload(student, paths=[course.root.parent / "pile" / student]) for student in students]
    return grade(course, uploads, [STEM], 2, print, **options)


def marks(course, student, name=TEST):
    with course.gradebook() as gradebook:
        return gradebook.find_grade(name, STEM, "tft", student).score


def graded_course(folder, notebooks):
    kit = make_kit(folder)
    for student, work in notebooks.items():
        hand_in(kit / "pile", student, work)
    course = CourseFolder.prepare(kit, kit / "out", None, None, Limits(60, 2000))
    run_grading(course, notebooks)
    return course


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    others = {student: work for student, (work, _) in BROKEN.items() if student != "library"}
    return graded_course(tmp_path_factory.mktemp("kit"), KEPT | others | {"hidden": notebook(MEMORISED, checked="")})


@pytest.mark.slow
@pytest.mark.parametrize("student", KEPT)
def test_later_cells_can_mend_an_answer_but_not_spoil_it(course, student):
    assert (marks(course, student), course.record(student, STEM).disagreements) == (10, {})


@pytest.mark.slow
def test_tftkit_check_agrees_and_warns_of_a_library(tmp_path):
    hand_in(tmp_path, "notebooks", KEPT["spoilt"])
    ((_, lines),) = check_work(read_work(tmp_path), [STEM])
    assert lines[0].points == 10
    assert any("imports `yaml`" in line.message for line in lines if line.status == "note")


@pytest.mark.slow
@pytest.mark.parametrize("student", sorted(BROKEN.keys() - {"library"}))
def test_a_broken_promise_earns_nothing_and_has_its_cause(course, student):
    assert marks(course, student) == 0
    assert BROKEN[student][1] in course.record(student, STEM).disagreements[TEST]


@pytest.mark.slow
def test_failing_the_hidden_cases_is_no_disagreement(course):
    assert marks(course, "hidden") < 10 and course.record("hidden", STEM).disagreements == {}


@pytest.mark.slow
def test_installing_the_library_regrades_and_so_does_asking(tmp_path, monkeypatch):
    work, cause = BROKEN["library"]
    course = graded_course(tmp_path / "kit", {"ana": work})
    give_mark(course.root, "ana", STEM, "window", 1.5)
    assert (run_grading(course), run_grading(course, regrade=True)) == (0, 1)
    record = course.record("ana", STEM)
    assert cause in record.disagreements[TEST] and record.disagreements[TEST] in record.notes

    (tmp_path / "site-packages").mkdir()
    (tmp_path / "site-packages" / "rare_library.py").write_text("ONE = 1")
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path / "site-packages")])
    assert (run_grading(course), run_grading(course)) == (1, 0)
    assert (marks(course, "ana"), marks(course, "ana", "window")) == (10, 1.5)
    assert course.record("ana", STEM).disagreements == {}


def test_the_visible_check_warns_of_a_library(capsys):
    import yaml  # noqa: F401  (the check warns only of what has really been imported)

    checks.check("fit_lambda", {"In": ["import os, scipy.stats", "import nunpy"]})
    assert "grading machine" not in capsys.readouterr().out
    checks.check("fit_lambda", {"In": ["from yaml import safe_load"]})
    assert "imports `yaml`" in capsys.readouterr().out


def test_no_dependency_of_the_kit_is_foreign():
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    installed = packages_distributions()
    known = {name.lower().replace("_", "-") for module in INSTALLED_WITH_THE_KIT for name in installed.get(module, [])}
    assert {re.match(r"[\w-]+", dependency)[0] for dependency in dependencies} <= known
    assert foreign_libraries(["def f():\n    import pandas.io as io, math", "import ("]) == ["pandas"]


@pytest.mark.parametrize("outputs", [None, 3, [None], [{"metadata": {"tftkit": {"exercise": []}}, "data": 1}]])
def test_odd_saved_outputs_promise_nothing(outputs):
    work = answered()
    cell_named(work, TEST).outputs = outputs
    assert promises_in(work, answered()) == {}


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ("A hidden test failed with AssertionError.", None),
        ("A hidden test failed with MemoryError.", "it ran out of memory"),
        ("It did not finish in time. Is there a loop that never ends?", "it reached the time limit"),
    ],
)
def test_an_ordinary_test_that_was_run_is_a_promise(message, cause):
    work = answered()
    test = cell_named(work, TEST)
    test.metadata.tftkit = {"ordinary": True}
    assert promises_in(work, work) == {}
    test.execution_count = 3
    work.metadata.tftkit = {"promised": promises_in(work, work)}
    test.outputs = [new_output("display_data", {}, metadata={"tftkit": {"share": 0, "message": message}})]
    assert disagreements_in(work).get(TEST) == cause


def test_a_new_comment_is_no_edit():
    work = notebook(with_line("# a straight line"), checked=RIGHT)
    assert promises_in(work, work) == {TEST: "as checked"}
