"""Sweeps as they are measured, the warnings that they earn, and the figures of merit."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import helpers
from helpers import KitError, Sweep
from tftkit import (
    METHODS,
    Instrument,
    Transistor,
    extract,
    figures_of_merit,
    read_device,
    select,
    simulate_device,
    voltages,
)

from .layouts import TRUTH, kite_transfer, points, text

DEVICE = simulate_device(TRUTH)
BACKWARDS = slice(None, None, -1)


def changed(device, change):
    return replace(device, sweeps=tuple(change(sweep) for sweep in device.sweeps))


@settings(max_examples=25)
@given(
    st.floats(-1.5, 1.5), st.sampled_from(list(METHODS)), st.booleans(), st.booleans(), st.booleans(),
    st.sampled_from([("A", 1), ("mA", 1e3), ("nA", 1e9)]),
)  # fmt: skip
def test_polarity_direction_repeats_and_units_change_nothing(
    tmp_path_factory, vt, method, mirror, backwards, twice, unit
):
    device = simulate_device(replace(TRUTH, vt=vt, rs=2000, rd=2000))
    saved = device.mirrored() if mirror else device
    saved = changed(saved, lambda s: s.take(np.repeat(np.arange(len(s)), 1 + twice)[:: -1 if backwards else 1]))
    path = tmp_path_factory.mktemp("saved") / "a.csv"
    path.write_text(text([["Vg", "Vd", f"Id ({unit[0]})"], *([g, d, i * unit[1]] for g, d, i in points(saved.sweeps))]))
    expected, fit = extract(device, method), extract(read_device(path), method)
    assert fit.polarity == ("p" if mirror else "n")
    for name, value in {**expected.values, "vt": expected["vt"] * (-1 if mirror else 1)}.items():
        assert fit.values[name] == (None if value is None else pytest.approx(value, rel=1e-4, abs=0))
    assert fit.fit_error == pytest.approx(expected.fit_error, rel=1e-4)


@pytest.mark.parametrize("back_first", [False, True])
def test_a_dual_sweep_is_fitted_one_way_and_its_hysteresis_reported(back_first):
    back = simulate_device(replace(TRUTH, vt=TRUTH.vt + 0.3), output_vgs=[]).transfers[-1].take(BACKWARDS)
    dual = replace(DEVICE, sweeps=(back, *DEVICE.sweeps) if back_first else (*DEVICE.sweeps, back))
    fit = extract(dual)
    assert fit.values == extract(DEVICE).values
    assert "forward" in fit.warnings[0] and "hysteresis is 0.3 V" in fit.warnings[0]
    assert extract(select(dual, direction="reverse"))["vt"] == pytest.approx(TRUTH.vt + 0.3, abs=0.05)
    for recorded in (dual, changed(dual, lambda s: replace(s, i_d=-s.i_d))):
        assert figures_of_merit(recorded)["hysteresis"] == pytest.approx(0.3, abs=0.01)


def test_uneven_steps_and_jittering_voltages(tmp_path):
    random = np.random.default_rng(0)
    device = simulate_device(TRUTH, vgs=np.cumsum(random.uniform(0.05, 0.3, 60)) - 3, instrument=Instrument(2e-4))
    jittered = np.array(points(device.sweeps))
    jittered[:, :2] += random.normal(0, 2e-3, (len(jittered), 2)) * [0.05, 1]
    (tmp_path / "a.csv").write_text(text([["Vg", "Vd", "Id"], *jittered.tolist()]))
    read = read_device(tmp_path / "a.csv")
    assert [len(sweep) for sweep in read.sweeps] == [len(sweep) for sweep in device.sweeps]
    assert dict(extract(read).values) == pytest.approx(
        {n: getattr(TRUTH, n) for n in ("vt", "m", "k", "lam", "alpha")}, rel=0.04
    )


def spiked(sweep):
    return replace(sweep, i_d=np.where(np.arange(len(sweep)) % 37 == 36, 0.3, sweep.i_d))


@pytest.mark.parametrize(("change", "warning"), [
    (spiked, "spikes"),
    (lambda s: replace(s, i_d=np.minimum(s.i_d, 1e-4)), "compliance"),
    (lambda s: replace(s, i_d=np.minimum(s.i_d, 7.3e-5 if s.kind == "output" else 1)), "compliance"),
    (lambda s: replace(s, i_d=-s.i_d), "sign"),
    (lambda s: replace(s, i_g=0.4 * s.i_d), "gate leaks"),
    (lambda s: replace(s, i_d=s.i_d * (0.5 if s.kind == "output" else 1)), "disagree on the current"),
])  # fmt: skip
def test_a_fault_is_named_and_does_not_spoil_the_fit(change, warning):
    assert extract(DEVICE).warnings == ()
    fit = extract(changed(DEVICE, change))
    assert warning in " ".join(fit.warnings)
    assert (fit["vt"], fit["m"]) == pytest.approx((TRUTH.vt, TRUTH.m), abs=0.06)


def test_the_compliance_in_a_settings_sheet_is_used(tmp_path):
    (tmp_path / "a.xls").write_bytes(kite_transfer(compliance=1e-4))
    tft = select(read_device(tmp_path / "a.xls"))
    assert tft.transfer.i_d.max() < 1e-4 and "compliance" in tft.warnings[0]


def test_unsaturated_curves_and_odd_values_are_warned_of():
    linear = simulate_device(replace(TRUTH, m=5), transfer_vds=[0.1], output_vgs=[])
    warnings = " ".join(extract(linear).warnings)
    assert "not saturated" in warnings and "outside its physical range" in warnings
    fit = extract(simulate_device(TRUTH, vds=voltages(0, 1, 0.05)))
    assert fit.values["lam"] is None and "output curves are not saturated" in " ".join(fit.warnings)


def test_a_p_type_curve_with_a_positive_vds_is_not_guessed_at():
    curve = DEVICE.transfers[-1]
    with pytest.raises(KitError, match="wrong way"):
        extract(helpers.Device("p", (Sweep("t", -curve.vgs, curve.vds, curve.i_d),)))


def test_figures_of_merit_of_a_textbook_transistor():
    mobility, width, length, ci = 12e-4, 100e-6, 20e-6, 3e-4
    truth = Transistor(1, 2, mobility * ci * width / length / 2, swing=0.25, tail="spliced")
    device = simulate_device(truth, instrument=Instrument(1e-4, floor=0))
    device = changed(device, lambda s: replace(s, i_d=s.i_d + 1e-13))
    assert figures_of_merit(device).values["mu_sat"] is None
    figures = figures_of_merit(replace(device, width=width, length=length, ci=ci).mirrored())
    expected = {"swing": 0.25, "on_off": 36 * truth.k / 1e-13, "mu_sat": mobility, "mu_lin": mobility}
    assert {name: figures[name] for name in expected} == pytest.approx(expected, rel=0.02)
    assert "cm²/Vs" in repr(figures)
