"""Notebooks 02–08: the numerical tools that the fits share.

A ``spread`` is a covariance matrix. Its diagonal holds the squares of the parameters' standard errors.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, least_squares, minimize_scalar

from .errors import KitError
from .model import Array, gm_model, saturation_current
from .units import engineering

Limits = Sequence[tuple[float, float]]
MIN_POINTS = 5
FLATTEST_LINE = 0.02  # the slope of ID/gm is 1/m, so this is m = 50


def as_curve(voltage: ArrayLike, current: ArrayLike) -> tuple[Array, Array]:
    """Check that two arrays make one curve, and put its points in order of rising voltage.

    Parameters
    ----------
    voltage, current : array
        The swept voltages, in V, and the currents, in A.

    Returns
    -------
    voltage, current : array
        The same points. A KitError is raised if a value is not finite, or if the voltage repeats or turns round.

    Examples
    --------
    >>> as_curve([3, 2, 1], [9e-6, 4e-6, 1e-6])[0]
    array([1., 2., 3.])
    """
    voltage, current = np.asarray(voltage, dtype=float), np.asarray(current, dtype=float)
    if voltage.ndim != 1 or voltage.shape != current.shape or len(voltage) < 3:
        raise KitError(f"a curve needs two equally long arrays, not shapes {voltage.shape}, {current.shape}")
    if not (np.isfinite(voltage).all() and np.isfinite(current).all()):
        raise KitError("the curve holds a value that is not a finite number")
    if voltage[0] > voltage[-1]:
        voltage, current = voltage[::-1], current[::-1]
    if not (voltage[1:] > voltage[:-1]).all():
        raise KitError("the voltage repeats or turns round: pass one direction of one sweep")
    return voltage, current


def above_i_min(i_d: ArrayLike, i_min: float, at_least: int = MIN_POINTS) -> slice:
    """Find the last unbroken run of points with ID > Imin. Unlike a mask, this leaves out an early noise spike.

    Parameters
    ----------
    i_d, i_min : array and float
        The drain currents, in order of rising VGS, and the cut-off current, in A.
    at_least : int
        A KitError is raised if the run has fewer points than this.

    Returns
    -------
    slice
        The positions of the points, to be used as ``i_d[window]``.

    Examples
    --------
    >>> above_i_min([0.0, 5e-9, 0.0, 2e-9, 8e-9], i_min=1e-9, at_least=2)
    slice(3, 5, None)
    """
    if not i_min >= 0:
        raise KitError(f"Imin must be a current of 0 A or more, not {i_min}")
    current = np.asarray(i_d)
    below = np.flatnonzero(current <= i_min)
    start = int(below[-1]) + 1 if len(below) else 0
    if len(current) - start < at_least:
        raise KitError(
            f"too few points above Imin = {engineering(i_min, 'A')}: {len(current) - start}, and the fit "
            f"needs {at_least} (the largest current is {engineering(current.max(), 'A')})"
        )
    return slice(start, len(current))


def lower_envelope(i_d: Array) -> Array:
    """Return the lowest current (A) from each point onwards. Unlike a noisy current, this never falls."""
    return np.minimum.accumulate(i_d[::-1])[::-1]


def transconductance(vgs: ArrayLike, i_d: ArrayLike) -> tuple[Array, Array]:
    """Find gm = dID/dVGS by centred differences. With even steps, gm[n] = (ID[n+1] − ID[n−1])/(2 × step).

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A, of a transfer curve.

    Returns
    -------
    vgs, gm : array
        The gate voltages in rising order, in V, and the transconductance at each, in A/V.

    Examples
    --------
    >>> transconductance([1.0, 2.0, 3.0], [1e-6, 4e-6, 9e-6])
    (array([1., 2., 3.]), array([2.e-06, 4.e-06, 6.e-06]))
    """
    vgs, i_d = as_curve(vgs, i_d)
    return vgs, np.gradient(i_d, vgs, edge_order=2)


class CentredDifferences:
    """The derivative at the ``inner`` points of a curve, as a weighted sum of each point and two neighbours.

    The steps may be uneven. On a finely stepped curve the neighbours are further away, or noise would swamp gm.

    Parameters
    ----------
    vgs : array
        The gate voltages in rising order, in V.

    Examples
    --------
    >>> CentredDifferences(np.array([1.0, 2.0, 3.0])).of(np.array([1e-6, 4e-6, 9e-6]))
    array([4.e-06])
    """

    def __init__(self, vgs: Array) -> None:
        reach = 1 + len(vgs) // 60
        self.vgs = vgs
        self.inner = np.arange(reach, len(vgs) - reach)
        self.neighbours = np.array([self.inner - reach, self.inner, self.inner + reach])
        left, right = np.diff(vgs[self.neighbours], axis=0)
        self.weights = np.array([-right / left, right / left - left / right, left / right]) / (left + right)

    def of(self, i_d: Array) -> Array:
        """Return gm (A/V) at the inner points, from the currents (A) at all points."""
        return np.sum(self.weights * i_d[self.neighbours], axis=0)

    def step_bias(self, vt: float, m: float) -> Array:
        """Return the factor by which these differences overstate the slope of (VGS − Vt)^m above threshold."""
        power_law = saturation_current(self.vgs, 1.0, vt, m)
        return self.of(power_law) / gm_model(self.vgs[self.inner], 1.0, vt, m)


def integral_function(vgs: Array, i_d: Array, window: slice) -> tuple[Array, tuple[str, ...]]:
    """Return H = (∫ ID dVGS)/ID, in V, inside the window, and a warning if the integral starts too late."""
    integral = np.concatenate([[0.0], np.cumsum(np.diff(vgs) * (i_d[1:] + i_d[:-1]) / 2)])
    h = integral[window] / i_d[window]
    if i_d[0] > 2e-3 * i_d.max():
        return h, ("The sweep does not start below threshold, so the integral in H misses its first part.",)
    return h, ()


class StraightLine:
    """The least-squares line over ``x``. Its slope and intercept are sums of the y values, with fixed ``weights``."""

    def __init__(self, x: Array) -> None:
        self.weights = np.linalg.pinv(np.column_stack([x, np.ones(len(x))]))

    def through(self, y: Array) -> Array:
        """Return the slope and the intercept of the line through these values."""
        return self.weights @ y


def search(residuals: Callable[[float], Array], low: float, high: float) -> float:
    """Minimise Σ residuals(x)² over one number x. A coarse grid finds the valley, and SciPy finds its bottom.

    Parameters
    ----------
    residuals : function
        It takes x, and returns the array of differences between the model and the data.
    low, high : float
        The limits of x, in its own unit. Both are positive.

    Returns
    -------
    float
        The best x.

    Examples
    --------
    >>> print(round(search(lambda x: x - np.array([1.0, 2.0]), 0.1, 10.0), 6))
    1.5
    """

    def cost(value: float) -> float:
        return np.sum(residuals(value) ** 2)

    grid = np.geomspace(low, high, 16)
    best = int(np.argmin([cost(value) for value in grid]))
    gap = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return minimize_scalar(cost, bounds=gap, options={"xatol": 1e-10}).x


def refine(
    residuals: Callable[[Array], Array], start: ArrayLike, limits: Limits, tolerance: float = 1e-12
) -> OptimizeResult:
    """Minimise Σ residuals² over several parameters from ``start``, and keep each within its (low, high) limits."""
    lower, upper = np.array(limits).T
    inside = np.clip(start, lower + 1e-6, upper - 1e-6)
    return least_squares(
        residuals, inside, bounds=(lower, upper), x_scale="jac", ftol=tolerance, xtol=tolerance, gtol=tolerance / 100
    )


def covariance(jacobian: Array, residuals: Array) -> Array:
    """Find the covariance s² (JᵀJ)⁻¹ of a least-squares fit, where s² = Σ residuals²/(points − parameters).

    Parameters
    ----------
    jacobian, residuals : array
        The derivatives J of the residuals (a row for each point, a column for each parameter), and the residuals.

    Returns
    -------
    array
        The spread, in products of the parameters' units. It holds if all points are equally noisy.

    Examples
    --------
    >>> covariance(np.ones((4, 1)), np.array([3.0, -1.0, -1.0, -1.0]))
    array([[1.]])
    """
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    _, singular, vectors = np.linalg.svd(jacobian / norms, full_matrices=False)
    inverse = (vectors.T / np.maximum(singular, 1e-12) ** 2) @ vectors
    variance = residuals @ residuals / max(len(residuals) - jacobian.shape[1], 1)
    with np.errstate(all="ignore"):
        return variance * inverse / np.outer(norms, norms)


def regress(columns: Sequence[Array | float], y: Array) -> tuple[Array, Array]:
    """Fit y = c₁ × column₁ + c₂ × column₂ + … by linear least squares.

    Parameters
    ----------
    columns : sequence of array or float
        The terms of the sum. The number 1.0 stands for a constant term.
    y : array
        The data, in any unit.

    Returns
    -------
    coefficients, spread : array
        Each c, in the unit of y divided by the unit of its column, and their covariance.

    Examples
    --------
    >>> regress([np.array([0.0, 1.0, 2.0]), 1.0], np.array([1.0, 3.0, 5.0]))[0]
    array([2., 1.])
    """
    design = np.column_stack(np.broadcast_arrays(*columns))
    norms = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    coefficients = np.linalg.lstsq(design / norms, y)[0] / norms
    return coefficients, covariance(design, y - design @ coefficients)


def derivatives(function: Callable[..., ArrayLike], values: ArrayLike, spread: Array) -> Array:
    """Return the derivative of each result (a row) by each argument, from steps much smaller than their errors."""
    values = np.asarray(values, dtype=float)
    steps = np.maximum(1e-2 * np.sqrt(np.abs(np.diag(spread))), 1e-9 * np.abs(values) + 1e-300)
    shifted = [np.atleast_1d(function(*(values + step))) for step in np.diag(steps)]
    return (np.array(shifted) - np.atleast_1d(function(*values))).T / steps


def named(names: Sequence[str], numbers: ArrayLike) -> dict[str, float]:
    """Pair each name with its number."""
    return dict(zip(names, np.asarray(numbers).tolist(), strict=True))


def standard_errors(names: Sequence[str], spread: Array) -> dict[str, float]:
    """Pair each name with its standard error, which is the square root of its entry on the spread's diagonal."""
    return named(names, np.sqrt(np.abs(np.diag(spread))))
