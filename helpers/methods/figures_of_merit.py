"""The figures that a lab reports beside the model: swing, on/off ratio, mobility and hysteresis."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..device import Device, Sweep
from ..model import Array
from ..result import Result
from .cleaning import linear_transfer
from .numerics import above_i_min
from .selection import Selection, select

THERMAL_SWING = 0.0595  # V/decade at 300 K


def figures_of_merit(device: Device | Selection) -> Result:
    """In SI units, and None where the data or the geometry do not give one.

    ``swing`` (V/decade) is the steepest whole decade of the transfer curve at the highest VDS, and ``on_off``
    its largest current over its off-current. ``mu_sat`` and ``mu_lin`` (m²/Vs) are the conventional peak
    field-effect mobilities, from the slope of √ID in saturation and from gm at the lowest VDS.
    """
    tft = device if isinstance(device, Selection) else select(device)
    device, whole, linear = tft.device, tft.device.transfers[-1], linear_transfer(tft.device)
    off = _off_current(whole)
    values = {"swing": _swing(whole, off), "on_off": whole.i_d.max() / off if off else None}
    values |= {"mu_sat": None, "mu_lin": None, "hysteresis": tft.hysteresis}
    notes = ["Mobility needs W, L and Ci (width=, length=, ci=)."]
    if device.width and device.length and device.ci:
        notes, sheet = [], device.length / (device.width * device.ci)
        on = tft.transfer.take(tft.transfer.i_d > tft.i_min)
        if tft.saturated:
            values["mu_sat"] = 2 * sheet * _peak_slope(on.vgs, np.sqrt(on.i_d)) ** 2
        if linear:
            values["mu_lin"] = sheet * _peak_slope(linear.vgs, linear.i_d) / linear.bias
    if (swing := values["swing"]) and swing < np.median(np.diff(whole.vgs)):
        notes.append("The gate voltage step is coarser than the swing, so the true swing may be steeper.")
    if swing and swing < THERMAL_SWING:
        notes.append("The swing is below 60 mV/decade, the limit at room temperature: suspect a leak or noise.")
    return Result("figures of merit", values, notes=tuple(notes))


def _off_current(curve: Sweep) -> float:
    """The median size of the readings within a decade of the quietest stretch."""
    size = np.abs(curve.i_d)
    typical = np.median(sliding_window_view(size, min(5, len(size))), axis=1)
    return float(np.median(typical[typical <= 10 * typical.min()]))


def _swing(curve: Sweep, off: float) -> float | None:
    start = above_i_min(curve.i_d, 10 * off, at_least=0).start
    # A leak of the other sign, just below the foot of the curve, would make the foot look steeper than it is.
    floor = max(10 * off, -10 * curve.i_d[max(start - 20, 0) : start].min(initial=0), 1e-15)
    clear = curve.take(slice(max(above_i_min(curve.i_d, floor, at_least=0).start - 1, 0), None))
    decades = np.log10(np.maximum.accumulate(np.maximum(clear.i_d, floor / 10)))
    if decades[-1] - 1 <= np.log10(floor):
        return None
    starts = np.linspace(max(np.log10(floor), decades[0]), decades[-1] - 1, 200)
    return float(np.min(np.interp(starts + 1, decades, clear.vgs) - np.interp(starts, decades, clear.vgs)))


def _peak_slope(x: Array, y: Array) -> float:
    """Over a tenth of the sweep, so that the peak is not a peak of noise."""
    reach = max(len(x) // 10, 1)
    return float(np.max((y[reach:] - y[:-reach]) / (x[reach:] - x[:-reach]), initial=0))
