"""The explorer in JupyterLab and as a saved page."""

import re
import shutil
from dataclasses import replace

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect, sync_playwright

from tests.support import require
from tftkit import extract, load_course, read_device, select, to_kit_csv

from .driving import drag, notebook_with, wait_until_fitted

pytestmark = pytest.mark.slow

NEXT_PICTURE = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
CELLS = [
    "import tftkit\nfrom tftkit.views.sliders import *\ntfts = tftkit.load_course()\nfirst = explore_i_min(tfts)",
    "second = explore_i_min(tfts, method='implicit')",
    "sliders = explore_parameters(tfts)",
    "print('read', first.i_min, first.result['vt'])\nsecond.slider.value = 3.21e-6",
]


def assert_shows_the_fit(page, explorer, tft, *methods):
    page.evaluate(NEXT_PICTURE)
    i_min = float(explorer.get_by_role("slider").get_attribute("data-amperes"))
    for method in methods:
        for symbol, text in extract(tft, method, i_min).rows():
            expect(explorer.get_by_role("status")).to_contain_text(f"{symbol} = {text}", timeout=60_000)
    return i_min


def move_in_every_way(page, explorer, tft, method):
    slider, visited = explorer.get_by_role("slider"), []
    for element, start, end in [
        (slider, (0.8, 0.5), (0.55, 0.5)),
        (explorer.locator("[data-panel=curve] canvas"), (0.5, 0.5), (0.5, 0.2)),
        (explorer.locator("[data-panel=m] canvas"), (0.5, 0.5), (0.75, 0.5)),
    ]:
        drag(page, element, start, end)
        visited.append(assert_shows_the_fit(page, explorer, tft, method))  # with the button still down
        page.mouse.up()
    slider.press("ArrowLeft")
    visited.append(assert_shows_the_fit(page, explorer, tft, method))
    assert len(set(visited)) == 4 and 0.8 < visited[-1] / visited[-2] < 1
    return visited[-1]


def test_in_jupyterlab(tmp_path):
    tfts = load_course()
    with notebook_with(CELLS, tmp_path, width=1366, height=700, scale=2) as page:
        first, second, sliders = (page.locator(".tft-explorer").nth(n) for n in range(3))
        expect(second.get_by_role("slider")).to_have_attribute("data-amperes", "0.00000321", timeout=120_000)
        wait_until_fitted(first)
        wait_until_fitted(second)
        untouched = second.inner_text()
        assert first.bounding_box()["height"] < page.locator(".jp-WindowedPanel-outer").bounding_box()["height"]
        assert first.locator("canvas").first.evaluate("canvas => canvas.width / canvas.clientWidth") > 1.99

        first.get_by_label("Device").select_option(index=1)
        expect(first.get_by_role("slider")).to_have_attribute(
            "data-amperes", str(f"{tfts[1].i_min:.7f}"), timeout=60_000
        )
        wait_until_fitted(first)
        i_min = move_in_every_way(page, first, tfts[1], "stepwise")
        first.get_by_label("Compare with").select_option("two-step")
        assert_shows_the_fit(page, first, tfts[1], "stepwise", "two-step")
        assert second.inner_text() == untouched and assert_shows_the_fit(page, second, tfts[0], "implicit") == 3.21e-6

        page.locator(".jp-Cell .cm-content").nth(3).click()
        page.keyboard.press("Control+Enter")
        page.get_by_text(f"read {i_min} {extract(tfts[1], i_min=i_min)['vt']}").wait_for()

        canvas = sliders.locator("canvas").first
        before = canvas.evaluate("canvas => canvas.toDataURL()")
        drag(page, page.locator(".noUi-handle").first, (0.5, 0.5), (3, 0.5))
        page.mouse.up()
        page.wait_for_function(
            "([canvas, before]) => canvas.toDataURL() != before", arg=[canvas.element_handle(), before]
        )


def choose_from_menu(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu-itemLabel", has_text=re.compile(f"^{item}$")).click()


def assert_shows_only_stand_ins(page):
    expect(page.locator(".jp-OutputArea img:visible")).to_have_count(2, timeout=60_000)
    expect(page.get_by_text("Run this cell to get the Upload button.")).to_be_visible()
    assert not re.search("model not found|Loading widget|VBox|Canvas", page.locator("body").inner_text())


@pytest.mark.slow
def test_a_saved_notebook_keeps_its_pictures(tmp_path):
    path = tmp_path / "notebooks" / "a.ipynb"
    with notebook_with([CELLS[0], CELLS[2], "upload = upload_files()"], tmp_path, width=1366, height=1500) as page:
        page.locator(".widget-upload").wait_for()
        explorer = page.locator(".tft-explorer").first
        wait_until_fitted(explorer)
        expect(page.locator(".tft-stand-in")).to_have_count(3)
        expect(page.locator(".tft-stand-in:visible")).to_have_count(0)
        assert "Jupyter news" not in page.locator("body").inner_text()

        picture = page.locator(".tft-stand-in img").first
        at_the_start = picture.get_attribute("alt")
        drag(page, explorer.get_by_role("slider"), (0.8, 0.5), (0.4, 0.5))
        page.mouse.up()
        expect(picture).not_to_have_attribute("alt", at_the_start, timeout=60_000)
        as_it_was_left = picture.get_attribute("alt")
        page.screenshot(path=tmp_path / "live.png")
        with page.expect_response(lambda response: response.request.method == "PUT" and "contents" in response.url):
            choose_from_menu(page, "File", "Save Notebook")
        with page.expect_response(lambda response: response.request.method == "DELETE"):
            choose_from_menu(page, "Kernel", "Shut Down Kernel")

        page.reload()
        page.get_by_text("model not found").first.wait_for(state="attached")  # JupyterLab has given up the widgets
        assert_shows_only_stand_ins(page)
        assert picture.get_attribute("alt") == as_it_was_left
        page.screenshot(path=tmp_path / "reopened.png")

        exported, _ = HTMLExporter().from_notebook_node(nbformat.read(path, 4))
        path.write_text(path.read_text("utf-8").replace("upload = ", "button = "), "utf-8")  # so it is not trusted
        page.reload()
        assert_shows_only_stand_ins(page)
        page.set_content(exported)
        assert_shows_only_stand_ins(page)
        page.screenshot(path=tmp_path / "exported.png")


def test_the_saved_page_needs_no_network_and_keeps_a_name_as_text(tftkit, tmp_path):
    name = "</script><img src=x onerror=alert(1)> & co"
    device = replace(load_course()[1].device, name=name).mirrored()
    (tmp_path / "device.csv").write_text(to_kit_csv(device))
    tftkit("extract", tmp_path / "device.csv", "--method", "implicit", "--explorer", tmp_path / "page.html")
    assert not re.search("https?:|<img", (tmp_path / "page.html").read_text("utf-8"))
    tft, asked, errors = select(read_device(tmp_path / "device.csv")), [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require(shutil.which("chromium"), "chromium"))
        page = browser.new_context(offline=True, viewport={"width": 760, "height": 700}).new_page()
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "page.html").as_uri())
        explorer = page.locator(".tft-explorer")
        assert name in explorer.get_by_label("Device").inner_text()
        move_in_every_way(page, explorer, tft, "implicit")
        explorer.get_by_label("Method").select_option("two-step")
        explorer.get_by_label("Compare with").select_option("h-function")
        assert_shows_the_fit(page, explorer, tft, "two-step", "h-function")
        explorer.get_by_role("slider").press("End")
        expect(explorer.get_by_role("status")).to_contain_text("too few points")
        assert page.evaluate("document.documentElement.scrollWidth") <= 760
        assert explorer.locator("canvas").first.bounding_box()["width"] > 240
    assert (len(asked), errors) == (1, [])
