"""Dragging the Imin slider in Chromium, against an image that the kernel redraws, as release 1.0 did."""

import tempfile
import time
from pathlib import Path

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from tftkit import extract, load_course
from tftkit.views import plots
from tftkit.views.sliders import scene
from tftkit.views.sliders.i_min_explorer import METHODS, IMinExplorer
from tftkit.views.sliders.live_figure import LiveFigure

from . import median_seconds

# Sweeps the pointer once a display frame for three seconds, and counts the frames in which the picture changed.
SWEEP = """async ([picture, handle]) => {
  const box = handle.getBoundingClientRect(), isNative = handle.type === "range";
  const at = (x) => ({ bubbles: true, buttons: 1, clientX: box.x + 5 + x, clientY: box.y + 5 });
  const state = () => picture.dataset.pictures ?? (picture.complete ? picture.src : last);
  if (!isNative) handle.dispatchEvent(new MouseEvent("mousedown", at(0)));
  let last = null, pictures = 0, frames = 0;
  for (const start = performance.now(); performance.now() - start < 3000; frames++) {
    const share = Math.abs((frames % 100) - 50) / 50;
    if (isNative) {
      handle.value = -8 + 3.5 * share;
      handle.dispatchEvent(new Event("input"));
    } else document.documentElement.dispatchEvent(new MouseEvent("mousemove", at(-240 * share)));
    await new Promise(requestAnimationFrame);
    if (state() !== last) [last, pictures] = [state(), pictures + 1];
  }
  document.documentElement.dispatchEvent(new MouseEvent("mouseup", at(0)));
  return [pictures / 3, frames / 3];
}"""


def redrawn_by_the_kernel(tft, method="stepwise"):
    """Axes and a scan of 20 cut-offs are drawn once; a step refits, repaints the moving lines and sends a JPEG."""
    live, vgs, i_d, lines = LiveFigure(), tft.transfer.vgs, np.abs(tft.transfer.i_d), []
    scan = {i_min: extract(tft, method, i_min) for i_min in np.geomspace(1e-9, 0.3 * i_d.max(), 20)}
    for ax, name in zip(live.reset(2, 3), ["", "", "vt", "m", "k", "vt"], strict=True):
        if name:
            ax.semilogx(list(scan), [fit[name] for fit in scan.values()])
        else:
            plots.draw_points(ax, vgs, i_d, plots.GREY)
        plots.label(ax, "i_min" if name else "vgs", name or "i_d", log=not name)
        lines.append((name, live.moving_line(ax, marker="o")))
    slider = widgets.FloatLogSlider(1e-5, min=-12, max=-4, step=0.05, layout={"width": "600px"}, readout=False)

    def step(_=None):
        fit, kept = extract(tft, method, slider.value), i_d > slider.value
        for name, line in lines:
            line.set_data(*(([slider.value], [fit[name]]) if name else (vgs[kept], i_d[kept])))
        live.refresh()

    slider.observe(step, "value")
    step()
    return widgets.VBox([slider, live.image])


def show_both():
    tft = load_course()[0]
    IMinExplorer([tft]).show()
    display(redrawn_by_the_kernel(tft))


def first_picture(tft, method):
    scene._axes_as_svg.cache_clear()
    IMinExplorer([tft], method=method)


if __name__ == "__main__":
    from tests.support import ROOT
    from tests.tftkit.views.sliders.driving import notebook_with, wait_until_fitted

    tft = load_course()[0]
    for method in METHODS:
        contestants = {
            "ours": lambda _, m=method: first_picture(tft, m),
            "theirs": lambda _, m=method: redrawn_by_the_kernel(tft, m),
        }
        ours, theirs = median_seconds(contestants, 5).values()
        print(f"{method}: first picture in {ours * 1e3:.0f} ms, {ours / theirs:.2f} of the image's time")
    cell = f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom {__spec__.name} import show_both\nshow_both()"
    with tempfile.TemporaryDirectory() as scratch, notebook_with([cell], Path(scratch), height=1400) as page:
        wait_until_fitted(explorer := page.locator(".tft-explorer"))
        rates = []
        for picture, handle in (
            (explorer, explorer.get_by_role("slider")),
            (page.locator("img.widget-image"), page.locator(".noUi-handle")),
        ):
            time.sleep(2)
            rates.append(page.evaluate(SWEEP, [picture.element_handle(), handle.element_handle()]))
    (ours, frames), (theirs, _) = rates
    print(f"{ours:.0f} pictures a second (display: {frames:.0f}), against {theirs:.0f}: {ours / theirs:.1f} times")
