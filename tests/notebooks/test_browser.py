"""The kit in JupyterLab, in Chromium."""

import pytest
from tests.browser import opened_by, run_all_cells
from tests.support import run

pytestmark = pytest.mark.slow


def nbgrader_parts(page):
    """Its side panel, its menu and its toolbar button."""
    return [
        page.locator(".lm-TabBar-tab", has_text="Create Assignment"),
        page.locator(".lm-MenuBar-item", has_text="Nbgrader"),
        page.locator(".jp-NotebookPanel-toolbar").get_by_text("Validate"),
    ]


def test_an_instructor_can_ask_for_nbgraders_panels(tmp_path):
    run("tftkit", "init", tmp_path / "work")
    with opened_by(["-m", "tftkit", "lab", "--instructor", tmp_path / "work"], tmp_path) as page:
        for part in nbgrader_parts(page):
            part.first.wait_for(state="attached")


def test_the_readmes_command_opens_the_first_notebook_and_its_figure_appears(tmp_path):
    with opened_by(["run.py"], tmp_path) as page:
        page.get_by_role("heading", name="Plot the characteristics").wait_for()
        run_all_cells(page)
        figure = page.locator(".jp-OutputArea img").first
        figure.wait_for()
        assert figure.evaluate("image => image.decode().then(() => image.naturalWidth)") > 800
        page.get_by_text("plot_output: not attempted").wait_for()
        assert [part.count() for part in nbgrader_parts(page)] == [0, 0, 0]
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
