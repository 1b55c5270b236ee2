"""Seeded devices with known truth, inside the model and outside it, and the measured transfer curves one by one."""

from collections import defaultdict

import numpy as np

import helpers
from helpers import Device, KitError, Sweep
from tftkit import Instrument, Transistor, extract, read_device, select, simulate_device

FAULTS = ("none", "soft turn-on", "leakage", "falling mobility", "kink", "several")


def drawn_device(seed, fault):
    """(device, true Vt, sweep in V): one transfer curve of either polarity, from linear to wholly saturated."""
    random = np.random.default_rng([seed, FAULTS.index(fault)])

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    def has(name):
        return fault == name or (fault == "several" and random.random() < 0.6)

    sweep, points, m = spread(0.8, 100), round(spread(20, 2000)), random.uniform(1.8, 3.0)
    vgs = (np.linspace(0, 1, points) - random.uniform(0, 0.4)) * sweep
    vt = vgs[0] + random.uniform(0.15, 0.55) * sweep
    reach = vgs[-1] - vt
    vds = reach * random.choice([spread(0.01, 0.1), spread(0.1, 1), spread(1, 2), spread(1, 2)])
    softness = sweep * (spread(0.015, 0.08) if has("soft turn-on") else spread(0.001, 0.01))
    u = softness * np.logaddexp(0, (vgs - vt) / softness)
    current = helpers.drain_current(u, vds, 0.0, m, 1.0, 0.0, random.uniform(0.8, 1.2))
    if has("falling mobility"):
        current /= 1 + spread(0.1, 2) * u / reach
    if has("kink"):  # the slope of √ID changes part of the way up
        root = np.sqrt(current / current[-1])
        current = (root + random.uniform(-0.6, 0.6) * np.maximum(root - random.uniform(0.25, 0.7), 0)) ** 2
    current /= current[-1]
    if has("leakage"):
        current += spread(1e-4, 5e-2) * (1 + random.uniform(-0.5, 0.5) * np.linspace(-1, 1, points))
    readings = Instrument(noise=spread(3e-4, 1e-2)).read(spread(1e-7, 1e-3) * current, random)
    device = Device(f"{fault} {seed}", (Sweep("transfer", vgs, vds, readings),), simulated=True)
    return (device, vt, sweep) if seed % 2 else (device.mirrored(), -vt, sweep)


def outcomes(fault, count, method="stepwise"):
    """A row for each device: (fitted, sound, Vt within 5 % of the sweep).

    The verdict's thresholds were chosen on seeds below 1000, so those are not used.
    """
    rows = []
    for seed in range(1000, 1000 + count):
        device, vt, sweep = drawn_device(seed, fault)
        try:
            fit = extract(device, method)
            rows.append((True, fit.verdict == "sound", abs(fit["vt"] - vt) < 0.05 * sweep))
        except KitError:
            rows.append((False, False, False))
    return np.array(rows)


def coverage(count, **sweeps):
    """By (method, parameter), the share of devices that obey the model whose truth is within two standard errors."""
    covered = defaultdict(list)
    for seed in range(count):
        random = np.random.default_rng(seed)
        draw = random.uniform
        truth = Transistor(draw(-1, 2), draw(1.8, 3), 10 ** draw(-7, -5), draw(0.003, 0.04), draw(0.6, 1.3))
        instrument = Instrument(noise=10 ** draw(-3.5, -2.3))
        tft = select(simulate_device(truth, instrument=instrument, seed=random, **sweeps))
        for method in ("stepwise", "global"):
            fit = extract(tft, method)
            for name, value in fit.values.items():
                covered[method, name].append(abs(value - getattr(truth, name)) < 2 * fit.errors[name])
    return {key: np.mean(hits) for key, hits in covered.items()}


def real_transfer_curves(folder):
    """A device for each run and VDS of each readable file, if its current rises a hundredfold to above 10 nA."""
    for path in sorted(folder.rglob("*.*")):
        try:
            read = read_device(path, run="all")
        except KitError:
            continue
        groups = defaultdict(list)
        for curve in read.transfers:
            groups[curve.run, round(curve.bias, 2)].append(curve)
        for (run, vds), curves in groups.items():
            size = np.abs(curves[0].i_d)
            if size.max() > max(1e-8, 100 * size.min()):
                yield Device(f"{path.name} {run} {vds} V", tuple(curves))
