"""Contacts are told from a film whose exponent falls, on transistors computed from their physics."""

from dataclasses import replace

import pytest

from tests.tftkit.analysis.physical_population import physical_devices
from tftkit import Instrument, PhysicalTransistor, Transistor, extract, load_course, simulate_device, voltages

FILM = PhysicalTransistor(w=100e-6, l=20e-6, ci=3.45e-4, mobility=15e-4, n_t=1e25, t_tail=450)
CANNOT_TELL = "cannot tell contacts from the film"


def measured(transistor, transfer_vds=(0.1, 25), output_vgs=(20,), noise=1e-3):
    sweeps = {"vgs": voltages(-3, 20, 0.2), "vds": voltages(0, 25, 0.5), "instrument": Instrument(noise)}
    return simulate_device(transistor, transfer_vds=transfer_vds, output_vgs=output_vgs, **sweeps)


def with_drop(film, volts):
    return replace(film, r_c=volts / float(film.current(20 - volts, 25)))


@pytest.mark.parametrize("method", ["implicit", "h-function", "two-step"])
def test_a_bare_film_gets_no_sound_rs(method):
    assert all(extract(device, method).doubts for _, device in physical_devices(8, seed=5, contacts=False))


def test_the_doubt_names_the_measurement_that_is_missing():
    lone = extract(measured(FILM, [25], []), "implicit")
    assert lone["rs"] > 3 * lone.wide_error("rs")
    (doubt,) = lone.doubts
    assert CANNOT_TELL in doubt and "second channel length" in doubt and "linear region" in doubt
    (doubt,) = extract(measured(FILM).mirrored(), "implicit").doubts
    assert CANNOT_TELL in doubt and "second channel length" in doubt and "does not confirm" in doubt


def test_lambda_does_not_pass_for_contacts():
    device = measured(FILM)
    sloped = tuple(replace(curve, i_d=curve.i_d * (1 + 0.01 * curve.vds)) for curve in device.sweeps)
    for sweeps in (sloped, sloped[:2]):
        assert CANNOT_TELL in " ".join(extract(replace(device, sweeps=sweeps), "implicit").doubts)


def test_large_contacts_are_sound_and_right():
    for truth, device in physical_devices(8, seed=5, contacts=True):
        fit = extract(device, "implicit")
        assert fit.verdict == "sound" and fit["rs"] == pytest.approx(truth.r_c, rel=0.3)


def test_a_quiet_curve_with_large_contacts_keeps_a_wide_window():
    truth = with_drop(FILM, 5.5)
    fit = extract(measured(truth, [25], [], noise=1e-4), "implicit")
    assert fit.verdict == "sound" and fit["rs"] == pytest.approx(truth.r_c, rel=0.15)
    assert "may come from the film" in " ".join(fit.notes)


@pytest.mark.parametrize(
    "truth",
    [with_drop(replace(FILM, n_t=1e26, t_tail=400), 0.8), Transistor(1.0, 2.4, 1e-7, rs=7e3)],
    ids=["two contacts", "a source contact alone"],
)
def test_a_small_rs_needs_the_linear_curve(truth):
    assert CANNOT_TELL in " ".join(extract(measured(truth, [25], []), "implicit").doubts)
    assert extract(measured(truth), "implicit").verdict == "sound"


def test_the_course_devices_keep_a_sound_rs():
    assert [extract(device, "implicit").verdict for device in load_course()] == ["sound"] * 3
