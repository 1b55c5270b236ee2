"""The arithmetic behind `implicit`: one regression for many windows at once.

With the current i scaled to 1 at the top of the sweep, the model reads VGS = vt + drop·i + height·i^exponent.
"""

from dataclasses import dataclass

import numpy as np

from .model import Array

EXPONENT_RANGE = (0.08, 0.95)  # of 1/m; at m = 1 the channel is itself a resistor
FIRST_EXPONENT = 0.42


@dataclass(frozen=True)
class WindowFits:
    """A row a window, the widest first."""

    values: Array  # vt, drop, height, exponent
    covariance: Array  # for a relative noise of 1
    residuals: Array  # relative, in the current; zero outside the window
    noise: Array

    def spread(self, row: int) -> Array:
        """The covariance of one window's values. The choice of window is uncertain too, by a step to the next wider."""
        shift = self.values[row] - self.values[max(row - 1, 0)]
        return self.covariance[row] * self.noise[row] ** 2 + np.outer(shift, shift)


def fit_windows(vgs: Array, current: Array, inside: np.ndarray, with_rs: bool = True) -> WindowFits:
    """Regress on [1, i, i^p, i^p ln i]. The last coefficient, the bend, says how far p is from its best value.

    ``inside`` has a row for each window, true at its points.
    """
    log_current = np.log(current)
    exponent = np.full(len(inside), FIRST_EXPONENT)
    id_over_gm = np.broadcast_to(current**FIRST_EXPONENT, inside.shape)
    design = np.empty((*inside.shape, 4))
    design[..., 0], design[..., 1] = 1.0, current * with_rs
    hold_drop = np.diag([0.0, 0.0 if with_rs else 1.0, 0.0, 0.0])
    for _ in range(40):
        power = np.exp(exponent[:, None] * log_current)
        design[..., 2], design[..., 3] = power, power * log_current
        weight = inside / id_over_gm  # a relative error in ID moves VGS by ID/gm times as much
        solution, normal = _weighted_regression(design, vgs, weight, hold_drop)
        _, drop, height, bend = solution[..., 0].T
        step = np.clip(bend / np.abs(height), -0.12, 0.12)
        step = np.clip(exponent + step, *EXPONENT_RANGE) - exponent
        exponent = exponent + step
        id_over_gm = np.maximum(drop, 0)[:, None] * current + (np.abs(height) * exponent)[:, None] * power
        if np.abs(step).max() < 1e-5:
            break
    residuals = (vgs - (design @ solution)[..., 0]) * weight
    noise = np.sqrt(np.sum(residuals**2, axis=1) / (inside.sum(axis=1) - 3 - with_rs))
    return WindowFits(np.column_stack([solution[:, :3, 0], exponent]), _covariance(normal, height), residuals, noise)


def _weighted_regression(design: Array, y: Array, weight: Array, ridge: Array) -> tuple[np.ndarray, Array]:
    """(coefficients, the matrix of the normal equations) for each window."""
    weighted = design * weight[..., None]
    normal = weighted.transpose(0, 2, 1) @ weighted + ridge
    normal *= 1 + 1e-14 * np.eye(4)
    return np.linalg.solve(normal, weighted.transpose(0, 2, 1) @ (y * weight)[..., None]), normal


def _covariance(normal: Array, height: Array) -> Array:
    """With the exponent in place of the bend, which is the height times a change of exponent."""
    per_bend = np.ones((len(height), 4))
    per_bend[:, 3] = 1 / height
    return np.linalg.inv(normal) * per_bend[:, :, None] * per_bend[:, None, :]
