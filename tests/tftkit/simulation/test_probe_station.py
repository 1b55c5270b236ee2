"""The probe station against its formulas, on seeded wafers and sweeps."""

import copy
import json
import runpy

import numpy as np
import pytest

import tftkit
from helpers import KitError
from tests.support import run
from tests.tftkit.project.test_own_project import student_folder
from tftkit import ProbeStation
from tftkit.project import EarlierWork
from tftkit.project.script import write_script

from .station_plans import outcome

SEEDS = range(6)
GATE = np.linspace(0, 20, 41)


def stretched(drive, seconds):
    return drive * (1 - np.exp(-np.sqrt(seconds / (4e8 * np.exp(-drive / 3)))))


@pytest.mark.parametrize("seed", SEEDS)
def test_each_sweep_costs_its_setup_and_its_points(seed):
    random, station, left = np.random.default_rng(seed), ProbeStation(seed), 600
    for measure in (station.transfer, station.output, station.transfer):
        points, integration = random.integers(1, 60), random.uniform(0.001, 2)
        measure(random.uniform(0, 30, points), 10, random.choice(station.lengths), integration)
        left -= 5 + points * (0.5 + integration)
        assert station.seconds_left == pytest.approx(left)
        assert station.log[-1].seconds == station.cost(points, integration)


def test_the_budget_can_be_spent_to_the_last_second():
    station = ProbeStation(0)
    for _ in range(3):
        station.transfer(np.linspace(0, 5, 325), 5, integration=0.1)
    assert station.seconds_left == 0


@pytest.mark.parametrize("integration", [0.001, 0.03, 0.6])
def test_the_noise_and_the_floor_fall_with_the_root_of_the_integration_time(integration):
    on, off = ProbeStation(1), ProbeStation(2)
    curve = on.transfer(np.full(500, 5.0), 10, 5e-6, integration)
    wafer = on.reveal()
    shifts = stretched(5 - wafer.turn_on, (0.5 + integration) * np.arange(1, 501))
    relative = curve.i_d / wafer.transistor(5e-6).current(5 - shifts, 10) - 1
    absolute = off.transfer(np.full(500, -10.0), 10, 5e-6, integration).i_d
    for scatter, at_one_second in ((relative, 0.002), (absolute, 20e-12)):
        scaled = scatter * np.sqrt(integration) / at_one_second
        assert scaled.std() == pytest.approx(1, abs=0.1)
        assert abs(scaled.mean()) < 0.15


@pytest.mark.parametrize("seed", SEEDS)
def test_only_a_short_transistor_at_high_bias_reaches_the_compliance(seed):
    station = ProbeStation(seed)
    short, long = (station.transfer(np.arange(31), 30, length) for length in (5e-6, 40e-6))
    assert short.limit == 100e-6
    assert np.all(short.i_d[-3:] == short.limit)
    assert short.i_d[:21].max() < short.limit
    assert long.i_d.max() < short.limit / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_a_held_gate_shifts_one_transistor_by_the_stretched_exponential(seed):
    station, vgs = ProbeStation(seed), np.random.default_rng(seed).uniform(15, 30)
    curve = station.output(np.full(80, 20.0), vgs, 40e-6, integration=5)
    wafer = station.reveal()
    shifts = stretched(vgs - wafer.turn_on, 5.5 * np.arange(1, 81))
    assert wafer.drift == pytest.approx({5e-6: 0, 10e-6: 0, 20e-6: 0, 40e-6: shifts[-1]})
    assert curve.i_d == pytest.approx(wafer.transistor(40e-6).current(vgs - shifts, 20), rel=0.004)

    later = station.transfer([-10, 0, 10], 20, 40e-6, integration=5)
    assert later.i_d[-1] == pytest.approx(wafer.transistor(40e-6).current(10 - shifts[-1], 20), rel=0.004)


@pytest.mark.parametrize("seed", SEEDS)
def test_cutting_a_sweep_up_changes_neither_the_readings_nor_the_drift(seed):
    random, whole, cut = np.random.default_rng(seed), ProbeStation(seed), ProbeStation(seed)
    vgs = random.uniform(-10, 30, 60)
    pieces = np.split(vgs, np.sort(random.choice(np.arange(1, 60), 4, replace=False)))
    readings = np.concatenate([cut.transfer(piece, 20).i_d for piece in pieces])
    assert np.array_equal(readings, whole.transfer(vgs, 20).i_d)
    assert cut.reveal() == whole.reveal()


def test_the_seed_decides_the_wafer():
    wafers = [ProbeStation(seed).reveal() for seed in range(20)]
    assert len({wafer.t_tail for wafer in wafers}) == len({wafer.v_fb for wafer in wafers}) == 20
    assert {wafer.contacts_matter for wafer in wafers} == {True, False}
    for wafer in wafers:
        short, long = (wafer.transistor(length).current(20, 20) * length for length in (5e-6, 40e-6))
        assert short / long < 0.95 if wafer.contacts_matter else short / long > 0.995


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vgs": [0, 31]}, "VGS must be from -10 to 30 V, but 31 V"),
        ({"vgs": [-11, 0]}, "but -11 V"),
        ({"vds": -1}, "VDS must be from 0 to 30 V"),
        ({"vgs": np.zeros(590)}, "would take 595 s, but only 554 s"),
        ({"length": 10}, "no transistor of length 10 m"),
        ({"length": None}, "length must be one finite number"),
        ({"vgs": [1, np.nan]}, "one is nan"),
        ({"vds": np.nan}, "VDS must be one finite number"),
        ({"vgs": []}, "no points"),
        ({"vds": [1, 2]}, "VDS must be one number, not a list"),
        *(({"vgs": vgs}, "must be a list of numbers") for vgs in (5, "0:5", [[1, 2]], [[1], [1, 2]], [1j], [None])),
        ({"integration": 0}, "from 0.001 to 5 s"),
        ({"integration": np.inf}, "one finite number"),
    ],
)
def test_a_refused_sweep_says_why_and_leaves_no_trace(change, words):
    station, untouched = ProbeStation(3), ProbeStation(3)
    station.transfer(GATE, 20)
    untouched.transfer(GATE, 20)
    with pytest.raises(KitError, match=words):
        station.transfer(**{"vgs": GATE, "vds": 20, **change})
    assert np.array_equal(station.output(GATE, 15).i_d, untouched.output(GATE, 15).i_d)
    assert station.seconds_left == untouched.seconds_left


def test_an_output_sweep_is_refused_in_its_own_words():
    with pytest.raises(KitError, match="An output sweep holds the gate voltage, so VGS must be one number"):
        ProbeStation(0).output(GATE, [5, 10])


@pytest.mark.parametrize("seed", [-1, 1.5, "1", None])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(KitError, match="whole number"):
        ProbeStation(seed)


def test_rounding_errors_in_a_length_or_a_voltage_are_forgiven():
    station = ProbeStation(0)
    station.transfer([0, 30 + 1e-13], 1, length=5 * 1e-6)
    assert station.log[0].length == 5e-6


def test_a_copy_has_its_own_budget():
    station = ProbeStation(0)
    readings = copy.deepcopy(station).transfer(GATE, 20).i_d
    assert station.seconds_left == 600
    assert np.array_equal(station.transfer(GATE, 20).i_d, readings)


def test_no_attribute_holds_the_seed_or_the_truth():
    station = ProbeStation(987654321)
    station.transfer(GATE, 20)
    assert not station.revealed
    wafer = station.reveal()
    assert station.revealed
    shown = repr([station, vars(station), vars(station.measured())])
    assert not [value for value in (987654321, wafer.t_tail, wafer.r_c, wafer.v_fb) if repr(value) in shown]
    assert station.measured().truth is None


def measured_station(seed):
    station = ProbeStation(seed)
    for length in (5e-6, 10e-6, 40e-6):
        station.transfer(np.linspace(-3, 26, 59), 28, length)
        station.transfer(np.linspace(-3, 15, 37), 0.5, length)
        station.output(GATE, 15, length)
    return station


def test_saved_files_give_back_the_readings_and_show_the_compliance(tmp_path):
    station = measured_station(1)
    paths = station.save(tmp_path / "wafer")
    for path, length in zip(paths, (5e-6, 10e-6, 40e-6), strict=True):
        device = tftkit.read_device(path)
        assert device.simulated
        assert (device.width, device.length, device.ci) == pytest.approx((station.width, length, station.ci))
        for read, taken in zip(device.sweeps, station.measured(length).sweeps, strict=True):
            assert np.array_equal([read.vgs, read.vds, read.i_d], [taken.vgs, taken.vds, taken.i_d])
    assert tftkit.clean(paths[0]).transfers[-1].i_d.max() < station.compliance


@pytest.mark.slow
def test_the_extract_command_reads_a_saved_folder(tmp_path):
    measured_station(1).save(tmp_path)
    printed = run("tftkit", "extract", tmp_path).stdout
    assert all(f"100/{length} (simulated)" in printed for length in (5, 10, 40))


@pytest.mark.slow
def test_the_students_script_reads_a_saved_file(tmp_path_factory, tmp_path, monkeypatch, capsys):
    course = student_folder(tmp_path_factory.mktemp("model"))
    monkeypatch.chdir(tmp_path)
    write_script(EarlierWork(course / "notebooks"), tmp_path / "mine.py")
    shortest = measured_station(1).save(tmp_path)[0]
    runpy.run_path("mine.py")["main"]([str(shortest), "--json"])
    assert json.loads(capsys.readouterr().out)["m"] == pytest.approx(tftkit.extract(shortest)["m"], rel=0.01)


def test_saving_never_overwrites(tmp_path):
    with pytest.raises(KitError, match="nothing to save"):
        ProbeStation(0).save(tmp_path)
    kept = tmp_path / "simulated_w100_l40.csv"
    kept.write_text("mine")
    for folder, words in ((tmp_path, "exists already"), (kept, "cannot be saved")):
        with pytest.raises(KitError, match=words):
            measured_station(0).save(folder)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("seed", range(3))
def test_a_sensible_plan_predicts_and_a_careless_plan_spoils_the_fit(seed):
    misfit, error = outcome("two lengths", seed)
    assert misfit < 0.01
    assert error < 0.03
    assert outcome("fastest", seed)[0] > 0.04
    assert outcome("highest and slowest", seed)[0] > 0.04
