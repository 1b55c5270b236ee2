"""The twin of notebook 07 leaves only noise when `fit_vt_m` follows the course's advice."""

from dataclasses import replace

import numpy as np
import pytest

import helpers
import tftkit

NOISE = 0.1  # per cent of each reading


def as_advised(vgs, i_d, i_min):
    """Use `np.gradient`, and leave out the last point, whose one-sided gm is much noisier than the others."""
    ratio = i_d / np.gradient(i_d, vgs)
    kept = i_d > i_min
    kept[-1] = False
    slope, intercept = np.polyfit(vgs[kept], ratio[kept], 1)
    return -intercept / slope, 1 / slope


def with_the_last_point(vgs, i_d, i_min):
    _, gm = helpers.transconductance(vgs, i_d)
    kept = i_d > i_min
    slope, intercept = np.polyfit(vgs[kept], i_d[kept] / gm[kept], 1)
    return -intercept / slope, 1 / slope


def rms_left(tft, fit_vt_m):
    """The rms of the residuals of twenty twins, in per cent of each reading."""
    ideal = replace(tftkit.Transistor(**tftkit.extract(tft, "stepwise").values), lam=0.0)
    left = []
    for seed in range(20):
        curve = tftkit.simulate_twin(tft, ideal, seed).transfer
        vt, m = fit_vt_m(curve.vgs, curve.i_d, tft.i_min)
        (k,) = helpers.fit_k(curve.vgs, curve.i_d, curve.bias, vt, m, 0.0, tft.i_min)
        on = curve.take(curve.i_d > tft.i_min)
        left.append(100 * (on.i_d / helpers.saturation_current(on.vgs, k, vt, m) - 1))
    return np.sqrt(np.mean(np.concatenate(left) ** 2))


@pytest.mark.filterwarnings("ignore:.*encountered in divide")  # gm may be zero in the noise floor
@pytest.mark.parametrize("index", range(3))
def test_the_advice_leaves_only_noise_and_the_last_point_spoils_it(index):
    tft = tftkit.load_course()[index]
    assert rms_left(tft, helpers.fit_vt_m) < 1.3 * NOISE
    assert rms_left(tft, as_advised) < 1.3 * NOISE
    assert rms_left(tft, with_the_last_point) > 2 * NOISE
