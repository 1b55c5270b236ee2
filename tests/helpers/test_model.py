"""The equations: proved with sympy, and the code held against the proofs."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import helpers
from tftkit import Transistor

u, k, m, alpha, lam, vds, gamma, vaa, beta0 = sp.symbols("u k m alpha lam vds gamma vaa beta0", positive=True)
x = vds / (alpha * u)
BELOW_KNEE = k * u**m * x * (2 - x) * (1 + lam * vds)
SATURATED = k * u**m * (1 + lam * vds)


def test_the_briefs_equation_1_gives_our_form_with_a_half_in_k():
    beta = beta0 * (u / vaa) ** gamma  # beta0 = W Ci mu0 / L
    ours = {k: beta0 * alpha / (2 * vaa**gamma), m: 2 + gamma, lam: 0}
    assert sp.simplify(beta * (u - vds / (2 * alpha)) * vds / BELOW_KNEE.subs(ours)) == 1
    assert sp.simplify(beta * alpha * u**2 / 2 / SATURATED.subs(ours)) == 1


def test_the_regions_join_smoothly():
    for order in (0, 1):
        assert sp.simplify(sp.diff(BELOW_KNEE - SATURATED, vds, order).subs(vds, alpha * u)) == 0


def test_id_over_gm_is_a_line_and_lambda_is_slope_over_intercept():
    assert sp.simplify(SATURATED / sp.diff(SATURATED, u) - u / m) == 0
    assert sp.simplify(sp.diff(SATURATED, vds) / SATURATED.subs(vds, 0) - lam) == 0


def test_a_backward_difference_shifts_vt():
    step = sp.Symbol("step", positive=True)
    ratio = step / (1 - (1 - step / u) ** m)
    assert sp.simplify(sp.series(ratio, step, 0, 2).removeO() - (u + (m - 1) * step / 2) / m) == 0


@given(st.floats(0.01, 20), st.floats(0, 20), st.floats(1.2, 4), st.floats(0.2, 2))
def test_the_code_is_the_proved_equation(overdrive, drain, exponent, knee):
    values = {u: overdrive, vds: drain, m: exponent, alpha: knee, k: 2e-6, lam: 0.03}
    expected = float((BELOW_KNEE if drain < knee * overdrive else SATURATED).subs(values))
    current = helpers.drain_current(overdrive - 1, drain, -1, exponent, 2e-6, 0.03, knee)
    assert current == pytest.approx(expected, rel=1e-9, abs=1e-30)
    gm = float(sp.diff(k * u**m, u).subs(values))
    assert helpers.gm_model(overdrive - 1, 2e-6, -1, exponent) == pytest.approx(gm, rel=1e-9, abs=0)
    assert helpers.id_over_gm_model(overdrive - 1, -1, exponent) == pytest.approx(overdrive / exponent)


@pytest.mark.filterwarnings("error")
def test_off_below_threshold_and_symmetric_in_source_and_drain():
    parameters = (1.0, 2.3, 1e-6, 0.02, 0.8)
    assert not helpers.drain_current([-5, 1, 1], [3, 0, 3], *parameters).any()
    assert helpers.drain_current(3, -2, *parameters) == -helpers.drain_current(5, 2, *parameters)


def test_the_simulator_solves_its_contacts_and_has_the_swing_asked_for():
    transistor = Transistor(1, 2.4, 2e-6, 0.02, 0.8, rs=3000, rd=5000)
    drain = np.linspace(0, 15, 31)
    current = transistor.current(7, drain)
    inner = helpers.drain_current(7 - 3000 * current, drain - 8000 * current, 1, 2.4, 2e-6, 0.02, 0.8)
    np.testing.assert_allclose(current, inner, rtol=1e-11)
    for tail in ("smooth", "spliced"):
        low, high = Transistor(1, 2.4, 2e-6, swing=0.2, tail=tail).current([-2.2, -2.0], 5)
        assert high / low == pytest.approx(10, rel=1e-3)
