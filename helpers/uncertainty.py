"""Notebooks 03–08: the standard errors and correlations of the fits. You can skip this on a first reading.

No fitted value depends on this module. A ``spread`` is a covariance matrix, as in `numerics`.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from .model import Array, saturation_current
from .numerics import CentredDifferences, StraightLine, covariance, propagate, regress, standard_errors
from .result import Result


def correlations(names: Sequence[str], spread: Array) -> dict[tuple[str, str], float]:
    """Find r = spread[a, b]/(error of a × error of b), which says how far two parameters err together.

    Parameters
    ----------
    names, spread : sequence of str, and array
        The names of the parameters, and their covariance in any units.

    Returns
    -------
    dict
        A number from −1 to 1 for each pair of names.

    Examples
    --------
    >>> correlations(["vt", "m"], np.array([[4.0, -1.0], [-1.0, 1.0]]))
    {('vt', 'm'): -0.5}
    """
    errors = np.sqrt(np.abs(np.diag(spread)))
    matrix = spread / np.maximum(np.outer(errors, errors), 1e-300)
    return {(names[a], names[b]): float(matrix[a, b]) for a, b in combinations(range(len(names)), 2)}


def _current_variance(vgs: Array, i_d: Array, vt: float, m: float) -> Array:
    """Estimate each current's variance (A²) from the scatter that no small change of K, Vt or m explains."""
    shape = saturation_current(vgs, 1.0, vt, m)
    changes = np.array([shape, np.gradient(shape, vgs), shape * np.log(np.maximum(vgs - vt, 1e-9))])
    amounts, _ = regress(list(changes / i_d), np.ones(len(vgs)))
    scatter = 1 - amounts @ changes / i_d
    return i_d**2 * (scatter @ scatter) / (len(vgs) - 3)


def spread_of_vt_m(
    derivative: CentredDifferences, line: StraightLine, i_d: Array, gm: Array, fit: tuple[float, float]
) -> Array:
    """Return the covariance of Vt and m, given the ``fit`` (slope, intercept) of the line through ID/gm.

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
    variance = _current_variance(derivative.vgs, i_d, *vt_and_m(*fit))
    gm_variance = np.sum(derivative.weights**2 * variance[derivative.neighbours], axis=0)
    bias = line.weights @ (i_d[inner] * gm_variance / gm**3)
    spread_of_line = (sensitivity.T * variance) @ sensitivity + np.outer(bias, bias)
    return propagate(vt_and_m, fit, spread_of_line)[1]


def error_of_ratio(slope: float, intercept: float, spread: Array) -> float:
    """Return the standard error of slope/intercept, given the covariance of a line's slope and intercept."""
    _, variance = propagate(np.divide, (slope, intercept), spread)
    return float(np.sqrt(abs(variance.item())))


def error_at_minimum(residuals: Callable[[float], Array], best: float) -> float:
    """Return the standard error of one fitted parameter, from how fast the residuals change with it."""
    at_best = residuals(best)
    slope = (residuals(best * 1.0001) - at_best) / (best * 1e-4)
    return float(np.sqrt(abs(covariance(slope[:, None], at_best).item())))


def with_inherited_errors(
    later_steps: Callable[[float, float, float], dict[str, Result]], line: Result, lam: float, lam_error: float | None
) -> tuple[dict[str, float], dict[str, float]]:
    """Return the values and errors of ``later_steps(vt, m, lam)``. The errors include those of Vt, m and λ."""
    vt, m = line
    earlier = np.array([line.errors["vt"], line.errors["m"], lam_error], float)
    spread = np.diag(earlier**2)
    spread[0, 1] = spread[1, 0] = line.correlations["vt", "m"] * earlier[0] * earlier[1]

    def later_values(vt: float, m: float, lam: float) -> list[float]:
        return [fit[name] for name, fit in later_steps(vt, m, lam).items()]

    fits = later_steps(vt, m, lam)
    inherited = standard_errors(list(fits), propagate(later_values, (vt, m, lam), spread)[1])
    errors = {name: float(np.hypot(inherited[name], fit.errors[name] or 0)) for name, fit in fits.items()}
    return {name: fit[name] for name, fit in fits.items()}, errors


def spread_of_implicit(spread: Array, k: float, m: float, height: float, top: float) -> Array:
    """Turn the covariance of (vt, drop, height, exponent) in `implicit` into the covariance of (K, Vt, m, Rs)."""
    k_row = [0, 0, -k * m / height, k * m**2 * np.log(height)]  # K = top/height^m
    vt_row = [1, 0, 0, 0]
    m_row = [0, 0, 0, -(m**2)]  # m = 1/exponent
    rs_row = [0, 1 / top, 0, 0]  # Rs = drop/top
    jacobian = np.array([k_row, vt_row, m_row, rs_row])
    return jacobian @ spread @ jacobian.T
