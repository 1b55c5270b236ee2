"""Drawings and answer boxes in the generated notebooks."""

import base64
import re
from xml.etree import ElementTree

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from helpers import KitError
from tests.support import ROOT
from tftkit.authoring.drawings import SVG_URI, illustrated, words_only
from tftkit.authoring.staging import generate
from tftkit.notebook_files import ANSWER_BOX, STUB_TEXT, cell_digest, read_notebook
from tftkit.work.rebuild import rebuild

QUESTION = "### Question 1.A (1 point)\n\nWhy?"
WRITTEN = {"grade": True, "solution": True, "locked": False, "points": 1, "grade_id": "why", "schema_version": 3}
NAMES = ["cross_section.svg", "circuit.svg", "pinch_off.svg", "contacts.svg", "map.svg"]
STEPS = ["gm", "vt-m", "lambda", "k", "alpha", "validation", "rs"]


def master(drawing="circuit.svg"):
    cells = [new_code_cell("pass"), new_markdown_cell(f"![A drawing](drawings/{drawing})"), new_markdown_cell(QUESTION)]
    return new_notebook(cells=[*cells, new_markdown_cell("Because.", metadata={"nbgrader": WRITTEN})])


def svg_in(notebook):
    return base64.b64decode(re.search(rf"{re.escape(SVG_URI)}(.*)\)", notebook.cells[1].source)[1]).decode()


@pytest.mark.parametrize("name", NAMES)
def test_a_drawing_is_embedded_whole_even_in_a_kit_without_drawings(name, tmp_path):
    svg = svg_in(illustrated("01", master(name), tmp_path))
    assert svg == (ROOT / "solutions" / "drawings" / name).read_text("utf-8")
    assert all(ElementTree.fromstring(svg).find(f"{{*}}{tag}").text for tag in ("title", "desc"))


@pytest.mark.parametrize("step", STEPS)
def test_the_map_lights_its_step(step):
    svg = svg_in(illustrated("01", master(f"map.svg#{step}")))
    assert f'#{step}[id="{step}"] ~ .{step}' in svg and f'class="step {step}"' in svg and f'<g id="{step}"/>' in svg


@pytest.mark.parametrize(("name", "words"), [("none.svg", "there is no .*none.svg"), ("map.svg#x", "no step 'x'")])
def test_what_is_missing_is_named(name, words):
    with pytest.raises(KitError, match=f"01.ipynb: .*{words}"):
        illustrated("01", master(name))


@pytest.mark.slow
def test_the_box_is_neither_a_rewording_nor_the_students_text(tmp_path):
    path = generate(tmp_path, {"01": illustrated("01", master())}) / "01.ipynb"
    release, submitted = read_notebook(path), read_notebook(path)
    assert [cell.source for cell in release.cells[2:]] == [f"{QUESTION}\n\n{ANSWER_BOX}", STUB_TEXT]
    assert list(map(cell_digest, release.cells[1:3])) == list(map(cell_digest, master().cells[1:3]))
    assert [words_only(cell.source) for cell in release.cells[1:3]] == ["", QUESTION]
    assert rebuild(submitted, release).answered == 0
    submitted.cells[2].source += "\nTraps fill."
    assert rebuild(submitted, release).notebook.cells[3].source == "Traps fill."
