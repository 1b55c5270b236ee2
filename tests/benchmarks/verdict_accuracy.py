"""How often the verdict and the standard errors are right, and how many measured transfer curves get a fit.

With the argument "physical", it judges only the transistors that are computed from their physics.
"""

import sys
from collections import Counter

import numpy as np

import helpers
from tests.support import measured
from tests.tftkit.analysis.physical_population import physical_devices, physical_outcomes
from tests.tftkit.analysis.verdict_population import FAULTS, coverage, outcomes, real_transfer_curves
from tftkit import extract, voltages

DEVICES = 200  # for each fault, and for physical transistors with contacts and without
SWEEPS = {
    "101 points": {},
    "21 points": {"vgs": voltages(-3, 7, 0.5), "vds": voltages(0, 15, 1)},
    "751 points, past the knee": {"vgs": voltages(-3, 12, 0.02), "transfer_vds": [8], "output_vgs": [7]},
}


def counts(rows):
    fitted, sound, right = rows.T
    return f"{fitted.sum()} of {len(rows)} fitted, {sound.sum()} sound, {np.sum(sound & right)} of those with Vt right"


def outcome(device, method):
    try:
        return extract(device, method).verdict
    except helpers.KitError:
        return "refused"


def judge_physical_transistors():
    for contacts in (False, True):
        pairs = list(physical_devices(DEVICES, 1000, contacts))
        for method in ("stepwise", "global", "implicit", "umem", "all-region"):
            found = physical_outcomes(pairs, method)
            fitted, sound = found.pop("fitted"), found.pop("sound")
            if method == "implicit":  # its model describes saturation only
                del found["between"]
            right = ", ".join(f"{name} {np.sum(hits & sound)} ({hits.sum()})" for name, hits in found.items())
            print(
                f"{method}, physical, {'with' if contacts else 'no'} contacts: {fitted.sum()} of {DEVICES} fitted, "
                f"{sound.sum()} sound; right among the sound (among all): {right}"
            )


def judge_faulty_and_measured_curves():
    real = list(real_transfer_curves(measured()))
    for method in ("stepwise", "global"):
        rows = {fault: outcomes(fault, DEVICES, method) for fault in FAULTS}
        for fault, found in {**rows, "all": np.vstack(list(rows.values()))}.items():
            print(f"{method}, {fault}: {counts(found)}")
        print(f"{method}, {len(real)} measured curves:", dict(Counter(outcome(device, method) for device in real)))
    for name, sweeps in SWEEPS.items():
        shares = (f"{' '.join(key)} {share:.1%}" for key, share in coverage(DEVICES, **sweeps).items())
        print(f"Within two standard errors, {name}:", ", ".join(shares))


if __name__ == "__main__":
    judge_physical_transistors()
    if sys.argv[1:] != ["physical"]:
        judge_faulty_and_measured_curves()
