"""Notebook 11: the integral function H, and UMEM's first step."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import cumulative_simpson, cumulative_trapezoid

from helpers.model import Array
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.methods.umem import fit_vt_gamma
from tftkit.authoring.slips import acts_like, on_error, turns_into
from tftkit.checks import diagnosis, forms
from tftkit.checks.exercise import Exercise, Trial
from tftkit.simulation.simulator import Instrument, UmemTransistor, simulate_device, voltages

from .common import LENGTH_ERRORS, NO_NUMBER, NOT_FINITE_ERRORS, transfer_arguments
from .trials import KINDS

Integral = Callable[[Array, Array], Array]
INTEGRALS: tuple[Integral, ...] = (
    lambda v, i: cumulative_trapezoid(i, v, initial=0),
    lambda v, i: cumulative_simpson(i, x=v, initial=0),
    lambda v, i: np.cumsum(i * np.gradient(v)),
    lambda v, i: np.cumsum(i * np.gradient(v)) - i * np.gradient(v),
)


def _linear_trial(kind: int, random: np.random.Generator) -> Trial:
    step, vt, m, _, _ = KINDS[kind]
    known = {"vt": random.uniform(*vt) * 2, "gamma": random.uniform(*m) - 2}
    transistor = UmemTransistor(known["vt"], known["gamma"], vaa=1e3, r=0, alpha=1, knee=3, lam=0, k=1e-6)
    sweeps: dict[str, Any] = {"vgs": voltages(-8, 22, step), "transfer_vds": [0.1], "output_vgs": []}
    device = simulate_device(transistor, name="a practice device", instrument=Instrument(2e-4), seed=random, **sweeps)
    (curve,) = device.transfers
    return Trial(device.name, Selection(device, curve, 0.05 * curve.i_d.max()), known)


def _h(vgs: Array, i_d: Array, integral: Integral = INTEGRALS[0]) -> Array:
    return integral(vgs, i_d) / i_d


def _line(vgs: Array, i_d: Array, i_min: float, integral: Integral = INTEGRALS[0]) -> tuple[float, float]:
    slope, intercept = np.polyfit(vgs[i_d > i_min], _h(vgs, i_d, integral)[i_d > i_min], 1)
    return -intercept / slope, 1 / slope - 2


SHORT = on_error(
    "lengths",
    "Two arrays have different lengths. A mask makes an array shorter, and so does "
    "`cumulative_trapezoid` without `initial=0`.",
)

FLOOR = diagnosis.FLOOR[1]  # a name of release 1.0

EXERCISES = [
    Exercise(
        "h_function",
        transfer_arguments,
        methods=[partial(_h, integral=integral) for integral in INTEGRALS],
        reader=forms.read_on_state,
        trial=_linear_trial,
        uses_course_devices=False,
        errors={LENGTH_ERRORS: SHORT},
        slips=[
            acts_like(
                "not-divided",
                "This is only the integral. Divide it by ID to get H.",
                lambda vgs, i_d: INTEGRALS[0](vgs, i_d),
            ),
            acts_like(
                "step",
                "The currents are added up without being multiplied by the voltage step. Pass the voltages to the "
                "integration too.",
                lambda vgs, i_d: np.cumsum(i_d) / i_d,
            ),
            acts_like(
                "not-running",
                "One integral over the whole sweep is used for every point. H needs the integral up to each point.",
                lambda vgs, i_d: np.trapezoid(i_d, vgs) / i_d,
            ),
            acts_like(
                "swapped",
                "The voltage is integrated with respect to the current. `cumulative_trapezoid` takes y first and x "
                "second.",
                lambda vgs, i_d: cumulative_trapezoid(vgs, i_d, initial=0) / i_d,
            ),
            turns_into("inverted", "This is 1/H. Divide the integral by the current.", lambda y, a: 1 / y),
        ],
        hints=(
            "You need a running integral: at each point, the area under the curve up to there.",
            "`cumulative_trapezoid(y, x, initial=0)` gives one value for each point.",
        ),
    ),
    Exercise(
        "fit_vt_gamma",
        lambda trial: {**transfer_arguments(trial), "i_min": trial.tft.i_min},
        methods=[fit_vt_gamma, *(partial(_line, integral=integral) for integral in INTEGRALS)],
        returns=("vt", "gamma"),
        allowed=("above_i_min",),
        floor=(0.01, 0.0),
        trial=_linear_trial,
        uses_course_devices=False,
        errors={LENGTH_ERRORS: SHORT, NOT_FINITE_ERRORS: NO_NUMBER},
        slips=[
            turns_into(
                "gamma",
                "The slope of H is 1/(2 + γ). Solve that for γ.",
                lambda y, a: (y[0], y[1] + 2),
                lambda y, a: (y[0], y[1] + 1),
                lambda y, a: (y[0], 1 / (y[1] + 2)),
            ),
            turns_into(
                "intercept-sign", "Vt has the wrong sign. It is where the line crosses zero.", lambda y, a: y * [-1, 1]
            ),
            acts_like(
                "cut-first",
                "The low currents are removed before the integration, so the integral misses its start. Integrate "
                "the whole curve first, and then choose the points.",
                lambda vgs, i_d, i_min: _line(vgs[i_d > i_min], i_d[i_d > i_min], 0),
            ),
        ],
        hints=(
            "Find H for the whole curve, then fit a line to the points above `i_min`.",
            "Compare slope × VGS + intercept with (VGS − Vt)/(2 + γ), as you did in notebook 3.",
        ),
    ),
]
