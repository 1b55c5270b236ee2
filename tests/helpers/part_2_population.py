"""The seeded devices on which the methods for Rs are scored, for the tests and the docs' table alike."""

import numpy as np

from helpers.contacts import UNDETERMINED
from tftkit import Transistor, simulate_device


def population(with_rs, count=200, seed=3):
    """0.1 % noise, tails of 0.1–0.3 V/decade in two shapes, and a source drop of 0.5–1.5 V at the top."""
    random = np.random.default_rng(seed)
    for index in range(count):
        vt, m, k = random.uniform(-1, 1.5), random.uniform(2, 2.8), 10 ** random.uniform(-6.5, -5.3)
        drop = random.uniform(0.5, 1.5)
        rs = with_rs * drop / (k * (7 - vt - drop) ** m)
        truth = Transistor(vt, m, k, rs=rs, swing=random.uniform(0.1, 0.3), tail=("smooth", "spliced")[index % 2])
        yield truth, simulate_device(truth, transfer_vds=[15], output_vgs=[], seed=random)


def score(fit):
    """Shares of: Rs within 10 %; the truth within two standard errors; a resistance claimed where there is none."""
    fits = [(truth.rs, fit(device)) for truth, device in population(with_rs=True)]
    close = np.mean([abs(result["rs"] / rs - 1) < 0.1 for rs, result in fits])
    covered = np.mean([abs(result["rs"] - rs) < 2 * (result.errors["rs"] or 0) for rs, result in fits])
    claimed = np.mean([UNDETERMINED not in " ".join(fit(device).warnings) for _, device in population(with_rs=False)])
    return close, covered, claimed
