"""A stated error is the scatter of repeated measurements, and misfit is reported apart from it."""

import json

import numpy as np
import pytest

import helpers
from helpers.uncertainty import noise_of
from tests.helpers.scatter import DEVICES, METHODS, VDS_MIN, ratios, repeats
from tftkit import Instrument, Transistor, extract, simulate_device, voltages

CURVES = {name: repeats(DEVICES[name], 16) for name in ("tail", "contacts")}


def bare_line(transfer, output, i_min):
    return helpers.fit_vt_m(transfer.vgs, transfer.i_d, i_min)


@pytest.mark.parametrize("device", CURVES)
@pytest.mark.parametrize("method", METHODS)
def test_errors_match_the_scatter_across_the_slider(method, device):
    curves = CURVES[device]
    for i_min in (2e-8, 5e-6, 2e-5):
        found = ratios(METHODS[method], curves, i_min)
        assert found["m"] and all(0.5 < ratio < 2 for ratio in found.values() if ratio), (i_min, found)


@pytest.mark.parametrize("device", CURVES)
def test_the_line_counts_the_jump_of_a_reading_that_sits_on_i_min(device):
    reading = float(DEVICES[device].current(1.0, 15.0))
    assert all(0.5 < ratio < 2 for ratio in ratios(bare_line, CURVES[device], reading).values())


def test_no_error_is_given_in_the_noise_floor_or_for_the_last_few_points():
    transfer, _ = CURVES["contacts"][0]
    for i_min in (1e-12, transfer.i_d[-6]):
        assert dict(bare_line(transfer, None, i_min).errors) == {"vt": None, "m": None}


def test_single_steps_with_wrong_earlier_values_state_their_scatter():
    steps = [
        lambda t, o, i_min: helpers.fit_k(t.vgs, t.i_d, 15.0, 0.8, 2.0, 0.01, i_min),
        lambda t, o, i_min: helpers.fit_lambda(o.vds, o.i_d, VDS_MIN / 3),
        lambda t, o, i_min: helpers.fit_alpha(o.vds, o.i_d, 7.0, 0.8, 2.0, 3e-6, 0.01),
    ]
    for step in steps:
        (ratio,) = ratios(step, CURVES["contacts"], 1e-9).values()
        assert 0.5 < ratio < 2


@pytest.mark.parametrize("noise", [2e-4, 1e-2])
def test_the_noise_is_found_with_uneven_steps_and_a_spike(noise):
    vgs = np.cumsum(np.random.default_rng(0).uniform(0.02, 0.08, 200)) - 3
    i_d = Instrument(noise, floor=1e-10).read(DEVICES["contacts"].current(vgs, 15.0))
    i_d[-30] *= 2
    found, variance = noise_of(vgs, i_d)
    assert found == pytest.approx(noise, rel=0.3)
    assert np.sqrt(variance[0]) == pytest.approx(1e-10, rel=0.3)


def test_a_low_i_min_is_precise_but_wrong():
    low = bare_line(*CURVES["tail"][0], 1e-9)
    assert abs(low["vt"] - DEVICES["tail"].vt) > 10 * low.errors["vt"]
    assert low.misfit > 20 * low.noise and low.wide_error("vt") > 4 * low.errors["vt"]


def test_the_right_model_leaves_only_noise_and_says_so():
    fit = extract(simulate_device(Transistor(1.0, 2.3, 1e-6, lam=0.01), vgs=voltages(-3, 7, 0.05)))
    assert fit.misfit < fit.noise == pytest.approx(1e-3, rel=0.3)
    assert "misfit" in repr(fit) and json.loads(json.dumps(fit.as_dict()))["noise"] == fit.noise
