"""The error analysis of releases 1.0 and 1.1, which counted a model's misfit as noise. The kit no longer uses it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from helpers.model import Array, saturation_current
from helpers.numerics import CentredDifferences, StraightLine, covariance, derivatives, regress, standard_errors
from helpers.result import Result


def propagate(function: Callable[..., ArrayLike], values: ArrayLike, spread: Array) -> tuple[Array, Array]:
    slopes = derivatives(function, values, spread)
    return np.atleast_1d(np.asarray(function(*np.asarray(values, float)), float)), slopes @ spread @ slopes.T


def current_variance(vgs: Array, i_d: Array, vt: float, m: float) -> Array:
    """The noise (A²) of each current, from the relative scatter that no small change of K, Vt or m explains."""
    shape = saturation_current(vgs, 1.0, vt, m)
    changes = np.array([shape, np.gradient(shape, vgs), shape * np.log(np.maximum(vgs - vt, 1e-9))])
    amounts, _ = regress(list(changes / i_d), np.ones(len(vgs)))
    scatter = 1 - amounts @ changes / i_d
    return i_d**2 * (scatter @ scatter) / (len(vgs) - 3)


def spread_of_vt_m(
    derivative: CentredDifferences, line: StraightLine, i_d: Array, gm: Array, fit: tuple[float, float]
) -> Array:
    """Of Vt and m, from the ``fit`` (slope, intercept) of ID/gm.

    Neighbouring values of gm share their noise, so the errors are traced back to the currents. Noise in gm also
    raises the mean of ID/gm. More points do not average that away, so it is counted too.
    """

    def vt_and_m(slope: float, intercept: float) -> tuple[float, float]:
        return -intercept / slope, 1 / slope

    inner = derivative.inner
    sensitivity = np.zeros((len(i_d), 2))  # of slope and intercept to each current
    sensitivity[inner] = (line.weights / gm).T  # through ID
    for neighbour, weight in zip(derivative.neighbours, derivative.weights, strict=True):
        sensitivity[neighbour] -= (line.weights * i_d[inner] * weight / gm**2).T  # through gm
    variance = current_variance(derivative.vgs, i_d, *vt_and_m(*fit))
    gm_variance = np.sum(derivative.weights**2 * variance[derivative.neighbours], axis=0)
    bias = line.weights @ (i_d[inner] * gm_variance / gm**3)
    return propagate(vt_and_m, fit, (sensitivity.T * variance) @ sensitivity + np.outer(bias, bias))[1]


def error_of_ratio(slope: float, intercept: float, spread: Array) -> float:
    """The standard error of a line's slope over its intercept."""
    _, variance = propagate(np.divide, (slope, intercept), spread)
    return float(np.sqrt(abs(variance.item())))


def error_at_minimum(residuals: Callable[[float], Array], best: float) -> float:
    """The standard error of a single least-squares parameter, from how fast the residuals change with it."""
    at_best = residuals(best)
    slope = (residuals(best * 1.0001) - at_best) / (best * 1e-4)
    return float(np.sqrt(abs(covariance(slope[:, None], at_best).item())))


def with_inherited_errors(
    later_steps: Callable[[float, float, float], dict[str, Result]], line: Result, lam: float, lam_error: float | None
) -> tuple[dict[str, float], dict[str, float]]:
    """(values, errors) of ``later_steps(vt, m, lam)``, whose errors then include those of Vt, m and λ."""
    vt, m = line
    earlier = np.array([line.errors["vt"], line.errors["m"], lam_error], float)
    spread = np.diag(earlier**2)
    spread[0, 1] = spread[1, 0] = line.correlations["vt", "m"] * earlier[0] * earlier[1]
    _, inherited = propagate(lambda *p: [fit[name] for name, fit in later_steps(*p).items()], (vt, m, lam), spread)
    fits = later_steps(vt, m, lam)
    errors = standard_errors(list(fits), inherited)
    return (
        {name: fit[name] for name, fit in fits.items()},
        {name: float(np.hypot(errors[name], fit.errors[name] or 0)) for name, fit in fits.items()},
    )
