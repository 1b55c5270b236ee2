"""The Pao–Sah transistor against its analytic limits and a quadrature of its own."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.constants import e, k
from scipy.integrate import quad
from scipy.optimize import brentq

from helpers import KitError
from tftkit import PhysicalTransistor, simulate_device

TYPICAL = PhysicalTransistor(100e-6, 10e-6, 3.45e-4, 15e-4, 5e25, 405)
KT = k * 300 / e
SATURATED = 500.0
few = settings(max_examples=20, deadline=None, derandomize=True)
films = st.builds(
    lambda ci, n_t, temperature, ratio, v_fb: replace(
        TYPICAL, ci=10**ci, n_t=n_t, temperature=temperature, t_tail=ratio * temperature, v_fb=v_fb
    ),
    st.floats(-4.5, -2),
    st.sampled_from([0, 1e22, 1e24, 5e25, 1e27]),
    st.floats(200, 400),
    st.floats(1.05, 3),
    st.floats(-1, 1),
)


def by_quadrature(tft, vgs, vds):
    """Pao and Sah's double integral, over the channel potential and the band bending, with no table."""
    kt, kt0, angle = k * tft.temperature / e, k * tft.t_tail / e, np.pi * tft.temperature / tft.t_tail

    def free(x):
        return tft.n_c * np.exp((x - tft.phi_0) / kt)

    def field(x):
        trapped = tft.n_t * angle / np.sin(angle) * np.exp((x - tft.phi_0) / kt0)
        return np.sqrt(2 * e * (kt * free(x) + kt0 * trapped) / tft.eps_s)

    def charge(v):
        xs = brentq(lambda x: x + tft.eps_s * field(x) / tft.ci - (vgs - tft.v_fb - v), -8, 3, xtol=1e-14)
        return e * quad(lambda x: free(x) / field(x), xs - 50 * kt, xs, epsabs=0, epsrel=1e-9)[0]

    return tft.w / tft.l * tft.mobility * quad(charge, 0, vds, epsabs=0, epsrel=1e-8)[0]


def gm(tft, vgs, vds, step=1e-4):
    return (tft.current(vgs + step, vds) - tft.current(vgs - step, vds)) / (2 * step)


@few
@given(films, st.floats(-2, 3), st.floats(-1.5, 1.5))
def test_a_quadrature_agrees_around_turn_on(tft, vgs, vds):
    vds = round(vds, 9)
    assert_allclose(tft.current(vgs, vds), by_quadrature(tft, vgs, vds), rtol=1e-6)


@pytest.mark.parametrize("vgs, vds", [(-4, 1), (-4, 1e-6), (0.5, 1e-6), (10, 12), (100, 1e-12), (100, 100), (20, -80)])
def test_a_quadrature_agrees_at_the_extremes(vgs, vds):
    assert_allclose(TYPICAL.current(vgs, vds), by_quadrature(TYPICAL, vgs, vds), rtol=1e-6)


@pytest.mark.parametrize("t_tail", [330, 405, 600])
def test_the_exponent_is_twice_the_ratio_of_temperatures_where_traps_dominate(t_tail):
    tft, vgs = replace(TYPICAL, n_t=1e28, t_tail=t_tail), np.array([100.0, 200.0])
    low, high = tft.current(vgs, SATURATED) / gm(tft, vgs, SATURATED)  # (VGS − Vt)/m, whatever Vt is
    assert 100 / (high - low) == pytest.approx(2 * t_tail / 300, rel=2e-3)


def test_without_traps_the_film_has_a_closed_form_and_tends_to_the_square_law():
    tft = replace(TYPICAL, n_t=0, t_tail=0)
    drop = np.geomspace(1e-15, 300, 40)  # across the insulator; all of its charge is free
    vgs = drop + tft.phi_0 + KT * np.log((tft.ci * drop) ** 2 / (2 * e * KT * tft.n_c * tft.eps_s))
    gain = tft.w / tft.l * tft.mobility * tft.ci
    assert_allclose(tft.current(vgs, SATURATED), gain * (drop**2 / 2 + 2 * KT * drop), rtol=1e-6)
    assert tft.current(300, SATURATED) == pytest.approx(gain / 2 * 300**2, rel=0.01)


@pytest.mark.parametrize("n_t, rate", [(5e25, 1 - 300 / (2 * 405)), (0, 1 / 2)])
def test_the_subthreshold_swing(n_t, rate):
    decades = np.log10(replace(TYPICAL, n_t=n_t).current([-6, -5, -1], 5))
    assert_allclose([1, 4] / np.diff(decades), np.log(10) * KT / rate, rtol=1e-6)


@few
@given(films, st.floats(-2, 100), st.sampled_from([1e-15, 1e-9, -1e-6, 1.1e-5]))
def test_the_output_slope_at_zero_is_the_saturated_gm(tft, vgs, vds):
    assert_allclose(tft.current(vgs + vds / 2, vds) / vds, gm(tft, vgs, SATURATED, step=1e-5), rtol=1e-5)


@few
@given(films, st.floats(-2, 100), st.floats(1e-3, 100), st.sampled_from([0, 1e3, 1e7]))
def test_source_and_drain_can_be_swapped(tft, vgs, vds, r_c):
    tft = replace(tft, r_c=r_c)
    assert_allclose(tft.current(vgs - vds, -vds), -tft.current(vgs, vds), rtol=1e-7)


@few
@given(films, st.floats(-2, 100), st.floats(1e-3, 100), st.floats(1, 6))
def test_each_contact_drops_its_share(tft, vgs, vds, decades):
    r_c = 10**decades
    i_d = replace(tft, r_c=r_c).current(vgs, vds)
    assert_allclose(tft.current(vgs - r_c * i_d, vds - 2 * r_c * i_d), i_d, rtol=1e-6)


def test_huge_contacts_take_all_of_the_voltage():
    assert_allclose(replace(TYPICAL, r_c=1e10).current(100, [1, -50]), np.array([1, -50]) / 2e10, rtol=1e-5)


def test_size_and_mobility_scale_the_current_and_the_flat_band_shifts_it():
    vgs = np.linspace(-2, 20, 12)
    other = replace(TYPICAL, w=3 * TYPICAL.w, l=2 * TYPICAL.l, mobility=4 * TYPICAL.mobility, v_fb=1.5)
    assert_allclose(other.current(vgs + 1.5, 5), 6 * TYPICAL.current(vgs, 5), rtol=1e-10)


@few
@given(films)
def test_the_current_and_its_slope_rise_with_the_gate_voltage(tft):
    i_d = tft.current(np.arange(-3, 100, 0.01), SATURATED)
    assert (i_d > 0).all() and (np.diff(i_d) > 0).all() and (np.diff(i_d, 2) > 0).all()


def test_a_cold_film_with_a_wide_tail_stays_finite():
    i_d = replace(TYPICAL, temperature=20, n_t=1e24).current([-100, 0, 5, 50, 100], 10)
    assert np.isfinite(i_d).all() and i_d[0] == 0 < i_d[-2] < i_d[-1]


def test_arrays_broadcast_and_a_pickled_transistor_can_be_measured():
    tft = replace(TYPICAL, r_c=1e4)
    table = tft.current([[3], [7]], [0, 0.1, 15])
    assert table.shape == (2, 3) and not table[:, 0].any() and tft.current([], 1).shape == (0,)
    device = simulate_device(pickle.loads(pickle.dumps(tft)))
    assert device.transfers[-1].i_d[-1] == pytest.approx(table[1, 2], rel=5e-3)


@pytest.mark.parametrize(
    "name, value",
    [("t_tail", 300), ("l", 0), ("ci", -1), ("n_t", -1), ("r_c", -1), ("v_fb", np.nan), ("w", "10 um"), ("n_c", None)],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(KitError, match=f"^{name} must"):
        replace(TYPICAL, **{name: value})


@pytest.mark.parametrize("vgs, vds", [(np.nan, 1), (1, np.inf), (1e4, 1), (0, -1e4)])
def test_a_voltage_beyond_the_table_is_refused(vgs, vds):
    with pytest.raises(KitError, match="must be finite, and less than"):
        TYPICAL.current(vgs, vds)
