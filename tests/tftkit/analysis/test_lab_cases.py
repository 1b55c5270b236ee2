"""Kinds of measurement that labs really make. The files in cases/ and all other curves here are simulated."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from helpers import Device, KitError, Result, Sweep, drain_current
from tftkit import METHODS, Instrument, Transistor, extract, figures_of_merit, select, simulate_device, voltages

from .curves.test_selection import case
from .physical_population import physical_devices

TRUTH = Transistor(1.0, 2.0, 1e-6, swing=0.1)
both_types = pytest.mark.parametrize("sign", [1, -1])


def typed(device, sign):
    return device if sign == 1 else device.mirrored()


def one_curve(vgs, vds, i_d, noise=0.002):
    return Device("one", (Sweep("t", vgs, vds, Instrument(noise=noise).read(i_d, np.random.default_rng(1))),))


@both_types
def test_hysteresis_is_read_at_a_current_that_both_directions_reach(sign):
    device = typed(case("hysteresis_never_off"), sign)
    assert figures_of_merit(device)["hysteresis"] == pytest.approx(3, abs=0.05)
    assert "hysteresis is 3 V" in str(extract(device).warnings)
    assert "foot of the curve" not in str(extract(device).doubts)


@both_types
@pytest.mark.parametrize("method", ["stepwise", "global"])
def test_a_shifted_straight_line_gives_an_extrapolated_vt(sign, method):
    tft = select(typed(case("shifted_linear_W3800-L15", ci=5e-4), sign))
    fit, figures = extract(tft, method), figures_of_merit(tft)
    assert (fit["vt"], figures["vt_lin"]) == pytest.approx((-24 * sign,) * 2, abs=0.15)
    assert figures["mu_lin"] == pytest.approx(2.5e-4, rel=0.01)
    assert "extrapolated" in str(fit.doubts) and "extrapolated" in figures.methods["vt_lin"]


@pytest.mark.parametrize(("vt", "vds", "figure"), [(-70, 0.1, "vt_lin"), (-35, 10, "vt_lin"), (-50, 80, "vt_sat")])
def test_a_shifted_device_is_fitted_on_either_side_of_its_knee(vt, vds, figure):
    vgs = voltages(-10, 10, 0.25)
    device = one_curve(vgs, vds, replace(TRUTH, vt=vt).current(vgs, vds))
    assert (extract(device)["vt"], figures_of_merit(device)[figure]) == pytest.approx((vt, vt), rel=0.02)


@both_types
@pytest.mark.parametrize("kind", ["resistor", "drifting resistor", "short to the gate", "shunted transistor"])
def test_what_has_no_threshold_is_still_refused(sign, kind):
    vgs = voltages(5, 12, 0.1)
    currents = {
        "resistor": np.full(len(vgs), 1e-4),
        "drifting resistor": 1e-4 * (1 + 0.02 * vgs),
        "short to the gate": (vgs - 1) / 1e4,
        "shunted transistor": 1e-5 + replace(TRUTH, vt=8).current(vgs, 1),
    }
    with pytest.raises(KitError, match="never turns"):
        select(typed(one_curve(vgs, 1.0, currents[kind]), sign))


@both_types
@pytest.mark.parametrize("with_a_saturated_transfer", [False, True])
def test_a_dense_output_family_holds_a_linear_transfer_curve(sign, with_a_saturated_transfer):
    device = case("dense_output_family")
    if with_a_saturated_transfer:
        device = replace(device, sweeps=(*device.sweeps, simulate_device(TRUTH).transfers[-1]))
    figures = figures_of_merit(select(typed(device, sign)))
    assert (figures["vt_lin"], figures["vt_sat"]) == pytest.approx((sign, sign), abs=0.06)
    assert f"VDS = {0.1 * sign} V, across the output curves" in figures.methods["vt_lin"]


@both_types
def test_the_source_voltage_is_worked_out_from_the_file(sign):
    with pytest.raises(KitError, match=f"vs={1.2 * sign}$"):
        select(typed(case("pmos_source_high"), sign))
    assert extract(case("pmos_source_high", vs=1.2))["vt"] == pytest.approx(-0.5, abs=0.03)


@pytest.mark.parametrize("first_vds", [0.0, 0.1])
def test_output_curves_show_the_source_voltage_too(first_vds):
    sweeps = {"transfer_vds": [], "vds": voltages(first_vds, 3.3, 0.1), "output_vgs": [0, 1.8, 2.3, 2.8, 3.3]}
    device = simulate_device(TRUTH, **sweeps).mirrored()
    lifted = tuple(replace(s, vgs=s.vgs + 3.3, vds=s.vds + 3.3) for s in device.sweeps)
    with pytest.raises(KitError, match=r"p-type.*vs=3.3$"):
        select(replace(device, sweeps=lifted))


@pytest.mark.parametrize("conductance", [0.0, 1e-4])
def test_no_source_voltage_is_suggested_for_an_open_circuit_or_an_offset_resistor(conductance):
    vgs, random = voltages(0, 1.2, 0.03), np.random.default_rng(0)
    currents = {vd: conductance * (vd - 1.2) + random.normal(0, 1e-11, len(vgs)) for vd in (0.0, 0.4, 0.8, 1.2)}
    with pytest.raises(KitError) as refusal:
        select(Device("dead", tuple(Sweep("t", vgs, vd, i_d) for vd, i_d in currents.items())))
    assert "seems to be" not in str(refusal.value)


def organic(vt, m, vds, falls_by):
    """A p-type device, swept from +80 to −80 V, whose mobility levels off or falls beyond the saturated part."""
    vgs = voltages(-80, 80, 1)
    beyond = np.maximum(vgs + vt - vds, 0) / abs(80 + vt - vds)
    i_d = drain_current(vgs, vds, -vt, m, 1e-10, 0.0, 1.0) / (1 + falls_by * beyond)
    return one_curve(vgs, vds, i_d + 1e-11).mirrored()


@pytest.mark.parametrize("method", ["stepwise", "global", "implicit"])
def test_a_model_of_a_small_part_of_the_on_state_is_doubtful(method):
    assert "only a small part of the on-state" in str(extract(organic(5, 2.2, 20, falls_by=1), method).doubts)


def test_a_small_part_is_only_a_warning_if_the_model_holds_beyond_it():
    fit = extract(organic(10, 2.2, 20, falls_by=0))
    assert fit.verdict == "sound" and f"stops at VGS = {fit.window.vgs[-1]:g} V" in str(fit.warnings)


def test_a_vt_far_from_the_extrapolated_one_is_doubtful():
    assert "from the Vt by extrapolation" in str(extract(organic(55, 3.6, 70, falls_by=0)).doubts)


def test_a_far_vt_is_only_a_warning_if_the_whole_curve_bears_the_fit_out():
    fit = extract(organic(55, 3.0, 150, falls_by=0))
    assert fit.verdict == "sound" and "from the Vt by extrapolation" in str(fit.warnings)


def test_an_absurd_k_is_doubted(monkeypatch):
    monkeypatch.setitem(METHODS, "astray", lambda chosen, i_min: Result("astray", {"vt": 1, "k": 1e-24}, {"k": 1e-25}))
    fit = extract(simulate_device(TRUTH), "astray")
    assert fit.verdict == "doubtful" and "do not determine K" in fit.doubts[0]


def test_another_output_curve_is_a_warning_only_if_one_was_asked_for():
    device = simulate_device(TRUTH, output_vgs=[4, 6])
    bare, asked = extract(device), extract(select(device))
    assert "6 V curve is used" in str(bare.notes) and not bare.warnings
    assert "6 V curve is used" in str(asked.warnings)


def test_each_missing_figure_has_its_reason_by_name():
    figures = pickle.loads(pickle.dumps(figures_of_merit(simulate_device(TRUTH))))
    missing = {name for name in figures.values if name not in figures and not name.endswith("_vgs")}
    assert set(figures.reasons) == missing and "swept both ways" in figures.reasons["hysteresis"]
    assert "vt_sat" in figures.methods and not missing & set(figures.methods)


def test_an_off_current_read_off_an_output_family_is_no_tighter_than_the_noise():
    figures = figures_of_merit(case("output_only"))
    assert 1e-10 <= figures["off_current"] < 4e-10  # the readings' noise is 100 pA


def test_all_region_does_not_call_the_films_own_bend_a_contact():
    fits = [extract(device, "all-region", contacts=True) for _, device in physical_devices(4, 1, contacts=False)]
    assert not [fit for fit in fits if fit.verdict == "sound" and fit["rs"] > 2 * fit.errors["rs"]]
