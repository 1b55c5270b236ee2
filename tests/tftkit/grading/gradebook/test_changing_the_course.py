"""Masters that change after the handout, and after marking."""

import copy
import shutil

import pytest
from nbformat.v4 import new_markdown_cell

from tests.support import ROOT, cell_named, read, run
from tests.tftkit.grading.small_kit import drop_question, editing, give_mark, make_kit, set_points, snapshot
from tests.tftkit.grading.submissions import FILE, STEM, answered, as_bytes, by_student, hand_in, mark_by_hand, position
from tftkit.grading.gradebook import preparing

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    kit = make_kit(tmp_path_factory.mktemp("kit"))
    notebook = answered(written="The knee.")
    cell_named(notebook, "gain").source = "The longest."
    hand_in(kit / "pile", "ana", notebook)
    hand_in(kit / "pile", "blank", as_bytes(read(ROOT / "notebooks" / FILE)).replace(b"\\n", b"\\r\\n"))
    run("tftkit", "grade", "pile", "--out", "out", cwd=kit)
    mark_by_hand(kit / "out", "ana", "window", 2)
    give_mark(kit / "out", "ana", STEM, "gain", 1.5)
    return kit


@pytest.fixture
def kit(marked, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(marked, tmp_path / "kit"))
    return tmp_path / "kit"


GRADE = ("grade", "pile", "--out", "out")


def row(kit, student="ana", columns=("auto_points", "manual_points", "total_max", "to_mark")):
    return tuple(by_student(kit / "out" / "grades.csv")[student][column] for column in columns)


def test_questions_are_dropped_added_and_brought_back_with_their_marks(kit, tftkit):
    with editing(kit) as master:
        dropped = drop_question(master, "window")
        added = copy.deepcopy(cell_named(master, "gain"))
        added.id = added.metadata.nbgrader.grade_id = "extra"
        master.cells += [new_markdown_cell("### Question 4.C (2 points)\n\nWhy?"), added]
    said = tftkit(*GRADE).err
    assert "Question 4.A (window) was dropped" in said and "Question 4.C (extra) was added" in said
    assert row(kit) == ("10", "1.5", "14", "0")
    lacking = "this copy was handed out without extra (2 points)"
    assert row(kit, columns=["note"]) == (f"{STEM}: it is from an earlier handout; {STEM}: {lacking}",)

    with editing(kit) as master:
        master.cells += dropped
    shutil.copy(ROOT / "solutions" / "05_k.ipynb", kit / "solutions")
    shutil.rmtree(kit / "pile" / "ana")  # graded again from the folder's own copy
    tftkit(*GRADE)
    assert row(kit)[:2] == ("10", "3.5") and row(kit)[3] == "0"
    assert "Good &lt;point&gt;." in (kit / "out" / "feedback" / "ana.html").read_text("utf-8")
    (kit / "solutions" / "05_k.ipynb").unlink()
    tftkit(*GRADE)
    assert row(kit) == ("10", "3.5", "16", "0")


def test_points_change_and_a_typo_is_mended(kit, tftkit):
    with editing(kit) as master:
        set_points(master, "test_fit_lambda", 0)
        set_points(master, "window", 1)
        master.cells[position(master, "gain") - 1].source += " Be brief."
    said = tftkit(*GRADE).err
    assert "went from 2 to 1" in said and "went from 10 to 0" in said and "4.B (gain) was reworded" in said
    assert "heading of Question 4.A says 2" in said
    assert row(kit) == ("0", "3.5", "3", "1") and "maximum" in row(kit, columns=["note"])[0]
    assert row(kit, "blank", ["to_mark", "note"]) == ("0", "")
    assert "heading of Question 4.A says 2" in tftkit("release", status=2).err
    assert not (kit / "notebooks").exists()


def test_a_refusal_leaves_the_folder_as_it_was(kit, tftkit):
    before = snapshot(kit / "out")
    with editing(kit) as master:
        master.cells.append(copy.deepcopy(cell_named(master, "gain")))
        master.cells[-1].id = "twin"  # two cells with one nbgrader id
    for out in ("out", "new/folder"):
        tftkit("grade", "pile", "--out", out, status=2)
    assert snapshot(kit / "out") == before and not (kit / "new").exists()


@pytest.mark.parametrize("lost", ["release/tft", "gradebook.db"])
def test_report_writes_nothing_from_a_damaged_folder(kit, tftkit, lost):
    tftkit("report", "out")
    shutil.move(kit / "out" / lost, kit / "lost")
    before = snapshot(kit / "out")
    tftkit("report", "out", status=2)
    assert snapshot(kit / "out") == before
    tftkit(*GRADE, status=2 if lost == "gradebook.db" else 0)
    assert row(kit) == ("10", "3.5", "14", "0")


@pytest.mark.parametrize("step", ["bring_into_step", "write_settings"])
def test_an_update_that_is_cut_short_loses_no_mark(kit, tftkit, monkeypatch, step):
    with editing(kit) as master:
        drop_question(master, "gain")
    real = getattr(preparing, step)

    def then_killed(path, *arguments):
        real(path, *arguments)
        if path.name == "gradebook.db" or "limits" in arguments[0]:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(preparing, step, then_killed)
        tftkit(*GRADE, status=130)
    assert "again" in tftkit("report", "out", status=2).err
    tftkit(*GRADE)
    assert row(kit) == ("10", "2", "12", "0")


def test_no_picture_of_a_model_answer_is_released(kit, tftkit):
    with editing(kit) as master:
        for cell, name in ((cell_named(master, "gain"), "secret.png"), (master.cells[0], "shown.png")):
            cell.source += f"\n![](attachment:{name})"
            cell.attachments = {name: {"image/png": "c2VjcmV0"}, "left-over.png": {"image/png": "c2VjcmV0"}}
    tftkit("release")
    assert [name for cell in read(kit / "notebooks" / FILE).cells for name in cell.get("attachments", {})] == [
        "shown.png"
    ]
