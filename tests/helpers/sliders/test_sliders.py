"""The explorers, driven through their widgets."""

import matplotlib.pyplot as plt
import pytest

import helpers
from helpers.sliders import explore_i_min, explore_parameters, live_figure
from helpers.sliders.i_min_explorer import METHODS
from tests.support import igzo_files


@pytest.fixture(scope="module")
def tfts():
    return helpers.load_course()


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    objects = []
    monkeypatch.setattr(live_figure, "display", objects.append)
    return objects


def test_a_step_refits_and_leaves_another_explorer_alone(tfts):
    figures = plt.get_fignums()
    first, second = explore_i_min(tfts), explore_i_min(tfts)
    picture, text = second.live.image.value, second.text.value
    first.slider.value = 2e-8
    assert first.readout.value == "20 nA"
    assert first.result.values == helpers.extract(tfts[0], i_min=2e-8).values
    assert first.live.image.value != picture and first.text.value != text
    assert (second.live.image.value, second.text.value) == (picture, text)
    first.slider.value = second.slider.value
    assert first.live.image.value == picture  # nothing of the step in between is left in it
    assert plt.get_fignums() == figures


@pytest.mark.parametrize("device", [
    lambda: helpers.load_course()[1].device.mirrored(), lambda: helpers.read_device(igzo_files("B1_10_5_1"))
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
    assert {name: slider.value for name, slider in explorer.sliders.items()} == helpers.extract(tfts[1]).values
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
