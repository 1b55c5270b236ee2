"""The networks, on held-out curves."""

import numpy as np
import pytest
import sympy as sp
from sklearn.metrics import r2_score

import helpers
from tftkit.analysis.methods.neural_network import (
    KP_AND_VT,
    KP_VT_AND_RC,
    Experiment,
    area_error,
    fit_level_1,
    fit_root_line,
    train_network,
)

CONTACTS = Experiment(KP_VT_AND_RC)


def scores(network, noise=0.0):
    curves, true = network.experiment.sample(500, seed=77, noise=noise)
    return r2_score(true, network.predict(curves), multioutput="raw_values")


@pytest.fixture(scope="module")
def network():
    return train_network(CONTACTS)


@pytest.mark.parametrize("vds", [6.0, 0.1])
def test_kp_and_vt_in_both_regimes(vds):
    assert scores(train_network(Experiment(KP_AND_VT, vds))).min() >= 0.99


def test_rc_beats_the_paper_but_only_training_with_noise_survives_noise(network):
    kp, vt, rc = scores(network)
    assert min(kp, vt) >= 0.99 and rc > 0.875
    assert scores(network, 0.01)[2] < 0.6 < scores(train_network(CONTACTS, noise=0.01), 0.01)[2]


def test_training_is_seeded(network):
    np.testing.assert_array_equal(scores(train_network(CONTACTS)), scores(network))


def test_it_warns_outside_its_training_range_only(network):
    assert not network.extract(CONTACTS.curves([2e-6, 2.5, 3e3])).warnings
    for outside in ([9e-6, 2.5, 3e3], [2e-6, 0.2, 3e3], [2e-6, 4.5, 3e3], [2e-6, 2.5, 60e3], [1e-8, 2.5, 0]):
        assert "training range" in network.extract(CONTACTS.curves(outside)).warnings[0], outside
    with pytest.raises(helpers.KitError, match="61 finite currents"):
        network.extract(np.ones(10))


def test_least_squares_is_exact_without_noise():
    np.testing.assert_allclose(
        list(fit_level_1(CONTACTS, CONTACTS.curves([3e-6, 1.8, 500]))), [3e-6, 1.8, 500], rtol=1e-4
    )


def test_the_area_error_of_two_triangles():
    assert area_error([0, 2], [0, 3], [0, 4]) == 25


def test_the_shape_sets_the_size_and_two_neurons_cannot_carry_three_parameters(network):
    narrow = train_network(CONTACTS, count=500, neurons=(2,))
    assert narrow.size == (8 + 1) * 2 + (2 + 1) * 3  # from eight components
    assert network.size == (8 + 1) * 32 + (32 + 1) * 32 + (32 + 1) * 3
    assert scores(narrow).min() < 0.5


def test_the_root_line_is_exact_on_level_1():
    experiment = Experiment(KP_AND_VT, w_over_l=2.5)
    for curve, true in zip(*experiment.sample(20, seed=3), strict=True):
        np.testing.assert_allclose(list(fit_root_line(experiment, curve)), true, rtol=1e-9)
    with pytest.raises(helpers.KitError, match="too few points"):
        fit_root_line(experiment, np.zeros(len(experiment.vgs)))


def test_the_root_line_puts_a_steeper_law_s_threshold_between_those_of_its_tangents():
    u, m = sp.symbols("u m", positive=True)
    root = u ** (m / 2)
    foot = sp.lambdify((u, m), u - root / root.diff(u))  # where the tangent at u meets the axis
    experiment = Experiment(KP_AND_VT)
    shift = fit_root_line(experiment, helpers.saturation_current(experiment.vgs, 1e-7, 1.0, 2.4))["vt"] - 1.0
    assert foot(5 * 0.1 ** (1 / 2.4), 2.4) < shift < foot(5, 2.4)
