"""The exported subcircuits and the level 1 curves, against real ngspice."""

import json
from dataclasses import replace

import numpy as np
import pytest

import helpers
from tests.support import ROOT
from tftkit import METHODS, extract, level_1_curves, load_course, to_kit_csv, to_spice
from tftkit.circuits.circuit import circuit_model

from .circuits import ngspice

ABSTOL = 1e-12  # A: what ngspice itself takes for zero
DEVICE = load_course()[1].device


def bias_grid(folder, sign):
    circuit = ".include tft.cir\nVg g 0 0\nVd d 0 0\nX1 d g 0 tft"
    sweep = f"dc Vd {-3 * sign} {15 * sign} {0.25 * sign} Vg {-2 * sign} {9 * sign} {0.5 * sign}"
    vgs, vds, supplied = ngspice(folder, circuit, sweep, "v(g)", "v(d)", "i(vd)")
    assert len(vgs) == 73 * 23
    return vgs, vds, -supplied


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1], ids=["n", "p"])
@pytest.mark.parametrize("method", METHODS)
def test_ngspice_matches_python_and_an_inverter_converges(method, sign, tftkit, tmp_path):
    device = DEVICE if sign > 0 else DEVICE.mirrored()
    (tmp_path / "a.csv").write_text(to_kit_csv(device))
    tftkit("extract", tmp_path / "a.csv", "--method", method, "--spice", tmp_path / "tft.cir")
    result = extract(device, method)
    vgs, vds, current = bias_grid(tmp_path, sign)
    expected = sign * circuit_model(result, device)(sign * vgs, sign * vds)
    np.testing.assert_allclose(current, expected, rtol=1e-3, atol=ABSTOL)
    same = np.isclose(sign * vds, 10) if "rs" in result.values else vds == vds  # Part 2 fits one saturated curve
    np.testing.assert_allclose(current[same], result.current(vgs, vds)[same], rtol=1e-3, atol=ABSTOL)

    for load in ("R1 supply out 200k", "X2 supply supply out tft"):
        circuit = f".include tft.cir\nVdd supply 0 {10 * sign}\nVin in 0 0\n{load}\nX1 out in 0 tft"
        (out,) = sign * ngspice(tmp_path, circuit, f"dc Vin 0 {10 * sign} {0.1 * sign}", "v(out)")
        assert len(out) == 101 and out[0] > 8 and out[-1] < 3.5 and np.all(np.diff(out) < 0.02)


def test_the_part_2_circuit_follows_the_output_curves_too():
    result = extract(DEVICE, "implicit")
    assert replace(result, curves=DEVICE.sweeps, n_type_model=circuit_model(result, DEVICE)).fit_error < 0.002


def test_a_transfer_curve_alone_says_what_is_assumed(tftkit, tmp_path):
    (tmp_path / "a.csv").write_text(to_kit_csv(replace(DEVICE, sweeps=(DEVICE.transfers[-1],))))
    printed = json.loads(tftkit("extract", tmp_path / "a.csv", "--json", "--spice", tmp_path / "tft.cir").out)
    assert "assumed: lam = 0, alpha = 1" in (tmp_path / "tft.cir").read_text()
    vgs, vds, current = bias_grid(tmp_path, 1)
    k, vt, m = (printed["parameters"][name]["value"] for name in ("k", "vt", "m"))
    np.testing.assert_allclose(
        current[vds == 10], helpers.saturation_current(vgs[vds == 10], k, vt, m), rtol=1e-3, atol=ABSTOL
    )


def test_a_name_stays_in_its_comment_and_a_measurement_is_not_overwritten(tftkit):
    result = extract(DEVICE)
    assert "\n.control" not in to_spice(result, replace(DEVICE, name="a\n.control\nshell x"))
    with pytest.raises(helpers.KitError, match="cannot name"):
        to_spice(result, name="a b")
    path = ROOT / "data" / "absent.csv"
    assert "one of the measurement files" in tftkit("extract", path, "--spice", path, status=2).err


@pytest.mark.parametrize(("vds", "rc"), [(6, 0), (0.1, 0), (6, 6e3), (0.1, 64e3)])
def test_our_level_1_is_ngspices(vds, rc, tmp_path):
    model = f".model one nmos level=1 kp=2u vto=2.3 rs={rc / 2} rd={rc / 2} is=0"
    circuit = f"{model}\n.options reltol=1e-7 gmin=1e-18\nVg g 0 0\nVd d 0 {vds}\nM1 d g 0 0 one w=80u l=10u"
    vgs, supplied = ngspice(tmp_path, circuit, "dc Vg -6 6 0.2", "v(g)", "i(vd)")
    np.testing.assert_allclose(-supplied, level_1_curves(vgs, vds, 8, 2e-6, 2.3, rc), rtol=1e-5, atol=1e-13)


@pytest.mark.slow
def test_all_region_circuits_without_resistors_converge_with_no_gmin_stepping(tmp_path):
    """Newton's method has the least to hold on to here. It runs away if the current depends on non-linear nodes."""
    stack = "X1 vdd in a tft\nX2 a 0 b tft\nX3 b in 0 tft"
    chain = "\n".join(f"XL{n} vdd vdd o{n} tft\nXD{n} o{n} o{n - 1} 0 tft W=800u" for n in range(1, 7))
    subcircuit = to_spice(extract(DEVICE, "all-region"), DEVICE)
    for circuit, gate, node in ((stack, "in", "a"), (chain, "o0", "o6")):
        netlist = f"{subcircuit}Vdd vdd 0 15\nVin {gate} 0 0\n{circuit}"
        (out,) = ngspice(tmp_path, netlist, "dc Vin 0 15 0.5", f"v({node})", also_refuse=["gmin step"])
        assert 13 < out[-1] < 15
