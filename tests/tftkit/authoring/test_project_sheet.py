"""The notebooks' links to the project sheet and the glossary lead to them on every route."""

import posixpath
import re
import tomllib

import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from tests.support import ROOT
from tftkit.authoring.handout import _kit_files
from tftkit.authoring.project_sheet import LINKED_PAGES, release_on_hub
from tftkit.authoring.staging import generate
from tftkit.notebook_files import kit_metadata, read_notebook, text_digest

LINKS = "See the [project sheet](../docs/project-sheet.md) and the [glossary](../docs/glossary.md)."
MASTERS = {"01": new_notebook(cells=[new_markdown_cell(LINKS)])}
PAGES = [(ROOT / page).read_bytes() for page in LINKED_PAGES]


@pytest.mark.slow
def test_on_a_hub(tmp_path):
    release = generate(tmp_path, MASTERS)
    for _ in range(2):
        release_on_hub(tmp_path, tmp_path)
    notebook = read_notebook(release / "01.ipynb")
    links = re.findall(r"\]\((.*?)\)", notebook.cells[0].source)
    assert [(release / link).read_bytes() for link in links] == PAGES
    assert kit_metadata(notebook)["released"] == text_digest(notebook)


@pytest.mark.slow
def test_in_a_handout():
    files = _kit_files(ROOT, MASTERS, part=2)
    assert [files[page] for page in LINKED_PAGES] == PAGES
    targets = {
        posixpath.join(posixpath.dirname(page), link)
        for page in files
        if page.endswith(".md")
        for link in re.findall(r"\]\((?!https:)([^)#]+)", files[page].decode())
    }
    assert "docs/troubleshooting.md" in targets
    assert targets <= set(files)


@pytest.mark.parametrize("page", LINKED_PAGES)
def test_in_the_built_packages(page):
    targets = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]["targets"]
    assert targets["wheel"]["force-include"][page] == f"tftkit/bundled/{page}"
    assert page in targets["sdist"]["only-include"]


@pytest.mark.parametrize("page", LINKED_PAGES)
def test_after_init(tftkit, tmp_path, page):
    tftkit("init", tmp_path)
    assert (tmp_path / "notebooks" / ".." / page).read_bytes() == (ROOT / page).read_bytes()
