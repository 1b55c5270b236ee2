"""Notebook 08: K, Vt, m and Rs, all fitted together.

`fit_implicit` is the method of the lesson. The functions below it repeat that fit for many values of Imin at
once, and choose a window of points that is clear of the subthreshold tail.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .contacts import NAMES, UNDETERMINED, model_with_rs, rs_is_lost_in_its_error
from .errors import KitError
from .model import Array
from .numerics import above_i_min, as_curve, lower_envelope, named, standard_errors
from .result import Result
from .uncertainty import pull_of, spread_of_implicit, with_errors, with_window_errors

FEWEST_POINTS = 7
CUT_OFFS = np.geomspace(0.002, 0.3, 16)  # the windows tried, as shares of the largest current
AGREEMENT = 3.0  # standard errors within which two windows count as agreeing
MARGIN = 3  # go this many windows further up, as a bias too small to detect can still exceed the standard error
EXPONENT_RANGE = (0.08, 0.95)  # of 1/m; at m = 1 the channel is itself a resistor
FIRST_EXPONENT = 0.42  # where the search for 1/m starts


@with_window_errors
def fit_implicit(vgs: ArrayLike, i_d: ArrayLike, i_min: float | None = None) -> Result:
    """Find K, Vt, m and Rs together from one saturated transfer curve.

    The model ID = K (VGS − Rs ID − Vt)^m cannot be solved for ID in one line, but it can be solved for VGS:

        VGS = Vt + Rs ID + (ID/K)^(1/m)

    For a fixed m this is linear in Vt, Rs and K^(−1/m). So the fit searches for m alone, and needs no first guess.

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A, of a saturated transfer curve.
    i_min : float, optional
        Points at or below this current (A) are left out. By default it is chosen from the data.

    Returns
    -------
    Result
        ``k`` in A/V^m, ``vt`` in V, ``m``, and ``rs`` in Ω, with their standard errors and correlations.
        K includes the curve's factor (1 + λ VDS).

    Examples
    --------
    >>> from helpers import current_with_rs
    >>> vgs = np.linspace(-1, 7, 161)
    >>> k, vt, m, rs = fit_implicit(vgs, current_with_rs(vgs, k=1e-6, vt=0.5, m=2.5, rs=2000.0))
    >>> round(m, 2), round(rs, -1)
    (2.5, 2000.0)
    """
    curve = vgs, i_d = as_curve(vgs, i_d)
    top = float(i_d.max())
    cut_offs = max(top, 0.0) * CUT_OFFS if i_min is None else np.array([i_min])
    widest = above_i_min(i_d, cut_offs[0], FEWEST_POINTS)
    vgs, i_d = vgs[widest], i_d[widest]
    cut_offs, windows = _distinct_windows(i_d, cut_offs)

    # Fit VGS = vt + drop·i + height·i^exponent, where i = ID/top, in every window, and choose one.
    try:
        with np.errstate(all="ignore"):
            fits = _fit_windows(vgs, i_d / top, windows)
            chosen, steady = _choose_window(fits)
            vt, drop, height, exponent = fits.values[chosen]
            if drop < 0:  # no resistor is negative, so fit again with Rs = 0
                vt, drop, height, exponent = _fit_windows(vgs, i_d / top, windows[[chosen]], with_rs=False).values[0]
    except np.linalg.LinAlgError:
        raise KitError("the current hardly changes above Imin, so there is nothing to fit") from None
    if not (height > 0 and EXPONENT_RANGE[0] < exponent < EXPONENT_RANGE[1]):
        raise KitError("the curve above Imin is no power law with 1 < m < 12; is it saturated and above threshold?")

    m, rs = 1 / exponent, drop / top
    k = top / height**m

    spread = spread_of_implicit(fits.spread(chosen), k, m, height, top)
    values, errors = named(NAMES, [k, vt, m, rs]), standard_errors(NAMES, spread)
    doubts = rs_is_lost_in_its_error(rs, errors["rs"], top)
    has_pattern = _is_systematic(fits.residuals[chosen][windows[chosen]], fits.noise[chosen])
    if not doubts and (has_pattern or not steady):
        doubts = (f"{UNDETERMINED}: the model leaves a pattern in its residuals, so Rs depends on the window.",)
    points, i_min = int(windows[chosen].sum()), float(cut_offs[chosen])
    model = model_with_rs(**values)
    fit = Result("implicit", values, points=points, i_min=i_min, n_type_model=model, doubts=doubts, wide_errors=errors)
    chance = ndtr(fits.values[chosen, 1] / top / (errors["rs"] + 1e-300))
    pull, residuals = _pull_and_residuals(vgs[-points:], i_d[-points:], fit, chance)
    is_stable = fits.settled[chosen] and residuals.std() < 0.05 and (errors["k"] < k or chance > 0.95)
    return with_errors(fit, *curve, pull if is_stable else pull * np.nan, residuals)  # NaN gives no errors


def _pull_and_residuals(vgs: Array, i_d: Array, fit: Result, chance: float) -> tuple[Array, Array]:
    """Rs is free only with the ``chance`` that a repeat finds it above zero. Otherwise it is held at zero."""
    k, vt, m, rs = fit
    u = (i_d / k) ** (1 / m)
    id_over_gm = rs * i_d + u / m
    columns = [slope / id_over_gm for slope in (u / (m * k), -1.0, u * np.log(u) / m, -i_d)]  # of ln ID
    pull = chance * pull_of(columns)
    pull[:3] += (1 - chance) * pull_of(columns[:3])
    pull[3] *= rs > 0
    return pull / i_d, (vgs - vt - rs * i_d - u) / id_over_gm


@dataclass(frozen=True)
class _WindowFits:
    """The fits of all windows. Each array has a row for each window, and the widest window comes first."""

    values: Array  # vt, drop, height, exponent
    covariance: Array  # for a relative noise of 1
    residuals: Array  # relative, in the current; zero outside the window
    noise: Array
    settled: np.ndarray = field(default_factory=lambda: np.array([]))  # whether the search for p came to rest

    def spread(self, row: int) -> Array:
        """Return the covariance of one window's values. It includes their change from the next wider window."""
        shift = self.values[row] - self.values[max(row - 1, 0)]
        return self.covariance[row] * self.noise[row] ** 2 + np.outer(shift, shift)


def _fit_windows(vgs: Array, current: Array, inside: np.ndarray, with_rs: bool = True) -> _WindowFits:
    """Fit VGS = vt + drop·i + height·i^p in every window. ``inside`` has a row for each, true at its points.

    Each round is a regression on the columns 1, i, i^p and i^p ln i. The last column is the derivative of i^p by p,
    so its coefficient, the bend, tells how far to move p for the next round.
    """
    log_current = np.log(current)
    exponent = np.full(len(inside), FIRST_EXPONENT)
    id_over_gm = np.broadcast_to(current**FIRST_EXPONENT, inside.shape)
    design = np.empty((*inside.shape, 4))
    design[..., 0], design[..., 1] = 1.0, current
    hold_drop, unknowns = np.zeros((4, 4)), 4
    if not with_rs:  # replace the drop's column by the equation drop = 0
        design[..., 1], hold_drop[1, 1], unknowns = 0.0, 1.0, 3
    step = np.zeros(len(inside))
    for _ in range(40):
        power = np.exp(exponent[:, None] * log_current)
        design[..., 2], design[..., 3] = power, power * log_current
        weight = inside / id_over_gm  # a relative error in ID moves VGS by ID/gm times as much
        solution, normal = _weighted_regression(design, vgs, weight, hold_drop)
        _, drop, height, bend = solution[..., 0].T
        previous, step = step, np.clip(bend / np.abs(height), -0.12, 0.12)
        step = np.clip(exponent + step, *EXPONENT_RANGE) - exponent
        exponent = exponent + step
        id_over_gm = np.maximum(drop, 0)[:, None] * current + (np.abs(height) * exponent)[:, None] * power
        if np.abs(step).max() < 1e-5:
            break
    residuals = (vgs - (design @ solution)[..., 0]) * weight
    noise = np.sqrt(np.sum(residuals**2, axis=1) / (inside.sum(axis=1) - unknowns))
    values = np.column_stack([solution[:, :3, 0], exponent])
    return _WindowFits(values, _covariance(normal, height), residuals, noise, np.abs(previous) < 0.02)


def _weighted_regression(design: Array, y: Array, weight: Array, ridge: Array) -> tuple[np.ndarray, Array]:
    """Return the coefficients and the matrix of the normal equations, for each window."""
    weighted = design * weight[..., None]
    normal = weighted.transpose(0, 2, 1) @ weighted + ridge
    normal *= 1 + 1e-14 * np.eye(4)  # so that nearly equal columns can still be solved
    return np.linalg.solve(normal, weighted.transpose(0, 2, 1) @ (y * weight)[..., None]), normal


def _covariance(normal: Array, height: Array) -> Array:
    """Return the covariance, with the exponent in place of the bend. The bend is height × change of exponent."""
    per_bend = np.ones((len(height), 4))
    per_bend[:, 3] = 1 / height
    return np.linalg.inv(normal) * per_bend[:, :, None] * per_bend[:, None, :]


def _distinct_windows(i_d: Array, cut_offs: Array) -> tuple[Array, np.ndarray]:
    """Return the cut-offs that leave enough points and give different windows, and a mask for each."""
    windows = lower_envelope(i_d) > cut_offs[:, None]
    sizes = windows.sum(axis=1)
    useful = (np.diff(sizes, prepend=0) != 0) & (sizes >= FEWEST_POINTS)
    return cut_offs[useful], windows[useful]


def _choose_window(fits: _WindowFits) -> tuple[int, bool]:
    """Find the widest window whose Rs agrees with every narrower one, and then move MARGIN windows further up.

    Also return whether there is such a window. If there is none, a fairly narrow window is chosen.
    """
    count = len(fits.values)
    if count <= 2:
        return 0, True
    drop, variance = fits.values[:, 1], np.abs(fits.covariance[:, 1, 1])
    noise = max(np.median(fits.noise[-6:]), 1e-7)
    # Nested windows share their points, so the variance of a difference is the difference of the variances.
    allowed = AGREEMENT * noise * np.sqrt(np.abs(variance[None, :] - variance[:, None]))
    contradicted = np.triu(np.abs(drop[None, :] - drop[:, None]) > allowed, 1).any(axis=1)
    steady = np.flatnonzero(~contradicted[:-2])
    if not len(steady):
        return count * 2 // 3, False
    return min(int(steady[0]) + MARGIN, count - 1), True


def _is_systematic(residuals: Array, noise: float) -> bool:
    """Tell whether neighbouring residuals are much more alike than chance would make them."""
    likeness = residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-300)
    return bool(noise > 1e-5 and likeness > 3.2 / np.sqrt(len(residuals)))
