"""The explorers, driven through their widgets."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pytest

from helpers import fit_vt_m
from tests.support import igzo_files
from tftkit import Instrument, Transistor, extract, load_course, read_device, simulate_device, voltages
from tftkit.views.sliders import explore_i_min, explore_parameters, live_figure, own_fit, stand_in
from tftkit.views.sliders.i_min_explorer import METHODS
from tftkit.views.sliders.time_limit import TooSlow, time_limit


@pytest.fixture(scope="module")
def tfts():
    return load_course()


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    objects = []
    monkeypatch.setattr(live_figure, "display", objects.append)
    for name in ("display", "update_display"):
        monkeypatch.setattr(stand_in, name, lambda data, **_: objects.append(data))
    return objects


def test_a_step_refits_and_leaves_another_explorer_alone(tfts):
    figures = plt.get_fignums()
    first, second = explore_i_min(tfts), explore_i_min(tfts)
    picture, text = second.live.image.value, second.text.value
    first.slider.value = 2e-8
    assert first.readout.value == "20 nA"
    assert first.result.values == extract(tfts[0], i_min=2e-8).values
    assert first.live.image.value != picture and first.text.value != text
    assert (second.live.image.value, second.text.value) == (picture, text)
    first.slider.value = second.slider.value
    assert first.live.image.value == picture  # nothing of the step in between is left in it
    assert plt.get_fignums() == figures


@pytest.mark.parametrize("device", [
    lambda: load_course()[1].device.mirrored(), lambda: read_device(igzo_files("B1_10_5_1"))
], ids=["p-type", "measured"])  # fmt: skip
def test_every_method_from_end_to_end_of_the_slider(device):
    explorer = explore_i_min(device())
    start = explorer.slider.value
    for method in METHODS:
        explorer.method.value = method
        explorer.slider.value = start
        assert explorer.result.method == method and "±" in explorer.text.value
        explorer.slider.value = 10**explorer.slider.min
        explorer.slider.value = 10**explorer.slider.max
        assert explorer.result is None and "too few points" in explorer.text.value


def test_a_students_function_is_used_and_may_fail(tfts):
    def fit(vgs, i_d, i_min):
        if i_min < 1e-7:
            raise RuntimeError("<oops>")
        return 0.25, 2.5

    explorer = explore_i_min(tfts, fit)
    explorer.device.value = 2
    assert tuple(explorer.result) == (0.25, 2.5) and explorer.slider.value == tfts[2].i_min
    explorer.slider.value = 1e-9
    assert "RuntimeError: &lt;oops&gt;" in explorer.text.value


def test_parameter_sliders_move_the_model_and_come_back(tfts):
    explorer = explore_parameters(tfts)
    explorer.device.value = 1
    picture = explorer.live.image.value
    assert {name: slider.value for name, slider in explorer.sliders.items()} == extract(tfts[1]).values
    for slider in explorer.sliders.values():
        slider.value *= 1.3
        assert explorer.live.image.value != picture
        explorer.reset.click()
        assert explorer.live.image.value == picture


@pytest.mark.parametrize("explore", [explore_i_min, explore_parameters])
def test_under_grading_a_static_figure_is_drawn(explore, tfts, shown, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    explore(tfts)
    assert [type(item).__name__ for item in shown] == ["Image", "HTML"]


def test_the_still_picture_follows_the_slider_once_it_is_at_rest(tfts, shown):
    explorer = explore_i_min(tfts)
    widget, first = shown
    assert widget["text/plain"] == "" and first["image/png"] in first["text/html"]
    explorer.canvas.i_min = 2e-8
    assert len(shown) == 2
    explorer.canvas._handle_custom_msg("at rest", [])
    assert shown[2]["image/png"] != first["image/png"] and explorer.text.value in shown[2]["text/plain"]


def test_at_a_low_i_min_the_fit_is_shown_as_precise_but_wrong():
    device = simulate_device(Transistor(1.0, 2.4, 1e-6, swing=0.3), instrument=Instrument(1e-3))
    explorer = explore_i_min(device)
    explorer.slider.value = 1e-9
    fit = explorer.result
    assert abs(fit["m"] - 2.4) > 5 * fit.errors["m"]
    assert f"misfit = {100 * fit.misfit:.2f} %" in explorer.text.value and "misfit" in explorer.remarks.value
    explorer.slider.value = 1e-5
    assert "misfit" in explorer.text.value and "misfit" not in explorer.remarks.value


def test_a_students_line_gets_the_kits_misfit_only_if_it_is_the_same_line(tfts):
    same = explore_i_min(tfts, lambda *arguments: tuple(fit_vt_m(*arguments)))
    assert "±" in same.text.value and "misfit" in same.text.value
    other = explore_i_min(tfts, lambda *_: (0.25, 3.5))
    assert "±" not in other.text.value and "misfit" not in other.text.value


def finished(explorer):
    while explorer.canvas.scene["done"] < 1:
        explorer._fit_more()
    return explorer.canvas.scene


@pytest.mark.parametrize("hang", [lambda: time.sleep(60), lambda: [None for _ in iter(int, 1) if False]])
def test_a_function_that_hangs_is_stopped_once(hang, tfts, monkeypatch):
    monkeypatch.setattr(own_fit, "LONGEST_CALL", 0.2)
    calls = []
    explorer = explore_i_min(tfts, lambda *_: (calls.append(1), hang()))
    assert finished(explorer) and "was stopped" in explorer.text.value and len(calls) == 1


def test_an_endless_loop_is_stopped_without_an_alarm(monkeypatch):
    def loop():
        with time_limit(0.05):
            pass  # its timer must not fire later
        time.sleep(0.1)
        with pytest.raises(TooSlow), time_limit(0.05):
            while True:
                pass

    with ThreadPoolExecutor() as pool:  # as in a widget's callback
        pool.submit(loop).result()
    monkeypatch.delattr(signal, "setitimer", raising=False)  # as on Windows
    loop()


def test_a_slow_printing_function_gives_progress_and_spoils_nothing(tfts, capsys):
    def fit(vgs, i_d, i_min):
        print("fitting")
        plt.plot(vgs, i_d)
        time.sleep(0.1)
        return 1.0, 2.0

    figures, explorer = plt.get_fignums(), explore_i_min(tfts, fit)
    assert 0 < explorer.canvas.scene["done"] < 0.5 and "prints is not shown" in explorer.remarks.value
    assert capsys.readouterr().out == "" and plt.get_fignums() == figures
    assert "curve" not in explorer.canvas.scene["layers"][0]["frames"][0]["lines"]  # so its legend lists no fit


@pytest.mark.slow
def test_the_steady_range_and_the_truth_on_a_long_curve():
    transistor = Transistor(1.0, 2.4, 1e-6, swing=0.2)
    device = simulate_device(transistor, vgs=voltages(-3, 7, 0.002), instrument=Instrument(1e-4))
    scene = finished(explore_i_min(device))
    panels = {panel["name"]: panel for panel in scene["panels"]}
    shade, *_, truth = panels["m"]["shapes"]
    assert truth["y"] == [2.4, 2.4] and len(panels["curve"]["shapes"][0]["x"]) <= 300
    for i_min in np.geomspace(min(shade["x"]), max(shade["x"]), 5):
        assert extract(device, i_min=i_min)["m"] == pytest.approx(2.4, abs=0.04)
    assert min(shade["x"]) > 1e-10 and max(shade["x"]) > 1e-5


@pytest.mark.slow
def test_a_drifting_fit_has_no_steady_range_and_every_position_is_on_the_axes(tfts):
    scene = finished(explore_i_min(tfts[0], method="two-step"))
    assert "no range" in scene["steady"]
    assert all(p["x"]["low"] <= stop["value"] <= p["x"]["high"] for p in scene["panels"][2:] for stop in scene["stops"])


def test_python_reads_the_choice_for_each_device(tfts):
    explorer = explore_i_min(tfts)
    explorer.canvas.i_min = 5e-6  # as the browser does
    explorer.device.value = 1
    assert explorer.chosen == {"50/5": 5e-6} and explorer.i_min == tfts[1].i_min
    explorer.device.value = 0
    assert explorer.canvas.i_min == explorer.result.i_min == 5e-6
