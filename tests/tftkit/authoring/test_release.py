"""notebooks/, data/ and the reference parameters are what their sources generate."""

import json
import shutil

import nbformat
import numpy as np
import pytest

from tests.support import MASTERS, ROOT, cell_named, read
from tftkit import load_course
from tftkit.authoring.course_devices import write_course_devices
from tftkit.notebook_files import nbgrader_id, role


@pytest.fixture
def kit(tmp_path, monkeypatch):
    for folder in ("solutions", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
def test_the_committed_files_are_what_release_generates(kit, tftkit):
    (kit / "solutions" / "reference.json").unlink()
    tftkit("release")
    assert {p.name: p.read_text("utf-8") for p in (kit / "notebooks").iterdir()} == {
        p.name: p.read_text("utf-8") for p in (ROOT / "notebooks").glob("*.ipynb")
    }
    fresh, committed = (json.loads((root / "solutions" / "reference.json").read_text()) for root in (kit, ROOT))
    assert fresh.keys() == committed.keys()
    for exercise, devices in fresh.items():
        for device, parameters in devices.items():
            for name, entry in parameters.items():
                assert entry == pytest.approx(committed[exercise][device][name], rel=0.01, abs=0)


def test_release_keeps_a_notebook_that_holds_answers(kit, tftkit):
    shutil.copytree(ROOT / "notebooks", kit / "notebooks")
    path = kit / "notebooks" / "04_lambda.ipynb"
    notebook = read(path)
    cell_named(notebook, "window").source = "My answer."
    nbformat.write(notebook, path)
    assert "04_lambda.ipynb: holds answers" in tftkit("release", status=2).err
    assert read(path) == notebook


def test_release_notices_points_that_disagree(kit, tftkit):
    path = kit / "solutions" / "04_lambda.ipynb"
    notebook = read(path)
    cell_named(notebook, "test_fit_lambda").metadata.nbgrader.points = 3
    nbformat.write(notebook, path)
    assert "test_fit_lambda" in tftkit("release", status=2).err


@pytest.mark.parametrize("path", MASTERS, ids=lambda path: path.stem)
def test_students_get_no_solution_or_hidden_test(path):
    master, released = read(path), read(ROOT / "notebooks" / path.name)
    text = "\n".join(cell.source for cell in released.cells)
    for secret in ("SOLUTION", "HIDDEN", "mark(", "Marking guide", "Model answer"):
        assert secret not in text
    for cell, blank in zip(master.cells, released.cells, strict=True):
        assert not cell.get("outputs")
        if role(cell) == "answer":
            assert cell.source.split("### BEGIN SOLUTION")[1].split("###")[0].strip() not in text
            assert f"def {nbgrader_id(cell)}(" in blank.source
        if role(cell) == "written":
            assert "Marking guide" in cell.source and "model-written" in cell.source
            assert blank.source == "YOUR ANSWER HERE"


def test_cell_ids_tell_the_notebooks_apart():
    cells = [cell for path in MASTERS for cell in read(path).cells]
    for ids in ([cell.id for cell in cells], [nbgrader_id(cell) for cell in cells if nbgrader_id(cell)]):
        assert len(set(ids)) == len(ids)


def test_the_course_devices_come_from_their_seed_and_say_that_they_are_simulated(tmp_path):
    write_course_devices(tmp_path)
    for fresh, committed in zip(load_course(tmp_path), load_course(ROOT / "data"), strict=True):
        assert committed.title == f"{fresh.name} (simulated)"
        assert committed.output.bias == 7 and committed.transfer.i_d.min() < 0
        for a, b in zip(fresh.device.sweeps, committed.device.sweeps, strict=True):
            np.testing.assert_array_equal(a.i_d, b.i_d)
