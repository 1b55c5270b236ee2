"""The two methods that compare channel lengths."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import helpers
from tests.support import igzo_files
from tftkit import (
    Transistor,
    fit_channel_length,
    fit_two_devices,
    read_device,
    simulate_device,
    two_device_resistance,
    voltages,
)
from tftkit.analysis.lab_figures.channel_length import SCATTER


def family(seed, contact=2500, delta_l=1e-6, scatter=0.0, vt_scatter=0.0):
    random, devices = np.random.default_rng(seed), []
    for length in (5e-6, 10e-6, 20e-6, 40e-6):
        mobility, resistance, shift = random.standard_normal(3)
        k, rs = 2e-11 / (length - delta_l) * (1 + scatter * mobility), contact * (1 + scatter * resistance)
        truth = Transistor(1 + vt_scatter * shift, 2.3, k, alpha=0.9, rs=rs, rd=rs, swing=0.15)
        device = simulate_device(truth, vgs=voltages(-2, 12), transfer_vds=[0.1], output_vgs=[], seed=random)
        devices.append(replace(device, width=50e-6, length=length))
    return devices


def test_the_two_device_formula_and_the_channel_resistance():
    r_ext, r, l1, l2, beta, u, vds = sp.symbols("r_ext r l1 l2 beta u vds", positive=True)
    assert sp.simplify((l2 * (r_ext + r * l1) - l1 * (r_ext + r * l2)) / (l2 - l1)) == r_ext
    assert sp.simplify(vds / (beta * (u - vds / 2) * vds) - 1 / beta / (u - vds / 2)) == 0  # eq. 2 divides
    assert two_device_resistance(1, [7, 9], 3, [11, 17]).tolist() == [5, 5]


@settings(max_examples=20)
@given(st.integers(0, 1000), st.floats(1500, 6000), st.floats(0.8e-6, 2e-6))
def test_shared_contacts_come_back(seed, contact, delta_l):
    fit = fit_channel_length(family(seed, contact, delta_l, vt_scatter=0.3))
    assert list(fit) == pytest.approx([2 * contact, delta_l], rel=0.05) and not fit.warnings
    _, resistance, pair = fit_two_devices(*family(seed, contact, delta_l)[:2], delta_l)
    along_vgs = [part.mean() for part in np.array_split(resistance, 8)]  # a single point keeps its readings' noise
    np.testing.assert_allclose([pair["r_ext"], *along_vgs], 2 * contact, rtol=0.05)
    assert not pair.warnings


def test_scatter_breaks_both_and_they_mostly_say_so():
    families = [family(seed, scatter=0.1, vt_scatter=0.2) for seed in range(30)]
    series = [fit for f in families if abs((fit := fit_channel_length(f))["delta_l"] / 1e-6 - 1) > 0.3]
    pairs = [fit for f in families if abs((fit := fit_two_devices(*f[:2], 1e-6)[2])["r_ext"] / 5e3 - 1) > 0.2]
    for broken in (series, pairs):
        assert len(broken) >= 10 and np.mean([SCATTER in " ".join(fit.warnings) for fit in broken]) >= 0.9


@pytest.mark.parametrize("wafer", ["A1", "B1"])
def test_neither_measured_series_gives_a_resistance(wafer):
    devices = [read_device(igzo_files(f"{wafer}_10_{size}")) for size in ("5_1", "10_2", "20_1")]
    series = fit_channel_length(devices)
    assert SCATTER in series.warnings[0] and ("impossible" in series.warnings[0] or wafer == "B1")
    assert all(SCATTER in fit_two_devices(*pair)[2].warnings[0] for pair in (devices[:2], devices[1:]))


def test_unusable_families_are_refused():
    first, second, *_ = family(0)
    assert "cannot be seen" in fit_channel_length([first, second]).warnings[0]
    for other, cause in [
        (first, "different lengths"),
        (replace(second, length=None), "channel length"),
        (replace(second, width=1e-5), "same width"),
    ]:
        with pytest.raises(helpers.KitError, match=cause):
            fit_channel_length([first, other])
