"""The model for all regions: its derivation, known truth, and measured devices."""

import json
import re

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import helpers
from tests.support import IGZO_DEVICES, TABLED_GLOBAL_ERROR, igzo_files
from tftkit import (
    Instrument,
    Transistor,
    extract,
    fit_all_region,
    read_device,
    simulate_device,
    to_kit_csv,
    to_spice,
    voltages,
)
from tftkit.analysis.methods.all_region import IS_LOG, NAMES, current_and_slopes
from tftkit.simulation.models import all_region_current, all_region_with_contacts, channel_charges

TYPICAL = {"vt": 1.0, "m": 2.3, "k": 1e-6, "lam": 0.02, "alpha": 0.8, "swing": 0.25, "i_off": 1e-12}
PARAMETERS = st.fixed_dictionaries(
    {
        "vt": st.floats(0.2, 4) | st.floats(-2, -0.2),
        "m": st.floats(1.7, 3.2),
        "k": st.floats(-9, -4).map(lambda power: 10**power),
        "lam": st.floats(0.002, 0.05),
        "alpha": st.floats(0.4, 1.8),
        "swing": st.floats(0.08, 0.8),
        "i_off": st.floats(-14, -10).map(lambda power: 10**power),
    }
)


def measured_by(model, instrument=None, seed=0, **p):
    gate, drain, random = voltages(-10, 12, 0.2), voltages(0, 15, 0.25), np.random.default_rng(seed)
    biases = [(gate, vds) for vds in (0.1, 10)] + [(vgs, drain) for vgs in (6, 8, 10)]
    read = (lambda current: instrument.read(current, random)) if instrument else np.asarray
    return helpers.Device("made", tuple(helpers.Sweep(str(n), *b, read(model(*b, **p))) for n, b in enumerate(biases)))


def decades(result):
    """The rms error of the transfer curves, with both currents clipped at 10 pA."""
    vgs, vds, i_d = helpers.all_points([curve for curve in result.curves if curve.kind == "transfer"])
    return np.sqrt(np.mean(np.log10(np.maximum(result.current(vgs, vds), 1e-11) / np.maximum(np.abs(i_d), 1e-11)) ** 2))


@given(PARAMETERS)
def test_it_is_part_1_above_threshold_and_falls_a_decade_every_swing_below(p):
    vds, part_1 = np.array([-2, 0.3, 5, 400]), {name: p[name] for name in NAMES[:5]}
    assert all_region_current(p["vt"] + 50, vds, **p) == pytest.approx(
        helpers.drain_current(p["vt"] + 50, vds, **part_1), rel=1e-3
    )
    low, high = all_region_current(p["vt"] - p["swing"] * np.array([21, 20]), 5, **{**p, "i_off": 0})
    assert high / low == pytest.approx(10, rel=1e-3)


@given(PARAMETERS)
def test_the_fits_derivatives_are_the_models(p):
    vgs, vds = np.linspace(-6, 12, 19), np.array([-3, -0.03, 0.01, 0.04, *np.linspace(0.05, 15, 15)])
    x = np.array([np.log(p[name]) if is_log else p[name] for name, is_log in zip(NAMES, IS_LOG, strict=True)])
    current, slopes = current_and_slopes(vgs, vds, x)
    np.testing.assert_allclose(current, all_region_current(vgs, vds, **p), rtol=1e-9)
    for step, slope in zip(1e-6 * np.eye(7), slopes, strict=True):
        above, below = (current_and_slopes(vgs, vds, x + sign * step)[0] for sign in (1, -1))
        np.testing.assert_allclose((above - below) / 2e-6 / current, slope / current, atol=1e-5)


def test_the_charges_are_the_integrals_along_the_channel():
    a, b, v = sympy.symbols("a b v", positive=True)
    place = (a**2 - v**2) / (a**2 - b**2)  # where the overdrive is v, since the current is the same everywhere
    shares = [sympy.integrate(-weight * v * place.diff(v), (v, b, a)) for weight in (1 - place, place)]
    expected = [float(share.subs({a: 5, b: 2})) for share in shares]
    assert channel_charges(6, 2.4, 1.0, 0.8, 0.01) == pytest.approx(expected)
    assert channel_charges(3.6, -2.4, 1.0, 0.8, 0.01) == pytest.approx(expected[::-1])


@given(PARAMETERS, st.booleans())
def test_noise_free_curves_give_back_all_seven_parameters(p, is_p_type):
    device = measured_by(all_region_current, **p)
    result = extract(device.mirrored() if is_p_type else device, "all-region")
    assert dict(result.values) == pytest.approx({**p, "vt": -p["vt"] if is_p_type else p["vt"]}, rel=0.01, abs=0)


def test_two_standard_errors_cover_the_truth():
    truth, instrument = {**TYPICAL, "i_off": 2e-11}, Instrument(3e-3)
    fits = [fit_all_region(measured_by(all_region_current, instrument, seed, **truth).sweeps) for seed in range(150)]
    for name, value in truth.items():
        assert 0.9 <= np.mean([abs(fit[name] - value) < 2 * fit.errors[name] for fit in fits]) <= 0.995, name


def test_contacts_are_optional(tftkit, tmp_path):
    (tmp_path / "a.csv").write_text(to_kit_csv(measured_by(all_region_with_contacts, rs=3e3, rd=3e3, **TYPICAL)))
    command = ("extract", tmp_path / "a.csv", "--method", "all-region", "--json")
    assert list(json.loads(tftkit(*command).out)["parameters"]) == list(NAMES)
    found = json.loads(tftkit(*command, "--contacts").out)
    assert {name: p["value"] for name, p in found["parameters"].items()} == pytest.approx(
        {**TYPICAL, "rs": 3e3}, rel=0.01, abs=0
    )
    assert found["verdict"] == "sound"


def test_one_transfer_curve_gives_no_lambda_or_alpha():
    curve = measured_by(all_region_current, **{**TYPICAL, "lam": 0.0, "alpha": 1.0}).transfers[-1]
    result = extract(helpers.Device("one", (curve,)), "all-region")
    assert (result.values["lam"], result.values["alpha"]) == (None, None) and result["m"] == pytest.approx(
        2.3, rel=1e-3
    )


def family(gates=range(0, 21, 4), **changes):
    drain, random = voltages(0, 20, 0.5), np.random.default_rng(0)
    currents = {vgs: all_region_current(vgs, drain, **{**TYPICAL, **changes}) for vgs in gates}
    sweeps = [helpers.Sweep(str(vgs), vgs, drain, i + random.normal(0, 1e-10, len(i))) for vgs, i in currents.items()]
    return helpers.Device("family", tuple(sweeps))


@pytest.mark.parametrize("vt", [2.5, -3.0])
def test_an_output_family_gives_no_swing_and_no_ioff_below_its_noise(vt):
    result = extract(family(vt=vt, swing=0.1), "all-region")
    assert (result.values["swing"], result.values["i_off"], result.verdict) == (None, None, "doubtful")
    number, unit = re.search(r"lie below ([\d.]+) (.)A", " ".join(result.notes)).groups()
    assert float(number) * {"f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6}[unit] > 1e-10
    assert result["vt"] == pytest.approx(vt, abs=0.05) and result.fit_error < 1e-3
    assert ".subckt" in to_spice(result).lower()


@pytest.mark.parametrize("swing", [0.001, 0.045])
def test_a_swing_below_the_thermal_limit_is_never_sound(swing):
    result = extract(measured_by(all_region_current, **{**TYPICAL, "swing": swing}), "all-region")
    assert any("swing" in doubt for doubt in result.doubts)


def test_the_measured_igzo_devices():
    fits = {name: extract(read_device(igzo_files(name)), "all-region") for name in IGZO_DEVICES}
    assert max(map(decades, fits.values())) <= 0.20 and min(fit["lam"] for fit in fits.values()) >= 0
    assert np.median([decades(fits[name]) for name in TABLED_GLOBAL_ERROR]) <= 0.10
    assert np.median([fits[name].fit_error for name in TABLED_GLOBAL_ERROR]) <= 0.009
    assert fits["A2_10_10_1"].verdict == "doubtful"  # its two files disagree


def test_the_errors_are_the_scatter_although_the_model_misses_the_contacts():
    transistor = Transistor(vt=1.0, m=2.4, k=1.9e-6, lam=0.01, alpha=0.9, swing=0.2, rs=3000, rd=3000)
    fits = [fit_all_region(simulate_device(transistor, seed=seed).sweeps) for seed in range(30)]
    for name in ("vt", "m", "k", "lam", "alpha", "swing"):
        scatter = np.std([fit[name] for fit in fits], ddof=1)
        assert 0.5 < np.median([fit.errors[name] for fit in fits]) / scatter < 2, name
    assert fits[0].wide_error("vt") > 3 * fits[0].errors["vt"]
