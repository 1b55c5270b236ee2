"""Explorers in JupyterLab, in Chromium."""

import contextlib

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from tests.browser import opened_by, run_all_cells

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


@contextlib.contextmanager
def notebook_with(cells, folder, **window):
    (folder / "notebooks").mkdir()
    nbformat.write(
        new_notebook(cells=list(map(new_code_cell, cells)), metadata=KERNEL), folder / "notebooks" / "a.ipynb"
    )
    with opened_by(["-m", "tftkit", "lab", folder], folder, **window) as page:
        run_all_cells(page)
        yield page


def wait_until_fitted(explorer):
    explorer.locator(".tft-remarks", has_text="steady").wait_for()


def drag(page, element, start, end, steps=5):
    """Between two places given as shares of the element's width and height. The button stays down."""
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    first, last = ((box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in (start, end))
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=steps)
