"""The model with a source resistance, and the three methods that fit it."""

import json
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import helpers
from helpers.contacts import UNDETERMINED
from helpers.model import id_over_gm_with_rs
from tests.support import IGZO_DEVICES, ROOT, igzo_files
from tftkit import Instrument, Transistor, extract, load_course, simulate_device, voltages

from .part_2_population import score

TABLE_I = [(2.037e-6, -0.909, 2.624, 1004.292), (1.8752e-6, 0.959, 2.414, 2947.76)]
GATE = voltages(-3, 7)


def test_the_derivations():
    w, k, m, rs = sp.symbols("w k m rs", positive=True)  # w: the channel's own overdrive
    current = k * w**m
    u = w + rs * current
    gm = sp.diff(current, w) / sp.diff(u, w)
    assert sp.simplify(gm - k * m * w ** (m - 1) / (1 + rs * k * m * w ** (m - 1))) == 0  # Fino's eq. 9, corrected
    assert sp.simplify(current / gm - (u + (m - 1) * rs * current) / m) == 0
    h = u / (m + 1) + rs * current * (m - 1) / (2 * (m + 1))
    assert sp.simplify(sp.diff(h * current, w) - current * sp.diff(u, w)) == 0
    assert sp.simplify(rs * current + (current / k) ** (1 / m) - u) == 0


def test_the_output_slope_behind_contacts():
    i, vds, u, k, m, lam, rs, rd = sp.symbols("i vds u k m lam rs rd", positive=True)
    channel = k * (u - rs * i) ** m * (1 + lam * (vds - (rs + rd) * i))
    gm, gds = sp.diff(channel, u), sp.diff(channel, vds)
    assert sp.simplify(1 - sp.diff(channel, i) - (1 + gm * rs + gds * (rs + rd))) == 0


@pytest.mark.filterwarnings("error")
@given(st.floats(-12, 0), st.floats(0.6, 6), st.one_of(st.just(-np.inf), st.floats(-6, 12)))
def test_the_solver_inverts_the_explicit_model(log_k, m, log_rs):
    k, rs = 10**log_k, 10**log_rs
    current = k * np.geomspace(1e-6, 50, 60) ** m
    vgs = rs * current + (current / k) ** (1 / m)
    np.testing.assert_allclose(helpers.current_with_rs(vgs, k, 0, m, rs), current, rtol=1e-10)
    assert not helpers.current_with_rs([-1, 0], k, 0, m, rs).any()


def test_id_over_gm_with_rs_is_the_solvers_own():
    k, vt, m, rs = TABLE_I[1]
    low, current, high = helpers.current_with_rs([4.999, 5, 5.001], k, vt, m, rs)
    assert id_over_gm_with_rs(5, current, vt, m, rs) == pytest.approx(current * 0.002 / (high - low))


@pytest.mark.parametrize("truth", TABLE_I)
@pytest.mark.parametrize("i_min", [None, 1e-9])
def test_implicit_is_exact_without_noise(truth, i_min):
    fit = helpers.fit_implicit(GATE, helpers.current_with_rs(GATE, *truth), i_min)
    np.testing.assert_allclose(list(fit), truth, rtol=1e-6)
    assert not fit.warnings


@pytest.mark.slow
def test_implicit_on_200_noisy_devices():
    close, covered, claimed = score(lambda device: extract(device, "implicit"))
    assert close >= 0.95
    assert 0.90 <= covered <= 0.99
    assert claimed <= 0.05


def test_implicit_errors_and_correlations_agree_with_lmfit():
    import lmfit

    current = Instrument().read(helpers.current_with_rs(GATE, *TABLE_I[0]))
    fit, kept = helpers.fit_implicit(GATE, current, 1e-5), current > 1e-5
    peer = lmfit.minimize(
        lambda p: np.log(helpers.current_with_rs(GATE[kept], *p.valuesdict().values()) / current[kept]),
        lmfit.create_params(k=2e-6, vt=-1, m=2.5, rs=900),
    ).params
    for name in fit.values:
        assert abs(fit[name] - peer[name].value) < 0.05 * peer[name].stderr
        assert fit.wide_error(name) / peer[name].stderr == pytest.approx(1, abs=0.02)
    for (a, b), correlation in fit.correlations.items():
        assert correlation == pytest.approx(peer[a].correl[b], abs=0.002)


def test_two_step_has_its_known_bias_and_reports_its_bounds():
    first, second = (helpers.fit_two_step(GATE, helpers.current_with_rs(GATE, *truth), 1e-8) for truth in TABLE_I)
    assert (round(first["m"], 2), round(first["rs"])) == (2.43, 264)
    assert not any("bound" in warning for warning in first.warnings)
    assert (round(second["m"], 2), second["rs"], second.errors["rs"]) == (2.23, 10, None)
    assert any("Rs ended on its lower bound" in warning for warning in second.warnings)


def test_two_steps_bounds_are_arguments(tftkit):
    arguments = ("extract", ROOT / "data" / "simulated_w50_l10.csv", "--json", "--bound", "rs", 7000, 9000)
    assert 7000 <= json.loads(tftkit(*arguments, "--method", "two-step").out)["parameters"]["rs"]["value"] <= 9000
    assert "takes no bounds" in tftkit(*arguments, status=2).err
    with pytest.raises(helpers.KitError, match="bounds are"):
        helpers.fit_two_step(GATE, GATE, bounds={"rs": (5, 1)})


@pytest.mark.parametrize("truth", TABLE_I)
def test_the_h_function_is_exact_but_for_its_integral(truth):
    fine = voltages(-3, 7, 0.002)
    np.testing.assert_allclose(
        list(helpers.fit_h_function(fine, helpers.current_with_rs(fine, *truth), 1e-7)), truth, 1e-3
    )
    late = voltages(truth[1] + 1, 7)
    assert "below threshold" in helpers.fit_h_function(late, helpers.current_with_rs(late, *truth), 0).warnings[0]


def test_lambda_with_contacts_is_the_channels_own():
    truth = Transistor(1, 2.4, 2e-6, 0.02, 0.8, rs=8e3, rd=15e3)
    drain = voltages(0, 20)
    current = truth.current(7, drain)
    assert helpers.fit_lambda_with_rs(drain, current, 7, 1, 2.4, 8e3, 15e3, 10)["lam"] == pytest.approx(0.02)
    assert helpers.fit_lambda(drain, current, 10)["lam"] < 0.016
    device = simulate_device(replace(truth, rd=8e3, lam=0.005), instrument=Instrument(1e-4))
    assert extract(device, "implicit")["lam"] == pytest.approx(0.005, rel=0.04)


@pytest.mark.parametrize("method", ["two-step", "h-function", "implicit"])
@pytest.mark.parametrize("name", IGZO_DEVICES)
def test_no_method_passes_off_an_rs_for_the_measured_devices(name, method, tftkit):
    result = json.loads(tftkit("extract", *igzo_files(name), "--method", method, "--json").out)
    assert all(np.isfinite(result["parameters"][key]["value"]) for key in ("k", "vt", "m", "rs", "lam"))
    assert UNDETERMINED in " ".join(result["warnings"])


def test_the_course_devices_do_determine_rs():
    assert [extract(tft, "implicit").warnings for tft in load_course()] == [(), (), ()]
