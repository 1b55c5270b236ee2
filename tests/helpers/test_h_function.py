"""The regression of H's derivative, beside that of H itself."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import helpers
from helpers.h_function import fit_h_derivative, h_derivatives
from tftkit import Instrument, voltages

TRUTH = (1.8752e-6, 0.959, 2.414, 2947.76)  # K, Vt, m, Rs
VGS = voltages(-3, 7)


def test_the_derivative_of_h_is_a_line_in_gm():
    w, k, m, rs = sp.symbols("w k m rs", positive=True)  # w is the channel's own overdrive
    i_d = k * w**m
    vgs = w + rs * i_d
    h = sp.integrate(sp.powsimp(sp.expand(i_d * vgs.diff(w))), (w, 0, w)) / i_d
    h_slope, gm = (each.diff(w) / vgs.diff(w) for each in (h, i_d))
    assert sp.simplify(h_slope - 1 / (m + 1) - rs * (m - 1) / (2 * (m + 1)) * gm) == 0


def test_a_high_reading_raises_gm_and_lowers_the_slope_of_h():
    i_d = helpers.current_with_rs(VGS, *TRUTH)
    raised = np.where(VGS == 6, 1.001 * i_d, i_d)
    gm, h_slope = np.subtract(h_derivatives(VGS, raised, 1e-6), h_derivatives(VGS, i_d, 1e-6))
    before = gm.argmax()
    assert h_slope[before] < 0 < gm[before] and gm[before + 1] < 0 < h_slope[before + 1]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.5, 2), st.floats(1.8, 3), st.floats(1e3, 2e4))
def test_a_fine_clean_sweep_gives_the_truth(vt, m, rs):
    fine, truth = voltages(-3, 7, 0.002), (2e-6, vt, m, rs)
    np.testing.assert_allclose(list(fit_h_derivative(fine, helpers.current_with_rs(fine, *truth), 1e-6)), truth, 1e-3)


def test_noise_biases_the_derivative_and_only_scatters_h():
    clean = helpers.current_with_rs(VGS, *TRUTH)
    sweeps = [Instrument(noise=0.002).read(clean, seed) for seed in range(100, 160)]
    of_h, of_slope = (
        np.array([fit(VGS, i_d, 1e-6)["rs"] for i_d in sweeps]) for fit in (helpers.fit_h_function, fit_h_derivative)
    )
    assert of_h.mean() == pytest.approx(TRUTH[3], rel=0.07)
    assert of_slope.mean() < 0.75 * TRUTH[3] and of_slope.std() > 2 * of_h.std()


def test_what_it_cannot_fit_is_named():
    late = voltages(2, 7)
    assert "below threshold" in fit_h_derivative(late, helpers.current_with_rs(late, *TRUTH), 2e-5).warnings[0]
    with pytest.raises(helpers.KitError, match="too few points"):
        fit_h_derivative(VGS, helpers.current_with_rs(VGS, *TRUTH), 1.0)
    with pytest.raises(helpers.KitError, match="no m above 1"):
        fit_h_derivative(VGS, helpers.saturation_current(VGS, 1e-6, 1.0, 0.7), 1e-6)
