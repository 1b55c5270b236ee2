"""The probe station's front panel, driven through its widgets and in JupyterLab."""

import re
from base64 import b64decode
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import expect

from helpers.errors import KitError
from tftkit import ProbeStation
from tftkit.unattended import UNATTENDED
from tftkit.views.sliders import front_panel, stand_in, station_panel

from .driving import notebook_with
from .test_in_a_browser import choose_from_menu


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    objects = []
    monkeypatch.delenv(UNATTENDED, raising=False)
    monkeypatch.setattr(station_panel, "display", objects.append)
    for name in ("display", "update_display"):
        monkeypatch.setattr(stand_in, name, lambda data, **_: objects.append(data))
    return objects


def choose(panel, **settings):
    for name, value in settings.items():
        getattr(panel, name).value = value


def drawn(station):
    axes = Figure().subplots(1, 2)
    station_panel._draw_last_sweep(station, *axes)
    return axes


def test_the_printed_line_takes_the_same_readings_on_a_twin_station():
    station, twin = ProbeStation(3), ProbeStation(3)
    panel = front_panel(station)
    for settings in [
        {"start": -1 / 3, "stop": 24.123456789, "held": 0.1 + 0.2, "integration": 1 / 7},
        {"kind": "output", "device": station.lengths[0], "start": 20, "stop": 1e-5, "held": 12, "points": 9},
    ]:
        choose(panel, **settings)
        panel.button.click()
        assert panel.line in panel.message.value
        again = eval(panel.line, {"np": np, "station": twin})
        for column in ("vgs", "vds", "i_d"):
            np.testing.assert_array_equal(getattr(again, column), getattr(station.log[-1].sweep, column))
        assert twin.seconds_left == station.seconds_left
    assert [entry.kind for entry in station.log] == ["transfer", "output"]
    assert (panel.start.description, panel.held.description) == ("VDS from (V)", "Held VGS (V)")


def test_the_line_uses_the_name_that_the_notebook_gave_this_station(monkeypatch):
    practice = ProbeStation(1)
    shell = SimpleNamespace(user_ns={"_": practice, "station": ProbeStation(1), "practice": practice})
    monkeypatch.setattr(station_panel, "get_ipython", lambda: shell)
    panel = front_panel(practice)
    panel.button.click()
    assert panel.line == "practice.transfer(np.linspace(-5, 15, 41), vds=15, length=10e-6, integration=0.5)"


def test_measure_spends_the_announced_time_and_renews_both_pictures(shown):
    station, figures = ProbeStation(1), plt.get_fignums()
    panel = front_panel(station)
    empty, empty_stand_in = panel.picture.value, shown[-1]["image/png"]
    choose(panel, points=20, integration=2)
    cost = station.cost(20, 2)
    assert panel.cost.value == f"This sweep costs {cost:g} s." and not station.log

    panel.button.click()
    left = f"Time left: {station.budget - cost:g} s"
    assert left in panel.clock.value and left in shown[-1]["text/plain"] and panel.line in shown[-1]["text/plain"]
    assert panel.picture.value != empty and shown[-1]["image/png"] != empty_stand_in
    assert b64decode(shown[-1]["image/png"]).startswith(b"\x89PNG") and plt.get_fignums() == figures


@pytest.mark.parametrize("settings", [{"stop": 500}, {"held": -1}, {"points": 5000}, {"integration": 0}])
def test_a_refused_sweep_shows_the_message_of_the_station_and_costs_nothing(settings):
    station = ProbeStation(1)
    panel = station_panel.FrontPanel(station)
    choose(panel, **settings)
    panel.button.click()
    volts = np.linspace(panel.start.value, panel.stop.value, panel.points.value)
    with pytest.raises(KitError) as refusal:
        station.transfer(volts, panel.held.value, integration=panel.integration.value)
    assert str(refusal.value) in panel.message.value
    assert (station.seconds_left, panel.line) == (station.budget, "")


def test_the_picture_marks_the_compliance_and_keeps_earlier_sweeps_of_the_same_curve():
    station, vgs = ProbeStation(1), np.linspace(-5, 30, 15)
    first = station.transfer(vgs, 30, length=station.lengths[0])
    station.transfer(vgs, 30, length=station.lengths[1])
    last = station.transfer(vgs, 30, length=station.lengths[0])
    linear, logarithmic = drawn(station)
    assert (linear.get_yscale(), logarithmic.get_yscale()) == ("linear", "log") and "simulated" in linear.get_title()
    for ax, height in ((linear, np.asarray), (logarithmic, np.abs)):
        grey, curve, crosses, limit = ax.lines
        np.testing.assert_array_equal(grey.get_ydata(), height(first.i_d))
        np.testing.assert_array_equal(curve.get_ydata(), height(last.i_d))
        np.testing.assert_array_equal(crosses.get_xdata(), vgs[last.i_d == station.compliance])
        assert set(limit.get_ydata()) == {station.compliance}


def test_a_small_current_fills_the_linear_axes_and_the_compliance_stays_in_view():
    station = ProbeStation(1)
    sweep = station.output(np.linspace(0, 0.1, 5), 10)
    linear, logarithmic = drawn(station)
    assert linear.get_ylim()[1] < 1.2 * sweep.i_d.max() and logarithmic.get_ylim()[1] > station.compliance


def test_the_still_picture_has_one_caption_so_that_no_texts_overlap(monkeypatch):
    panel, figures = station_panel.FrontPanel(ProbeStation(1)), []
    monkeypatch.setattr(station_panel, "_as_png", lambda figure: figures.append(figure) or b"")
    panel.button.click()
    (caption,) = figures[-1].texts
    assert panel.line in caption.get_text().replace("\n", " ")


def test_with_nobody_at_the_notebook_there_is_one_picture_and_no_sweep(monkeypatch, shown):
    monkeypatch.setenv(UNATTENDED, "1")
    station = ProbeStation(1)
    front_panel(station)
    (picture,) = shown
    assert picture.data.startswith(b"\x89PNG") and not station.log


def test_something_else_than_a_station_is_refused():
    with pytest.raises(KitError, match="needs a probe station"):
        front_panel(ProbeStation)


@pytest.mark.slow
def test_measure_save_and_reopen_in_jupyterlab(tmp_path):
    cell = "import tftkit\nfrom tftkit.views.sliders import front_panel\n\n"
    cell += "practice = tftkit.ProbeStation(1)\nfront_panel(practice)"
    twin = ProbeStation(1)
    theme = tmp_path / "settings" / "@jupyterlab" / "apputils-extension" / "themes.jupyterlab-settings"
    theme.parent.mkdir(parents=True)
    theme.write_text('{"theme": "JupyterLab Dark"}')
    with notebook_with([cell], tmp_path, width=1280, height=800) as page:
        panel, picture = page.locator(".tft-live"), page.locator(".tft-stand-in img")
        panel.get_by_text(f"Time left: {twin.budget:g} s").wait_for()
        panel.get_by_label("VGS to (V)").fill("300")
        panel.get_by_role("button", name="Measure").click()
        panel.get_by_text("The station refused this sweep. VGS must be").wait_for()

        panel.get_by_label("VGS to (V)").fill("30")
        panel.get_by_role("button", name="Measure").click()
        left = f"Time left: {twin.budget - twin.cost(41):g} s"
        panel.get_by_text(left).wait_for()
        expect(panel.locator("code")).to_contain_text("practice.transfer(np.linspace(-5, 30, 41)")
        expect(picture).to_have_attribute("alt", re.compile(left))
        expect(picture).to_be_hidden()
        assert panel.evaluate(
            "box => [box, ...box.querySelectorAll('div')].every(e => e.scrollWidth <= box.clientWidth)"
        )
        page.screenshot(path=tmp_path / "live.png")

        with page.expect_response(lambda response: response.request.method == "PUT" and "contents" in response.url):
            choose_from_menu(page, "File", "Save Notebook")
        with page.expect_response(lambda response: response.request.method == "DELETE"):
            choose_from_menu(page, "Kernel", "Shut Down Kernel")
        page.reload()
        page.get_by_text("model not found").wait_for(state="attached")  # JupyterLab has given up the widget
        expect(picture).to_be_visible()
        expect(picture).to_have_attribute("alt", re.compile(left))
        assert not re.search("model not found|Loading widget|VBox", page.locator("body").inner_text())
        page.screenshot(path=tmp_path / "reopened.png")
