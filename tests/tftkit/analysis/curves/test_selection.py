"""Curves that labs really have: which points are chosen, what is fitted to them, and what is refused.

The files in cases/ are simulated. Unless said, they have Vt = 1 V, m = 2 and K = 1 µA/V².
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from helpers import Device, KitError, Sweep
from tftkit import Instrument, Transistor, extract, read_device, select, simulate_device, voltages
from tftkit.views.plots import plot_fit

TRUTH = Transistor(1.0, 2.3, 1e-6, 0.02, 0.8, swing=0.1)


def case(name, **options):
    return read_device(Path(__file__).parents[1] / "cases" / f"{name}.csv", **options)


def assert_square_law(fit, vt=1.0):
    assert fit["vt"] == pytest.approx(vt, abs=0.04)
    assert (fit["m"], fit["k"] * 1e6) == pytest.approx((2, 1), rel=0.05)
    assert fit.verdict == "sound"


def test_a_soft_turn_on_keeps_its_window():
    fit = extract(case("soft_turn_on"))  # Vt = 5 V, on a sweep of 75 V
    assert fit["vt"] == pytest.approx(5, abs=0.05 * 75) and fit.i_min > 1e-6


@given(st.floats(0.05, 3), st.floats(-1.5, 1.7), st.sampled_from([0.1, 0.5, 2.0]))
def test_no_softness_step_or_bias_lets_the_window_run_into_the_tail(swing, log_vds, step):
    sweeps = {"vgs": voltages(-30, 40, step), "transfer_vds": [10**log_vds], "output_vgs": []}
    tft = select(simulate_device(replace(TRUTH, swing=swing), **sweeps))
    assert tft.transfer.vgs[-1] > TRUTH.vt + swing
    assert extract(tft)["vt"] == pytest.approx(TRUTH.vt, abs=0.05 * 70)


@pytest.mark.parametrize("method", ["stepwise", "global"])
@pytest.mark.parametrize("name", ["linear_only", "linear_only_fine", "false_compliance"])
def test_a_linear_curve_alone_is_fitted_by_the_linear_law(name, method):
    fit = extract(case(name), method)
    assert_square_law(fit)
    (warning,) = fit.warnings
    assert "not saturated" in warning and "linear law" in warning


@pytest.mark.parametrize("transfer_vds", [[], [0.1]])
def test_output_curves_make_up_for_a_saturated_transfer_curve(transfer_vds):
    device = simulate_device(TRUTH, transfer_vds=transfer_vds, output_vgs=[0, 3, 5, 7])
    fit = extract(device.mirrored())
    expected = {name: getattr(TRUTH, name) for name in fit.values} | {"vt": -TRUTH.vt}
    assert dict(fit.values) == pytest.approx(expected, rel=0.02)
    assert (fit.method, fit.verdict, len(fit.curves)) == ("global", "sound", len(device.sweeps))


def test_a_family_of_output_curves_alone():
    fit = extract(case("output_family_only"), "global")
    assert_square_law(fit)
    assert "spikes" not in str(fit.warnings)
    with pytest.raises(KitError, match="no transfer curve.*these do at 2"):
        extract(simulate_device(TRUTH, transfer_vds=[], output_vgs=[0, 5, 7]))


def test_a_noisy_curve_is_fitted_without_its_derivative_unless_imin_is_given():
    device = simulate_device(TRUTH, output_vgs=[], instrument=Instrument(noise=0.04))
    fit = extract(device)
    assert "no clear line" in str(fit.warnings) and abs(fit["vt"] - TRUTH.vt) < 3 * fit.errors["vt"] < 0.5
    with pytest.raises(KitError, match="raise Imin"):
        extract(device, i_min=1e-6)


def test_the_first_point_of_a_steep_curve_is_no_spike():
    assert "spikes" not in str(extract(case("turning_point")).warnings)


@pytest.mark.parametrize(("name", "reasons"), [
    ("never_off", ["never turns off", "outside the sweep"]),
    ("low_on_off", ["never turns off in this sweep: its current falls only to 200 nA"]),
    ("gate_leak_floor", ["is the gate's leakage"]),
])  # fmt: skip
def test_an_off_state_outside_the_model_is_the_first_reason_for_doubt(name, reasons):
    fit = extract(case(name))
    assert reasons[0] in fit.doubts[0] and all(reason in str(fit.doubts) for reason in reasons)


@pytest.mark.parametrize(("name", "mirrored", "cause"), [
    ("ambipolar", False, "ambipolar: its current falls to 24.3 µA at VGS = 3 V"),
    ("ambipolar", True, "ambipolar: its current falls to 24.3 µA at VGS = -3 V"),
    ("hole_device_positive_vds", False, "conducts holes: its current rises from 20 nA to 80 nA towards negative VGS"),
    ("hole_device_positive_vds", True, "conducts electrons.*towards positive VGS"),
])  # fmt: skip
def test_a_refusal_is_true_of_the_file(name, mirrored, cause):
    with pytest.raises(KitError, match=cause) as refusal:
        select(case(name).mirrored() if mirrored else case(name))
    assert "vs=" not in str(refusal.value)


def test_the_dominant_branch_of_an_ambipolar_device_is_fitted_with_a_doubt():
    vgs = voltages(-3, 7)
    both = TRUTH.current(vgs, 10) + TRUTH.current(1 - vgs, 10)
    fit = extract(Device("both", (Sweep("t", vgs, 10.0, both),)))
    assert fit["vt"] == pytest.approx(TRUTH.vt, abs=0.05) and "ambipolar" in fit.doubts[0]


def test_the_suggested_source_voltage_works():
    with pytest.raises(KitError, match="give its voltage with vs="):
        select(case("source_at_supply"))
    assert_square_law(extract(case("source_at_supply", vs=5)), vt=-1)


def test_the_plot_shows_the_points_left_out_and_a_spike_does_not_set_its_scale():
    curve = simulate_device(TRUTH, vgs=voltages(-3, 12), transfer_vds=[5], output_vgs=[]).transfers[0]
    device = Device("spiked", (replace(curve, i_d=np.where(curve.vgs == 5, 0.3, curve.i_d)),))
    fit = extract(device)
    ax = plot_fit(device, fit, Figure()).axes[0]
    (left_out,) = (line.get_xdata() for line in ax.lines if line.get_label() == "left out")
    assert set(left_out) == set(curve.vgs) - set(fit.window.vgs) >= {-3, 5, 12}
    assert curve.i_d.max() < ax.get_ylim()[1] < 2 * curve.i_d.max()
