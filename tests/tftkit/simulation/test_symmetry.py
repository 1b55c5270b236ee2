"""The all-region current and the channel's charges pass smoothly through VDS = 0."""

import numpy as np
import pytest

from tftkit.simulation.models import SWAP_WIDTH, all_region_current, channel_charges

MODEL = {"vt": 1.0, "m": 2.4, "k": 1e-6, "lam": 0.03, "swing": 0.2, "i_off": 1e-12}
ALPHAS = [0.4, 1.0, 1.8]


def largest_step(function, order, points):
    """The largest change of a derivative between neighbouring points, over its own size."""
    vx, step = np.linspace(-0.06, 0.06, points, retstep=True)
    derivative = np.diff(function(vx), order) / step**order
    return np.abs(np.diff(derivative)).max() / np.abs(derivative).max()


def is_continuous(function, order):
    """The steps of a continuous derivative shrink with the grid, here about fourfold. A jump stays."""
    return largest_step(function, order, 801) < 0.5 * largest_step(function, order, 201)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("gate", [0.5, 1.2, 6.0])
def test_the_gummel_symmetry_test_passes(alpha, gate):
    def current(vx):
        return all_region_current(gate + vx, 2 * vx, alpha=alpha, **MODEL)

    vx = np.linspace(0, 0.2, 41)
    np.testing.assert_allclose(current(-vx), -current(vx), rtol=1e-9)
    assert is_continuous(current, 1) and is_continuous(current, 2)
    assert np.all(np.diff(all_region_current(gate, np.linspace(-0.2, 0.2, 401), alpha=alpha, **MODEL)) > 0)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("softness", [0.05, 0.3])
def test_the_capacitances_are_continuous_and_the_gates_is_positive(alpha, softness):
    for end in (0, 1):
        assert is_continuous(lambda vds, end=end: channel_charges(5.0, vds, 1.0, alpha, softness)[end], 1)
    vgs, vds = np.meshgrid(np.linspace(-2, 8, 101), [-5, -0.03, 0, 0.01, 0.04, 5])
    source, drain = channel_charges(vgs, vds, 1.0, alpha, softness)
    assert np.all(np.diff(source + drain) >= 0)
    np.testing.assert_allclose(channel_charges(vgs - vds, -vds, 1.0, alpha, softness), (drain, source), rtol=1e-9)


@pytest.mark.parametrize("alpha", ALPHAS)
def test_beyond_the_swap_the_current_is_the_equation_of_the_lesson(alpha):
    vgs, vds = np.meshgrid(np.linspace(-1, 8, 19), [SWAP_WIDTH, 0.1, 10])
    s = 2.4 * 0.2 / np.log(10)
    a, b = s * np.logaddexp(0, (vgs - 1) / s), s * np.logaddexp(0, (vgs - 1 - vds / alpha) / s)
    expected = 1e-6 * a**0.4 * (a**2 - b**2) * (1 + 0.03 * vds) + 1e-12 * np.tanh(vds / 0.05)
    np.testing.assert_allclose(all_region_current(vgs, vds, alpha=alpha, **MODEL), expected, rtol=1e-10)
