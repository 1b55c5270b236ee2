"""Model-written answers to notebook 16: three sensible students, careless plans, and slips in the later steps."""

from types import FunctionType

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, least_squares

import helpers
import tftkit

from . import right, wrong


def two_ends(station, lengths=(5e-6, 40e-6), top=16, step=0.5, vds=20, integration=0.5):
    for length in lengths:
        for drain in (0.5, vds):
            station.transfer(np.arange(-3, top + 0.01, step), drain, length=length, integration=integration)
    station.output(np.arange(0, 20.1, 0.5), 12, length=lengths[-1], integration=integration)


def every_length(station):
    """It leaves out the off state, and takes no curve at a small VDS."""
    for length in station.lengths:
        station.transfer(tftkit.voltages(2, 18, 1.0), 22, length=length, integration=2)
    for vgs in (9, 14):
        station.output(tftkit.voltages(0.5, 18, 0.5), vgs, length=20e-6, integration=1)


def look_first(station):
    """A quick look finds the threshold. The rest of the budget is shared between two middle lengths."""
    look = station.transfer(np.linspace(-5, 10, 16), 15, length=40e-6, integration=0.01)
    start = look.vgs[np.argmax(look.i_d > 5e-9)] - 2
    integration = (station.seconds_left - 4 * station.setup) / 120 - station.settling - 0.01
    for length in (10e-6, 20e-6):
        station.transfer(np.linspace(10, 15, 20), 1, length=length, integration=integration)
        station.transfer(np.linspace(start, 15, 40), 18, length=length, integration=integration)


def decided(r_c):
    return r_c, "contacts" if r_c > 3e3 else "film"


def from_two_resistances(devices):
    short, long = devices[0], devices[-1]
    totals = [d.transfers[0].bias / d.transfers[0].i_d[d.transfers[0].vgs >= 12] for d in (short, long)]
    return decided(np.mean(tftkit.two_device_resistance(short.length, totals[0], long.length, totals[1])) / 2)


def from_equal_channels(devices):
    """At the same ID L, the channels have the same inner VGS. What VGS is left over lies across the source."""
    curves = [device.transfers[-1] for device in devices]
    level = 0.8 * curves[0].i_d.max() * devices[0].length
    currents = [level / device.length for device in devices]
    gates = [np.interp(i**0.4, np.abs(curve.i_d) ** 0.4, curve.vgs) for i, curve in zip(currents, curves, strict=True)]
    return decided(np.polyfit(currents, gates, 1)[0])


def from_a_line(devices):
    devices = [device for device in devices if len(device.transfers) > 1]
    totals = [np.mean(device.transfers[0].bias / device.transfers[0].i_d) for device in devices]
    r_c, cause = decided(np.polyfit([device.length for device in devices], totals, 1)[1] / 2)
    return {"cause": cause.title(), "r_c": r_c}


def by_steps(devices, length, vgs, vds, r_c=None):
    r_c = from_two_resistances(devices)[0] if r_c is None else r_c
    transfer, output = devices[-1].transfers[-1], devices[-1].outputs[0]
    inner, i_min = transfer.vgs - r_c * transfer.i_d, 0.05 * transfer.i_d.max()
    vt, m = helpers.fit_vt_m(inner, transfer.i_d, i_min)
    k = helpers.fit_k(inner, transfer.i_d, transfer.bias, vt, m, 0.0, i_min)["k"]
    alpha = helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, 0.0)["alpha"]
    k, i_d = k * devices[-1].length / length, 0.0
    for _ in range(20):
        i_d = helpers.drain_current(vgs - r_c * i_d, vds - 2 * r_c * i_d, vt, m, k, 0.0, alpha)
    return i_d


def by_one_fit(devices, length, vgs, vds):
    r_c = from_equal_channels(devices)[0]
    points = [(*helpers.all_points(device.sweeps), device.length) for device in devices]

    def channel(p, gate, drain, i_d, size):
        return helpers.drain_current(gate - r_c * i_d, drain - 2 * r_c * i_d, p[0], p[1], p[2] * 1e-13 / size, 0, p[3])

    def misses(p):
        return np.concatenate([(channel(p, g, d, i, size) / i - 1)[g >= 6] for g, d, i, size in points])

    best, i_d = least_squares(misses, [0, 2.7, 1, 0.8]).x, 0.0
    for _ in range(20):
        i_d = channel(best, vgs, vds, i_d, length)
    return i_d


def by_interpolation(devices, length, vgs, vds):
    r_c, curve = from_a_line(devices)["r_c"], devices[1].transfers[-1]
    table = PchipInterpolator(curve.vgs - r_c * curve.i_d, curve.i_d * devices[1].length / length)

    def excess(i_d, gate, drain):
        ends = np.clip([gate - r_c * i_d, gate - drain + r_c * i_d], table.x[0], table.x[-1])
        return np.subtract(*table(ends)) - i_d

    return [brentq(excess, 0, 2e-4, args=bias, xtol=1e-11) for bias in zip(vgs, vds, strict=True)]


def beside(plan, function):
    """The function as it would be in a notebook whose `measure_wafer` is this plan."""
    name = f"{function.__name__} after {plan.__name__}"
    notebook = function.__globals__ | {"measure_wafer": plan}
    return FunctionType(function.__code__, notebook, name, function.__defaults__, function.__closure__)


def student(plan, decide=from_two_resistances, predict=by_steps):
    return {"measure_wafer": plan, "contacts_or_film": beside(plan, decide), "predict_current": beside(plan, predict)}


SENSIBLE = {
    "the two ends": student(two_ends),
    "every length": student(every_length, from_equal_channels, by_one_fit),
    "a look first": student(look_first, from_a_line, by_interpolation),
}
# By the slip that the check should name.
CARELESS = {
    "coarse": student(lambda station: two_ends(station, step=3)),
    "unsaturated": student(lambda station: two_ends(station, vds=5)),
    "stress": student(lambda station: two_ends(station, lengths=(20e-6, 40e-6), top=30, vds=30, integration=1)),
    "one-device": student(lambda station: two_ends(station, lengths=(10e-6,), integration=4)),
    "compliance": student(lambda station: two_ends(station, top=24, step=1, vds=25, integration=0.1)),
    "noisy": student(lambda station: two_ends(station, integration=0.001)),
    "budget": student(lambda station: two_ends(station, step=0.1, integration=1)),
}

for answers in SENSIBLE.values():
    for exercise, answer in answers.items():
        right(exercise)(answer)
for slip, answers in CARELESS.items():
    wrong("measure_wafer", slip)(answers["measure_wafer"])
wrong("contacts_or_film", "one-device")(CARELESS["one-device"]["contacts_or_film"])
wrong("predict_current", "unsaturated")(CARELESS["unsaturated"]["predict_current"])


def both_contacts(devices):
    return decided(2 * from_two_resistances(devices)[0])


def cause_first(devices):
    return from_two_resistances(devices)[::-1]


def without_contacts(devices, length, vgs, vds):
    return by_steps(devices, length, vgs, vds, r_c=0.0)


def in_microamperes(devices, length, vgs, vds):
    return 1e6 * by_steps(devices, length, vgs, vds)


def from_a_physical_transistor(devices, length, vgs, vds):
    return tftkit.PhysicalTransistor(100e-6, length, 3.45e-4, 1e-3, 3e25, 440).current(vgs, vds)


for exercise, slip, answer in (
    ("contacts_or_film", "both-contacts", both_contacts),
    ("contacts_or_film", "wrong-cause", lambda devices: (from_two_resistances(devices)[0], "contacts")),
    ("contacts_or_film", "swapped", cause_first),
    ("predict_current", "wrong", without_contacts),
    ("predict_current", "units", in_microamperes),
    ("predict_current", "ready-made", from_a_physical_transistor),
):
    wrong(exercise, slip)(beside(two_ends, answer))
