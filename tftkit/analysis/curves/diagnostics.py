"""Warnings that a device physicist would give, about the curves and about the fitted values."""

from itertools import product

import numpy as np

from helpers.device import Device
from helpers.result import Result
from helpers.units import describe

PHYSICAL_RANGES = {
    "m": (1.5, 4.5),
    "lam": (-0.005, 0.2),
    "alpha": (0.1, 3.0),
    "gamma": (-0.5, 2.5),
    "knee": (0.8, 15.0),
}
LEAKAGE = 0.05
DISAGREEMENT = 0.20


def doubts_about_curves(device: Device) -> tuple[str, ...]:
    """Warn of a leaking gate and of curves that disagree, for a cleaned, n-type device."""
    return gate_leakage(device) + _disagreement(device)


def gate_leakage(device: Device) -> tuple[str, ...]:
    """Warn if the gate current is a large share of ID, on the upper half of the strongest curve of each kind.

    The lower half is not judged, because any leak exceeds ID when the transistor is off.
    """
    for curve in device.transfers[-1:] + device.outputs[-1:]:
        on = np.abs(curve.i_d) >= 0.5 * np.abs(curve.i_d).max()
        if curve.i_g is not None and curve.i_d.any():
            share = np.median(np.nan_to_num(np.abs(curve.i_g[on] / curve.i_d[on])))
            if share > LEAKAGE:
                return (f"The gate leaks: its current is {100 * share:.0f} % of the drain current when on.",)
    return ()


def _disagreement(device: Device) -> tuple[str, ...]:
    """Where a transfer curve crosses an output curve, both measure the same bias point."""
    crossings = []
    for transfer, output in product(device.transfers, device.outputs):
        if transfer.vgs[0] <= output.bias <= transfer.vgs[-1] and output.vds[0] <= transfer.bias <= output.vds[-1]:
            on_transfer = np.interp(output.bias, transfer.vgs, transfer.i_d)
            crossings.append((on_transfer, np.interp(transfer.bias, output.vds, output.i_d)))
    largest = max(np.abs(sweep.i_d).max() for sweep in device.sweeps)
    if not crossings or np.abs(crossings).max() <= 0.02 * largest:
        return ()
    gap = np.abs(np.diff(crossings)).max() / np.abs(crossings).max()
    if gap < DISAGREEMENT:
        return ()
    return (
        f"The transfer and output curves disagree on the current by up to {100 * gap:.0f} % at the same bias: "
        "the device drifted between them, or they are of different devices.",
    )


def outside_physical_range(result: Result) -> dict[str, str]:
    """A warning for each parameter that lies outside `PHYSICAL_RANGES`, keyed by the parameter's name."""
    return {
        name: f"{describe(name)[0]} = {value:.3g} is outside its physical range, {low:g} to {high:g}."
        for name, (low, high) in PHYSICAL_RANGES.items()
        if (value := result.values.get(name)) is not None and not low <= value <= high
    }
