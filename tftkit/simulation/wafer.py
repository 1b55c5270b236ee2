"""The simulated wafer that a probe station hides: its film, its contacts, and its drift under gate stress."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from helpers.model import Array

from .physical import PhysicalTransistor

WIDTH = 100e-6  # m
LENGTHS = (5e-6, 10e-6, 20e-6, 40e-6)  # m
CI = 3.45e-4  # F/m², which is 100 nm of silicon dioxide

BETA = 0.5  # the exponent of the stretched exponential
TAU_AT_ZERO = 4e8  # s: its time constant, extended to no gate drive
TAU_VOLTS = 3.0  # V: this much more gate drive shortens the time constant by a factor of e


@dataclass(frozen=True)
class Wafer:
    """The truth about a simulated wafer. All its transistors share the film and the contacts.

    Parameters
    ----------
    n_t, t_tail : float
        The density of the tail's traps, in m⁻³, and the tail's characteristic temperature T0, in K.
    mobility : float
        The mobility of the free electrons, in m²/Vs.
    v_fb : float
        The flat-band voltage before any stress, in V.
    r_c : float
        The contact resistance at each end, in Ω.
    contacts_matter : bool
        Whether the contacts bend the curves. If they do not, the film bends them.
    drift : dict
        For each channel length (m), how far the sweeps have shifted that transistor's threshold, in V.
    """

    n_t: float
    t_tail: float
    mobility: float
    v_fb: float
    r_c: float
    contacts_matter: bool
    drift: Mapping[float, float] = field(default_factory=dict)

    def transistor(self, length: float) -> PhysicalTransistor:
        """The unstressed transistor with this channel length (m). The length need not be one on the wafer."""
        return PhysicalTransistor(
            WIDTH, length, CI, self.mobility, self.n_t, self.t_tail, self.r_c, n_c=5e25, v_fb=self.v_fb
        )

    @property
    def turn_on(self) -> float:
        """The gate voltage (V) at which an unstressed transistor turns on, Vfb + φ0. A fitted Vt differs from it."""
        return self.v_fb + PhysicalTransistor.phi_0

    def threshold_shifts(self, vgs: Array, seconds: Array) -> Array:
        """The shift of Vt (V) of a fresh transistor, after each of these gate voltages was held for its seconds.

        Under one drive V = VGS − turn_on, the shift is V (1 − exp(−(t/τ)^β)). Each new voltage carries on from the
        time at which it would itself have caused the shift so far. A shift ignores VDS and never recovers.
        """
        shift, shifts = 0.0, []
        for drive, held in zip(vgs - self.turn_on, seconds, strict=True):
            if drive > shift:
                tau = TAU_AT_ZERO * np.exp(-drive / TAU_VOLTS)
                age = tau * (-np.log1p(-shift / drive)) ** (1 / BETA)
                shift = drive * -np.expm1(-(((age + held) / tau) ** BETA))
            shifts.append(shift)
        return np.array(shifts)


def draw_wafer(random: np.random.Generator) -> Wafer:
    """Half of all wafers have poor contacts. The others have few traps, which bends a curve in a similar way."""
    draw = random.uniform
    contacts_matter = draw() < 0.5
    if contacts_matter:
        n_t, r_c = draw(1.5e25, 6e25), draw(8e3, 18e3)
    else:
        n_t, r_c = draw(5e24, 1.5e25), draw(50, 300)
    wafer = Wafer(n_t, draw(400, 480), 1e-3, draw(-2, 1), 0.0, contacts_matter)

    # The mobility makes all wafers carry similar currents, so that one plan can suit them all.
    current = float(wafer.transistor(min(LENGTHS)).current(vgs=20, vds=20))
    return replace(wafer, mobility=wafer.mobility * draw(70e-6, 90e-6) / current, r_c=r_c)
