"""The model equations, for an n-type transistor, in SI units."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import KitError

Array = NDArray[np.float64]


def overdrive(vgs: ArrayLike, vt: float) -> Array:
    """u = VGS − Vt in V, and zero below threshold."""
    return np.maximum(np.asarray(vgs, dtype=float) - vt, 0.0)


def saturation_current(vgs: ArrayLike, k: float, vt: float, m: float) -> Array:
    """ID = K u^m in A (brief, eq. 4). ``vgs``, ``vt`` in V; ``k`` in A/V^m."""
    return k * overdrive(vgs, vt) ** m


def gm_model(vgs: ArrayLike, k: float, vt: float, m: float) -> Array:
    """gm = m K u^(m−1) in A/V: the slope of `saturation_current`."""
    return m * saturation_current(vgs, k, vt, m - 1)


def id_over_gm_model(vgs: ArrayLike, vt: float, m: float) -> Array:
    """ID/gm = u/m in V."""
    return overdrive(vgs, vt) / m


def from_source_end(vgs: ArrayLike, vds: ArrayLike) -> tuple[Array, Array, Array]:
    """(VGS, VDS, sign of ID) with the lower terminal as the source: a negative VDS swaps the two."""
    vds = np.asarray(vds, dtype=float)
    return np.asarray(vgs, dtype=float) - np.minimum(vds, 0.0), np.abs(vds), np.sign(vds)


def drain_current(vgs: ArrayLike, vds: ArrayLike, vt: float, m: float, k: float, lam: float, alpha: float) -> Array:
    """ID = K u^m · x(2 − x) · (1 + λ VDS) in A, with x = min(VDS/(αu), 1) (brief, eq. 1 and 7).

    ``vgs``, ``vds``, ``vt`` in V; ``k`` in A/V^m; ``lam`` in 1/V.
    """
    vgs, vds, sign = from_source_end(vgs, vds)
    vdsat = np.maximum(alpha * overdrive(vgs, vt), 1e-300)
    x = np.minimum(vds, vdsat) / vdsat
    return sign * saturation_current(vgs, k, vt, m) * x * (2 - x) * (1 + lam * vds)


def current_with_rs(vgs: ArrayLike, k: float, vt: float, m: float, rs: float) -> Array:
    """The ID in A that solves ID = K (VGS − Rs ID − Vt)^m (brief, Part 2), to 1e-10. ``rs`` in Ω.

    The channel's own overdrive w obeys w + Rs K w^m = u. In ln w that equation is convex, so Newton's
    method started from above cannot overshoot.
    """
    if not (rs >= 0 and k > 0 and m > 0):
        raise KitError(f"the model needs Rs ≥ 0, K > 0 and m > 0, not Rs = {rs:g}, K = {k:g}, m = {m:g}")
    if rs == 0:
        return saturation_current(vgs, k, vt, m)
    u = overdrive(vgs, vt)
    log_u, log_a = np.log(np.where(u == 0, 1.0, u)), np.log(rs) + np.log(k)
    log_w = np.minimum(log_u, (log_u - log_a) / m)
    for _ in range(60):
        channel, contact = np.exp(log_w - log_u), np.exp(log_a + m * log_w - log_u)  # shares of u
        total = channel + contact
        step = np.log(total) * total / (channel + m * contact)
        log_w = log_w - step
        if not np.any(np.abs(step) > 1e-8):  # convergence is quadratic: the error left is its square
            break
    return np.where(u == 0, 0.0, k * np.exp(m * log_w))


def id_over_gm_with_rs(vgs: ArrayLike, i_d: ArrayLike, vt: float, m: float, rs: float) -> Array:
    """ID/gm = [u + (m − 1) Rs ID]/m in V (Fino, eq. 11)."""
    return id_over_gm_model(vgs, vt, m) + (m - 1) / m * rs * np.asarray(i_d)
