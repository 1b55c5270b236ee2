"""The networks, on held-out curves."""

import numpy as np
import pytest
from sklearn.metrics import r2_score

import helpers
from helpers.methods.neural_network import KP_AND_VT, KP_VT_AND_RC, Experiment, area_error, fit_level_1, train_network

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
