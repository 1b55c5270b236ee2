"""The lines that the comparisons draw, against known truth."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from tftkit import Transistor, select, simulate_device, voltages
from tftkit.views.plots import comparisons

TRUE = Transistor(vt=1, m=2.4, k=2e-6, rs=3e3, rd=3e3)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(panel=0):
    return {line.get_label(): line.get_ydata() for line in plt.gcf().axes[panel].lines}


def test_the_rs_model_is_flat_at_each_curves_saturation_current():
    tft = select(simulate_device(TRUE, output_vgs=[5, 7]))
    comparisons.plot_rs_model_over_outputs([tft], {tft.title: vars(TRUE)})
    *models, _ = (line.get_ydata() for line in plt.gca().lines if line.get_marker() == "None")
    for vgs, model in zip((5, 7), models, strict=True):
        np.testing.assert_allclose(model, TRUE.current(vgs, 15))


def test_without_noise_the_best_line_of_h_s_derivative_is_the_true_one():
    vgs = voltages(0, 7, 0.01)
    comparisons.plot_h_derivatives(vgs, {"clean": TRUE.current(vgs, 15)}, 1e-6, TRUE.m, TRUE.rs)
    np.testing.assert_allclose(drawn()["best line"], drawn()["truth"], rtol=1e-3)


def test_a_failed_fit_is_left_out_of_the_mean():
    comparisons.plot_rs_against_noise([0, 0.01], {"method": np.array([[1.0, 3.0], [np.nan, 5.0]])}, 2.0)
    assert list(drawn()["mean"]) == [2, 5]
