"""A device simulator: the brief's model with contacts, a subthreshold tail and an instrument's noise."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from helpers.device import Device, Sweep
from helpers.model import Array, drain_current, overdrive

from .models import behind_contacts, umem_current
from .physical import PhysicalTransistor

Seed = int | Sequence[int] | np.random.Generator


@dataclass(frozen=True)
class Transistor:
    """A simulated n-type transistor: the brief's model, with contacts and a subthreshold tail.

    In saturation ID = K (VGS − Vt)^m (1 + λ VDS), with the voltages that remain behind the contacts.

    Parameters
    ----------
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
    rs, rd : float
        The source and the drain resistance, in Ω.
    swing : float
        The subthreshold swing, in V/decade. With 0 there is no current below threshold.
    tail : {"smooth", "spliced"}
        A smooth tail rounds off the overdrive, and fades above threshold. A spliced tail is an exponential, joined
        to the power law where their logarithmic slopes agree.

    Examples
    --------
    >>> float(Transistor(vt=1.0, m=2.0, k=1e-6).current(vgs=3, vds=10))
    4e-06
    """

    vt: float
    m: float
    k: float
    lam: float = 0.0
    alpha: float = 1.0
    rs: float = 0.0
    rd: float = 0.0
    swing: float = 0.0
    tail: Literal["smooth", "spliced"] = "smooth"

    def current(self, vgs: ArrayLike, vds: ArrayLike) -> Array:
        """The noise-free drain current in A, at terminal voltages in V with VDS ≥ 0."""
        return behind_contacts(self._channel_current, vgs, vds, self.rs, self.rd)

    def _channel_current(self, vgs: Array, vds: Array) -> Array:
        u = vgs - self.vt
        scale = self.m * self.swing / np.log(10)
        if scale == 0:
            effective = overdrive(vgs, self.vt)
        elif self.tail == "smooth":
            effective = scale * np.logaddexp(0, u / scale)
        else:
            effective = np.where(u > scale, u, scale * np.exp(np.minimum(u / scale - 1, 0)))
        return drain_current(effective, vds, 0.0, self.m, self.k, self.lam, self.alpha)


@dataclass(frozen=True)
class UmemTransistor:
    """A simulated n-type transistor that obeys the UMEM model. It has no current below threshold.

    ID = g/(1 + R g) · VDS (1 + λ VDS)/[1 + (VDS/(αu))^knee]^(1/knee), with u = VGS − Vt and g = K u^(1+γ)/V_AA^γ.

    Parameters
    ----------
    vt : float
        The threshold voltage, in V.
    gamma : float
        The exponent γ of the mobility.
    vaa : float
        The overdrive (V) at which the mobility is μ0.
    r : float
        The series resistance of both contacts together, in Ω.
    alpha : float
        The knee lies at VDS = α u.
    knee : float
        How sharp the knee is.
    lam : float
        The channel-length modulation λ, in 1/V.
    k : float
        (W/L) Ci μ0, in A/V².

    Examples
    --------
    >>> tft = UmemTransistor(vt=1.0, gamma=0.5, vaa=100.0, r=0.0, alpha=0.5, knee=2.5, lam=0.0, k=1e-6)
    >>> print(f"{tft.current(vgs=5, vds=0.1):.2g} A")
    8e-08 A
    """

    vt: float
    gamma: float
    vaa: float
    r: float
    alpha: float
    knee: float
    lam: float
    k: float

    def current(self, vgs: ArrayLike, vds: ArrayLike) -> Array:
        g0 = self.k / self.vaa**self.gamma
        return umem_current(vgs, vds, self.vt, self.gamma, g0, self.r, self.alpha, self.knee, self.lam)


def level_1_curves(
    vgs: ArrayLike, vds: float, w_over_l: float, kp: ArrayLike, vt: ArrayLike, rc: ArrayLike = 0.0
) -> Array:
    """Transfer curves of SPICE's level 1 MOSFET.

    That model is the brief's with m = 2, α = 1, λ = 0 and K = KP W/(2L).

    Parameters
    ----------
    vgs : array
        Gate voltages, in V.
    vds : float
        The drain voltage, in V.
    w_over_l : float
        The channel's width over its length.
    kp : float or array
        The transconductance parameter KP, in A/V².
    vt : float or array
        The threshold voltage, in V.
    rc : float or array
        The contact resistance (Ω), which is split equally between source and drain.

    Returns
    -------
    array
        ID in A. If the parameters are arrays, it has a row for each of their entries.

    Examples
    --------
    >>> level_1_curves([2, 3], vds=6, w_over_l=2, kp=1e-6, vt=[1, 2]) * 1e6
    array([[1., 4.],
           [0., 1.]])
    """
    gain, threshold, contacts = (np.asarray(value, dtype=float)[..., None] for value in (kp, vt, rc))

    def channel(gate: Array, drain: Array) -> Array:
        return gain * drain_current(gate - threshold, drain, 0.0, 2.0, w_over_l / 2, 0.0, 1.0)

    return behind_contacts(channel, vgs, vds, contacts / 2, contacts / 2)


@dataclass(frozen=True)
class Instrument:
    """A simulated meter, which adds noise to a current and rounds it.

    A reading is I (1 + noise × x) + floor × y, where x and y are drawn from the standard normal distribution.

    Parameters
    ----------
    noise : float
        The relative noise.
    floor : float
        The absolute noise, in A.
    digits : int
        How many significant digits a reading keeps.

    Examples
    --------
    >>> Instrument(noise=0, floor=0, digits=3).read(np.array([1.23456e-6])).tolist()
    [1.23e-06]
    """

    noise: float = 1e-3
    floor: float = 1e-12
    digits: int = 5

    def read(self, current: Array, seed: Seed = 0) -> Array:
        """What the instrument shows for these true currents."""
        relative, absolute = np.random.default_rng(seed).standard_normal((2, len(current)))
        noisy = current * (1 + self.noise * relative) + self.floor * absolute
        return np.array([float(f"{value:.{self.digits - 1}e}") for value in noisy])


def voltages(start: float, stop: float, step: float = 0.1) -> Array:
    """The voltages of an even sweep, with both ends included.

    Parameters
    ----------
    start, stop : float
        The first and the last voltage, in V. The sweep may run downwards.
    step : float
        The size of a step, in V. It is adjusted to the nearest size that ends at ``stop``.

    Returns
    -------
    array
        The voltages, in V.

    Examples
    --------
    >>> voltages(-1, 1, 0.5).tolist()
    [-1.0, -0.5, 0.0, 0.5, 1.0]
    """
    return np.round(np.linspace(start, stop, round(abs(stop - start) / step) + 1), 6) + 0.0


def simulate_device(
    transistor: Transistor | UmemTransistor | PhysicalTransistor,
    *,
    name: str = "device",
    vgs: ArrayLike | None = None,
    transfer_vds: Sequence[float] = (0.1, 15.0),
    vds: ArrayLike | None = None,
    output_vgs: Sequence[float] = (3.0, 4.0, 5.0, 6.0, 7.0),
    instrument: Instrument = Instrument(),  # noqa: B008 (frozen)
    seed: Seed = 0,
) -> Device:
    """Measure transfer and output curves on a simulated transistor.

    Parameters
    ----------
    transistor : Transistor, UmemTransistor or PhysicalTransistor
        Gives the true currents.
    name : str
        The device's name.
    vgs : array, optional
        The gate voltages (V) of each transfer curve. The default is −3 to 7 V in steps of 0.1 V.
    transfer_vds : list of float
        There is one transfer curve at each of these drain voltages (V).
    vds : array, optional
        The drain voltages (V) of each output curve. The default is 0 to 15 V in steps of 0.2 V.
    output_vgs : list of float
        There is one output curve at each of these gate voltages (V).
    instrument : Instrument
        Adds the noise.
    seed : int
        The same seed gives the same readings.

    Returns
    -------
    Device
        The curves, marked as simulated.

    Examples
    --------
    >>> device = simulate_device(Transistor(vt=1.0, m=2.0, k=1e-6), output_vgs=[5, 7])
    >>> device.title, len(device.transfers), len(device.outputs)
    ('device (simulated)', 2, 2)
    """
    random = np.random.default_rng(seed)
    gate = voltages(-3, 7) if vgs is None else np.asarray(vgs, float)
    drain = voltages(0, 15, 0.2) if vds is None else np.asarray(vds, float)
    biases = [(f"transfer VDS={v:g}", gate, np.full_like(gate, v)) for v in transfer_vds]
    biases += [(f"output VGS={v:g}", np.full_like(drain, v), drain) for v in output_vgs]
    sweeps = (Sweep(label, g, d, instrument.read(transistor.current(g, d), random)) for label, g, d in biases)
    # Not K: the methods differ in whether theirs holds the transfer curve's (1 + λ VDS).
    truth = None
    if isinstance(transistor, Transistor):
        truth = {key: getattr(transistor, key) for key in ("vt", "m", "rs", "alpha")}
    return Device(name, tuple(sweeps), simulated=True, truth=truth)
