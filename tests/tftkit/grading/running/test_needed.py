"""Grading runs only what the marks and the marker need."""

import asyncio

from jupyter_core.utils import ensure_event_loop
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.support import ROOT
from tftkit.authoring.staging import read_masters
from tftkit.grading.running.execution import _end_tasks
from tftkit.grading.running.needed import ILLUSTRATIONS, needed_part
from tftkit.notebook_files import cell_digest

MASTERS = read_masters(ROOT)
FIGURES = {cell.id: cell for master in MASTERS.values() for cell in master.cells if cell_digest(cell) in ILLUSTRATIONS}
QUESTION = new_markdown_cell("Because.", metadata={"nbgrader": {"solution": True, "grade": True, "grade_id": "why"}})


def answer(source):
    return new_code_cell(source, metadata={"nbgrader": {"solution": True, "grade_id": "f"}})


def needed(*cells):
    return needed_part(new_notebook(cells=list(cells))).cells


def test_each_illustration_is_a_cell_of_the_masters():
    """After a change to one of these cells, put its new digest in ILLUSTRATIONS."""
    assert {cell_digest(cell) for cell in FIGURES.values()} == ILLUSTRATIONS


def test_an_illustration_is_skipped_unless_an_instructor_has_changed_it():
    changed = new_code_cell(FIGURES["tft04-03"].source + "\nnp.random.seed(1)")
    assert needed(FIGURES["tft04-03"], changed, QUESTION) == [changed, QUESTION]


def test_an_illustration_keeps_its_variables_and_leaves_no_figure():
    import matplotlib.pyplot as plt
    import numpy as np

    namespace = {"np": np, "plt": plt}
    exec(needed(FIGURES["tft01-07"], QUESTION)[0].source, namespace)
    assert namespace["volts"][-1] == 5 and not plt.get_fignums()


def test_given_cells_at_the_end_run_only_if_the_student_uses_their_names():
    cells = [answer("def f():\n    return scale"), QUESTION, new_code_cell("scale = 2")]
    assert needed(*cells, new_markdown_cell("The end"), new_code_cell("other = slow()")) == cells


def test_no_task_is_left_pending():
    task = ensure_event_loop().create_task(asyncio.sleep(60))
    _end_tasks()
    assert task.cancelled()
