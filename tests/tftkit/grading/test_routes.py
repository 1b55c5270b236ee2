"""Whole journeys: handout to marks, with a roster, with measured data, and through nbgrader's exchange."""

import getpass
import re
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from tests.support import MASTERS, ROOT, cell_named, igzo_files, outputs_of, read, run
from tftkit import Transistor, load_course, simulate_device, to_kit_csv, voltages
from tftkit.course import station_seed
from tftkit.grading.gradebook.course_folder import CourseFolder

from .submissions import FILE, RIGHT, STEM, WRONG, answered, by_student, hand_in, table

pytestmark = pytest.mark.slow

SECRET = "a secret for the tests"
SHOW_DEVICE = new_code_cell("print('top', tfts[0].transfer.i_d[-1])")


def unpack(path, target):
    with zipfile.ZipFile(path) as archive:
        archive.extractall(target)
    return target / "tft-course"


def top_current(out, student):
    printed = "".join(o.get("text", "") for o in outputs_of(read(out / "autograded" / student / "tft" / FILE)))
    return float(re.search(r"top (\S+)", printed)[1])


def test_from_a_roster_handout_to_marks(tftkit, tmp_path, monkeypatch):
    monkeypatch.setenv("TFTKIT_SECRET", SECRET)
    roster = tmp_path / "roster.csv"
    roster.write_text("id,name\nana,Ana\nbo,Bo\n")
    tftkit("handout", "--out", tmp_path / "handout", "--roster", roster)
    ana, bo = (unpack(tmp_path / "handout" / f"{student}.zip", tmp_path / student) for student in ("ana", "bo"))
    tops = [load_course(folder / "data")[0].transfer.i_d[-1] for folder in (ana, bo, ROOT)]
    assert len(set(tops)) == 3
    for path in (path for path in ana.rglob("*") if path.is_file()):
        assert not re.search("solutions|authoring/|grading/|reference", path.relative_to(ana).as_posix())
        assert not re.search(
            rf"BEGIN SOLUTION|BEGIN HIDDEN|Marking guide|seed=4\d\d\d|{SECRET}", path.read_text("utf-8")
        )
    run("build", "--wheel", "--no-isolation", "--outdir", tmp_path / "dist", ana)  # what run.py's install needs

    notebook = answered(written="My answer.")
    notebook.cells.append(SHOW_DEVICE)
    nbformat.write(notebook, ana / "notebooks" / FILE)
    wrong = read(ana / "notebooks" / "05_k.ipynb")
    cell_named(wrong, "fit_k").source = "def fit_k(*arguments):\n    return 1e-6"
    nbformat.write(wrong, ana / "notebooks" / "05_k.ipynb")
    own_kit = {"cwd": ana, "env": {"PYTHONPATH": str(ana)}}  # the handout's own copy of helpers
    progress = run("tftkit", "check", **own_kit).stdout
    assert all(
        line in progress for line in ("✓ fit_lambda: right", "✗ fit_k: wrong", "○ fit_alpha", "1 right, 1 written")
    )
    assert read(ana / "notebooks" / FILE) == notebook
    warnings = run("tftkit", "submit", **own_kit).stderr
    assert "fit_alpha" in warnings and "Question 4.B" in warnings and "fit_lambda" not in warnings
    assert "submission-2.zip" in tftkit("submit", ana).out

    (tmp_path / "pile").mkdir()
    shutil.copy(ana / "submission.zip", tmp_path / "pile" / "ana.zip")
    hand_in(tmp_path / "pile", "stranger", answered())
    command = ("grade", tmp_path / "pile", "--out", tmp_path / "out", "--notebook", FILE)
    tftkit(*command, "--roster", roster)
    rows = by_student(tmp_path / "out" / "grades.csv")
    assert (rows["ana"]["auto_points"], rows["ana"]["note"]) == ("10", "")
    assert top_current(tmp_path / "out", "ana") == tops[0]
    graded_on, _ = CourseFolder(tmp_path / "out").devices_of("ana")
    assert station_seed(graded_on) == station_seed(ana / "data") != station_seed(bo / "data")
    assert "missing" in rows["bo"]["note"] and "not on the roster" in rows["stranger"]["note"]
    assert "set up with --roster" in tftkit(*command, status=2).err


def test_the_masters_earn_every_point_on_measured_devices(tftkit, tmp_path):
    data = tmp_path / "measurements"
    data.mkdir()
    for name in ("A1_10_5_1", "A1_10_10_2", "A1_10_20_1"):
        for path in igzo_files(name):
            shutil.copy(path, data)
    remarks = tftkit("handout", "--out", tmp_path, "--data", data).err
    assert "the 8 V curve is used" in remarks and "do not determine Rs" in remarks
    kit = unpack(tmp_path / "tft-course.zip", tmp_path)
    assert [tft.title for tft in load_course(kit / "data")] == ["A1_10_5_1", "A1_10_10_2", "A1_10_20_1"]

    for path in MASTERS[:10]:
        hand_in(tmp_path / "pile", "master", read(path), path.name)
    tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--data", data, "--timeout", 120)
    for row in table(tmp_path / "out" / "details.csv")[:10]:
        assert (row["auto_points"], row["note"]) == (row["auto_max"], "")
        outputs = outputs_of(read(tmp_path / "out" / "autograded" / "master" / "tft" / f"{row['notebook']}.ipynb"))
        assert not [
            o for o in outputs if o.output_type == "error" or "This cell" in str(o) or o.get("name") == "stderr"
        ]


@pytest.mark.parametrize(("sweeps", "cause"), [
    ({"output_vgs": []}, "fit_lambda"), ({"vds": voltages(0, 1), "output_vgs": [7]}, "fit_lambda"),
    ({"vgs": voltages(-3, 7, 1.0)}, "cannot support"),
])  # fmt: skip
def test_data_that_cannot_support_an_exercise_makes_no_handout(sweeps, cause, tftkit, tmp_path):
    (tmp_path / "data").mkdir()
    device = simulate_device(Transistor(1, 2.3, 1e-6, 0.01), **sweeps)
    (tmp_path / "data" / "thin.csv").write_text(to_kit_csv(device))
    message = tftkit("handout", "--out", tmp_path / "out", "--data", tmp_path / "data", status=2).err
    assert "thin" in message and cause in message
    assert not (tmp_path / "out").exists()


def test_the_plain_nbgrader_route_through_a_local_exchange(tftkit, tmp_path, monkeypatch):
    student, course, home = getpass.getuser(), tmp_path / "course", tmp_path / "home"
    monkeypatch.setenv("TFTKIT_SECRET", SECRET)
    (tmp_path / "roster.csv").write_text(f"id\n{student}\n")
    tftkit("course", "--out", course, "--roster", tmp_path / "roster.csv")
    for folder in (tmp_path / "exchange", home):
        folder.mkdir()
    exchange = (f"--Exchange.root={tmp_path / 'exchange'}", f"--Exchange.cache={tmp_path / 'cache'}", "--course=tft")
    run("nbgrader", "release_assignment", "tft", *exchange, cwd=course)
    run("nbgrader", "fetch_assignment", "tft", *exchange, cwd=home)
    assert len(load_course(home / "tft" / "data")) == 3

    notebook = answered(RIGHT)
    notebook.cells += [SHOW_DEVICE, cell_named(notebook, "test_fit_lambda")]  # a duplicated graded cell
    hand_in(home, "tft", notebook)
    sly = read(home / "tft" / "05_k.ipynb")
    cell_named(sly, "fit_k").source = WRONG
    cell_named(sly, "test_fit_k").metadata.tags = ["skip-execution"]
    hand_in(home, "tft", sly, "05_k.ipynb")
    dying = read(home / "tft" / "03_vt_and_m.ipynb")
    cell_named(dying, "fit_vt_m").source = "import os; os._exit(0)"
    hand_in(home, "tft", dying, "03_vt_and_m.ipynb")
    hand_in(home, "tft", b"raise SystemExit", "scipy.py")
    run("nbgrader", "submit", "tft", *exchange, cwd=home)
    run("nbgrader", "collect", "tft", *exchange, cwd=course)
    run("nbgrader", "autograde", "tft", cwd=course)
    run("nbgrader", "generate_feedback", "tft", f"--notebook={STEM}", cwd=course)
    tftkit("report", course)

    rows = {row["notebook"]: row for row in table(course / "details.csv")}
    assert {stem for stem, row in rows.items() if row["auto_points"] != "0"} == {STEM}
    assert rows[STEM]["auto_points"] == "10" and "kernel died" in rows["03_vt_and_m"]["note"]
    (own,) = [path for path in (course / "devices").iterdir() if path.is_dir()]
    assert top_current(course, student) == load_course(own)[0].transfer.i_d[-1]
    page = (course / "feedback" / student / "tft" / f"{STEM}.html").read_text("utf-8")
    assert "It works on all" in page and not re.search("HIDDEN|marking|4401<", page)
