"""The verdict on transistors that are computed from their physics, and so obey none of the fitted models."""

from dataclasses import replace

import pytest

from tftkit import PhysicalTransistor

from .physical_population import film_exponent, physical_devices, physical_outcomes


def test_the_true_exponent_has_its_two_limits():
    trapping = PhysicalTransistor(100e-6, 10e-6, 3.45e-4, 15e-4, 1e28, 405, r_c=1e9)
    assert film_exponent(trapping, 100) == pytest.approx(2.7, rel=0.01)
    assert film_exponent(replace(trapping, n_t=0), 100) == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("method", ["stepwise", "global", "all-region"])
def test_a_sound_fit_has_the_film_s_exponent_and_predicts_unmeasured_currents(method):
    found = physical_outcomes(physical_devices(10, 1000, contacts=False), method)
    assert found["sound"].mean() >= 0.9
    for question in ("m", "between", "beyond"):
        assert found[question][found["sound"]].all(), question


def test_large_contacts_spoil_the_exponent_but_not_the_predicted_currents():
    found = physical_outcomes(physical_devices(5, 1000, contacts=True), "global")
    assert found["between"].all() and found["beyond"].all() and not found["m"].any()
