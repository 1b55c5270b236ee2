"""Name what a transfer curve does that the model cannot describe. The curves are cleaned and n-type.

A curve that is on throughout gives Vt and the mobility from one straight line. It cannot show m, so without an output
curve the fit holds m = 2 and α = 1, and is doubtful. A short to the gate is recognised by its gate current, or by a
line that meets the axis at VGS = 0 or at VGS = VDS.
"""

from dataclasses import dataclass

import numpy as np

from helpers.device import Polarity, Sweep
from helpers.errors import KitError
from helpers.units import engineering
from tftkit.option_names import option

from .cleaning import running_median

SMALLEST_ON_CURRENT = 1e-10  # A
LEAST_RISE = 3  # the ratio of currents that a fit needs
LEAST_STRAIGHT_RISE = 1.25  # the ratio that a straight line needs: its Vt is then within four sweeps of the data
HIGHEST_FLOOR = 0.02  # of the largest current
HIGHEST_LEAK = 0.005  # of the largest current


@dataclass(frozen=True)
class Levels:
    """The size of a transfer curve's current (A) at its ``start``, at its ``lowest`` and at its ``end``."""

    start: float
    lowest: float
    end: float
    noise: float
    lowest_at: float  # V

    @classmethod
    def of(cls, curve: Sweep) -> "Levels":
        size = np.abs(curve.i_d) if len(curve) < 10 else running_median(np.abs(curve.i_d))
        noise = float(np.median(np.abs(np.diff(curve.i_d, 3)))) if len(curve) >= 10 else 0.0
        valley = curve.vgs[size <= size.min()]
        return cls(size[0], size.min(), size[-1] * np.sign(curve.i_d[-3:].sum()), noise, float(np.median(valley)))

    def rises_to(self, current: float, times: float) -> bool:
        """Whether ``current`` is that many times the lowest, and clear of the noise."""
        return current > max(SMALLEST_ON_CURRENT, times * self.lowest, self.lowest + 10 * self.noise)


def conducts(curve: Sweep) -> bool:
    """Whether the gate brings a transfer curve out of its noise."""
    levels = Levels.of(curve)
    return curve.bias > 0 and levels.rises_to(levels.end, LEAST_RISE)


def is_on_throughout(curve: Sweep) -> bool:
    """Whether a transfer curve is one steady slope far above its threshold, as after bias stress or irradiation.

    A resistor has no slope, a transistor beside a leak starts flat, and a short to the gate has no threshold.
    """
    levels = Levels.of(curve)
    if len(curve) < 9 or curve.bias <= 0 or np.ptp(curve.vds) > 0.1 * curve.bias or conducts(curve):
        return False
    if not levels.rises_to(levels.end, LEAST_STRAIGHT_RISE) or _gate_feeds(curve, np.full(len(curve), True)):
        return False
    slope, height = np.polyfit(curve.vgs, curve.i_d, 1)
    thirds = [curve.take(points) for points in np.array_split(np.arange(len(curve)), 3)]
    slopes = [np.polyfit(third.vgs, third.i_d, 1)[0] for third in thirds]
    if min(slopes) <= max(slopes) / 2 or slope <= 0:
        return False
    # Through a short, the current would vanish where the gate is at the voltage of the source or of the drain.
    vanishes_at = -height / slope
    return bool(min(abs(vanishes_at), abs(vanishes_at - curve.bias)) > 0.02 * np.ptp(curve.vgs))


def require_a_transistor(curve: Sweep, polarity: Polarity, reversed_sign: bool = False) -> None:
    """Refuse a curve that has no branch to fit, and say why.

    ``reversed_sign`` tells that the measured current flowed against its VDS.
    """
    levels = Levels.of(curve)
    give_source = f"If the source was not at 0 V, give its voltage with {option('vs')}"
    if curve.bias <= 0:
        raise KitError(f"the transfer curve is at VDS = 0, which drives no current. {give_source}")
    # A branch that rises steeply from the valley can be fitted even if the curve starts higher than it ends.
    least_ratio = 0.1 if levels.rises_to(levels.end, 30) else LEAST_RISE
    if (conducts(curve) and levels.end > least_ratio * levels.start) or is_on_throughout(curve):
        return
    span = f"its current goes from {engineering(levels.start, 'A')} to {engineering(levels.end, 'A')}"
    if levels.rises_to(levels.start, 1.5):
        if _gate_feeds(curve, curve.vgs <= levels.lowest_at):
            raise KitError(f"the gate's leakage hides the channel: {span}, and the gate current accounts for the first")
        if levels.rises_to(levels.end, 1.5):
            raise KitError(f"the transistor is {_ambipolar(curve, polarity)}")
        carriers, side = ("holes", "negative") if polarity == "n" else ("electrons", "positive")
        raise KitError(
            f"the transistor conducts {carriers}: its current rises from {engineering(abs(curve.i_d[-1]), 'A')} to "
            f"{engineering(abs(curve.i_d[0]), 'A')} towards {side} VGS. That is the wrong way for the sign of its VDS: "
            "an n-type device needs a positive VDS, and a p-type device a negative one"
            + (f". {give_source}" if reversed_sign else "")
        )
    if levels.rises_to(levels.end, 1.1):
        raise KitError(f"the transistor never turns off: {span} over the transfer curve, too little for a threshold")
    state = "on or off" if levels.lowest > max(SMALLEST_ON_CURRENT, levels.noise) else "on"
    raise KitError(f"the transistor never turns {state}: {span} over the transfer curve")


def doubts_about_off_state(curve: Sweep, polarity: Polarity) -> tuple[str, ...]:
    """Report an off-current that is large enough to move Vt, since the model has no current below threshold."""
    levels, top = Levels.of(curve), curve.i_d.max()
    if levels.lowest > HIGHEST_LEAK * top and _gate_feeds(curve, curve.vgs <= levels.lowest_at):
        return (
            f"The off-current, {_least(curve)}, is the gate's leakage, as the gate current shows. "
            "The model takes it for channel current.",
        )
    other_branch = levels.start > HIGHEST_FLOOR * top and levels.rises_to(levels.start, LEAST_RISE)
    if other_branch and not _gate_feeds(curve, curve.vgs <= levels.lowest_at):
        return (f"The transistor is {_ambipolar(curve, polarity)}.",)
    if levels.lowest > max(HIGHEST_FLOOR * top, levels.noise):
        return (
            f"The transistor never turns off in this sweep: its current falls only to "
            f"{_least(curve)}, {100 * np.abs(curve.i_d).min() / top:.0f} % of the largest.",
        )
    return ()


def _gate_feeds(curve: Sweep, points: np.ndarray) -> bool:
    """Whether the gate current is large enough to be most of the drain current at these points."""
    if curve.i_g is None:
        return False
    return bool(np.nansum(np.abs(curve.i_g[points])) > 0.5 * np.abs(curve.i_d[points]).sum())


def _least(curve: Sweep) -> str:
    return engineering(np.abs(curve.i_d).min(), "A")


def _ambipolar(curve: Sweep, polarity: Polarity) -> str:
    at = Levels.of(curve).lowest_at * (1 if polarity == "n" else -1)
    return (
        f"ambipolar: its current falls to {_least(curve)} at VGS = {at + 0:.3g} V and rises on "
        "both sides, but the model has one kind of carrier"
    )
