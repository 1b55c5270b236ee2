"""Notebook 16: a plan of measurements, the cause of the bend, and predictions. The reference is the wafer's truth.

Each exercise runs on six new stations, four with poor contacts and two without. The plan is judged by the rules in
`tftkit.checks.plans`. The other two answers get the devices that the student's own plan has measured, and are marked by
their results alone. Rc may also come from either of two sound plans. The currents are asked for at nine biases, and at
a length that is not on the wafer; they may come from Part 1's steps, from one fit of all curves, or from a table.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, cast

import numpy as np

import helpers
from helpers import Device
from helpers.model import Array
from tftkit.analysis.curves.selection import Selection
from tftkit.authoring.slips import on_error, turns_into
from tftkit.checks import stations
from tftkit.checks.exercise import Arguments, Exercise, Trial
from tftkit.simulation.models import behind_contacts, current_with_contacts
from tftkit.simulation.probe_station import ProbeStation

from .common import minimise

# (whether the contacts matter, the length to predict). Poor contacts show most in a short channel.
KINDS = ((True, 3e-6), (False, 7e-6), (True, 4e-6), (True, 3.5e-6), (False, 28e-6), (True, 14e-6))
# Sound plans, as (the two lengths, the highest VGS, its step, the integration time).
WIDE, CLOSE = ((5e-6, 40e-6), 16.0, 0.5, 0.5), ((10e-6, 20e-6), 18.0, 0.75, 1.0)
ALLOWED = (
    "voltages", "two_device_resistance", "fit_vt_m", "fit_lambda", "fit_k", "fit_alpha", "fit_implicit",
    "saturation_current", "drain_current", "current_with_rs",
)  # fmt: skip
OVER_BUDGET = on_error("budget", "Your plan needs more than the budget. Add up `station.cost(...)` of its sweeps.")


def _trial(kind: int, random: np.random.Generator) -> Trial:
    contacts_matter, length = KINDS[kind]
    seed = int(random.integers(2**31))
    while ProbeStation(seed).reveal().contacts_matter != contacts_matter:
        seed = int(random.integers(2**31))
    gates = np.array([7.3, 10.7, 14.2]) + random.uniform(-0.3, 0.3, 3)
    drains = np.array([1.3, 4.7, 17.0]) + random.uniform(-0.3, 0.3, 3)
    known = {"seed": seed, "length": length, "vgs": np.repeat(gates, 3), "vds": np.tile(drains, 3)}
    return Trial("a practice station", cast(Selection, None), {"title": "a simulated practice station", **known})


def _given(*names: str) -> Callable[[Trial], Arguments]:
    return lambda trial: {name: trial.known[name] for name in ("seed", *names)}


@lru_cache(maxsize=16)
def _measured(seed: int, plan: tuple[tuple[float, float], float, float, float]) -> list[Device]:
    lengths, top, step, integration = plan
    station = ProbeStation(seed)
    for length in lengths:
        for vds in (0.5, 20.0):
            station.transfer(np.arange(-3, top + step / 2, step), vds, length, integration)
    station.output(np.linspace(0, 20, 41), 12.0, lengths[-1], integration)
    return [station.measured(length) for length in lengths]


def _r_c(devices: list[Device]) -> float:
    """Half of the resistance that is left at L = 0, near the top of the linear transfer curves."""
    totals = [device.transfers[0].bias / device.transfers[0].i_d[-8:] for device in devices]
    return float(np.polyfit(np.array([device.length for device in devices]), totals, 1)[1].mean() / 2)


def _with_cause(r_c: float) -> tuple[float, str]:
    return r_c, "contacts" if r_c > 3e3 else "film"


def _stepwise(devices: list[Device]) -> tuple[float, float, float, float, float]:
    """(Vt, m, K L, α, Rc), by the steps of Part 1 on the longest transistor."""
    r_c, device = max(_r_c(devices), 0.0), devices[-1]
    transfer, output = device.transfers[-1], device.outputs[0]
    gate, i_min = transfer.vgs - r_c * transfer.i_d, 0.05 * transfer.i_d.max()
    vt, m = helpers.fit_vt_m(gate, transfer.i_d, i_min)
    k = helpers.fit_k(gate, transfer.i_d, transfer.bias, vt, m, 0.0, i_min)["k"]
    alpha = helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, 0.0)["alpha"]
    return vt, m, k * cast(float, device.length), alpha, r_c


def _model(parameters: Any, length: Any, vgs: Array, vds: Array) -> Array:
    vt, m, k_times_length, alpha, r_c = parameters
    return current_with_contacts(vgs, vds, vt, m, k_times_length / length, 0.0, alpha, r_c, r_c)


def _by_steps(seed: int, length: float, vgs: Array, vds: Array) -> Array:
    return _model(_stepwise(_measured(seed, WIDE)), length, vgs, vds)


def _by_one_fit(seed: int, length: float, vgs: Array, vds: Array) -> Array:
    """Part 1's model behind the measured contacts, fitted to all the on-state points of the longest transistor."""
    devices = _measured(seed, WIDE)
    vt, m, k_times_length, alpha, r_c = _stepwise(devices)
    gate, drain, i_d = helpers.all_points([s.take((s.vgs >= 5) & (s.vds > 0)) for s in devices[-1].sweeps])
    k = k_times_length / cast(float, devices[-1].length)

    def misses(p: Array) -> Array:
        return helpers.drain_current(gate - r_c * i_d, drain - 2 * r_c * i_d, p[0], p[1], p[2] * k, 0.0, p[3]) / i_d - 1

    vt, m, factor, alpha = minimise(misses, [vt, m, 1.0, alpha])
    return _model((vt, m, factor * k_times_length, alpha, r_c), length, vgs, vds)


def _by_table(seed: int, length: float, vgs: Array, vds: Array) -> Array:
    """Without a model: a long channel carries the saturated current at VGS, less that at VGS − VDS."""
    devices = _measured(seed, CLOSE)
    r_c, curve = _r_c(devices), devices[-1].transfers[-1]
    table = curve.vgs - r_c * curve.i_d, curve.i_d * cast(float, devices[-1].length) / length
    return behind_contacts(lambda g, d: np.interp(g, *table) - np.interp(g - d, *table), vgs, vds, r_c, r_c)


def _true_current(seed: int, length: float, vgs: Array, vds: Array) -> Array:
    return ProbeStation(seed).reveal().transistor(length).current(vgs, vds)


_SHARED: dict[str, Any] = {
    "trial": _trial,
    "uses_course_devices": False,
    "allowed": ALLOWED,
    "errors": {"of the budget are left": OVER_BUDGET},
}

EXERCISES = [
    Exercise(
        "measure_wafer",
        _given(),
        methods=[],
        caller=stations.on_a_station,
        reader=stations.read_log,
        hints=(
            "Decide first which curves you need: a saturated transfer curve for Vt, m and K, an output curve for α, "
            "and a transfer curve at a small VDS on two lengths for the contacts.",
            "Loop over the shortest and the longest transistor. Keep VGS below about 18 V, and use `station.cost` to "
            "choose an integration time that the budget allows.",
        ),
        **_SHARED,
    ),
    Exercise(
        "contacts_or_film",
        _given(),
        methods=[
            lambda seed: _with_cause(ProbeStation(seed).reveal().r_c),
            lambda seed: _with_cause(_r_c(_measured(seed, WIDE))),
            lambda seed: _with_cause(_r_c(_measured(seed, CLOSE))),
        ],
        returns=("rc",),
        floor=(1e3, 0.05),
        caller=stations.after_the_plan,
        reader=stations.read_contacts,
        slips=[
            turns_into(
                "both-contacts",
                "Your resistance is that of both contacts together. The task asks for one contact, so halve it.",
                lambda y, a: 2 * y,
            )
        ],
        hints=(
            "At a small VDS, the total resistance is VDS/ID = 2 Rc + r L. The film sets r, and only its part grows "
            "with the length.",
            "Take VDS/ID of two lengths at the same high VGS, and find the resistance that is left at L = 0. Average "
            "it over several gate voltages, and halve it.",
        ),
        **_SHARED,
    ),
    Exercise(
        "predict_current",
        _given("length", "vgs", "vds"),
        methods=[_true_current, _by_steps, _by_one_fit, _by_table],
        floor=(0.0, 0.03),
        caller=stations.after_the_plan,
        hints=(
            "Fit Vt, m, K and α on your longest transistor, where the contacts matter least. K is proportional to "
            "1/L, and the others do not depend on the length.",
            "The channel gets only VGS − Rc ID and VDS − 2 Rc ID. Start from ID = 0, work out the current from these "
            "two voltages, and repeat that about 20 times.",
            "If your code is right, look at your measurements. α needs an output curve on the longest transistor, at a "
            "VGS near 11 V, because that is where you predict. An IndexError may mean that this curve is missing.",
        ),
        **_SHARED,
    ),
]
