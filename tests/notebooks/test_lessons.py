"""The lessons of the assignment show little given code, fit a laptop's screen, and keep one form."""

import re

import pytest

from tests.support import ROOT, read
from tftkit.authoring.staging import generate
from tftkit.notebook_files import read_notebook, role

MASTERS = {path.stem: read(path) for path in sorted((ROOT / "solutions").glob("0[1-8]*.ipynb"))}
SOLUTION = re.compile(r"### BEGIN SOLUTION(.*?)### END SOLUTION", re.DOTALL)
HIDDEN_TEST = re.compile(r"### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS", re.DOTALL)
each_lesson = pytest.mark.parametrize("stem", MASTERS)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def count_lines(code):
    return sum(bool(line.strip()) for line in code.splitlines())


def test_at_most_two_given_lines_are_visible_for_each_written_line():
    given = written = 0
    for notebook in MASTERS.values():
        for cell in code_cells(notebook):
            if role(cell) == "answer":
                written += sum(map(count_lines, SOLUTION.findall(cell.source)))
            elif not is_folded(cell):
                given += count_lines(HIDDEN_TEST.sub("", cell.source))
    assert 0 < given <= 2 * written


@each_lesson
def test_it_links_to_the_glossary_and_ends_with_a_summary(stem):
    text = "\n".join(cell.source for cell in MASTERS[stem].cells if cell.cell_type == "markdown")
    assert "[glossary](../docs/glossary.md)" in text
    assert re.findall(r"^## (.*)", text, re.MULTILINE)[-1] == "Summary"


@each_lesson
def test_no_code_line_is_cut_off(stem):
    lines = [line for cell in code_cells(MASTERS[stem]) for line in cell.source.splitlines()]
    assert [line for line in lines if len(line) > 88] == []


@each_lesson
def test_a_folded_cell_is_given_code_with_a_title(stem):
    for cell in filter(is_folded, MASTERS[stem].cells):
        assert role(cell) == "given" and cell.source.startswith("# "), cell.id


def test_cells_stay_folded_in_the_students_copy(tmp_path):
    release = generate(tmp_path, {"04": MASTERS["04_lambda"]}, kit=ROOT)
    folded = [cell.id for cell in read_notebook(release / "04.ipynb").cells if is_folded(cell)]
    assert folded and folded == [cell.id for cell in MASTERS["04_lambda"].cells if is_folded(cell)]
