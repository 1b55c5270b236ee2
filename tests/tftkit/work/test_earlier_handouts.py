"""Notebooks of both releases, rebuilt and graded for masters that have a new exercise and none of the old text."""

import copy
import shutil

import nbformat
import pytest

from tests.promises.stored import RELEASES
from tests.support import ROOT, cell_named, read
from tests.tftkit.grading.submissions import FILE, STEM, by_student, hand_in, table
from tftkit.notebook_files import STUB_TEXT, cell_digest, nbgrader_id, role, text_digest
from tftkit.work.earlier_handouts import NOT_IN_COPY, names_provided
from tftkit.work.rebuild import own_code, rebuild


@pytest.fixture
def today():
    notebook = read(ROOT / "notebooks" / FILE)
    for number, cell in enumerate(notebook.cells):
        if role(cell) == "given" and cell.cell_type == "markdown":
            cell.source = f"New text {number}."
    added = copy.deepcopy(cell_named(notebook, "fit_lambda"))
    added.id = added.metadata.nbgrader.grade_id = "added"
    added.source = "def added():\n    raise NotImplementedError()"
    notebook.cells.append(added)
    notebook.metadata.tftkit.answer.append("added")
    notebook.metadata.tftkit.released = text_digest(notebook)
    return notebook


def written(notebook):
    return {nbgrader_id(cell): cell.source for cell in notebook.cells if role(cell) == "written"}


@pytest.mark.parametrize("has_metadata", [True, False])
@pytest.mark.parametrize("old", RELEASES, ids=lambda path: path.name)
def test_an_old_copy_lacks_the_new_exercise_and_its_lesson_is_not_the_students(old, has_metadata, today):
    notebook = read(old / "student.ipynb")
    if not has_metadata:
        notebook.metadata = nbformat.NotebookNode()
    rebuilt = rebuild(notebook, today)
    assert "added" in rebuilt.lacking and "fit_lambda" not in rebuilt.lacking
    assert all(text in (STUB_TEXT, written(notebook).get(name)) for name, text in written(rebuilt.notebook).items())


@pytest.mark.parametrize("old", RELEASES, ids=lambda path: path.name)
def test_only_the_students_words_are_taken_from_an_old_cell_that_they_typed_into(old, today):
    notebook = read(old / "student.ipynb")
    answer = cell_named(notebook, "window")
    answer.source = STUB_TEXT
    notebook.cells[notebook.cells.index(answer) - 1].source += "\n\nThe knee spoils the line."
    assert cell_named(rebuild(notebook, today).notebook, "window").source == "The knee spoils the line."


def test_a_cell_that_the_student_deleted_is_not_lacking(today):
    notebook = copy.deepcopy(today)
    del notebook.cells[-1]
    assert rebuild(notebook, today).lacking == []


def test_an_old_cell_still_provides_the_earlier_fits(today):
    source = "fit_k, fit_alpha = mine.fit_k, mine.fit_alpha\nfits = mine.parameters(tfts)"
    assert names_provided(source) == ["fit_k, fit_alpha = (mine.fit_k, mine.fit_alpha)"]
    notebook = copy.deepcopy(today)
    notebook.cells.append(nbformat.v4.new_code_cell(source))
    notebook.metadata.tftkit.given += " " + cell_digest(notebook.cells[-1])
    assert own_code(rebuild(notebook, today).notebook) == names_provided(source)[0]


@pytest.mark.slow
def test_the_reports_give_the_total_that_an_old_copy_allowed_also_after_a_regrade(tftkit, tmp_path):
    notebook = read(RELEASES[-1] / "student.ipynb")
    notebook.cells.remove(cell_named(notebook, "window"))
    hand_in(tmp_path / "pile", "deleted", notebook)
    notebook.metadata.tftkit.written.remove("window")
    notebook.metadata.tftkit.released = "another handout"
    hand_in(tmp_path / "pile", "old", notebook)
    points = cell_named(read(ROOT / "notebooks" / FILE), "window").metadata.nbgrader.points
    out = tmp_path / "out"
    for seconds in (120, 121):  # other limits make it grade its own copy of the absent student's notebook again
        tftkit("grade", tmp_path / "pile", "--out", out, "--notebook", "04", "--timeout", seconds)
        shutil.rmtree(tmp_path / "pile" / "old", ignore_errors=True)
        old, deleted = (by_student(out / "grades.csv")[student] for student in ("old", "deleted"))
        assert float(old["copy_max"]) == float(deleted["copy_max"]) - points == float(old["total_max"]) - points
        assert "handed out without window" in old["note"] and "without" not in deleted["note"]
    rows = {row["student"]: row for row in table(out / "details.csv") if row["notebook"] == STEM}
    assert rows["old"]["copy_max"] == old["copy_max"]
    assert NOT_IN_COPY in (out / "feedback" / "old.html").read_text("utf-8")
    assert f"their copy allowed {old['copy_max']}" in (out / "summary.html").read_text("utf-8")
