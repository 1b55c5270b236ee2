"""Notebook 14: the subthreshold swing between two currents."""

from typing import Any

import numpy as np

from helpers.model import Array
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks.exercise import Arguments, Exercise, Trial
from tftkit.simulation.simulator import Transistor, voltages

from .common import transfer_arguments
from .trials import part_1_trial, simulated_trial


def _trial(kind: int, random: np.random.Generator) -> Trial:
    known: dict[str, Any] = {
        **part_1_trial(kind, random).known,
        "tail": "spliced",
        "k": 10 ** random.uniform(-5.5, -4.5),
    }
    transistor = Transistor(**{**known, "swing": random.uniform(0.15, 0.3)})
    return simulated_trial(transistor, voltages(-5, 6, (0.02, 0.05)[kind % 2]), random)


def _arguments(trial: Trial) -> Arguments:
    return {**transfer_arguments(trial), "i_low": 1e-10, "i_high": 5e-8}


def _fitted(vgs: Array, i_d: Array, i_low: float, i_high: float) -> float:
    kept = (i_d > i_low) & (i_d < i_high)
    return float(np.polyfit(np.log10(i_d[kept]), vgs[kept], 1)[0])


def _chord(vgs: Array, i_d: Array, i_low: float, i_high: float) -> float:
    kept = np.flatnonzero((i_d > i_low) & (i_d < i_high))[[0, -1]]
    return float(np.diff(vgs[kept])[0] / np.diff(np.log10(i_d[kept]))[0])


EXERCISES = [
    Exercise(
        "subthreshold_swing",
        _arguments,
        methods=[_fitted, _chord],
        returns=("swing",),
        floor=(0.0, 0.03),
        trial=_trial,
        uses_course_devices=False,
        slips=[
            turns_into(
                "inverted",
                "This is in decades per volt. The swing is its inverse, in volts per decade.",
                lambda y, a: 1 / y,
            ),
            turns_into(
                "natural-log",
                "`np.log` is the natural logarithm. Use `np.log10` to count decades.",
                lambda y, a: y / np.log(10),
            ),
            acts_like(
                "window",
                "The fit includes points outside the range from `i_low` to `i_high`. Join both conditions with `&`.",
                lambda **a: _fitted(**{**a, "i_high": np.inf}),
                lambda **a: _fitted(**{**a, "i_low": 0.0}),
            ),
        ],
        hints=(
            "Between the two currents, VGS is a straight line in log10(ID). Its slope is the swing.",
            "Keep `(i_d > i_low) & (i_d < i_high)`, then fit VGS against `np.log10` of the current.",
        ),
    )
]
