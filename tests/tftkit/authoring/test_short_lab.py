"""A short lab, from its handout to its marks, on a student's computer and installed with pip as on Colab."""

import os
import re
import shutil
import sysconfig
import venv
import zipfile
from pathlib import Path

import nbformat
import pytest

from helpers.errors import KitError
from tests.support import MASTERS, ROOT, cell_named, outputs_of, read, run
from tests.tftkit.grading.submissions import FILE, RIGHT, by_student
from tftkit.authoring.handout import make_handouts
from tftkit.authoring.short_lab import lab_stems, notebook_for_lab, page_for_lab, remarks_on_lab
from tftkit.course import load_course
from tftkit.notebook_files import parse_plainly
from tftkit.work.rebuild import rebuild

STEMS = [path.stem for path in MASTERS]
LAB = ["04_lambda", "06_alpha"]


def test_notebooks_are_named_by_number_or_stem():
    assert lab_stems(["06_alpha", "4", "04"], STEMS, None) == LAB
    assert lab_stems(["04", "06"], STEMS, part=1) == LAB
    assert lab_stems([], STEMS, part=1) == []


@pytest.mark.parametrize(
    ("name", "part", "cause"), [("44", None, "no notebook '44'"), ("08", 1, "Part 1 does not have 08_contact")]
)
def test_a_wrong_name_is_refused_before_anything_is_written(tmp_path, name, part, cause):
    with pytest.raises(KitError, match=cause):
        make_handouts(ROOT, tmp_path / "out", None, None, print, part, notebooks=["04", name])
    assert not (tmp_path / "out").exists()


def test_the_instructor_is_told_of_an_optional_notebook():
    assert [remark.split()[0] for remark in remarks_on_lab(["04_lambda", "11_umem"])] == ["11_umem", "Grade"]


@pytest.mark.parametrize("stem", STEMS)
def test_a_notebook_alone_has_no_dangling_link_and_no_text_that_counts_as_an_answer(stem):
    released = (ROOT / "notebooks" / f"{stem}.ipynb").read_text("utf-8")
    text = notebook_for_lab(stem, released, [stem])
    assert ".ipynb)" not in text and "**Your lab** has one notebook" in text
    release = parse_plainly(released.encode())
    rebuilt = rebuild(parse_plainly(text.encode()), release)
    assert (rebuilt.notes, rebuilt.answered, rebuilt.notebook.cells) == ([], 0, release.cells)


@pytest.mark.parametrize("page", ["docs/student-guide.md", "docs/project-sheet.md"])
def test_the_pages_name_the_lab_in_place_of_the_whole_course(page):
    text = page_for_lab((ROOT / page).read_text("utf-8"), LAB)
    assert "`04_lambda` and `06_alpha`" in text and "01 to 08" not in text


def test_a_rewritten_page_names_the_lab_below_its_title():
    assert re.fullmatch(r"# Folha\n\n.*`04_lambda`.*\n\nTexto", page_for_lab("# Folha\n\nTexto", LAB))


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    """The zip of one student on a roster, and the folder that it unpacks to."""
    out = tmp_path_factory.mktemp("handout")
    (path,) = make_handouts(ROOT, out, None, {"ana": 5}, print, notebooks=["04", "06"])
    with zipfile.ZipFile(path) as archive:
        archive.extractall(out)
    return path, out / "tft-course"


def answer(source, target, *more_cells):
    notebook = read(source)
    cell_named(notebook, "fit_lambda").source = RIGHT
    notebook.cells += more_cells
    nbformat.write(notebook, target)


@pytest.mark.slow
def test_from_the_handout_to_the_marks(handout, tftkit, tmp_path):
    folder = shutil.copytree(handout[1], tmp_path / "course")
    assert sorted(path.stem for path in (folder / "notebooks").iterdir()) == LAB
    assert "continues in [06_alpha](06_alpha.ipynb)" in read(folder / "notebooks" / FILE).cells[-1].source
    answer(folder / "notebooks" / FILE, folder / "notebooks" / FILE)
    own_kit = {"cwd": folder, "env": {"PYTHONPATH": str(folder)}}
    progress = run("tftkit", "check", **own_kit).stdout
    assert re.findall(r"(?m)^\d\d\w+", progress) == LAB
    assert "✓ fit_lambda" in progress and "!" not in progress
    assert "no notebook of Part 2" in run("tftkit", "check", "--part", 2, status=2, **own_kit).stderr
    warnings = run("tftkit", "submit", **own_kit).stderr
    assert [line.split()[1] for line in warnings.splitlines()] == [f"{stem}.ipynb" for stem in LAB]
    script = (folder / "my_extraction.py").read_text("utf-8")
    assert "notebook 3 is not part of my lab" in script and script.count("Not mine yet") == 1  # fit_alpha

    (tmp_path / "pile").mkdir()
    shutil.copy(folder / "submission.zip", tmp_path / "pile" / "ana.zip")
    tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--notebook", "04", "--notebook", "06")
    row = by_student(tmp_path / "out" / "grades.csv")["ana"]
    cells = [cell for stem in LAB for cell in read(ROOT / "notebooks" / f"{stem}.ipynb").cells]
    most = sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells)
    assert (row["auto_points"], row["note"]) == ("10", "")
    assert float(row["auto_max"]) + float(row["manual_max"]) == most


@pytest.mark.slow
def test_one_notebook_alone_with_the_zip_installed(handout, tmp_path):
    environment, content = tmp_path / "environment", tmp_path / "content"
    content.mkdir()
    venv.create(environment)
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    site = Path(sysconfig.get_path("purelib", vars={"base": environment}))
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))  # borrowed, without the checkout
    there = {"python": python, "cwd": content}
    run("pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", handout[0], **there)

    show_device = nbformat.v4.new_code_cell("print('top', tfts[0].transfer.i_d[-1])")
    answer(handout[1] / "notebooks" / FILE, content / FILE, show_device)
    run("nbconvert", "--execute", "--inplace", FILE, **there)
    outputs = outputs_of(read(content / FILE))
    shown = "\n".join(output.get("text", "") + output.get("data", {}).get("text/plain", "") for output in outputs)
    own, usual = (load_course(folder / "data")[0].transfer.i_d[-1] for folder in (handout[1], ROOT))
    assert float(re.search(r"top (\S+)", shown)[1]) == own != usual
    assert "notebook 3 is not part of your lab" in shown

    (content / "notebooks").mkdir()
    shutil.copy(content / FILE, content / "notebooks")
    assert "✓ fit_lambda" in run("tftkit", "check", **there).stdout
    assert "my_extraction.py" not in run("tftkit", "submit", **there).stderr
    with zipfile.ZipFile(content / "submission.zip") as archive:
        assert archive.namelist() == [FILE, "my_extraction.py"]

    run("tftkit", "init", "copy", **there)
    has_own_cases = "from tftkit.checks.stored import load; assert load('fit_lambda').course"
    (content / "copy" / "has_own_cases.py").write_text(has_own_cases)
    run("has_own_cases", python=python, cwd=content / "copy", env={"PYTHONPATH": str(content / "copy")})
