"""The stepwise and global methods, on known truth and on measured devices."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import helpers
from helpers import KitError
from tests.support import IGZO_DEVICES, TABLED_GLOBAL_ERROR, igzo_files
from tftkit import Instrument, Transistor, extract, read_device, simulate_device, voltages

TYPICAL = Transistor(0.8, 2.4, 2e-6, 0.02, 0.8, swing=0.15)


def simulate(transistor=TYPICAL, seed=0, **sweeps):
    sweeps = {"vgs": voltages(-5, 10), "vds": voltages(0, 20), "transfer_vds": (0.1, 12), **sweeps}
    return simulate_device(transistor, instrument=Instrument(noise=5e-4), seed=seed, **sweeps)


@pytest.mark.parametrize("method", ["stepwise", "global"])
@settings(max_examples=60)
@given(
    st.floats(-3, 4), st.floats(1.7, 3.2), st.floats(-9, -4), st.floats(0.002, 0.06), st.floats(0.35, 1.7),
    st.floats(0, 0.2), st.integers(0, 1000),
)  # fmt: skip
def test_known_parameters_come_back(method, vt, m, log_k, lam, alpha, swing, seed):
    truth = Transistor(vt, m, 10**log_k, lam, alpha, swing=round(swing, 2))
    fit = extract(simulate(truth, seed), method)
    assert fit["vt"] == pytest.approx(vt, abs=0.05)
    assert fit["m"] == pytest.approx(m, abs=0.03)
    assert fit["k"] / truth.k == pytest.approx(1, abs=0.07)
    assert fit["lam"] == pytest.approx(lam, rel=0.10)
    assert fit["alpha"] == pytest.approx(alpha, abs=0.04)


def test_stepwise_errors_match_the_scatter_of_repeated_measurements():
    fits = [extract(simulate(seed=seed, output_vgs=[7])) for seed in range(80)]
    for name in fits[0].values:
        claimed = np.mean([fit.errors[name] for fit in fits])
        assert 0.7 < np.std([fit[name] for fit in fits]) / claimed < 1.4, name


def test_global_fit_agrees_with_lmfit():
    import lmfit

    from tftkit.analysis.slopes import saturated_slopes

    device = simulate()
    fit = extract(device, "global")
    vgs, vds, i_d = helpers.device.all_points(device.sweeps)
    start = lmfit.create_params(vt=1, m=2.2, k=2, lam=0.01, alpha=1)
    slopes = saturated_slopes(vgs, vds, i_d, 1.0)

    def residuals(p):
        current = helpers.drain_current(vgs, vds, **p.valuesdict()) / 1e6
        return np.append((current - i_d) / i_d.max() / np.sqrt(len(i_d)), slopes.residuals(current))

    peer = lmfit.minimize(residuals, start, "least_squares", gtol=1e-14)
    # lmfit's own errors take the noise to be even. These are HC1's, from its Jacobian and residuals.
    bread = np.linalg.inv(peer.jac.T @ peer.jac) @ peer.jac.T
    scatter = np.append(peer.residual[: len(i_d)], slopes.scatter(peer.residual[len(i_d) :]))
    errors = np.sqrt(bread**2 @ scatter**2 * peer.ndata / peer.nfree)
    for (name, scale), error in zip({"vt": 1, "m": 1, "k": 1e6, "lam": 1, "alpha": 1}.items(), errors, strict=True):
        assert fit[name] * scale == pytest.approx(peer.params[name].value, rel=1e-4)
        assert fit.wide_error(name) * scale == pytest.approx(error, rel=0.02)


def test_an_early_spike_does_not_start_the_window():
    curve = simulate().transfers[-1]
    spiked = curve.i_d.copy()
    spiked[5] = 1e-4
    assert tuple(helpers.fit_vt_m(curve.vgs, spiked, 1e-5)) == tuple(helpers.fit_vt_m(curve.vgs, curve.i_d, 1e-5))


def test_drift_between_the_two_measurements_does_not_bend_alpha():
    device = simulate()
    drifted = [helpers.Sweep(s.label, s.vgs, s.vds, 0.85 * s.i_d) for s in device.outputs]
    fit = extract(helpers.Device("drifted", (*device.transfers, *drifted)))
    assert fit["alpha"] == pytest.approx(TYPICAL.alpha, abs=0.01)


@pytest.mark.parametrize("method", ["stepwise", "global"])
def test_a_transfer_curve_alone_gives_no_lambda_or_alpha(method):
    fit = extract(simulate(output_vgs=()), method)
    assert fit.values["lam"] is None and fit.values["alpha"] is None
    assert fit["k"] / TYPICAL.k == pytest.approx(1 + 12 * TYPICAL.lam, rel=0.03)
    with pytest.raises(KitError, match="do not determine λ"):
        fit["lam"]


@pytest.mark.parametrize("name", TABLED_GLOBAL_ERROR)
def test_measured_devices_meet_their_targets(name, tftkit):
    files = igzo_files(name)
    stepwise = json.loads(tftkit("extract", *files, "--json").out)
    together = json.loads(tftkit("extract", *files, "--json", "--method", "global").out)
    assert stepwise["fit_error"] <= 0.06
    # The table's fits ignore the slope in saturation. Getting that right may take the error up to about 1 %.
    assert together["fit_error"] <= max(1.25 * TABLED_GLOBAL_ERROR[name], 0.011)

    # The reported error is that of the reported parameters, over every raw value.
    values = {key: entry["value"] for key, entry in stepwise["parameters"].items()}
    vgs, vds, i_d = helpers.device.all_points(read_device(files).sweeps)
    assert len(i_d) == 61 * 4 + 41 * 6
    error = np.sqrt(np.mean((helpers.drain_current(vgs, vds, **values) - i_d) ** 2)) / i_d.max()
    assert stepwise["fit_error"] == pytest.approx(error)


@pytest.mark.parametrize("name", IGZO_DEVICES)
def test_only_the_inconsistent_measured_devices_are_called_so(name):
    warnings = " ".join(extract(read_device(igzo_files(name))).warnings)
    assert ("disagree on the geometry" in warnings) == (name == "A1_10_5_2")
    assert ("disagree on the current" in warnings) == (name == "A2_10_10_1")


def test_extract_prints_units_errors_and_its_choices_and_plots(tftkit, tmp_path):
    printed = tftkit("extract", *igzo_files("B1_10_20_1"), "--verbose", "--plot", tmp_path / "fit.png").out
    assert printed.count("±") == 5
    assert all(text in " ".join(printed.split()) for text in ("A/V^m", "1/V", "Imin", "the 8 V curve is used"))
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
