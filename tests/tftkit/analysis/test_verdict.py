"""The verdict and the standard errors, on seeded populations, the course's devices and measured ones."""

from dataclasses import replace

import numpy as np
import pytest

import helpers
from helpers import Sweep
from tests.support import ROOT, TABLED_GLOBAL_ERROR, igzo_files, measured
from tftkit import METHODS, Transistor, extract, load_course, read_device, select, simulate_device, voltages

from .verdict_population import FAULTS, coverage, outcomes, real_transfer_curves

TRUTH = Transistor(1.0, 2.2, 1e-6, 0.01, 0.9, swing=0.1)


def doubts(device, method="stepwise"):
    return " ".join(extract(device, method).doubts)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["stepwise", "global"])
def test_a_sound_fit_has_the_right_vt_and_a_good_device_is_sound(method):
    rows = {fault: outcomes(fault, 25, method) for fault in FAULTS}
    fitted, sound, right = np.vstack(list(rows.values())).T
    assert fitted.mean() >= 0.98
    assert right[sound].mean() >= 0.95 > right.mean()
    assert rows["none"][:, 1].mean() >= 0.9


@pytest.mark.slow
def test_two_standard_errors_cover_the_truth():
    for parameter, share in coverage(150, output_vgs=[5, 7]).items():
        assert 0.9 <= share <= 0.99, parameter


@pytest.mark.slow
def test_measured_curves_get_a_fit_and_no_absurd_one_is_sound():
    devices = list(real_transfer_curves(measured()))
    assert len(devices) > 100
    sound = 0
    for device in devices:
        tft = select(device)
        fit, curve = extract(tft), tft.device.transfers[-1]
        if fit.verdict == "sound":
            sound += 1
            vt = tft.sign * fit["vt"]
            at_vt, further_on = np.interp([vt, (2 * vt + curve.vgs[-1]) / 3], curve.vgs, curve.i_d) / curve.i_d.max()
            assert vt > curve.vgs[0] and at_vt < 0.05 and further_on > 0.01, device.name
    assert sound > 0.4 * len(devices)


@pytest.mark.parametrize("method", ["stepwise", "global"])
@pytest.mark.parametrize("name", TABLED_GLOBAL_ERROR)
def test_a_tabled_device_is_doubtful_only_for_a_curve_that_it_misses(name, method):
    found = extract(read_device(igzo_files(name)), method).doubts
    missed = ["The model misses the transfer curve at VDS = 0.1 V"] * (name == "A1_10_5_1")
    assert [doubt.split(" by ")[0] for doubt in found] == missed


@pytest.mark.parametrize("method", ["stepwise", "global", "implicit"])
def test_the_course_devices_are_sound(method):
    assert [doubts(tft, method) for tft in load_course(ROOT / "data")] == [""] * 3


def test_a_small_curve_that_is_missed_counts_and_one_that_is_off_does_not():
    device = simulate_device(TRUTH, output_vgs=[-2, 0, 5, 7])
    fit = extract(device, "global")
    assert fit.verdict == "sound" and max(fit.curve_errors) > 0.2
    linear, *others = device.sweeps
    halved = replace(device, sweeps=(replace(linear, i_d=linear.i_d / 2), *others)).mirrored()
    assert extract(halved, "global").fit_error < 0.01
    assert "misses the transfer curve at VDS = -0.1 V" in doubts(halved, "global")
    assert "misses" not in doubts(halved, "h-function")  # it does not describe that curve


def test_the_final_vt_is_checked_against_the_window():
    device = simulate_device(TRUTH, vgs=voltages(-3, 12), transfer_vds=[5], output_vgs=[])
    tft = select(device)
    assert not doubts(tft)
    assert "taken as saturated" in doubts(replace(tft, transfer=device.transfers[0]))


def test_a_vt_outside_the_sweep_is_doubtful_even_if_right():
    device = simulate_device(TRUTH, vgs=voltages(1.5, 9), output_vgs=[]).mirrored()
    assert "V lies outside the sweep, -9 to -1.5 V" in doubts(device)


def test_any_method_gets_the_general_doubts(monkeypatch):
    def vague(chosen, i_min):
        return helpers.Result("vague", {"vt": 1.0, "k": 1e-6}, {"vt": 2.0, "k": 2e-6}, doubts=("Its own.",))

    monkeypatch.setitem(METHODS, "vague", vague)
    curve = simulate_device(TRUTH).transfers[-1]
    leaky = helpers.Device("leaky", (Sweep("t", curve.vgs, curve.vds, curve.i_d + 5e-6),))
    found = doubts(leaky, "vague")
    assert all(text in found for text in ("never turns off", "barely determined", "Its own.", "K exceeds its value"))
