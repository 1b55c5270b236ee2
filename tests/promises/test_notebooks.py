"""Released notebooks still run and earn their marks, and today's keep the released ids."""

import ast

import pytest
from nbclient import NotebookClient

from tests.support import ROOT, cell_named, outputs_of, read
from tests.tftkit.grading.submissions import hand_in, table
from tftkit.notebook_files import nbgrader_id, role

from .stored import RELEASES, STEM, listing

CELLS = listing("cells")
WRONG = "def fit_lambda(vds, i_d, vds_min):\n    return 1.0"


def functions(source):
    return {node.name: ast.unparse(node.args) for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)}


@pytest.mark.parametrize("folder", ["notebooks", "solutions"])
@pytest.mark.parametrize("file", CELLS)
def test_file_names_ids_and_signatures_stay(folder, file):
    cells = read(ROOT / folder / file.partition("/")[2]).cells
    by_id, by_grade_id = {cell.id: cell for cell in cells}, {nbgrader_id(cell): cell for cell in cells}
    for cell_id, stored in CELLS[file].items():
        kind, was, grade_id, *heads = stored.split("|")
        for cell in ([by_id[cell_id]] if cell_id in by_id else []) + ([by_grade_id[grade_id]] if grade_id else []):
            assert role(cell) == was, cell_id
            assert not grade_id or (cell.cell_type, nbgrader_id(cell)) == (kind, grade_id), cell_id
        for head in heads:
            assert functions(f"{head} ...").items() <= functions(by_grade_id[grade_id].source).items()


def executed(path, folder, answer=None):
    notebook = read(path)
    if answer:
        cell_named(notebook, "fit_lambda").source = answer
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return notebook


@pytest.mark.slow
def test_a_released_student_notebook_runs_and_its_check_tells_right_from_wrong(release, tmp_path):
    right = executed(release / "student.ipynb", tmp_path)
    wrong = executed(release / "student.ipynb", tmp_path, WRONG)
    said_right, said_wrong = (str(cell_named(notebook, "test_fit_lambda").outputs) for notebook in (right, wrong))
    assert "✓" in said_right and "✓" not in said_wrong
    assert sum("image/png" in output.get("data", {}) for output in outputs_of(right)) == 3


@pytest.mark.slow
def test_a_released_master_runs_and_its_hidden_test_gives_full_marks(release, tmp_path):
    test = cell_named(executed(release / "master.ipynb", tmp_path), "test_fit_lambda")
    assert float(test.outputs[-1].data["text/plain"]) == test.metadata.nbgrader.points


@pytest.mark.slow
def test_both_earn_the_released_exercises_marks_in_todays_grader(tftkit, tmp_path):
    uploads = {f"{path.stem}-{release.name}": path for release in RELEASES for path in release.glob("*.ipynb")}
    for student, path in uploads.items():
        hand_in(tmp_path / "pile", student, read(path))
    wrong = read(RELEASES[-1] / "student.ipynb")
    cell_named(wrong, "fit_lambda").source = WRONG
    hand_in(tmp_path / "pile", "wrong", wrong)
    tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--timeout", 120)
    points = cell_named(read(ROOT / "solutions" / f"{STEM}.ipynb"), "test_fit_lambda").metadata.nbgrader.points
    rows = [row for row in table(tmp_path / "out" / "details.csv") if row["notebook"] == STEM]
    assert len(uploads) == 4
    assert {row["student"]: float(row["auto_points"]) for row in rows} == dict.fromkeys(uploads, points) | {"wrong": 0}
