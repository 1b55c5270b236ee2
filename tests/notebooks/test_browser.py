"""The kit in JupyterLab, in Chromium."""

from playwright.sync_api import expect

from tests.browser import opened_by, run_all_cells
from tests.support import run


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
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def test_dragging_the_slider_changes_the_picture_and_the_values(tmp_path):
    run("tftkit", "init", tmp_path / "work")
    for notebook in (tmp_path / "work" / "notebooks").glob("0[12]*"):
        notebook.unlink()
    with opened_by(["-m", "tftkit", "lab", tmp_path / "work"], tmp_path) as page:
        page.get_by_role("heading", name="First try").wait_for()
        run_all_cells(page)
        page.get_by_text("Your function is not written yet").wait_for()
        assert [part.count() for part in nbgrader_parts(page)] == [0, 0, 0]
        page.screenshot(path=tmp_path / "student.png")
        page.get_by_label("Method").select_option("stepwise")
        values = page.locator(".widget-html-content", has_text="points kept")
        picture, handle = page.locator("img.widget-image"), page.locator(".noUi-handle")
        text, before = values.inner_text(), picture.screenshot()

        handle.hover()
        box = handle.bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] - 120, box["y"] + 5, steps=10)
        expect(values).not_to_have_text(text, use_inner_text=True, timeout=60_000)  # with the button still down
        page.mouse.move(box["x"] + 400, box["y"] + 5, steps=10)
        page.get_by_text("too few points above Imin").wait_for()
        page.mouse.up()
        assert picture.count() == 1 and picture.screenshot() != before
