"""The errors of gm and gds, against models that are wrong by a known amount, and the fits that weigh the slope."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import helpers
from tests.support import IGZO_DEVICES, igzo_files
from tests.tftkit.analysis.physical_population import physical_devices
from tftkit import all_region_current, extract, read_device, voltages
from tftkit.analysis.slopes import doubts_about_slopes, slope_errors

TRUTH = {"vt": 1.0, "m": 2.2, "k": 1e-6, "lam": 0.01, "alpha": 0.8}


def curves(last_vds=20, law=helpers.drain_current, **changes):
    biases = [(voltages(-2, 12, 0.25), 15)] + [(vgs, voltages(0, last_vds, last_vds / 40)) for vgs in (6, 8, 10)]
    model = partial(law, **{**TRUTH, **changes})
    return tuple(helpers.Sweep(str(n), *bias, model(*bias)) for n, bias in enumerate(biases))


def model_with(measured, **changes):
    values = {**TRUTH, **changes}
    return helpers.Result("given", values, curves=measured, n_type_model=partial(helpers.drain_current, **values))


def test_known_errors_come_back_for_both_polarities():
    result = model_with(curves(), lam=0.04)
    expected = {"gm_error": 1.6 / 1.15 - 1, "gds_error": 3.0, "gds_ratio": 4.0}
    assert slope_errors(result) == pytest.approx(expected, rel=1e-3)
    assert slope_errors(result.for_p_type()) == pytest.approx(slope_errors(result))


@pytest.mark.parametrize(
    ("changes", "said"), [({}, []), ({"lam": 0.002}, ["0.2 times the measured"]), ({"k": 1.5e-6}, ["gm, by 50 %"])]
)
def test_wrong_slopes_are_doubted(changes, said):
    doubts = doubts_about_slopes(model_with(curves(), **changes))
    assert len(doubts) == len(said) and all(words in doubt for words, doubt in zip(said, doubts, strict=True))


def test_flat_curves_have_no_ratio_and_noise_is_no_error():
    assert slope_errors(model_with(curves(lam=0.0), lam=0.0))["gds_ratio"] is None
    random = np.random.default_rng(0)
    noisy = tuple(replace(curve, i_d=curve.i_d * random.normal(1, 0.03, len(curve))) for curve in curves())
    assert not doubts_about_slopes(model_with(noisy))


@pytest.mark.parametrize("method", ["global", "all-region"])
def test_output_curves_that_never_saturate_still_fit(method):
    measured = curves(last_vds=3, law=all_region_current, swing=0.15, i_off=1e-12)
    result = extract(helpers.Device("short", measured), method)
    assert result.fit_error < 2e-3 and slope_errors(result)["gds_error"] is None


@pytest.mark.parametrize("method", ["global", "all-region"])
def test_the_saturated_slope_of_the_measured_igzo_devices(method):
    ratios = []
    for name in IGZO_DEVICES:
        result = extract(read_device(igzo_files(name)), method)
        if name == "A2_10_10_1":  # its two files disagree, so no one model has its slope
            assert result.verdict == "doubtful"
            continue
        curve = next(curve for curve in result.curves if curve.kind == "output" and curve.bias == 8)
        end = curve.take(curve.vds >= 14)
        ratios.append(np.polyfit(end.vds, result.current(8, end.vds), 1)[0] / np.polyfit(end.vds, end.i_d, 1)[0])
    assert 1 / 1.3 < np.median(ratios) < 1.3 and min(ratios) > 0.5 and max(ratios) < 2


def test_umem_never_gives_hidden_contacts_as_a_plain_small_r():
    for _, device in physical_devices(2, 1, contacts=True):
        result = extract(device, "umem")
        assert result.values["r"] is None or any("several times R" in warning for warning in result.warnings)
