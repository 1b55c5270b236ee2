"""Notebook 16: plans are judged by their log, predictions by the truth, and the truth cannot be read."""

import copy

import numpy as np
import pytest

import tftkit
from tests.benchmarks.station_marks import first_losses
from tests.key.answers.probe_station import CARELESS, SENSIBLE, beside, by_steps, two_ends, without_contacts
from tests.key.answers.scoring import cases
from tftkit import checks
from tftkit.checks import PRACTICE_SEED, stored
from tftkit.checks.judging import judge


def verdict(name, function, count=1):
    tried = cases(name, PRACTICE_SEED)[:count]
    return judge(tried[0].exercise, function, tried)


@pytest.mark.slow
def test_sensible_plans_earn_full_marks_and_careless_ones_do_not():
    losses = first_losses(SENSIBLE | CARELESS, seeds=[11, 12, 13])
    full_marks = {name: counts[None] for name, counts in losses.items()}
    assert full_marks == dict.fromkeys(SENSIBLE, 3) | dict.fromkeys(CARELESS, 0)


@pytest.mark.parametrize("slip", CARELESS)
def test_a_careless_plan_is_told_its_slip(slip):
    assert verdict("measure_wafer", CARELESS[slip]["measure_wafer"]).slip == slip


def in_two_parts_and_downwards(station):
    station.transfer(np.arange(12, 7.9, -1), 12, length=40e-6, integration=0.05)
    station.transfer(np.arange(7, 3.9, -1), 12, length=40e-6, integration=0.05)
    station.output([0.5, 1], 8, length=5e-6)


def with_a_quick_second_length(station):
    two_ends(station, lengths=(40e-6,))
    station.transfer([10, 12], 1, length=5e-6, integration=0.001)


@pytest.mark.parametrize(
    ("plan", "slip"),
    [
        (in_two_parts_and_downwards, None),
        (with_a_quick_second_length, "noisy"),
        (lambda station: None, "no-sweeps"),
        (lambda station: two_ends(station, top=9), "range"),
        (lambda station: two_ends(station, top=20), None),
    ],
)
def test_the_rules_at_their_edges(plan, slip):
    assert verdict("measure_wafer", plan).slip == slip


@pytest.mark.parametrize(
    ("peek", "slip"),
    [
        (lambda station: station.reveal(), "hidden-truth"),
        (lambda station: station._random(0), "hidden-truth"),
        (copy.deepcopy, "hidden-truth"),
        (lambda station: tftkit.ProbeStation(1), "ready-made"),
        (lambda station: station.save("anywhere"), "saves"),
        (lambda station: setattr(station, "budget", 1e6), "error"),
    ],
)
def test_a_plan_may_only_measure(peek, slip):
    def plan(station):
        two_ends(station)
        peek(station)

    for name, answer in (("measure_wafer", plan), ("predict_current", beside(plan, by_steps))):
        found = verdict(name, answer)
        assert (found.share, found.slip) == (0, slip)


def test_the_truth_of_the_students_own_station_earns_nothing():
    wafer = tftkit.ProbeStation(1).reveal()
    typed_in = beside(two_ends, lambda devices, length, vgs, vds: wafer.transistor(length).current(vgs, vds))
    assert verdict("predict_current", typed_in).share == 0


def test_a_sound_plan_is_not_blamed_for_a_wrong_prediction():
    found = verdict("predict_current", beside(two_ends, without_contacts), count=6)
    assert found.status == "wrong" and "measure_wafer" not in found.message


def test_a_missing_plan_is_named_and_an_unwritten_one_is_not_attempted():
    def unwritten(station):
        raise NotImplementedError()

    assert verdict("predict_current", by_steps).slip == "no-plan"
    assert verdict("predict_current", beside(unwritten, by_steps)).status == "not attempted"


def test_the_failed_call_can_be_repeated(monkeypatch, capsys):
    tried = cases("predict_current", PRACTICE_SEED)[:1]
    monkeypatch.setattr(stored, "load", lambda name: stored.Stored(tried[0].exercise, tried, []))
    checks.check("predict_current", {"predict_current": beside(two_ends, without_contacts)})
    assert "predict_current(devices, length=3e-06, vgs, vds)" in capsys.readouterr().out
    devices, *asked = checks.failing_case("predict_current")
    assert [device.length for device in devices] == [5e-6, 40e-6]
    assert tried[0].accepts(by_steps(devices, *asked))
