"""Stated errors against the scatter of repeated, simulated measurements, for the test and the benchmark alike."""

from contextlib import suppress

import numpy as np

import helpers
from helpers.contacts import with_lambda
from helpers.stepwise import fit_stepwise
from tftkit import Instrument, Transistor, voltages

DEVICES = {
    "tail": Transistor(1.0, 2.3, 1e-6, lam=0.01, alpha=0.85, swing=0.25),
    "contacts": Transistor(0.959, 2.414, 1.8752e-6, lam=0.007, alpha=0.90, rs=2947.76, rd=2950, swing=0.18),
    "spliced": Transistor(-0.909, 2.624, 2.037e-6, lam=0.012, alpha=0.82, rs=1004, rd=1000, swing=0.22, tail="spliced"),
}
VDS_MIN = 9.0


def and_lambda(method):
    def fit(transfer, output, i_min):
        return with_lambda(method(transfer.vgs, transfer.i_d, i_min), output.vds, output.i_d, 7.0, VDS_MIN, None)

    return fit


METHODS = {
    "stepwise": lambda transfer, output, i_min: fit_stepwise(transfer, output, i_min, VDS_MIN),
    "implicit": and_lambda(helpers.fit_implicit),
    "h-function": and_lambda(helpers.fit_h_function),
    "two-step": and_lambda(helpers.fit_two_step),
}


def repeats(truth, count, noise=1e-3, step=0.1):
    """Pairs of a transfer and an output curve that differ only in their noise."""
    vgs, vds, meter, random = voltages(-3, 7, step), voltages(0, 15, 0.2), Instrument(noise), np.random.default_rng(1)
    transfer, output = truth.current(vgs, 15.0), truth.current(7.0, vds)
    return [
        (
            helpers.Sweep("transfer", vgs, 15.0, meter.read(transfer, random)),
            helpers.Sweep("output", 7.0, vds, meter.read(output, random)),
        )
        for _ in range(count)
    ]


def ratios(method, curves, i_min):
    """By parameter, the median stated error over the scatter. It is None if most repeats state no error."""
    fits = []
    for transfer, output in curves:
        with suppress(helpers.KitError):
            fits.append(method(transfer, output, i_min))
    if len(fits) < len(curves) / 2:
        return {}
    found = dict.fromkeys(fits[0].values)
    for name in found:
        stated = [fit.errors[name] for fit in fits if fit.errors[name] is not None]
        if len(stated) > len(fits) / 2:
            found[name] = float(np.median(stated) / np.std([fit[name] for fit in fits], ddof=1))
    return found
