"""The two plots that are straight lines for a textbook transistor, and their slopes along a real curve.

    saturation:  √ID = √(μ Ci W/2L) (VGS − Vt)
    linear:       ID = μ Ci (W/L) VDS (VGS − Vt − VDS/2)

All of it is for a cleaned, n-type device.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from helpers.device import Device, Sweep
from helpers.errors import KitError
from helpers.model import Array
from helpers.numerics import above_i_min
from tftkit.analysis.curves.behaviour import is_on_throughout

MOST_POINTS = 200  # a finer sweep is averaged down to this
FEWEST_POINTS = 3
ON = 0.005  # share of the current's rise from which a slope is taken
SLOPE_NOISE = 0.005  # the relative error that a local slope aims for
LINEAR_UP_TO = 0.5  # VDS, as a share of the largest overdrive
SATURATED_FROM = 0.25
DENSE_FAMILY = 10  # output curves: so many are as good as a measured transfer curve
ACROSS_OUTPUTS = "across the outputs"


@dataclass(frozen=True, eq=False)
class TextbookLine:
    """√ID or ID against VGS. ``vgs``, ``height`` and ``slope`` are those of local lines within the regime."""

    curve: Sweep
    saturated: bool
    inside: Sweep  # the points that are on, and in the regime
    vgs: Array
    height: Array
    slope: Array

    @property
    def peak(self) -> int:
        return int(np.argmax(self.slope))

    @property
    def intercept(self) -> float:
        """Where (V) the steepest tangent meets the axis."""
        return float(self.vgs[self.peak] - self.height[self.peak] / self.slope[self.peak])

    @property
    def offset(self) -> float:
        """How far (V) above Vt the textbook's line meets the axis."""
        return 0.0 if self.saturated else self.curve.bias / 2

    @property
    def gain(self) -> Array:
        """μ Ci W/L in A/V², with the field-effect mobility."""
        return 2 * self.slope**2 if self.saturated else self.slope / self.curve.bias


def straightened(i_d: Array, saturated: bool) -> Array:
    return np.sqrt(np.maximum(i_d, 0)) if saturated else i_d


def transfer_curves(device: Device) -> list[Sweep]:
    """By rising VDS. A device that has none gets them from a cut across its output curves at each VDS."""
    if device.transfers:
        return [curve for curve in device.transfers if curve.bias > 0] or device.transfers
    return _across_outputs(device.outputs)


def _across_outputs(family: list[Sweep]) -> list[Sweep]:
    """The cuts at the lowest VDS of all the curves, and at the highest VDS that most of them reach."""
    low, high = max(curve.vds[0] for curve in family), min(curve.vds[-1] for curve in family)
    shared = [vds for vds in family[0].vds if low <= vds <= high and vds > 0.01 * high]
    if len(family) < FEWEST_POINTS or not shared:
        raise KitError(f"there is no transfer curve, nor {FEWEST_POINTS} output curves that share a VDS")
    highest = float(np.quantile([curve.vds[-1] for curve in family], 0.25, method="lower"))
    return [_cut(family, shared[0]), _cut([curve for curve in family if curve.vds[-1] >= highest], highest)]


def _cut(family: list[Sweep], vds: float) -> Sweep:
    i_d = np.array([np.interp(vds, curve.vds, curve.i_d) for curve in family])
    return Sweep(ACROSS_OUTPUTS, np.array([curve.bias for curve in family]), np.full(len(family), vds), i_d)


def saturation_line(device: Device) -> TextbookLine:
    """From the transfer curve at the highest VDS, where VGS − Vt ≤ VDS."""
    curve = _averaged(transfer_curves(device)[-1])
    on, overdrive = _on_state(curve)
    saturated = overdrive <= on.vds
    if curve.bias < SATURATED_FROM * overdrive[-1] or saturated.sum() < FEWEST_POINTS:
        raise KitError(f"too little of the curve at the highest |VDS|, {curve.bias:.3g} V, is saturated")
    return _line(curve, on.take(saturated), saturated=True)


def linear_line(device: Device) -> TextbookLine:
    """From the transfer curve at the lowest VDS, where VGS − Vt ≥ VDS; failing that, from a dense output family."""
    try:
        return _linear_line(_averaged(transfer_curves(device)[0]))
    except KitError:
        if not device.transfers or len(device.outputs) < DENSE_FAMILY:
            raise
    return _linear_line(_across_outputs(device.outputs)[0])


def _linear_line(curve: Sweep) -> TextbookLine:
    on, overdrive = _on_state(curve)
    linear = overdrive >= on.vds
    if not 0 < curve.bias <= LINEAR_UP_TO * overdrive[-1] or linear.sum() < FEWEST_POINTS:
        raise KitError(f"too little of the curve at the lowest |VDS|, {curve.bias:.3g} V, is in the linear region")
    return _line(curve, on.take(linear), saturated=False)


def _averaged(curve: Sweep) -> Sweep:
    starts = np.arange(0, len(curve), math.ceil(len(curve) / MOST_POINTS))
    counts = np.diff(starts, append=len(curve))
    vgs, vds, i_d = (np.add.reduceat(column, starts) / counts for column in (curve.vgs, curve.vds, curve.i_d))
    return Sweep(curve.label, vgs, vds, i_d)


def _on_state(curve: Sweep) -> tuple[Sweep, Array]:
    """The points clear of the floor, and roughly their VGS − Vt. Every curve starts in saturation, so √ID serves."""
    floor = abs(curve.i_d.min())
    start = above_i_min(curve.i_d, floor + ON * abs(curve.i_d.max() - floor), at_least=0).start
    if len(curve) - start < FEWEST_POINTS:
        raise KitError(f"fewer than {FEWEST_POINTS} points at |VDS| = {curve.bias:.3g} V are on")
    on = curve.take(slice(start, None))
    return on, on.vgs - _line(curve, on, saturated=True).intercept


def _points_in_a_line(height: Array) -> int:
    """How many points each local slope uses: a tenth of them, and up to a third on a noisy curve.

    With too few, the peak slope would only be a peak of the noise.
    """
    count, wanted = len(height), 0.0
    if count >= 9 and (rise := np.ptp(height) / count):
        # A third difference has √20 times the noise, and a slope through n points √(12/n³) times.
        noise = 1.48 * np.median(np.abs(np.diff(height[count // 3 :], 3))) / np.sqrt(20)
        wanted = np.ceil((12 * (noise / (SLOPE_NOISE * rise)) ** 2) ** (1 / 3))
    return int(max(count // 10 + 1, min(wanted, count // 3), 2))


def _line(curve: Sweep, inside: Sweep, saturated: bool) -> TextbookLine:
    height = straightened(inside.i_d, saturated)
    # Far above the threshold, a tangent would carry its noise a long way, so one line is drawn through all points.
    width = len(height) if is_on_throughout(curve) else _points_in_a_line(height)
    x, y = (sliding_window_view(column, width) for column in (inside.vgs, height))
    centred = x - x.mean(axis=1, keepdims=True)
    slope = np.sum(centred * y, axis=1) / np.sum(centred**2, axis=1)
    if not slope.max() > 0:
        raise KitError(f"the current at |VDS| = {curve.bias:.3g} V does not rise with the gate voltage")
    return TextbookLine(curve, saturated, inside, x.mean(axis=1), y.mean(axis=1), np.maximum(slope, 0))
