"""Standard errors where the noise differs from point to point, as it does when it grows with the current."""

import numpy as np
from scipy.ndimage import median_filter

from helpers.model import Array

NEIGHBOURS = 21  # a point's noise is judged from this many points around it
MEDIAN_SIZE = 0.6745  # of a normal variable, in standard deviations


def covariance_of_uneven_noise(jacobian: Array, residuals: Array, by_leverage: bool = True) -> Array:
    """The covariance of least-squares parameters, with each residual standing for its own point's noise.

    A fit shrinks its residuals, so they are enlarged again. With ``by_leverage`` each grows by as much as its point
    pulls the fit to itself (the HC3 estimate). Otherwise all grow alike (HC1), which suits a fit to many points.
    """
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    left, singular, right = np.linalg.svd(jacobian / norms, full_matrices=False)
    if by_leverage:
        noise = residuals / np.maximum(1 - np.sum(left**2, axis=1), 0.05)
    else:
        noise = residuals * np.sqrt(len(residuals) / max(len(residuals) - len(norms), 1))
    with np.errstate(all="ignore"):
        moves = (left * noise[:, None] / np.maximum(singular, 1e-12)) @ right / norms
        return moves.T @ moves


def covariance_of_noise_alone(jacobian: Array, residuals: Array) -> Array:
    """The covariance that repeated measurements would show. It is NaN if there are too few points to tell."""
    return covariance_of_uneven_noise(jacobian, noise_of_each_point(residuals), by_leverage=False)


def noise_of_each_point(residuals: Array) -> Array:
    """The standard deviation of each residual. It is NaN if there are too few points to tell.

    The residuals come curve by curve. Their fourth differences cancel a smooth misfit, and a running median of
    those passes over the jumps between two curves.
    """
    if len(residuals) < 8:
        return np.full(len(residuals), np.nan)
    rough = np.pad(np.abs(np.diff(residuals, 4)) / np.sqrt(70), 2, mode="reflect")  # 70 = 1 + 16 + 36 + 16 + 1
    return median_filter(rough, NEIGHBOURS, mode="mirror") / MEDIAN_SIZE
