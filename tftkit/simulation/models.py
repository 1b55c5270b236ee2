"""The model equations beyond the brief, for an n-type transistor, in SI units."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from helpers.model import Array, drain_current, from_source_end, overdrive, saturation_current

LEAK_KNEE = 0.05  # V: the off-current reaches its full size within a few of these
SWAP_WIDTH = 0.05  # V: within this |VDS|, source and drain change places gradually


def smooth_sign(vds: ArrayLike) -> Array:
    """The sign of VDS. Within `SWAP_WIDTH` of zero it is a polynomial, which joins ±1 with no slope or curvature."""
    x = np.clip(np.asarray(vds, dtype=float) / SWAP_WIDTH, -1, 1)
    return x * (15 - 10 * x**2 + 3 * x**4) / 8


def soft_overdrives(vgs: ArrayLike, vds: ArrayLike, vt: float, alpha: float, softness: float) -> tuple[Array, Array]:
    """(a, b) in V: the overdrives at the source and the drain end, for either sign of VDS.

    The end at the lower voltage has x = its gate voltage − Vt, and the other has |VDS|/α less. Each is rounded to
    s ln(1 + exp(x/s)), with s the ``softness`` in V: x well above zero, and an exponential well below.
    """
    vds = np.asarray(vds, dtype=float)
    swapped = (1 - smooth_sign(vds)) / 2  # 0 for a positive VDS and 1 for a negative one
    at_source = np.asarray(vgs, dtype=float) - vt + swapped * vds * (1 / alpha - 1)
    at_drain = at_source - vds / alpha
    return softness * np.logaddexp(0, at_source / softness), softness * np.logaddexp(0, at_drain / softness)


def all_region_current(
    vgs: ArrayLike, vds: ArrayLike, vt: float, m: float, k: float, lam: float, alpha: float, swing: float, i_off: float
) -> Array:
    """The drain current of one smooth model, from the off state to saturation.

    ID = K a^(m−2) (a² − b²)(1 + λ VDS) + Ioff tanh(VDS/0.05 V). Here a = f(VGS − Vt) and b = f(VGS − Vt − VDS/α),
    with f(x) = s ln(1 + exp(x/s)) and s = m × swing/ln 10. Well above threshold it equals `helpers.drain_current`.
    Source and drain change places for a negative VDS. They do so gradually within 0.05 V of zero, so that the current
    and its first two derivatives are continuous there.

    Parameters
    ----------
    vgs, vds : array
        Gate and drain voltages, in V.
    vt : float
        The threshold voltage, in V.
    m : float
        The exponent of the overdrive.
    k : float
        The current factor, in A/V^m.
    lam : float
        The channel-length modulation λ, in 1/V.
    alpha : float
        The knee lies at VDS = α (VGS − Vt).
    swing : float
        The subthreshold swing, in V/decade.
    i_off : float
        The off-current, in A.

    Returns
    -------
    array
        ID in A.

    Examples
    --------
    >>> i_d = all_region_current([-5, 3], 10, vt=1, m=2, k=1e-6, lam=0, alpha=1, swing=0.2, i_off=1e-12)
    >>> [f"{current:.2g}" for current in i_d]
    ['1e-12', '4e-06']
    """
    vds, sign = np.asarray(vds, dtype=float), smooth_sign(vds)
    a, b = soft_overdrives(vgs, vds, vt, alpha, m * swing / np.log(10))
    higher = (1 + sign) / 2 * a + (1 - sign) / 2 * b + 1e-300
    channel = k * higher**m * ((a / higher) ** 2 - (b / higher) ** 2) * (1 + lam * sign * vds)
    return channel + i_off * np.tanh(vds / LEAK_KNEE)


def channel_charges(vgs: ArrayLike, vds: ArrayLike, vt: float, alpha: float, softness: float) -> tuple[Array, Array]:
    """The channel's charge that belongs to the (source, drain), in V: multiply by W L Ci for coulombs.

    Their sum is the gate's charge, (2/3)(a² + ab + b²)/(a + b), shared out by distance (Ward and Dutton).
    """
    a, b = soft_overdrives(vgs, vds, vt, alpha, softness)
    source, drain = (
        2 / 15 * (3 * x**3 + 6 * x**2 * y + 4 * x * y**2 + 2 * y**3) / np.maximum(a + b, 1e-100) ** 2
        for x, y in ((a, b), (b, a))
    )
    return source, drain


def behind_contacts(
    channel: Callable[[Array, Array], Array], vgs: ArrayLike, vds: ArrayLike, rs: ArrayLike, rd: ArrayLike
) -> Array:
    """ID in A of ``channel(vgs, vds)`` behind the resistances ``rs`` and ``rd`` (Ω), by bisection."""
    vgs, vds, rs, rd = (np.asarray(value, dtype=float) for value in (vgs, vds, rs, rd))
    high = channel(vgs, vds)  # the contacts can only lower the current
    if not (rs.any() or rd.any()):
        return high
    low, sign = np.zeros_like(high), np.sign(vds)
    for _ in range(56):
        middle = (low + high) / 2
        too_low = sign * channel(vgs - rs * middle, vds - (rs + rd) * middle) > sign * middle
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return (low + high) / 2


def current_with_contacts(
    vgs: ArrayLike, vds: ArrayLike, vt: float, m: float, k: float, lam: float, alpha: float, rs: float, rd: float
) -> Array:
    """Part 2's model for any bias: Part 1's channel behind its contacts.

    λ acts on the terminals' VDS, so that in saturation this is `current_with_rs` with K (1 + λ VDS) for K.
    """
    factor = 1 + lam * np.abs(np.asarray(vds))
    return behind_contacts(lambda g, d: factor * drain_current(g, d, vt, m, k, 0.0, alpha), vgs, vds, rs, rd)


def all_region_with_contacts(vgs: ArrayLike, vds: ArrayLike, rs: float, rd: float, **channel: float) -> Array:
    """`all_region_current` behind its contacts (Ω)."""
    return behind_contacts(lambda gate, drain: all_region_current(gate, drain, **channel), vgs, vds, rs, rd)


def umem_mobility(vgs: ArrayLike, vt: float, gamma: float, vaa: float, mu0: float) -> Array:
    """The mobility of the UMEM model: μ = μ0 ((VGS − Vt)/V_AA)^γ (Cerdeira, eq. 2).

    Parameters
    ----------
    vgs : array
        Gate voltages, in V.
    vt : float
        The threshold voltage, in V.
    gamma : float
        The exponent γ.
    vaa : float
        The overdrive (V) at which the mobility is μ0.
    mu0 : float
        The band mobility, in m²/Vs or any other unit.

    Returns
    -------
    array
        The mobility, in the unit of ``mu0``.

    Examples
    --------
    >>> float(umem_mobility(26.0, vt=1.0, gamma=0.5, vaa=100.0, mu0=10.0))
    5.0
    """
    return mu0 * (overdrive(vgs, vt) / vaa) ** gamma


def umem_current(
    vgs: ArrayLike, vds: ArrayLike, vt: float, gamma: float, g0: float, r: float, alpha: float, knee: float, lam: float
) -> Array:
    """ID in A of the AIM-Spice level 15 model above threshold (Cerdeira, eq. 1).

    The channel's conductance is g = g0 u^(1+γ), with g0 = (W/L) Ci μ0/V_AA^γ. Then
    ID = g/(1 + R g) · VDS (1 + λ VDS)/[1 + (VDS/(αu))^knee]^(1/knee).
    """
    vgs, vds, sign = from_source_end(vgs, vds)
    g, vdsat = saturation_current(vgs, g0, vt, 1 + gamma), alpha * overdrive(vgs, vt)
    lower, higher = np.minimum(vds, vdsat), np.maximum(np.maximum(vds, vdsat), 1e-300)
    return sign * g / (1 + r * g) * lower / (1 + (lower / higher) ** knee) ** (1 / knee) * (1 + lam * vds)
