"""The figures that labs report, against known truth. The files in cases/ are simulated."""

import json
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

from helpers import Device, Sweep
from tests.support import igzo_files
from tftkit import Instrument, Transistor, figures_of_merit, read_device, select, simulate_device, voltages
from tftkit.views.plots import plot_mobility, plot_thresholds

CASES = Path(__file__).parents[1] / "cases"
GEOMETRY = {"width": 1e-3, "length": 50e-6, "ci": 11.5e-5}
MOBILITY = 1e-4
K = MOBILITY * 11.5e-5 * 20 / 2
TEXTBOOK = Transistor(10, 2, K, swing=1.0)


def measure(transistor=TEXTBOOK, step=0.5, transfer_vds=(5, 60), output_vgs=(), **options):
    sweeps = {"vgs": voltages(-10, 60, step), "vds": voltages(0, 60, 1)}
    device = simulate_device(transistor, transfer_vds=transfer_vds, output_vgs=output_vgs, **sweeps, **options)
    return replace(device, **GEOMETRY)


def said(figures, symbol):
    return dict(figures.rows())[symbol]


@pytest.mark.parametrize("step", [2, 0.5, 0.035])
@pytest.mark.parametrize("seed", range(4))
def test_a_textbook_transistor_at_5_and_60_volts(step, seed):
    figures = figures_of_merit(measure(step=step, seed=seed))
    for name in ("mu_sat", "mu_lin", "mu_eff"):
        assert figures[name] == pytest.approx(MOBILITY, rel=0.05)
    for name in ("vt_sat", "vt_lin", "vt_bend"):
        assert figures[name] == pytest.approx(10, abs=1.2)
    assert figures["reliability_sat"] == pytest.approx((50 / 60) ** 2, rel=0.05)
    assert figures["reliability_lin"] == pytest.approx(47.5 / 60, rel=0.05)
    assert not figures.warnings


@pytest.mark.parametrize("per_square", [1e-9, 1e-8])
def test_the_constant_current_is_met_at_its_vt(per_square):
    vt = figures_of_merit(measure(), per_square)["vt_current"]
    assert TEXTBOOK.current(vt, 5) == pytest.approx(20 * per_square, rel=0.02)


def test_a_power_laws_two_mobilities_differ_by_one_plus_gamma():
    figures = figures_of_merit(measure(Transistor(10, 2.5, K), transfer_vds=[0.1], instrument=Instrument(1e-5)))
    overdrive = figures["mu_lin_vgs"] - 10
    assert figures["mu_lin"] == pytest.approx(1.5 * MOBILITY * overdrive**0.5, rel=0.005)
    assert figures["mu_eff"] == pytest.approx(MOBILITY * (figures["mu_eff_vgs"] - 10) ** 0.5, rel=0.005)
    assert figures["vt_lin"] == pytest.approx(10 + overdrive / 3, abs=0.1)


def test_a_p_type_device_has_the_mirrored_figures():
    device = measure()
    n, p = figures_of_merit(device), figures_of_merit(device.mirrored())
    for name, value in n.values.items():
        assert p.values[name] == (-value if name.startswith("vt") or name.endswith("vgs") else value)
    assert "VDS = -5 V" in said(p, "linear mobility") and "field-effect" in said(p, "linear mobility")


def test_only_a_linear_curve():
    figures = figures_of_merit(measure(transfer_vds=[5]))
    assert figures["mu_lin"] == pytest.approx(MOBILITY, rel=0.03)
    assert figures.values["mu_sat"] is None and "saturated" in said(figures, "saturation mobility")


def test_only_output_curves():
    figures = figures_of_merit(measure(transfer_vds=[], output_vgs=range(0, 61, 10)).mirrored())
    assert [figures["mu_sat"], figures["mu_lin"]] == pytest.approx([MOBILITY] * 2, rel=0.03)
    assert [figures["vt_sat"], figures["vt_lin"]] == pytest.approx([-10, -10], abs=0.6)
    assert "across the output curves" in said(figures, "saturation mobility")


@pytest.mark.parametrize("sweeps", [{}, {"transfer_vds": [60]}, {"transfer_vds": [], "output_vgs": [40, 60]}])
def test_each_missing_figure_has_its_reason(sweeps):
    missing = [text for _, text in figures_of_merit(replace(measure(**sweeps), ci=None)).rows() if "determined" in text]
    assert len(missing) >= 4 and all(text.startswith("not determined: ") and len(text) > 30 for text in missing)


def test_noise_gives_no_vt_by_the_second_derivative_far_from_the_bend():
    devices = (measure(instrument=Instrument(0.03), seed=seed) for seed in range(20))
    found = [vt for device in devices if (vt := figures_of_merit(device).values["vt_bend"]) is not None]
    assert len(found) >= 15 and np.abs(np.array(found) - 10).max() < 2


def test_noise_is_no_kink_and_hardly_lifts_the_peak():
    noisy = [figures_of_merit(measure(instrument=Instrument(0.01), seed=seed)) for seed in range(20)]
    assert not any(figures.warnings for figures in noisy)
    assert np.median([figures["mu_sat"] for figures in noisy]) == pytest.approx(MOBILITY, rel=0.05)


def test_a_kink(tftkit):
    arguments = ("extract", CASES / "kinked.csv", "--w-um", 1000, "--l-um", 50, "--ci-nf-cm2", 11.5)
    result = json.loads(tftkit(*arguments, "--json").out)
    figures = result["figures"]
    assert figures["mu_sat_vgs"] == pytest.approx(16, abs=1)
    ideal = (373.635e-6**0.5 - 10.1214e-12**0.5) ** 2 / 60**2 / (K / MOBILITY)
    assert figures["reliability_sat"] == pytest.approx(ideal / figures["mu_sat"])
    assert any("kink" in note and " 1 cm²/Vs" in note for note in result["notes"])
    assert " ".join(tftkit(*arguments).out.split()).count("as a kink") == 1


def test_a_low_on_off_ratio():
    assert figures_of_merit(read_device(CASES / "low_on_off.csv"))["on_off"] == pytest.approx(25.5)


def test_an_off_current_that_crosses_zero_gives_a_bound():
    device = read_device(CASES / "off_current_crosses_zero.csv")
    figures = figures_of_merit(device)
    assert 36e-6 / 19e-12 <= figures["on_off"] <= 36e-6 / 12e-12
    assert "lower bound" in said(figures, "on/off ratio")
    (curve,) = device.sweeps
    magnitudes = replace(device, sweeps=(replace(curve, i_d=np.abs(curve.i_d)),))
    assert figures_of_merit(magnitudes)["off_current"] > 5e-12


def test_the_measured_off_current_that_crosses_zero():
    assert figures_of_merit(read_device(igzo_files("A1_10_5_2")))["off_current"] == pytest.approx(12e-12, 0.05)


@pytest.mark.parametrize("step", [2, 0.035])
def test_a_level_off_current_is_no_bound(step):
    gate = voltages(-10, 60, step)
    current = Instrument(0.02, floor=0).read(TEXTBOOK.current(gate, 60) + 1e-9)
    figures = figures_of_merit(Device("leaky", (Sweep("transfer", gate, 60, current),)))
    assert figures["off_current"] == pytest.approx(1e-9, rel=0.03)
    assert "bound" not in said(figures, "on/off ratio")


def test_the_figures_unpack_to_the_first_five():
    figures = figures_of_merit(replace(select(measure()), hysteresis=0.5))
    assert list(figures) == [figures[name] for name in ("swing", "on_off", "mu_sat", "mu_lin", "hysteresis")]


def test_the_plots_show_the_tables_numbers():
    device = measure().mirrored()
    figures = figures_of_merit(device)
    plot_mobility(device)
    rings = [line.get_xydata()[0] for line in plt.gca().lines if len(line.get_xdata()) == 1]
    np.testing.assert_allclose(rings, [[figures[f"{n}_vgs"], figures[n] * 1e4] for n in ("mu_sat", "mu_lin")])
    plot_thresholds(device)
    drawn = [line.get_xdata()[0] for line in plt.gcf().axes[1].lines[2:]]
    assert drawn == [figures[name] for name in ("vt_lin", "vt_current", "vt_bend")]
    plt.close("all")
