"""Notebook 12: the series resistance from several channel lengths."""

from dataclasses import replace

import numpy as np

from helpers.model import Array
from tftkit.analysis.lab_figures.channel_length import fit_length_series, two_device_resistance
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks.exercise import Arguments, Exercise, Trial

from .trials import part_1_trial


def _family_trial(kind: int, random: np.random.Generator) -> Trial:
    """Total resistances of three to five lengths at four to six overdrives."""
    lengths = np.array([4e-6, 8e-6, 15e-6, 30e-6, 50e-6])[: 3 + kind % 3] * random.uniform(0.9, 1.5)
    per_metre = random.uniform(2e9, 6e9) * np.linspace(0.3, 1, 4 + kind // 2) ** -1.3
    known = {"r_ext": random.uniform(4e3, 2e4), "delta_l": random.uniform(0.5e-6, 1.5e-6)}
    totals = known["r_ext"] + np.outer(lengths - known["delta_l"], per_metre)
    totals *= 1 + 2e-5 * random.standard_normal(totals.shape)
    return replace(part_1_trial(kind, random), known={**known, "lengths": lengths, "resistances": totals})


def _outer_pair(lengths: Array, resistances: Array) -> tuple[float, float]:
    """Where the lines of the lowest and the highest overdrive cross."""
    slopes, intercepts = np.polyfit(lengths, resistances[:, [0, -1]], 1)
    delta_l = -np.diff(intercepts)[0] / np.diff(slopes)[0]
    return intercepts[0] + slopes[0] * delta_l, delta_l


def _pair_arguments(trial: Trial) -> Arguments:
    """Either device may be the longer one."""
    lengths, totals = trial.known["lengths"], trial.known["resistances"]
    one, two = (0, 2) if len(lengths) % 2 else (2, 0)
    return {"length_1": lengths[one], "total_1": totals[one], "length_2": lengths[two], "total_2": totals[two]}


EXERCISES = [
    Exercise(
        "external_resistance",
        lambda trial: {name: trial.known[name] for name in ("lengths", "resistances")},
        methods=[fit_length_series, _outer_pair],
        returns=("r_ext", "delta_l"),
        floor=(0.0, 0.02),
        trial=_family_trial,
        uses_course_devices=False,
        slips=[
            turns_into("sign", "ΔL has the wrong sign: the intercept is R_ext − ΔL × slope.", lambda y, a: y * [1, -1]),
            acts_like(
                "plain-intercept",
                "Your R_ext is the resistance at L = 0. You need the resistance where the lines cross, which is at "
                "L = ΔL.",
                *(
                    lambda lengths, resistances, pick=pick: (pick(np.polyfit(lengths, resistances, 1)[1]), 0.0)
                    for pick in (np.mean, np.median, np.min, np.max)
                ),
                free=("delta_l",),
            ),
        ],
        hints=(
            "First fit a line against length for each overdrive. `np.polyfit` does all the columns at once.",
            "Each line has intercept = R_ext − ΔL × slope. So fit a second line: the intercepts against the slopes.",
        ),
    ),
    Exercise(
        "two_device_resistance",
        _pair_arguments,
        methods=[two_device_resistance],
        floor=(1e-3, 1e-6),
        trial=_family_trial,
        uses_course_devices=False,
        slips=[
            turns_into(
                "sign",
                "The sign is wrong. Subtract in the same order in the numerator and in the denominator.",
                lambda y, a: -y,
            ),
            turns_into(
                "not-divided",
                "The division by the difference in length is missing.",
                lambda y, a: y * (a["length_2"] - a["length_1"]),
            ),
            acts_like(
                "pairing",
                "Each resistance is multiplied by its own length. To cancel r, multiply it by the length of the "
                "other device.",
                lambda length_1, total_1, length_2, total_2: two_device_resistance(
                    length_1, total_2, length_2, total_1
                ),
            ),
            acts_like(
                "channel",
                "This is the channel's resistance per length, r. Eliminate r and keep R_ext.",
                lambda length_1, total_1, length_2, total_2: (total_2 - total_1) / (length_2 - length_1),
            ),
        ],
        hints=(
            "You have two equations, R1 = R_ext + r L1 and R2 = R_ext + r L2, and two unknowns.",
            "Multiply the first equation by L2 and the second by L1. Then subtract one from the other.",
        ),
    ),
]
