"""A device simulator: the brief's model with contacts, a subthreshold tail and an instrument's noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from helpers.device import Device, Sweep
from helpers.model import Array, drain_current, overdrive

from .models import behind_contacts, umem_current

Seed = int | Sequence[int] | np.random.Generator


@dataclass(frozen=True)
class Transistor:
    """A simulated transistor's true parameters, in SI units. ``swing`` in V/decade; 0 for no tail.

    Two shapes of tail: "smooth" rounds the overdrive off and fades above threshold; "spliced" is an
    exponential joined to the power law where their logarithmic slopes agree.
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
    """A simulated transistor that obeys the UMEM model, without a tail. ``k`` is (W/L) Ci μ0, in A/V²."""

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
    """Transfer curves (A) of SPICE's level 1 MOSFET, a row for each entry of the parameters.

    That model is the brief's with m = 2, α = 1 and K = KP W/(2L). ``kp`` in A/V²; the contact
    resistance ``rc`` (Ω) is split equally between source and drain.
    """
    gain, threshold, contacts = (np.asarray(value, dtype=float)[..., None] for value in (kp, vt, rc))

    def channel(gate: Array, drain: Array) -> Array:
        return gain * drain_current(gate - threshold, drain, 0.0, 2.0, w_over_l / 2, 0.0, 1.0)

    return behind_contacts(channel, vgs, vds, contacts / 2, contacts / 2)


@dataclass(frozen=True)
class Instrument:
    """Relative ``noise``, an absolute noise ``floor`` in A, and the significant ``digits`` kept."""

    noise: float = 1e-3
    floor: float = 1e-12
    digits: int = 5

    def read(self, current: Array, seed: Seed = 0) -> Array:
        """What the instrument shows for these true currents."""
        relative, absolute = np.random.default_rng(seed).standard_normal((2, len(current)))
        noisy = current * (1 + self.noise * relative) + self.floor * absolute
        return np.array([float(f"{value:.{self.digits - 1}e}") for value in noisy])


def voltages(start: float, stop: float, step: float = 0.1) -> Array:
    """An even sweep in V, both ends included."""
    return np.round(np.linspace(start, stop, round(abs(stop - start) / step) + 1), 6) + 0.0


def simulate_device(
    transistor: Transistor | UmemTransistor,
    *,
    name: str = "device",
    vgs: ArrayLike | None = None,
    transfer_vds: Sequence[float] = (0.1, 15.0),
    vds: ArrayLike | None = None,
    output_vgs: Sequence[float] = (3.0, 4.0, 5.0, 6.0, 7.0),
    instrument: Instrument = Instrument(),  # noqa: B008 (frozen)
    seed: Seed = 0,
) -> Device:
    """A transfer curve over ``vgs`` (−3…7 V) at each ``transfer_vds``, and an output curve over
    ``vds`` (0…15 V) at each ``output_vgs``. The same seed gives the same readings."""
    random = np.random.default_rng(seed)
    gate = voltages(-3, 7) if vgs is None else np.asarray(vgs, float)
    drain = voltages(0, 15, 0.2) if vds is None else np.asarray(vds, float)
    biases = [(f"transfer VDS={v:g}", gate, np.full_like(gate, v)) for v in transfer_vds]
    biases += [(f"output VGS={v:g}", np.full_like(drain, v), drain) for v in output_vgs]
    sweeps = (Sweep(label, g, d, instrument.read(transistor.current(g, d), random)) for label, g, d in biases)
    # Not K: the methods differ in whether theirs holds the transfer curve's (1 + λ VDS).
    truth = (
        {key: getattr(transistor, key) for key in ("vt", "m", "rs", "alpha")}
        if isinstance(transistor, Transistor)
        else None
    )
    return Device(name, tuple(sweeps), simulated=True, truth=truth)
