"""Notebooks 03–08: the standard errors of the fits. You can skip this on a first reading.

An error says how far a value would scatter if the measurement were repeated. It comes from the noise of each
reading, and from that reading's ``pull``: the derivative of each parameter (a row) by each current (a column).
A wrong model adds no scatter, so its misfit is reported apart. A ``spread`` is a covariance matrix.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, wraps
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .errors import KitError
from .model import Array, saturation_current
from .numerics import CentredDifferences, StraightLine, as_curve, derivatives, regress, standard_errors
from .result import Result

ROUGHEST_M, ROUGHEST_K = 0.3, 0.6  # with larger relative errors, a fit is too far from linear for a ± to hold


def _typical(sizes: Array) -> float:
    """The rms, without the values above six times the median, which a knee or a spike causes."""
    return float(np.sqrt(np.mean(sizes[sizes <= 6 * np.sort(sizes)[len(sizes) // 2]] ** 2)))


def noise_of(voltage: Array, i_d: Array) -> tuple[float, Array]:
    """Return a curve's relative noise, and the variance (A²) of each reading. Both are NaN if it is too short.

    A fourth difference of five neighbours cancels any smooth curve, and leaves the noise. No model is needed.
    """
    five = np.arange(5)[:, None] + np.arange(len(i_d) - 4)
    volts, currents = voltage[five], i_d[five]
    weights = 1 / np.prod(volts[:, None] - volts + np.eye(5)[..., None], axis=1)  # the steps may be uneven
    weights /= np.linalg.norm(weights, axis=0)
    rough, level = np.abs(np.sum(weights * currents, axis=0)), np.linalg.norm(weights * currents, axis=0)
    top = np.abs(i_d).max()
    off = (level < 0.01 * top) & np.any(currents[1:] <= currents[:-1], axis=0)
    floor = _typical(rough[off]) if off.any() else 0.0
    on = level > np.clip(1000 * floor, 0.02 * top, 0.3 * top)
    noise = _typical(rough[on] / level[on]) if on.sum() >= 3 else np.nan
    return noise, (noise * i_d) ** 2 + floor**2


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


def pull_of(columns: Sequence[Array | float]) -> Array:
    """Return how far each y value moves each coefficient of ``regress(columns, y)``."""
    design = np.column_stack(np.broadcast_arrays(*columns))
    norms = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    return np.linalg.pinv(design / norms) / norms[:, None]


def _spread(fit: Result, errors: Sequence[float | None]) -> Array:
    linked = np.eye(len(errors))
    for (a, first), (b, second) in combinations(enumerate(fit.values), 2):
        linked[a, b] = linked[b, a] = fit.correlations.get((first, second), 0.0)
    sizes = np.array(errors, float)
    return np.nan_to_num(linked) * np.outer(sizes, sizes)


def _with_spread(fit: Result, spread: Array) -> Result:
    linked = {pair: r for pair, r in correlations(list(fit.values), spread).items() if np.isfinite(r)}
    return _with_those_that_hold(replace(fit, correlations=linked), standard_errors(list(fit.values), spread))


def _with_those_that_hold(fit: Result, errors: dict[str, Any]) -> Result:
    if "m" in fit and (errors["m"] or 0) > ROUGHEST_M * fit["m"]:
        errors = {}
    elif "k" in fit and (errors["k"] or 0) > ROUGHEST_K * fit["k"]:
        errors["k"] = None
    return replace(fit, errors={name: error or None for name, error in errors.items()})


def with_errors(fit: Result, voltage: Array, i_d: Array, pull: Array, residuals: Array) -> Result:
    """Give a fit its errors, noise and misfit. ``pull`` and the relative ``residuals`` cover the last points."""
    noise, variance = noise_of(voltage, i_d)
    excess = np.mean(residuals**2 - variance[-len(residuals) :] / i_d[-len(residuals) :] ** 2)
    fit = replace(fit, noise=noise, misfit=np.sqrt(np.maximum(excess, 0)))
    return _with_spread(fit, (pull * variance[-pull.shape[1] :]) @ pull.T)


def with_window_errors(method: Callable[..., Result]) -> Callable[..., Result]:
    """Add to a method's errors the jump that it makes when noise carries a reading across Imin."""

    @wraps(method)
    def fit_and_add(vgs: ArrayLike, i_d: ArrayLike, *arguments: Any, **options: Any) -> Result:
        fit = method(vgs, i_d, *arguments, **options)
        vgs, i_d = as_curve(vgs, i_d)
        i_min, start = fit.i_min or 0, len(i_d) - fit.points
        chances = ndtr(-np.abs(i_d - i_min) / np.sqrt(noise_of(vgs, i_d)[1] + 1e-300))  # of crossing, in a repeat
        if np.sum(chances[i_d < 0.01 * i_d.max()] > 1e-9) >= 3:  # Imin is in the noise floor, so any window may come
            return replace(fit, errors={}, correlations={})
        for index in (start - 1, start):
            if index < 0 or not (chance := chances[index]) > 1e-3:
                continue
            crossed = i_d.copy()
            crossed[index] = 2 * i_min - i_d[index]
            with suppress(KitError):
                jump = np.subtract(list(method(vgs, crossed, *arguments, **options)), list(fit))
                spread = _spread(fit, list(fit.errors.values()))
                fit = _with_spread(fit, spread + chance * (1 - chance) * np.outer(jump, jump))
        return fit

    return fit_and_add


def analyse_line(
    derivative: CentredDifferences, line: StraightLine, i_d: Array, gm: Array, vt: float, m: float
) -> tuple[Array, Array, dict[str, float]]:
    """Return the pull on Vt and m of the line through ID/gm, the current's relative residuals, and the wide errors."""
    vgs, inner = derivative.vgs, derivative.inner
    weights = np.array([[-vt * m, -m], [-(m**2), 0]]) @ line.weights  # of each ID/gm in Vt and m
    pull = np.zeros((2, len(i_d)))
    pull[:, inner] = weights / gm  # through ID
    for neighbour, weight in zip(derivative.neighbours, derivative.weights, strict=True):
        pull[:, neighbour] -= weights * i_d[inner] * weight / gm**2  # through gm

    shape = saturation_current(vgs, 1.0, vt, m)  # the residuals are what no small change of K, Vt or m explains
    changes = np.array([shape, np.gradient(shape, vgs), shape * np.log(np.maximum(vgs - vt, 1e-9))]) / i_d
    residuals = 1 - regress(list(changes), np.ones(len(vgs)))[0] @ changes

    variance = i_d**2 * (residuals @ residuals) / (len(vgs) - 3)
    gm_variance = np.sum(derivative.weights**2 * variance[derivative.neighbours], axis=0)
    bias = weights @ (i_d[inner] * gm_variance / gm**3)  # noise in gm raises the mean of ID/gm
    return pull, residuals, standard_errors(["vt", "m"], (pull * variance) @ pull.T + np.outer(bias, bias))


def with_inherited_errors(later_steps: Callable[..., dict[str, Result]], earlier: Result) -> Result:
    """Add ``later_steps(*earlier)`` to the earlier values. Each later error includes what the earlier errors cause."""
    later_steps = cache(later_steps)  # `derivatives` asks for the same values again
    fits = later_steps(*earlier)
    wide = _spread(earlier, [earlier.wide_error(name) or 0 for name in earlier.values])
    slopes = derivatives(lambda *known: [fit[n] for n, fit in later_steps(*known).items()], list(earlier), wide)
    own = np.array([fit.errors[name] for name, fit in fits.items()], float) ** 2
    plain = _spread(earlier, list(earlier.errors.values()))
    errors = {**earlier.errors, **standard_errors(list(fits), slopes @ plain @ slopes.T + np.diag(own))}
    wide_errors = standard_errors(list(fits), slopes @ wide @ slopes.T + np.diag(np.nan_to_num(own)))
    values = {**earlier.values, **{name: fit[name] for name, fit in fits.items()}}
    fit = replace(earlier, values=values, wide_errors={**earlier.wide_errors, **wide_errors})
    return _with_those_that_hold(fit, errors)


def spread_of_implicit(spread: Array, k: float, m: float, height: float, top: float) -> Array:
    """Turn the covariance of (vt, drop, height, exponent) in `implicit` into the covariance of (K, Vt, m, Rs)."""
    k_row = [0, 0, -k * m / height, k * m**2 * np.log(height)]  # K = top/height^m, m = 1/exponent and Rs = drop/top
    jacobian = np.array([k_row, [1, 0, 0, 0], [0, 0, 0, -(m**2)], [0, 1 / top, 0, 0]])
    return jacobian @ spread @ jacobian.T
