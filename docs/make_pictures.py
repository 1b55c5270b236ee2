"""Make the manual's pictures from the real product. It needs Chromium, ngspice and the test tools.

python -m docs.make_pictures              all of them, into docs/images/
python -m docs.make_pictures demo         only some: lesson, widgets, demo or first-transistor
"""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

import nbformat
from PIL import Image, ImageOps
from playwright.sync_api import Locator, Page, expect, sync_playwright

from tests.browser import opened_by, run_all_cells
from tests.support import ROOT, cell_named, read, run
from tests.tftkit.views.sliders.driving import notebook_with, wait_until_fitted

IMAGES = ROOT / "docs" / "images"
WIDTH = 1000  # pixels
MARGIN = 12  # pixels around a part of a page
MOST_BYTES = 80_000
PATIENCE = 30_000  # milliseconds
HOME = "/home/you"  # stands for the scratch folder in the terminal

WRONG_ANSWER = '''def fit_lambda(vds, i_d, vds_min):
    """Find λ from an output curve: `vds` in V, `i_d` in A."""
    return (i_d[-1] - i_d[0]) / (vds[-1] - vds[0])'''
# The course's own devices would give away the numbers that students must find.
EXPLORER = """import tftkit
transistor = tftkit.Transistor(vt=1.0, m=2.2, k=1e-6, lam=0.01, alpha=0.8)
explorer = tftkit.explore_i_min(tftkit.simulate_device(transistor))"""
FRONT_PANEL = """from tftkit.views.sliders import front_panel
practice = tftkit.ProbeStation(seed=1)
panel = front_panel(practice)"""
MARKING_KEYS = {"Student A_101": "a", "Student B_102": "0", "Student C_103": "1", "Student D_104": "a"}
BONUS = "student,points,reason\nStudent B_102,1,Found a misprint in notebook 04\n"
TERMINAL = """<pre style="margin: 0; padding: 16px; background: #1e1e1e; color: #eee; white-space: pre-wrap;
font: 14px/1.5 'DejaVu Sans Mono', monospace">{}</pre>"""
SHEET = """<style>table {{ border-collapse: collapse; font: 13px sans-serif; width: 100% }}
td {{ border: 1px solid #bbb; padding: 5px 8px }} tr:first-child {{ background: #eee; font-weight: bold }}</style>
<table>{}</table>"""


def save(name: str, png: bytes, margin: int = 0) -> None:
    """Save a picture with a palette, and with fewer colours if it would be too large."""
    picture = ImageOps.expand(Image.open(io.BytesIO(png)).convert("RGB"), margin, "white")
    if picture.width > 1.3 * WIDTH:
        picture = picture.resize((WIDTH, picture.height * WIDTH // picture.width), Image.Resampling.LANCZOS)
    path = IMAGES / f"{name}.png"
    for colours in (256, 128, 64, 32):
        reduced = picture.quantize(colours, Image.Quantize.MAXCOVERAGE, kmeans=1)
        reduced.save(path, optimize=True)
        if path.stat().st_size <= MOST_BYTES:
            break
    print(f"{path.name}: {picture.width} × {picture.height}, {path.stat().st_size // 1000} kB", flush=True)


def photograph(name: str, subject: Page | Locator) -> None:
    page = subject if isinstance(subject, Page) else subject.page
    shown = page.inner_text("body") if isinstance(subject, Page) else subject.inner_text()
    if tempfile.gettempdir() + os.sep in shown or str(ROOT) in shown:
        sys.exit(f"{name}.png would show a path of this computer.")
    page.wait_for_timeout(500)  # for the last drawing
    save(name, subject.screenshot(), margin=0 if subject is page else MARGIN)


def shell(command: str, folder: Path) -> str:
    """Run a command as a user who has activated the kit's environment, and return what it prints."""
    env = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"], "MPLBACKEND": "agg"}
    done = subprocess.run(command, shell=True, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    printed = re.sub(r".*\r", "", done.stdout.decode())  # a progress bar overwrites its own line
    if done.returncode:
        sys.exit(f"{command}\n{printed}")
    return printed


@contextmanager
def blank_page() -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page(viewport={"width": WIDTH, "height": 760})


def lesson(folder: Path) -> None:
    """Notebook 04 with a wrong answer, so that the picture gives no solution away."""
    work = folder / "work"
    run("tftkit", "init", work)
    for path in (work / "notebooks").glob("*.ipynb"):
        if path.stem != "04_lambda":
            path.unlink()  # JupyterLab opens the first notebook that it finds
    path = work / "notebooks" / "04_lambda.ipynb"
    notebook = read(path)
    cell_named(notebook, "fit_lambda").source = WRONG_ANSWER
    nbformat.write(notebook, path)
    with opened_by(["-m", "tftkit", "lab", work], folder, width=1100, height=1170) as page:
        run_all_cells(page)
        page.locator(".jp-OutputArea-output", has_text="fit_lambda").first.wait_for()
        page.locator(".jp-StatusBar-TextItem", has_text="| Idle").wait_for()
        page.keyboard.press("Control+b")  # hides the file browser
        page.add_style_tag(content=".Toastify { display: none }")
        page.wait_for_timeout(1000)
        page.locator(".jp-OutputArea img").first.evaluate("plot => plot.scrollIntoView()")
        photograph("lesson", page)


def widgets(folder: Path) -> None:
    with notebook_with([EXPLORER, FRONT_PANEL], folder, width=1420, height=1500) as page:
        explorer, panel = page.locator(".tft-explorer"), page.locator(".tft-live").last
        wait_until_fitted(explorer)
        photograph("explorer", explorer)
        panel.get_by_role("button", name="Measure").click()
        expect(panel.locator("code")).to_contain_text("practice.transfer", timeout=PATIENCE)
        page.wait_for_timeout(2000)
        photograph("front-panel", panel)


def press(page: Page, *keys: str) -> None:
    for key in keys:
        page.keyboard.press(key)
    expect(page.locator("#saved")).to_contain_text("All saved", timeout=PATIENCE)


def open_question(page: Page, name: str) -> None:
    page.evaluate("document.getElementById('who').textContent = ''")  # it is filled when the question has loaded
    page.select_option("#questions", name)
    page.locator("#who", has_text="Student").wait_for()


def mark_the_demo(graded: Path, scratch: Path) -> None:
    """Mark every written answer, and overrule one automatic score, as the walk-through does."""
    with opened_by(["-m", "tftkit", "mark", graded], scratch, width=1280, height=720) as page:
        page.locator("#who", has_text="Student").wait_for()
        waiting = page.locator("#questions option", has_text="to mark")
        for name in waiting.evaluate_all("options => options.map(option => option.value)"):
            while waiting.and_(page.locator(f"[value='{name}']")).count():
                open_question(page, name)  # at its first answer that waits
                student = page.inner_text("#who")
                press(page, MARKING_KEYS[student])
                if (name, student) == ("04_lambda/window", "Student C_103"):
                    photograph("demo-marking", page)

        open_question(page, "05_k/test_fit_k")
        page.locator("#strip [title='Student B_102']").click()
        press(page, "m", "6", "Enter", *"Only one factor is missing.", "Enter")
        expect(page.locator("#progress")).to_contain_text("1 of", timeout=PATIENCE)
        page.locator("#strip [title='Student B_102']").click()
        photograph("demo-overrule", page)


def sheet_as_html(path: Path) -> str:
    rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    return SHEET.format("".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) for row in rows))


def demo(folder: Path) -> None:
    graded = folder / "demo" / "graded"
    clone = folder / "kit"  # the walk-through's commands run beside the demo's folder
    clone.mkdir()
    printed = shell("tftkit demo ../demo", clone).replace(str(folder.resolve()), HOME)
    with blank_page() as page:
        page.set_content(TERMINAL.format(escape(f"$ tftkit demo ../demo\n{printed}")))
        photograph("demo-output", page.locator("pre"))
        page.goto((graded / "summary.html").as_uri())
        photograph("demo-summary", page)
    mark_the_demo(graded, folder)
    (graded / "adjustments.csv").write_text(BONUS, "utf-8")
    shell("tftkit report demo/graded", folder)
    shell("tftkit return demo/graded --worksheet demo/worksheet.csv --out demo/back", folder)
    with blank_page() as page:
        page.goto((graded / "feedback" / "Student B_102.html").as_uri())
        photograph("demo-feedback", page)
        page.set_content(sheet_as_html(folder / "demo" / "back" / "worksheet.csv"))
        photograph("demo-worksheet", page.locator("table"))


def first_transistor(folder: Path) -> None:
    """Run the code of the researcher's walk-through, which saves two plots."""
    text = (ROOT / "docs" / "researchers" / "first-transistor.md").read_text("utf-8")
    shutil.copytree(ROOT / "docs" / "researchers" / "example", folder, dirs_exist_ok=True)
    (folder / "walk.py").write_text("\n".join(re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)), "utf-8")
    shell("python walk.py", folder)
    for name in ("fit", "spice"):
        save(f"first-{name}", (folder / f"{name}.png").read_bytes())


MAKERS = {"lesson": lesson, "widgets": widgets, "demo": demo, "first-transistor": first_transistor}


def main(names: list[str]) -> None:
    if not set(names) <= MAKERS.keys():
        sys.exit(__doc__)
    IMAGES.mkdir(exist_ok=True)
    for name in names or MAKERS:
        with tempfile.TemporaryDirectory() as folder:
            MAKERS[name](Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
