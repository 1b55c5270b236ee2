"""What the methods for Rs may claim, and Rs corrected for λ."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import helpers
from helpers.contacts import UNDETERMINED
from tests.support import ROOT
from tftkit import Instrument, Transistor, extract, load_course, simulate_device, voltages

METHODS = ["implicit", "h-function", "two-step"]
CONTACTED = Transistor(-0.9, 2.6, 2e-6, lam=0.012, alpha=0.8, rs=1000, rd=1000)


def test_a_falling_mobility_passes_for_rs_so_only_the_methods_for_rs_say_so():
    (curve,) = simulate_device(Transistor(1.0, 2.0, 2e-6), transfer_vds=[10], output_vgs=[]).sweeps
    falling = replace(curve, i_d=curve.i_d / (1 + 0.01 * np.maximum(curve.vgs - 1, 0)))
    assert UNDETERMINED in " ".join(extract(helpers.Device("plain", (curve,)), "implicit").doubts)
    fit = extract(helpers.Device("falling", (falling,)), "implicit")
    # To first order, 1/(1 + θu) and a drop of Rs K u² lower the current alike if Rs = θ/(2K).
    assert fit["rs"] == pytest.approx(0.01 / (2 * 2e-6), rel=0.2)

    file = Path(__file__).parents[1] / "cases" / "falling_mobility.csv"
    assert "cannot tell contacts from the film" in " ".join(extract(file, "implicit").doubts)  # it drops only 4 %
    for method in (*METHODS, "stepwise", "global"):
        assert ("cannot tell Rs from a mobility that falls" in str(extract(file, method))) == (method in METHODS)


def claims_rs(device):
    try:
        return UNDETERMINED not in " ".join(extract(device, "implicit").doubts)
    except helpers.KitError as refusal:
        assert "the transfer curve is not saturated" in str(refusal)
        return False


@pytest.mark.parametrize("vds", [1, 2, 3])
@pytest.mark.parametrize(("m", "swing"), [(2, 0.2), (2.4, 0.15)])
def test_no_rs_is_claimed_from_the_tail(vds, m, swing):
    truth = Transistor(1, m, 2e-6, 0.01, 0.8, swing=swing)
    devices = (simulate_device(truth, transfer_vds=[vds], output_vgs=[], seed=seed) for seed in range(40))
    assert sum(map(claims_rs, devices)) <= 1


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize(("lam", "rd"), [(0.012, None), (0.012, 3000), (0.05, None)])
def test_the_corrected_rs_is_the_true_one(method, lam, rd):
    truth = replace(CONTACTED, lam=lam, rd=rd or 1000)
    device = simulate_device(truth, vgs=voltages(-3, 7, 0.01), instrument=Instrument(1e-6, digits=8))
    fit = extract(device.mirrored(), method, rd=rd)
    assert fit["rs"] > 1100
    assert fit["rs_corrected"] == pytest.approx(1000, rel=0.005)


def test_two_errors_of_the_corrected_rs_cover_the_truth():
    truth = replace(CONTACTED, swing=0.2)
    devices = (simulate_device(truth, transfer_vds=[10], output_vgs=[7], seed=seed) for seed in range(100))
    fits = [extract(device, "implicit") for device in devices]
    assert 0.90 <= np.mean([abs(fit["rs_corrected"] - 1000) < 2 * fit.errors["rs_corrected"] for fit in fits]) <= 0.99


def test_the_course_device_reports_both_and_unpacks_to_one_model(tftkit):
    arguments = ("extract", ROOT / "data" / "simulated_w50_l5.csv", "--method", "implicit")
    corrected = json.loads(tftkit(*arguments, "--json").out)["parameters"]["rs_corrected"]
    assert abs(corrected["value"] - 1004) < 2 * corrected["stderr"] < 70
    assert "Rs corrected for λ" in tftkit(*arguments).out
    fit = extract(load_course()[0], "implicit")
    assert list(fit) == [fit[name] for name in ("k", "vt", "m", "rs", "lam")]
    assert fit["rs"] == pytest.approx(1159, abs=1) and fit.verdict == "sound"
