"""Building blocks that the methods share: the fitting window, derivatives, lines, searches and errors."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, least_squares, minimize_scalar

from .errors import KitError
from .model import Array
from .units import engineering

MIN_POINTS = 5
FLATTEST_LINE = 0.02  # the slope of ID/gm is 1/m, so this is m = 50


def as_curve(voltage: ArrayLike, current: ArrayLike) -> tuple[Array, Array]:
    """Two finite arrays of one length, by rising voltage."""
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
    """The last unbroken run of points above ``i_min`` (A), so that an early spike cannot start it."""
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
    """The lowest current from each point onwards. It never falls, so it can be read from current to voltage."""
    return np.minimum.accumulate(i_d[::-1])[::-1]


def transconductance(vgs: ArrayLike, i_d: ArrayLike) -> tuple[Array, Array]:
    """(VGS in V, gm in A/V) by centred differences, at the measured voltages."""
    vgs, i_d = as_curve(vgs, i_d)
    return vgs, np.gradient(i_d, vgs, edge_order=2)


def integral_function(vgs: Array, i_d: Array, window: slice) -> tuple[Array, tuple[str, ...]]:
    """H = (∫ ID dVGS)/ID in V at the window's points, and a warning if the integral starts too late."""
    integral = np.concatenate([[0.0], np.cumsum(np.diff(vgs) * (i_d[1:] + i_d[:-1]) / 2)])
    late = ("The sweep does not start below threshold, so the integral in H misses its first part.",)
    return integral[window] / i_d[window], late if i_d[0] > 2e-3 * i_d.max() else ()


class StraightLine:
    """The least-squares line over ``x``. Its slope and intercept are sums of the y values, with these ``weights``."""

    def __init__(self, x: Array) -> None:
        self.weights = np.linalg.pinv(np.column_stack([x, np.ones(len(x))]))

    def through(self, y: Array) -> Array:
        """(slope, intercept)."""
        return self.weights @ y


def search(residuals: Callable[[float], Array], low: float, high: float) -> float:
    """The value between two positive limits with the least squared residuals: a coarse grid, then its best gap."""

    def cost(value: float) -> float:
        return np.sum(residuals(value) ** 2)

    grid = np.geomspace(low, high, 16)
    best = int(np.argmin([cost(value) for value in grid]))
    gap = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return minimize_scalar(cost, bounds=gap, options={"xatol": 1e-10}).x


def refine(
    residuals: Callable[[Array], Array],
    start: ArrayLike,
    limits: Sequence[tuple[float, float]],
    tolerance: float = 1e-12,
) -> OptimizeResult:
    """Least squares in several parameters, each within its (low, high), from a ``start`` moved just inside them."""
    lower, upper = np.array(limits).T
    inside = np.clip(start, lower + 1e-6, upper - 1e-6)
    return least_squares(
        residuals, inside, bounds=(lower, upper), x_scale="jac", ftol=tolerance, xtol=tolerance, gtol=tolerance / 100
    )


def covariance(jacobian: Array, residuals: Array) -> Array:
    """Least-squares covariance, for residuals that share one variance."""
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    _, singular, vectors = np.linalg.svd(jacobian / norms, full_matrices=False)
    inverse = (vectors.T / np.maximum(singular, 1e-12) ** 2) @ vectors
    variance = residuals @ residuals / max(len(residuals) - jacobian.shape[1], 1)
    with np.errstate(all="ignore"):
        return variance * inverse / np.outer(norms, norms)


def covariance_of_uneven_noise(jacobian: Array, residuals: Array) -> Array:
    """Least-squares covariance where noise differs from point to point, as it does when it grows with the current.

    Each residual stands for its own point's noise, enlarged by as much as the point pulls the fit to itself (HC3).
    """
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    left, singular, right = np.linalg.svd(jacobian / norms, full_matrices=False)
    noise = residuals / np.maximum(1 - np.sum(left**2, axis=1), 0.05)
    with np.errstate(all="ignore"):
        moves = (left * noise[:, None] / np.maximum(singular, 1e-12)) @ right / norms
        return moves.T @ moves


def regress(columns: Sequence[Array | float], y: Array) -> tuple[Array, Array]:
    """(coefficients, covariance) of the best y ≈ Σ coefficient × column."""
    design = np.column_stack(np.broadcast_arrays(*columns))
    norms = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    coefficients = np.linalg.lstsq(design / norms, y)[0] / norms
    return coefficients, covariance(design, y - design @ coefficients)


def propagate(function: Callable[..., ArrayLike], values: ArrayLike, spread: Array) -> tuple[Array, Array]:
    """``function(*values)`` and its covariance, to first order, if ``values`` have covariance ``spread``."""
    values = np.asarray(values, dtype=float)
    centre = np.atleast_1d(np.asarray(function(*values), dtype=float))
    steps = np.maximum(1e-2 * np.sqrt(np.abs(np.diag(spread))), 1e-9 * np.abs(values) + 1e-300)
    shifted = [np.atleast_1d(function(*(values + step))) for step in np.diag(steps)]
    jacobian = (np.array(shifted) - centre).T / steps
    return centre, jacobian @ spread @ jacobian.T


def named(names: Sequence[str], numbers: ArrayLike) -> dict[str, float]:
    return dict(zip(names, np.asarray(numbers).tolist(), strict=True))


def standard_errors(names: Sequence[str], spread: Array) -> dict[str, float]:
    return named(names, np.sqrt(np.abs(np.diag(spread))))
