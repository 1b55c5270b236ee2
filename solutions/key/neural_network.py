"""Notebook 13: the two scores by which the paper judges a network."""

from dataclasses import replace

import numpy as np

from helpers.model import Array
from tftkit.authoring.slips import NOT_FINITE, acts_like, lies_in, turns_into, where
from tftkit.checks.exercise import Arguments, Exercise, Trial

from .common import transfer_arguments
from .trials import part_1_trial


def _prediction_trial(kind: int, random: np.random.Generator) -> Trial:
    """Predictions that are noisy and biased, so that R² is not the squared correlation."""
    true = random.uniform(1, 4, 50) * 10.0 ** (kind - 3)
    predicted = true * random.uniform(0.7, 0.9) + 0.3 * true.std() * random.standard_normal(50)
    return replace(part_1_trial(kind, random), known={"true": true, "predicted": predicted})


def _area_arguments(trial: Trial) -> Arguments:
    """A model that is too high on some devices and too low on others, and crosses the measurement."""
    vgs, i_d = transfer_arguments(trial).values()
    tilt = np.linspace(1.5, 0.85, len(vgs)) ** (1 if trial.known["alpha"] < 1 else -1)
    return {"vgs": vgs, "modelled": i_d * tilt**1.5 * (0.9 if trial.known["alpha"] < 1 else 1.15), "measured": i_d}


def _signed_error(vgs: Array, modelled: Array, measured: Array) -> float:
    return 100 * (float(np.trapezoid(modelled, vgs) / np.trapezoid(measured, vgs)) - 1)


def area_error(vgs: Array, modelled: Array, measured: Array) -> float:
    return abs(_signed_error(vgs, modelled, measured))


def _share(true: Array, predicted: Array) -> float:
    return float(np.sum((true - predicted) ** 2) / np.sum((true - true.mean()) ** 2))


EXERCISES = [
    Exercise(
        "r_squared",
        lambda trial: dict(trial.known),
        methods=[lambda true, predicted: 1 - _share(true, predicted)],
        returns=("R²",),
        floor=(1e-4, 0.0),
        trial=_prediction_trial,
        uses_course_devices=False,
        slips=[
            acts_like("complement", "This is only the fraction in the formula. R² is 1 minus that fraction.", _share),
            acts_like(
                "correlation",
                "This is the squared correlation, which can be 1 even if every prediction is 20 % too low. Use the "
                "differences between the true and the predicted values.",
                lambda true, predicted: np.corrcoef(true, predicted)[0, 1] ** 2,
            ),
            acts_like(
                "roles",
                "The denominator uses the predicted values. It should use the true values and their mean.",
                lambda true, predicted: 1 - _share(predicted, true),
            ),
            lies_in(
                "sum-then-square",
                "The result is far from any likely R². Check that you square each difference before you add them "
                "up: `np.sum((a - b) ** 2)`.",
                lambda c: [where(c, **{"R²": bounds}) for bounds in ((-np.inf, -100), (100, np.inf), NOT_FINITE)],
            ),
            acts_like(
                "not-centred",
                "The mean is not subtracted in the denominator.",
                lambda true, predicted: 1 - np.sum((true - predicted) ** 2) / np.sum(true**2),
            ),
        ],
        hints=(
            "You need two sums of squares. One uses the network's errors, and the other uses the differences "
            "between the true values and their mean.",
            "`np.sum((a - b) ** 2)` is a sum of squares, and `true.mean()` is the mean of the true values.",
        ),
    ),
    Exercise(
        "area_error",
        _area_arguments,
        methods=[area_error, lambda vgs, modelled, measured: 100 * abs(modelled.sum() / measured.sum() - 1)],
        returns=("the area error",),
        floor=(0.0, 0.005),
        uses_course_devices=False,
        trial=part_1_trial,
        slips=[
            turns_into(
                "fraction",
                "This is a fraction. Multiply it by 100 to get per cent.",
                lambda y, a: y / 100,
                lambda y, a: -y / 100,
            ),
            acts_like(
                "sign",
                "The error is negative on some devices. Take its absolute value with `abs`.",
                _signed_error,
                lambda **a: -_signed_error(**a),
            ),
            acts_like(
                "roles",
                "The difference is divided by the modelled area. Divide it by the measured area.",
                lambda vgs, modelled, measured: area_error(vgs, measured, modelled),
            ),
            acts_like(
                "area-between",
                "This is the area between the curves. That is a useful score, but it is not the paper's. Find the "
                "area under each curve first, and then subtract.",
                lambda vgs, modelled, measured: area_error(vgs, measured + np.abs(modelled - measured), measured),
            ),
        ],
        hints=(
            "Find the area under each curve, then compare the two numbers.",
            "`np.trapezoid(y, x)` gives the area under a curve, and `abs` gives an absolute value.",
        ),
    ),
]
