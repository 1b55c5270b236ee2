"""Standard errors where the noise differs from point to point, as it does when it grows with the current."""

import numpy as np

from helpers.model import Array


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
