"""The subcircuits where source and drain change places, in real ngspice."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tftkit import Transistor, extract, simulate_device, to_spice
from tftkit.circuits.circuit import circuit_model

from .circuits import ngspice

pytestmark = pytest.mark.slow


@cache
def fitted(method, sign):
    """α is far from 1, m from 2 and λ from 0: each of them can spoil the symmetry."""
    device = replace(simulate_device(Transistor(1.0, 2.4, 1e-6, lam=0.02, alpha=0.7)), width=5e-5, length=1e-5, ci=3e-4)
    device = device if sign > 0 else device.mirrored()
    return extract(device, method), device


@pytest.mark.parametrize("sign", [1, -1], ids=["n", "p"])
@pytest.mark.parametrize("overdrive", [-0.3, 0.5, 5])
def test_all_region_passes_the_gummel_symmetry_test(overdrive, sign, tmp_path):
    fit, device = fitted("all-region", sign)
    gate, step = fit["vt"] + sign * overdrive, 2**-12
    circuit = (
        f".options reltol=1e-9 abstol=1e-20 vntol=1e-12\nVg g 0 {gate}\nVx x 0 0\nVd x d 0\nEs s 0 x 0 -1\nX1 d g s tft"
    )
    vx, current = ngspice(tmp_path, to_spice(fit, device) + circuit, f"dc Vx -0.0625 0.0625 {step}", "v(x)", "i(Vd)")
    expected = sign * circuit_model(fit, device)(sign * (gate + vx), sign * 2 * vx)
    np.testing.assert_allclose(current, expected, rtol=1e-5, atol=1e-18)
    np.testing.assert_allclose(current, -current[::-1], rtol=1e-7, atol=1e-20)
    curvature = np.diff(current, 2)
    # A jump would be as large as the curvature itself, however small the step.
    assert np.abs(np.diff(curvature)).max() < 0.1 * np.abs(curvature).max()


@pytest.mark.parametrize("sign", [1, -1], ids=["n", "p"])
@pytest.mark.parametrize("method", ["all-region", "stepwise", "umem", "implicit"])
def test_the_gate_capacitances_are_continuous_and_equal_at_zero(method, sign, tmp_path):
    fit, device = fitted(method, sign)
    biases = np.linspace(-0.06, 0.06, 61)  # across the whole of the swap
    circuit, gates = to_spice(fit, device), []
    for pin, (drain, source) in {"d": (1, 0), "s": (0, 1)}.items():
        for n, vds in enumerate(biases):
            at = f"{pin}{n}"
            circuit += f"Vg{at} g{at} 0 {6 * sign}\nVd{at} d{at} 0 {vds:.3f} ac {drain}\nVs{at} s{at} 0 0 ac {source}\n"
            circuit += f"X{at} d{at} g{at} s{at} tft overlap=0\n"
            gates.append(f"imag(i(Vg{at}))")
    whole = device.width * device.length * device.ci
    cgd, cgs = ngspice(tmp_path, circuit, "ac lin 1 1k 1k", *gates).reshape(2, -1) / (2e3 * np.pi * whole)
    assert cgd[30] == pytest.approx(0.5, rel=0.01) and cgs[30] == pytest.approx(0.5, rel=0.01)
    for capacitance in (cgd, cgs):  # an abrupt swap makes the whole change in one or two steps
        assert np.abs(np.diff(capacitance)).max() < 0.1 * np.ptp(capacitance)
