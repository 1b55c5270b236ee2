"""The notebooks' link to the project sheet leads to it on every route."""

import re

from nbformat.v4 import new_markdown_cell, new_notebook

from tests.support import ROOT
from tftkit.authoring.handout import _kit_files
from tftkit.authoring.project_sheet import PROJECT_SHEET, release_on_hub
from tftkit.authoring.staging import generate
from tftkit.notebook_files import kit_metadata, read_notebook, text_digest

MASTERS = {"01": new_notebook(cells=[new_markdown_cell("See the [project sheet](../docs/project-sheet.md).")])}
SHEET = (ROOT / PROJECT_SHEET).read_bytes()


def test_on_a_hub(tmp_path):
    release = generate(tmp_path, MASTERS)
    for _ in range(2):
        release_on_hub(tmp_path, tmp_path)
    notebook = read_notebook(release / "01.ipynb")
    assert (release / re.search(r"\]\((.*)\)", notebook.cells[0].source)[1]).read_bytes() == SHEET
    assert kit_metadata(notebook)["released"] == text_digest(notebook)


def test_in_a_handout():
    assert _kit_files(ROOT, MASTERS, part=2)["docs/project-sheet.md"] == SHEET


def test_after_init(tftkit, tmp_path):
    tftkit("init", tmp_path)
    assert (tmp_path / "notebooks" / "../docs/project-sheet.md").read_bytes() == SHEET
