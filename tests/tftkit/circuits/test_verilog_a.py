"""The Verilog-A module, compiled by VerilogAE against the Python model, and run by VACASK against ngspice."""

import shutil
from functools import partial
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from tests.support import require
from tftkit import extract, load_course, to_kit_csv, to_spice, to_verilog_a
from tftkit.circuits.circuit import circuit_model
from tftkit.simulation.models import channel_charges

from .circuits import ngspice
from .vacask import vacask

pytestmark = pytest.mark.slow

DEVICE = load_course()[1].device
VGS, VDS = (grid.ravel() for grid in np.meshgrid(np.linspace(-4, 9, 27), np.linspace(-3, 15, 25)))


@pytest.mark.parametrize(("method", "sign"), [
    ("all-region", 1), ("all-region", -1), ("stepwise", -1), ("umem", 1), ("implicit", 1), ("implicit", -1),
])  # fmt: skip
def test_it_compiles_and_matches_python(method, sign, tftkit, tmp_path, monkeypatch):
    require(find_spec("verilogae"), "verilogae")
    require(shutil.which("ld"), "a linker")
    import verilogae

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    device = load_course()[1].device
    device = device if sign > 0 else device.mirrored()
    (tmp_path / "a.csv").write_text(to_kit_csv(device))
    tftkit("extract", tmp_path / "a.csv", "--method", method, "--verilog-a", tmp_path / "tft.va")
    module, model = verilogae.load(str(tmp_path / "tft.va")), circuit_model(extract(device, method), device)
    expected, p = model(VGS, VDS), model.keywords
    gate, drain = VGS - p.get("rs", 0) * expected, VDS - (p.get("rs", 0) + p.get("rd", 0)) * expected
    branches = {"br_gs": gate, "br_gsi": gate, "br_ds": VDS, "br_disi": drain}

    def evaluate(name, **changes):
        function = module.functions[name]
        given = {key: module.modelcard[key].default for key in function.parameters} | changes
        return sign * function.eval(
            temperature=300.0, voltages={b: sign * branches[b] for b in function.voltages}, **given
        )

    close = partial(np.testing.assert_allclose, rtol=1e-6, atol=1e-18)
    close(evaluate("ids"), expected)
    close(evaluate("ids", W=3 * device.width), 3 * expected)
    softness = p["m"] * p["swing"] / np.log(10) if "swing" in p else 0.05
    charges = channel_charges(gate, drain, p["vt"], p["alpha"] * (2 if method == "umem" else 1), softness)
    for name, charge in zip(("qgs", "qgd"), charges, strict=True):
        close(evaluate(name) / (device.width * device.length * device.ci), charge, atol=1e-12)


@pytest.mark.parametrize("method", ["all-region", "stepwise", "umem", "implicit"])
def test_vacask_matches_ngspice_in_dc_and_in_a_transient(method, tmp_path):
    """An n-type and a p-type module share the netlist: each on a grid of biases, and both as an inverter."""
    subcircuits, modules = "", ""
    for name, device in (("ntft", DEVICE), ("ptft", DEVICE.mirrored())):
        fit = extract(device, method)
        (tmp_path / f"{name}.va").write_text(to_verilog_a(fit, device, name))
        subcircuits += to_spice(fit, device, name)
        modules += f'load "{name}.va"\nmodel {name} {name}\n'
    width, length = 3 * DEVICE.width, 2 * DEVICE.length
    sized = f"w={width} l={length} overlap=1e-6"
    frequency = 0.02 * float(fit.n_type_model(10, 10)) / 10 / (DEVICE.width * DEVICE.length * DEVICE.ci)

    both = f"""
vg (g 0) vsource dc=0
vd (d 0) vsource dc=0
vn (d dn) vsource dc=0
vp (d dp) vsource dc=0
xn (dn g 0) ntft {sized}
xp (dp g 0) ptft $mfactor=2
vdd (vdd 0) vsource dc=10
vin (in 0) vsource type="sine" sinedc=5 ampl=6 freq={frequency}
xdown (out in 0) ntft
xup (out in vdd) ptft {sized}
"""
    analyses = f"""
sweep gate instance="vg" parameter="dc" from=-9 to=9 step=1.5
sweep drain instance="vd" parameter="dc" from=-12 to=12 step=1.5
analysis grid op
analysis wave tran stop={1 / frequency} step={1e-4 / frequency} maxstep={1e-3 / frequency}
"""
    theirs = vacask(tmp_path, modules + both, analyses)

    grid = f"Vg g 0 0\nVd d 0 0\nVn d dn 0\nVp d dp 0\nXn dn g 0 ntft {sized}\nXp dp g 0 ptft m=2"
    currents = ngspice(tmp_path, subcircuits + grid, "dc Vd -12 12 1.5 Vg -9 9 1.5", "i(Vn)", "i(Vp)")
    for source, current in zip(("vn", "vp"), currents, strict=True):
        assert np.abs(current).max() > 1e-6
        np.testing.assert_allclose(theirs["grid"][f"{source}:flow(br)"], current, rtol=1e-3, atol=1e-12)

    inverter = f"Vdd vdd 0 10\nVin in 0 sin(5 6 {frequency})\nXdown out in 0 ntft\nXup out in vdd ptft {sized}"
    analysis = f"tran {1e-3 / frequency} {1 / frequency}"
    time, out, gate = ngspice(tmp_path, subcircuits + inverter, analysis, "v(out)", "i(Vin)", with_scale=True)
    wave = theirs["wave"]
    assert np.ptp(out) > 9
    np.testing.assert_allclose(np.interp(time, wave["time"], wave["out"]), out, atol=0.02)
    charge = cumulative_trapezoid(gate, time, initial=0)
    their_charge = cumulative_trapezoid(wave["vin:flow(br)"], wave["time"], initial=0)
    np.testing.assert_allclose(np.interp(time, wave["time"], their_charge), charge, atol=2e-3 * np.ptp(charge))
