"""A transistor computed from the physics of its film. It shares no equation with the models that the kit fits."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from functools import lru_cache
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants
from scipy.interpolate import BSpline, make_interp_spline

from helpers import KitError
from helpers.model import Array

from .models import behind_contacts

LOWEST_DROP, HIGHEST_DROP = 1e-12, 1e4  # V across the insulator, at the two ends of a film's table
SMALL_VDS = 1e-5  # V: below this, a slope is more accurate than a difference


@dataclass(frozen=True)
class PhysicalTransistor:
    """A simulated n-type transistor: the Pao–Sah integral for a thick film with an exponential tail of traps.

    The gate draws electrons into the film. Many are trapped, and only the free ones move. With Q the free charge per
    area, ID = (W/L) μ [G(VGS) − G(VGS − VDS)], where G(v) = ∫ Q dv. No threshold voltage or exponent is put in.
    Where the traps hold most of the charge, the saturated current rises with the exponent m = 2 T0/T.
    Far below turn-on, the swing is ln 10 · (kT/q)/(1 − T/(2 T0)), or twice ln 10 · kT/q without traps.

    G is tabulated once for each film. Transistors that differ only in ``w``, ``l``, ``mobility``, ``r_c``, ``phi_0``
    or ``v_fb`` share a table. Use ``dataclasses.replace`` to make one from another.

    Parameters
    ----------
    w, l : float
        The channel's width and length, in m.
    ci : float
        The gate capacitance per area, in F/m².
    mobility : float
        The mobility of the free electrons, in m²/Vs.
    n_t : float
        The density Nt of the tail's traps, in m⁻³. It may be 0.
    t_tail : float
        The tail's characteristic temperature T0, in K. It must be above ``temperature``, unless ``n_t`` is 0.
    r_c : float
        The contact resistance at each end, in Ω.
    temperature : float
        The temperature T, in K.
    n_c : float
        The effective density of states Nc of the conduction band, in m⁻³. It does not follow T by itself.
    eps_s : float
        The film's permittivity εs, in F/m.
    phi_0 : float
        The depth φ0 of the Fermi level below the conduction band, in V.
    v_fb : float
        The flat-band voltage, in V.

    Examples
    --------
    >>> tft = PhysicalTransistor(w=100e-6, l=10e-6, ci=3.45e-4, mobility=15e-4, n_t=5e25, t_tail=405)
    >>> [f"{i_d:.2g}" for i_d in tft.current(vgs=[0, 5, 10], vds=15)]
    ['5.8e-14', '1.7e-07', '1.2e-06']
    """

    w: float
    l: float  # noqa: E741 (the usual symbol)
    ci: float
    mobility: float
    n_t: float
    t_tail: float
    r_c: float = 0.0
    temperature: float = 300.0
    n_c: float = 5e24
    eps_s: float = 10 * constants.epsilon_0
    phi_0: float = 0.6
    v_fb: float = 0.0

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if not isinstance(value, Real) or not math.isfinite(value):
                raise KitError(f"{name} must be a finite number, but it is {value!r}.")
        for name in ("w", "l", "ci", "mobility", "temperature", "n_c", "eps_s"):
            if getattr(self, name) <= 0:
                raise KitError(f"{name} must be above zero, but it is {getattr(self, name):g}.")
        for name in ("n_t", "r_c"):
            if getattr(self, name) < 0:
                raise KitError(f"{name} must not be negative, but it is {getattr(self, name):g}.")
        if self.n_t > 0 and self.t_tail <= self.temperature:
            raise KitError(
                f"t_tail must be above the temperature of {self.temperature:g} K, but it is {self.t_tail:g} K. "
                "The formula for the trapped charge holds only for such a tail."
            )

    def current(self, vgs: ArrayLike, vds: ArrayLike) -> Array:
        """The noise-free drain current in A, at terminal voltages in V. VDS may have either sign."""
        gate, drain = np.asarray(vgs, dtype=float) - self.v_fb - self.phi_0, np.asarray(vds, dtype=float)
        if not np.all(np.isfinite(gate - drain) & (np.maximum(gate, gate - drain) < HIGHEST_DROP / 2)):
            raise KitError(f"VGS and VGS − VDS must be finite, and less than {HIGHEST_DROP / 2:g} V above turn-on.")
        film = _film(self.ci, self.n_t, self.t_tail, self.temperature, self.n_c, self.eps_s)
        gain = self.w / self.l * self.mobility
        return behind_contacts(lambda g, d: gain * film.integral(g, d), gate, drain, self.r_c, self.r_c)


@dataclass(frozen=True)
class _Film:
    """ln G against v = VGS − Vfb − φ0 − V. Below ``lowest`` it is a straight line."""

    spline: BSpline
    lowest: float

    def log_g(self, v: Array) -> Array:
        in_table = np.maximum(v, self.lowest)
        return self.spline(in_table) + (v - in_table) * self.spline(self.lowest, nu=1)

    def integral(self, v: Array, vds: Array) -> Array:
        """G(v) − G(v − VDS), written as a share of the larger of the two so that no digits cancel."""
        span = np.abs(vds)
        high = np.minimum(np.maximum(v, v - vds), HIGHEST_DROP / 2)  # only the contact solver's trials go higher
        log_high = self.log_g(high)
        slope = self.spline(np.maximum(high - span / 2, self.lowest), nu=1)
        fall = np.where(span < SMALL_VDS, slope * span, log_high - self.log_g(high - span))
        return np.sign(vds) * np.exp(log_high) * -np.expm1(-fall)


@lru_cache(maxsize=256)
def _film(ci: float, n_t: float, t_tail: float, temperature: float, n_c: float, eps_s: float) -> _Film:
    """Tabulate G on a grid of y = x − φ0, in V. Logarithms keep the off state as accurate as the on state."""
    kt = constants.k * temperature / constants.e
    electrons = [(n_c, kt)]  # each kind has the density N exp(y/width)
    if n_t > 0:
        theta = 1 / np.sinc(temperature / t_tail)
        electrons.append((n_t * theta, kt * t_tail / temperature))
    density, width = np.array(electrons).T

    # The insulator's drop is εs F/Ci. Its square has one term for each kind of electron.
    log_terms = np.log(2 * constants.e * eps_s * width * density / ci**2)
    first, last = (np.min(width * (2 * np.log(drop) - log_terms)) for drop in (LOWEST_DROP, HIGHEST_DROP))
    y = np.arange(first, last, kt / 8)
    terms = np.exp(log_terms + y[:, None] / width)
    drop = np.sqrt(terms.sum(axis=1))
    dv_dy = 1 + (terms / width).sum(axis=1) / (2 * drop)

    field = ci * drop / eps_s
    log_q = _log_running_integral(y, np.log(constants.e * n_c / field) + y / kt)
    log_g = _log_running_integral(y, log_q + np.log(dv_dy))
    v = y + drop
    return _Film(make_interp_spline(v, log_g, k=5), v[0])


def _log_running_integral(y: Array, log_f: Array) -> Array:
    """ln ∫ f dy from −∞ to each point of an even grid, for an f that is exponential below the grid."""
    spline, step = make_interp_spline(y, log_f, k=5), y[1] - y[0]
    nodes, weights = np.polynomial.legendre.leggauss(3)
    relative = np.exp(spline(y[:-1, None] + step * (nodes + 1) / 2) - log_f[:-1, None])
    log_steps = log_f[:-1] + np.log(relative @ weights * step / 2)
    log_below = log_f[0] - np.log(spline(y[0], nu=1))
    return np.logaddexp.accumulate(np.append(log_below, log_steps))
