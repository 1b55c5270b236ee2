"""The exported models in circuits, in real ngspice."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from tests.support import IGZO_DEVICES, igzo_files
from tftkit import METHODS, Transistor, extract, load_course, read_device, simulate_device, to_kit_csv, to_spice
from tftkit.circuits.circuit import circuit_model
from tftkit.simulation.models import channel_charges

from .circuits import ngspice

pytestmark = pytest.mark.slow

SUPPLY = 15.0
CASES = [(name, "all-region") for name in [*IGZO_DEVICES, "p-type"]]
CASES += [("B1_10_20_1", method) for method in METHODS if method != "all-region"] + [("p-type", "umem")]


@cache
def fitted(name, method):
    device = load_course()[1].device.mirrored() if name == "p-type" else read_device(igzo_files(name))
    return device, extract(device, method)


class Bench:
    """Voltages are given and read with n-type signs."""

    def __init__(self, folder, name, method):
        self.device, self.result = fitted(name, method)
        self.folder, self.sign = folder, 1 if self.device.polarity == "n" else -1
        self.model, self.width = circuit_model(self.result, self.device), self.device.width
        self.vt, self.vdd = self.model.keywords["vt"], self.sign * SUPPLY
        (folder / "tft.cir").write_text(to_spice(self.result, self.device))

    def run(self, circuit, *arguments, **options):
        return ngspice(self.folder, f".include tft.cir\nVdd vdd 0 {self.vdd}\n{circuit}", *arguments, **options)

    def load_for(self, vgs):
        """The resistor that holds the output at two thirds of the supply."""
        return SUPPLY / 3 / float(self.model(vgs, 2 * SUPPLY / 3))


@pytest.fixture(params=CASES, ids=" ".join)
def bench(request, tmp_path):
    return Bench(tmp_path, *request.param)


def test_currents_match_python_in_every_region_at_any_size(bench):
    s, length = bench.sign, bench.device.length
    sizes = ["", f"W={3 * bench.width}", "m=2", f"W={bench.width / 2} m=5", f"L={4 * length} W={bench.width}"]
    circuit = "Vg g 0 0\nVd d 0 0\n" + "".join(
        f"V{n} d d{n} 0\nX{n} d{n} g 0 tft {size}\n" for n, size in enumerate(sizes)
    )
    sweep = f"dc Vd {-3 * s} {15 * s} {0.75 * s} Vg {-8 * s} {20 * s} {0.7 * s}"
    vgs, vds, *currents = s * bench.run(circuit, sweep, "v(g)", "v(d)", *(f"i(V{n})" for n in range(len(sizes))))
    expected, floor = bench.model(vgs, vds), 1e-15 if bench.result.method == "all-region" else 1e-12
    for current, factor in zip(currents, (1, 3, 2, 2.5), strict=False):
        np.testing.assert_allclose(current / factor, expected, rtol=1e-3, atol=floor)
    longer = {key: bench.model.keywords[key] / 4 for key in ("k", "g0", "i_off") if key in bench.model.keywords}
    np.testing.assert_allclose(currents[-1], bench.model(vgs, vds, **longer), rtol=1e-3, atol=floor)
    assert np.all(np.diff(currents[0].reshape(-1, 25)) >= -floor)  # no negative output conductance


def test_a_mirror_doubles_and_an_inverter_inverts(bench):
    s = bench.sign
    diode = brentq(lambda v: bench.model(v, v) - 2e-6, 0, 40)
    mirror = f"Iin 0 g {s * 2e-6}\nX1 g g 0 tft\nVout out 0 0\nX2 out g 0 tft W={2 * bench.width}"
    (copied,) = -s * bench.run(mirror, f"dc Vout {s * diode} {s * (diode + 4.1)} {s}", "i(Vout)", may_step=True)
    assert copied[0] == pytest.approx(4e-6, rel=1e-3) and np.all((copied > 3.99e-6) & (copied < 6e-6))

    load = bench.load_for(bench.vt + 2)
    inverter = f"Vin in 0 0\nR1 vdd out {load}\nX1 out in 0 tft"
    vin, out = s * bench.run(inverter, f"dc Vin {-4 * s} {15 * s} {0.25 * s}", "v(in)", "v(out)")
    assert out[0] > 0.99 * SUPPLY and out[-1] < 0.1 * SUPPLY
    np.testing.assert_allclose(out, SUPPLY - load * bench.model(vin, out), atol=0.02)


def test_an_amplifier_has_pythons_gain_and_a_finite_bandwidth(bench):
    bias, out, step = bench.vt + 2, 2 * SUPPLY / 3, 1e-4
    load = bench.load_for(bias)
    gm, gds = ((bench.model(bias + dg, out + dd) - bench.model(bias, out)) / step for dg, dd in ((step, 0), (0, step)))
    circuit = f"Vin in 0 {bench.sign * bias} ac 1\nRin in g {load}\nR1 vdd out {load}\nX1 out g 0 tft"
    frequency, gain = bench.run(circuit, "ac dec 10 1 1e10", "vm(out)", with_scale=True)
    assert gain[0] == pytest.approx(gm / (1 / load + gds), rel=0.01) and gain[0] > 2
    gate = bench.width * (bench.device.length + 2e-6 * gain[0]) * bench.device.ci  # with Miller's overlap
    assert 0.2 < frequency[np.argmax(gain < gain[0] / 2**0.5)] * 2 * np.pi * load * gate < 3


def test_a_ring_of_five_oscillates(bench):
    s, load = bench.sign, bench.load_for(bench.vt + 2)
    lift = max(2 - bench.vt, 0)  # a device that is on at 0 V needs its source raised
    stages = "".join(f"R{n} vdd n{n} {load}\nX{n} n{n} n{(n - 1) % 5} low tft\n" for n in range(5))
    delay = load * bench.width * (bench.device.length + 8e-6) * bench.device.ci
    ring = f"Vlow low 0 {s * lift}\n{stages}.ic v(n0)=0"
    time, wave = bench.run(ring, f"tran {delay / 10} {24 * delay}", "v(n0)", with_scale=True)
    late = s * wave[time > time[-1] / 2]
    assert np.ptp(late) > 2 and late.min() > -0.3 * SUPPLY and late.max() < 1.3 * SUPPLY
    assert np.sum(np.diff(late > late.mean())) >= 4


def test_a_cycle_conserves_charge_and_the_gate_holds_pythons(bench):
    s, area = bench.sign, bench.width * bench.device.length * bench.device.ci
    circuit = f"Vg g 0 pwl(0 {-6 * s} 1m {12 * s} 2m {12 * s} 3m {-6 * s} 4m {-6 * s})\nX1 d g 0 tft overlap=0\n"
    circuit += f"Vd d 0 pwl(0 0 1m 0 2m {14 * s} 3m {14 * s} 4m 0)"
    time, current = bench.run(circuit, "tran 2u 4m", "i(Vg)", with_scale=True)
    charge = -s * cumulative_trapezoid(current, time, initial=0) / area
    assert abs(charge[-1]) < 2e-3 * charge.max()
    assert np.interp(1e-3, time, charge) == pytest.approx(12 - bench.vt, rel=0.01)
    if bench.result.method == "all-region":
        p = bench.model.keywords
        held = sum(channel_charges(12, 14, p["vt"], p["alpha"], p["m"] * p["swing"] / np.log(10)))
        assert np.interp(2e-3, time, charge) == pytest.approx(held, rel=0.01)


@pytest.mark.parametrize("method", ["stepwise", "umem", "implicit"])
def test_a_negative_lambda_is_refitted_and_said(method, tftkit, tmp_path):
    device = simulate_device(Transistor(1.0, 2.3, 1e-6, lam=-0.003, alpha=0.9))
    (tmp_path / "a.csv").write_text(to_kit_csv(device))
    said = tftkit("extract", tmp_path / "a.csv", "--method", method, "--spice", tmp_path / "tft.cir").err
    text, result = (tmp_path / "tft.cir").read_text(), extract(device, method)
    assert result["lam"] < 0 and ".param lam=0\n" in text and "refitted with lambda = 0" in text and "refitted" in said
    assert "W and L are multiples" in text and "DC only" in text
    assert replace(result, n_type_model=circuit_model(result, device)).fit_error < 0.01
