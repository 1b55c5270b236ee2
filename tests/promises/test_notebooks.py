"""Released notebooks still run and earn their marks, and today's keep the released ids."""

import ast
import shutil

import pytest
from nbclient import NotebookClient

from tests.support import ROOT, cell_named, outputs_of, read
from tests.tftkit.grading.submissions import table
from tftkit.notebook_files import nbgrader_id, role

from .stored import RELEASED, STEM, listing

CELLS = listing("cells")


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


def executed(name, folder, answer=None):
    notebook = read(RELEASED / name)
    if answer:
        cell_named(notebook, "fit_lambda").source = answer
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return notebook


def test_a_released_student_notebook_runs_and_its_check_tells_right_from_wrong(tmp_path):
    right = executed("student.ipynb", tmp_path)
    wrong = executed("student.ipynb", tmp_path, "def fit_lambda(vds, i_d, vds_min):\n    return 1.0")
    said_right, said_wrong = (str(cell_named(notebook, "test_fit_lambda").outputs) for notebook in (right, wrong))
    assert "✓" in said_right and "✓" not in said_wrong
    assert sum("image/png" in output.get("data", {}) for output in outputs_of(right)) == 3


def test_a_released_master_runs_and_its_hidden_test_gives_full_marks(tmp_path):
    test = cell_named(executed("master.ipynb", tmp_path), "test_fit_lambda")
    assert float(test.outputs[-1].data["text/plain"]) == test.metadata.nbgrader.points


def test_both_earn_the_released_exercises_marks_in_todays_grader(tftkit, tmp_path):
    for name in ("student", "master"):
        (tmp_path / "pile" / name).mkdir(parents=True)
        shutil.copyfile(RELEASED / f"{name}.ipynb", tmp_path / "pile" / name / f"{STEM}.ipynb")
    tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--timeout", 120)
    points = cell_named(read(ROOT / "solutions" / f"{STEM}.ipynb"), "test_fit_lambda").metadata.nbgrader.points
    rows = [row for row in table(tmp_path / "out" / "details.csv") if row["notebook"] == STEM]
    assert {row["student"]: float(row["auto_points"]) for row in rows} == {"student": points, "master": points}
