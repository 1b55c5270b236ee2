"""Notebooks 02, 07 and 08: the equations of the model, for an n-type transistor.

The overdrive u = VGS − Vt appears in all of them. It counts as zero below threshold.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import KitError

Array = NDArray[np.float64]


def overdrive(vgs: ArrayLike, vt: float) -> Array:
    """Find the overdrive, u = max(VGS − Vt, 0).

    Parameters
    ----------
    vgs, vt : array and float
        The gate voltages and the threshold voltage, in V.

    Returns
    -------
    array
        The overdrives, in V.

    Examples
    --------
    >>> overdrive([0.0, 3.0], vt=1.0)
    array([0., 2.])
    """
    return np.maximum(np.asarray(vgs, dtype=float) - vt, 0.0)


def saturation_current(vgs: ArrayLike, k: float, vt: float, m: float) -> Array:
    """Find the current in saturation, ID = K (VGS − Vt)^m. This is eq. 4 of the brief.

    Parameters
    ----------
    vgs, vt : array and float
        The gate voltages and the threshold voltage, in V.
    k, m : float
        The current factor K, in A/V^m, and the exponent m, which has no unit.

    Returns
    -------
    array
        The drain currents, in A.

    Examples
    --------
    >>> saturation_current([0.0, 3.0], k=1e-6, vt=1.0, m=2.0)
    array([0.e+00, 4.e-06])
    """
    return k * overdrive(vgs, vt) ** m


def gm_model(vgs: ArrayLike, k: float, vt: float, m: float) -> Array:
    """Find the slope of `saturation_current`, gm = m K (VGS − Vt)^(m − 1).

    Parameters
    ----------
    vgs, vt : array and float
        The gate voltages and the threshold voltage, in V.
    k, m : float
        The current factor K, in A/V^m, and the exponent m, which has no unit.

    Returns
    -------
    array
        The transconductances, in A/V.

    Examples
    --------
    >>> gm_model([2.0, 3.0], k=1e-6, vt=1.0, m=2.0)
    array([2.e-06, 4.e-06])
    """
    return m * saturation_current(vgs, k, vt, m - 1)


def id_over_gm_model(vgs: ArrayLike, vt: float, m: float) -> Array:
    """Find the ratio ID/gm = (VGS − Vt)/m. K cancels, so this straight line depends on Vt and m alone.

    Parameters
    ----------
    vgs, vt : array and float
        The gate voltages and the threshold voltage, in V.
    m : float
        The exponent, which has no unit.

    Returns
    -------
    array
        The ratios, in V.

    Examples
    --------
    >>> id_over_gm_model([3.0, 6.0], vt=1.0, m=2.5)
    array([0.8, 2. ])
    """
    return overdrive(vgs, vt) / m


def from_source_end(vgs: ArrayLike, vds: ArrayLike) -> tuple[Array, Array, Array]:
    """Return VGS (V), VDS (V) and the sign of ID. If VDS is negative, the source and the drain change places."""
    vds = np.asarray(vds, dtype=float)
    return np.asarray(vgs, dtype=float) - np.minimum(vds, 0.0), np.abs(vds), np.sign(vds)


def drain_current(vgs: ArrayLike, vds: ArrayLike, vt: float, m: float, k: float, lam: float, alpha: float) -> Array:
    """Find the current on both sides of the knee. These are eq. 1 and 7 of the brief.

        ID = K u^m · x(2 − x) · (1 + λ VDS),   where u = VGS − Vt and x = min(VDS/(αu), 1)

    Parameters
    ----------
    vgs, vds : array
        The gate and drain voltages, in V. A negative VDS gives a negative current.
    vt, m, k : float
        The threshold voltage in V, the exponent, and the current factor in A/V^m.
    lam, alpha : float
        The slope in saturation, λ, in 1/V, and the ratio α of the knee voltage to the overdrive.

    Returns
    -------
    array
        The drain currents, in A.

    Examples
    --------
    >>> drain_current(3.0, [1.0, 2.0, 5.0], vt=1.0, m=2.0, k=1e-6, lam=0.0, alpha=1.0)
    array([3.e-06, 4.e-06, 4.e-06])
    """
    vgs, vds, sign = from_source_end(vgs, vds)
    vdsat = np.maximum(alpha * overdrive(vgs, vt), 1e-300)
    x = np.minimum(vds, vdsat) / vdsat
    return sign * saturation_current(vgs, k, vt, m) * x * (2 - x) * (1 + lam * vds)


def current_with_rs(vgs: ArrayLike, k: float, vt: float, m: float, rs: float) -> Array:
    """Solve ID = K (VGS − Rs ID − Vt)^m for the current, to a relative error of 1e-10.

    The channel gets only a part w of the overdrive u, and the contact takes the rest: w + Rs K w^m = u.
    That equation is convex in ln w, so Newton's method cannot overshoot if it starts from above.

    Parameters
    ----------
    vgs, vt : array and float
        The gate voltages and the threshold voltage, in V.
    k, m, rs : float
        The current factor K, in A/V^m, the exponent m, which has no unit, and the source resistance, in Ω.

    Returns
    -------
    array
        The drain currents, in A.

    Examples
    --------
    >>> current_with_rs([0.0, 4.0], k=1e-6, vt=1.0, m=2.0, rs=250e3)
    array([0.e+00, 4.e-06])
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
    """Find ID/gm = [VGS − Vt + (m − 1) Rs ID]/m, which Rs bends away from a line. This is Fino's eq. 11.

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A.
    vt, m, rs : float
        The threshold voltage in V, the exponent, and the source resistance in Ω.

    Returns
    -------
    array
        The ratios, in V.

    Examples
    --------
    >>> id_over_gm_with_rs([4.0], [4e-6], vt=1.0, m=2.0, rs=250e3)
    array([2.])
    """
    return id_over_gm_model(vgs, vt, m) + (m - 1) / m * rs * np.asarray(i_d)
