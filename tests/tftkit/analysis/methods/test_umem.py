"""UMEM: the model, the published steps, the refinement, and Estrada's experiment."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import TABLED_GLOBAL_ERROR, igzo_files
from tftkit import (
    Instrument,
    UmemTransistor,
    extract,
    figures_of_merit,
    fit_umem,
    fit_umem_direct,
    read_device,
    select,
    simulate_device,
    to_kit_csv,
    voltages,
)

CI = 3.9 * 8.854e-12 / 300e-9
PAPER = UmemTransistor(5.6, 0.324, 35240, 1700, 0.47, 2.2, 1.76e-3, k=15 * CI * 10e-4)


def measure(transistor=PAPER, **sweeps):
    sweeps = {"vgs": voltages(0, 30, 0.25), "transfer_vds": (0.1, 30), "vds": voltages(0, 30, 0.5), **sweeps}
    device = simulate_device(transistor, output_vgs=(10, 20, 30), instrument=Instrument(0, 0, 12), **sweeps)
    return replace(device, width=600e-6, length=40e-6, ci=CI)


def test_the_code_is_the_papers_equation_1_and_its_limits_hold():
    u, vds, gamma, vaa, r, alpha, knee, lam, k = sp.symbols("u vds gamma vaa r alpha knee lam k", positive=True)
    g = k / vaa**gamma * u ** (1 + gamma)
    current = g / (1 + r * g) * vds * (1 + lam * vds) / (1 + (vds / (alpha * u)) ** knee) ** (1 / knee)
    numbers = {sp.Symbol(name, positive=True): value for name, value in asdict(PAPER).items()}
    for drain in (0.1, 5, 30):
        assert PAPER.current(20, drain) == pytest.approx(
            float(current.subs({**numbers, u: 14.4, vds: drain})), rel=1e-12, abs=0
        )
    assert sp.simplify(current.subs({r: 0, lam: 0, vds: alpha * u}) * 2 ** (1 / knee) / (g * alpha * u)) == 1
    assert sp.simplify(sp.integrate(g, u) / g - u / (2 + gamma)) == 0
    assert sp.simplify((g * alpha * u / (k * u**2 / 2)).subs(u, 1) - 2 * alpha / vaa**gamma) == 0  # eq. 15


def test_the_papers_parameters_come_back(tftkit, tmp_path):
    (tmp_path / "a.csv").write_text(to_kit_csv(measure()))
    printed = json.loads(tftkit("extract", tmp_path / "a.csv", "--method", "umem", "--json").out)
    assert list(printed["parameters"]) == ["vt", "gamma", "vaa", "r", "alpha", "knee", "lam"]
    for name, entry in printed["parameters"].items():
        assert entry["value"] == pytest.approx(getattr(PAPER, name), rel=1e-3)
    assert "0.32 cm²/Vs" in printed["notes"][0] and not printed["warnings"]


def test_the_direct_steps_absorb_the_resistance():
    direct = fit_umem_direct(measure().mirrored())
    np.testing.assert_allclose(list(direct)[:6], [-5.63, 0.317, 42400, 114, 0.466, 2.38], rtol=0.07)


@settings(max_examples=20)
@given(
    st.floats(1, 8), st.floats(0.15, 0.9), st.floats(1e3, 3e5), st.floats(0.3, 0.9), st.floats(1.6, 4), st.booleans()
)
def test_other_devices_come_back_with_or_without_a_linear_curve(vt, gamma, r, alpha, knee, linear):
    truth = replace(PAPER, vt=vt, gamma=gamma, vaa=300, r=r, alpha=alpha, knee=knee)
    fit = extract(measure(truth, transfer_vds=(0.1, 30) if linear else (30,)), "umem")
    assert dict(fit.values) == pytest.approx({name: getattr(truth, name) for name in fit.values}, rel=0.03)


def test_vaa_is_doubted_or_withheld_where_it_means_nothing():
    assert "too near 0" in extract(measure(replace(PAPER, gamma=0.01)), "umem").warnings[0]
    fit = extract(replace(measure(), ci=None), "umem")
    assert fit.values["vaa"] is None and "ci=" in fit.warnings[0] and fit.fit_error < 1e-6


@pytest.mark.parametrize("name", TABLED_GLOBAL_ERROR)
def test_measured_devices(name):
    fit = extract(read_device(igzo_files(name)), "umem")
    assert fit.fit_error <= 0.025
    said = " ".join(fit.warnings)
    assert ("V_AA" in said) == (fit.wide_error("vaa") > fit["vaa"])
    assert ("too near 0" in said) == (abs(fit["gamma"]) < 0.1)
    assert "at 1 V of overdrive" in fit.notes[0]


def test_estradas_table_2():
    ci = 7 * 8.854e-12 / 410e-9
    truth = UmemTransistor(4.04, 0.309, 140, 59.4e3, 0.5, 2.18, 2.79e-3, k=50 / 12 * ci * 1e-4)
    device = simulate_device(truth, vgs=voltages(0, 15), output_vgs=(9, 12, 15))
    tft = select(replace(device, width=50e-6, length=12e-6, ci=ci))
    fits = [fit_umem(tft, mu0=1e-4, fixed_r=r) for r in (59.4e3, 0, -60e3)]
    assert [fit["r"] for fit in fits] == pytest.approx([59.4e3, 0, -60e3]) and max(f.fit_error for f in fits) < 1e-3
    published = {
        "vt": (4.04, 4.06, 4.07),
        "vaa": (140, 183, 245),
        "gamma": (0.309, 0.288, 0.269),
        "knee": (2.18, 2.15, 2.11),
    }
    for name, values in published.items():
        ours = [fit[name] for fit in fits]
        assert (np.sign(np.diff(ours)) == np.sign(np.diff(values))).all() and ours == pytest.approx(values, rel=0.12)


def test_a_hard_threshold_is_suspect_only_in_a_measurement():
    assert not figures_of_merit(measure()).warnings
    assert "below 60 mV/decade" in figures_of_merit(replace(measure(), simulated=False)).warnings[0]
