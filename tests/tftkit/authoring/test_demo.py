"""The demo's folder and answers. grading/test_a_term.py runs the whole command."""

import io
import json
import zipfile

import pytest

from helpers.errors import KitError
from tests.support import ROOT, read
from tftkit.authoring.demo import class_files, demo_folder, read_class
from tftkit.notebook_files import STUB_TEXT, nbgrader_id, parse_plainly, role

FILES = {"worksheet.csv": b"sheet", "uploads/a.zip": b"work"}


def make(folder, files=FILES):
    with demo_folder(folder, files):
        (folder / "graded").mkdir()
        (folder / "graded" / "gradebook.db").write_text("marks")


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_untouched_demo_is_replaced_even_if_it_was_cut_short(tmp_path):
    with pytest.raises(KeyboardInterrupt), demo_folder(tmp_path, FILES):
        raise KeyboardInterrupt
    make(tmp_path)
    make(tmp_path, {"worksheet.csv": b"new", "uploads/b.zip": b"work"})
    assert set(contents(tmp_path)) == {".demo", "worksheet.csv", "uploads/b.zip", "graded/gradebook.db"}


@pytest.mark.parametrize("name", ["graded/gradebook.db", "graded/mine.txt", "uploads/a.zip", "worksheet.csv", "mine"])
@pytest.mark.parametrize("earlier_demo", [True, False])
def test_anything_else_is_refused_and_kept(name, earlier_demo, tmp_path):
    if earlier_demo:
        make(tmp_path)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("the instructor's")
    before = contents(tmp_path)
    with pytest.raises(KitError, match="name a new folder"):
        make(tmp_path)
    assert contents(tmp_path) == before


def test_the_stored_answers_belong_to_cells_of_the_masters():
    for student in read_class(ROOT):
        cells = [cell for stem in student.notebooks for cell in read(ROOT / "solutions" / f"{stem}.ipynb").cells]
        assert set(student.answers) <= {nbgrader_id(cell) for cell in cells if role(cell) in ("answer", "written")}


def test_a_missing_master_is_named(tmp_path):
    (tmp_path / "solutions").mkdir()
    (tmp_path / "solutions" / "demo.toml").write_bytes((ROOT / "solutions" / "demo.toml").read_bytes())
    with pytest.raises(KitError, match="04_lambda, which has no master"):
        read_class(tmp_path)


@pytest.mark.slow
def test_every_answer_is_called_model_written_and_shows_no_guide():
    files = class_files(ROOT, read_class(ROOT), "moodle")
    answers = []
    for upload in (zipfile.ZipFile(io.BytesIO(files[name])) for name in files if name.endswith(".zip")):
        for notebook in (parse_plainly(upload.read(name)) for name in upload.namelist()):
            assert not [word for word in ("Marking guide", "SOLUTION", "HIDDEN") if word in json.dumps(notebook)]
            answers += [cell.source for cell in notebook.cells if role(cell) in ("answer", "written")]
    assert len(answers) == 21
    assert [answer for answer in answers if "Model-written" not in answer] == [STUB_TEXT]
