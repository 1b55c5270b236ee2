"""Pieces that several exercises share: valid derivatives, and a plain least-squares fit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from helpers.model import Array
from tftkit.authoring.slips import on_error
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Case, Region, Slip, Trial

Derivative = Callable[[Array, Array], tuple[Array, Array]]


def centred(x: Array, y: Array) -> tuple[Array, Array]:
    return x, np.gradient(y, x)


def backward(x: Array, y: Array) -> tuple[Array, Array]:
    return x[1:], np.diff(y) / np.diff(x)


def forward(x: Array, y: Array) -> tuple[Array, Array]:
    return x[:-1], np.diff(y) / np.diff(x)


def midpoint(x: Array, y: Array) -> tuple[Array, Array]:
    return (x[1:] + x[:-1]) / 2, np.diff(y) / np.diff(x)


def spline(x: Array, y: Array) -> tuple[Array, Array]:
    from scipy.interpolate import CubicSpline

    return x, CubicSpline(x, y)(x, 1)


def smoothed(x: Array, y: Array) -> tuple[Array, Array]:
    """A five-point Savitzky–Golay derivative."""
    taps = np.arange(2.0, -3.0, -1)
    return x[2:-2], np.convolve(y, taps, "valid") / np.convolve(x, taps, "valid")


DERIVATIVES = (centred, backward, forward, midpoint, spline, smoothed)


def minimise(residuals: Callable[[Array], Array], start: Any, **options: Any) -> Array:
    return np.asarray(least_squares(residuals, start, x_scale="jac", **options).x)


def transfer_arguments(trial: Trial) -> Arguments:
    return {"vgs": trial.tft.transfer.vgs, "i_d": trial.tft.transfer.i_d}


def known(trial: Trial, *names: str) -> Arguments:
    return {name: float(trial.known[name]) for name in names}


EXACTLY_TWO = (2 - 1e-9, 2 + 1e-9)
LENGTHS = on_error("lengths", forms.LENGTHS)
LENGTH_ERRORS = "broadcast|same length|same size|boolean index did not match|must match|same first dimension"
NO_NUMBER = on_error("not-finite", f"The fit was given NaN (not a number) or infinity. {forms.NOT_FINITE}")
NOT_FINITE_ERRORS = "infs or NaNs|SVD did not converge|not finite"


def matches_closely(name: str, message: str, mistaken: Callable[..., float]) -> Slip:
    """A slip that has only one form, so the answer must be within 0.5 % of its outcome."""

    def regions(case: Case) -> list[Region]:
        outcome = np.atleast_1d(mistaken(**case.arguments))
        width = 0.005 * np.abs(outcome)
        return [Region(outcome - width, outcome + width)]

    return Slip(name, message, outcomes=regions)
