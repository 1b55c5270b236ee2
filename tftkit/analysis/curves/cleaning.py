"""Turn curves as they were measured into curves that can be fitted, and say what was done."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from helpers.device import Device, Sweep
from helpers.errors import KitError
from helpers.units import engineering

from .sources import DeviceOrFiles, as_device

Direction = Literal["forward", "reverse"]  # forward runs from off to on, and from low |VDS| to high
REVERSED_SIGN = "The current's sign is opposite to that of VDS, so it is reversed."
SHORTEST_PLATEAU = 3  # points: two readings may be equal by rounding


def clean(device: DeviceOrFiles, direction: Direction = "forward") -> Device:
    """Turn a device's curves, as they were measured, into curves that can be fitted.

    A p-type device is mirrored to n-type. One sweep is kept for each bias, and is sorted by rising voltage. Spikes
    and points at the instrument's compliance are left out.

    Parameters
    ----------
    device : Device, or a path or list of paths
        The device, or the file, files or folder that hold its measurements.
    direction : {"forward", "reverse"}
        Which half of a dual sweep to keep. Forward runs from off to on.

    Returns
    -------
    Device
        The cleaned device. Its ``warnings`` say what was left out.

    Examples
    --------
    >>> import tftkit
    >>> p_type = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.0, k=1e-6)).mirrored()
    >>> p_type.polarity, tftkit.clean(p_type).polarity
    ('p', 'n')
    """
    if direction not in ("forward", "reverse"):
        raise KitError(f"the direction is 'forward' or 'reverse', not {direction!r}")
    device = as_device(device)
    warnings = list(device.warnings)
    sweeps = [s for s in _as_n_type(device, warnings) if len(np.unique(s.swept.round(4))) >= 3]
    if not sweeps:
        raise KitError("too few points: no sweep has three different voltages")
    if len(sweeps) < len(device.sweeps):
        warnings.append(f"Sweeps of fewer than three points are left out: {len(device.sweeps) - len(sweeps)}.")
    kept = _without_bad_points([_rising(s) for s in _one_for_each_bias(sweeps, direction, warnings)], warnings)
    return replace(device, sweeps=tuple(kept), warnings=tuple(warnings))


def _as_n_type(device: Device, warnings: list[str]) -> list[Sweep]:
    """With the current flowing as VDS drives it. A p-type current recorded as a magnitude gets its sign back."""
    sweeps = list(device.sweeps)
    if device.polarity == "p":
        sweeps = [(replace(s, i_d=-s.i_d) if s.i_d.min() >= 0 else s).mirrored() for s in sweeps]
    if sum(float(np.sign(s.vds) @ running_median(s.i_d)) for s in sweeps if len(s) >= 3) < 0:
        warnings.append(REVERSED_SIGN)
        return [replace(s, i_d=-s.i_d) for s in sweeps]
    return sweeps


def _is_forward(sweep: Sweep) -> bool:
    return bool(sweep.swept[-1] > sweep.swept[0])


def _by_bias(sweeps: list[Sweep]) -> list[list[Sweep]]:
    groups: dict[tuple[str, float], list[Sweep]] = {}
    for sweep in sweeps:
        diode = np.ptp(sweep.vds) > 0.5 * np.ptp(sweep.vgs) and sweep.kind == "transfer"
        groups.setdefault(("diode", 0) if diode else (sweep.kind, round(sweep.bias, 2)), []).append(sweep)
    return list(groups.values())


def _fullest(sweeps: list[Sweep]) -> Sweep:
    """The first sweep that has at least 90 % of the widest voltage range and of the most points."""
    reach = max(np.ptp(s.swept) for s in sweeps)
    wide = [s for s in sweeps if np.ptp(s.swept) >= 0.9 * reach]
    return next(s for s in wide if len(s) >= 0.9 * max(map(len, wide)))


def _one_for_each_bias(sweeps: list[Sweep], direction: Direction, warnings: list[str]) -> list[Sweep]:
    chosen, dual, repeated = [], False, False
    for group in _by_bias(sweeps):
        this_way = [s for s in group if _is_forward(s) == (direction == "forward")]
        dual |= 0 < len(this_way) < len(group)
        repeated |= len(this_way or group) > 1
        chosen.append(_fullest(this_way or group))
    if dual:
        way = "forward (off to on)" if direction == "forward" else "reverse (on to off)"
        shift = _hysteresis(sweeps)
        size = "" if shift is None else f" The hysteresis is {abs(shift):.2g} V."
        warnings.append(f"Dual sweeps: the {way} direction is fitted.{size}")
    if repeated:
        warnings.append("A curve was measured more than once; the first of its most complete sweeps is used.")
    return chosen


def hysteresis(device: Device) -> float | None:
    """The shift (V) between the two directions of a dual sweep, at a tenth of the largest current.

    If the current hardly falls that far, the shift is taken midway through the currents that both directions reach.
    It is None if they share no currents, or if no transfer curve was swept both ways.
    """
    return _hysteresis(_as_n_type(device, []))


def _hysteresis(sweeps: list[Sweep]) -> float | None:
    transfers = [sweep for sweep in sweeps if sweep.kind == "transfer" and len(sweep) > 4]
    for group in sorted(_by_bias(transfers), key=lambda group: -group[0].bias):
        ways = [[s for s in group if _is_forward(s) == forward] for forward in (True, False)]
        if all(ways):
            curves = [_rising(_fullest(way)) for way in ways]
            rising = [np.maximum.accumulate(running_median(curve.i_d)) for curve in curves]
            lowest, highest = max(current[0] for current in rising), min(current[-1] for current in rising)
            if highest <= max(1.05 * lowest, 0):
                continue
            level = 0.1 * highest if 0.1 * highest > 1.5 * lowest else (lowest + highest) / 2
            there, back = (np.interp(level, i, c.vgs) for i, c in zip(rising, curves, strict=True))
            return float(back - there)
    return None


def _rising(sweep: Sweep) -> Sweep:
    """Repeated points are averaged. Voltages within a hundredth of a step count as the same."""
    ordered = sweep.take(np.argsort(sweep.swept, kind="stable"))
    steps = np.diff(ordered.swept)
    starts = np.flatnonzero(np.r_[True, steps > min(0.01 * np.percentile(steps, 90), 2e-3)])
    means = np.add.reduceat(ordered.i_d, starts) / np.diff([*starts, len(ordered)])
    return replace(ordered.take(starts), i_d=means)


def running_median(current: np.ndarray, width: int = 5, whole_windows: bool = False) -> np.ndarray:
    """The median of the ``width`` points around each point. A monotonic curve changes only at its ends.

    The curve is mirrored at its ends to fill the windows there. With ``whole_windows`` those points are left out.
    """
    if not whole_windows:
        return median_filter(current, width, mode="mirror")
    width = min(width, len(current))
    return median_filter(current, width)[width // 2 : len(current) - (width - 1) // 2]


def _spikes(sweep: Sweep, largest: float) -> np.ndarray:
    smooth = running_median(sweep.i_d)
    nearby_step = sliding_window_view(np.pad(np.abs(np.diff(smooth)), (3, 3), mode="edge"), 6).max(axis=1)
    spikes = np.abs(sweep.i_d - smooth) > np.maximum(0.2 * np.abs(smooth) + 0.005 * largest, 3 * nearby_step)
    spikes[0] &= abs(sweep.i_d[0]) > abs(smooth[0])  # a curve may rise from nothing within its first step
    return spikes


def _plateau(sweep: Sweep) -> float | None:
    """The current at which a rising curve suddenly goes flat to its end, if it does."""
    top = sweep.i_d[-1]
    below = np.flatnonzero(np.abs(sweep.i_d - top) > 1e-3 * abs(top))
    if top <= 0 or not len(below):
        return None
    flat = len(sweep) - 1 - below[-1]
    before = sweep.i_d[max(below[-1] - min(flat, 5), 0)]
    return float(top) if flat >= SHORTEST_PLATEAU and top - before >= 0.02 * top else None


def _shown_compliance(curves: list[Sweep]) -> float:
    """Where a file does not state the compliance, it shows as a flat top on the highest curves of a kind.

    An output curve may be flat by nature, so there the level must be a round number or be shared by two.
    """
    tops = [top for curve in curves if (top := _plateau(curve)) and top > 0.998 * max(c.i_d.max() for c in curves)]
    if not tops:
        return np.inf
    is_round = abs(float(f"{tops[0]:.1g}") / tops[0] - 1) < 1e-4
    return min(tops) if curves[0].kind == "transfer" or len(tops) > 1 or is_round else np.inf


def _without_bad_points(sweeps: list[Sweep], warnings: list[str]) -> list[Sweep]:
    largest = max(np.abs(running_median(s.i_d)).max() for s in sweeps)
    spikes = [_spikes(s, largest) for s in sweeps]
    if count := sum(int(mask.sum()) for mask in spikes):
        worst = max(np.abs(s.i_d[mask]).max(initial=0) for s, mask in zip(sweeps, spikes, strict=True))
        warnings.append(f"Isolated spikes are left out: {count}, the largest {engineering(worst, 'A')}.")
    sweeps = [s.take(~mask) for s, mask in zip(sweeps, spikes, strict=True) if not mask.all()]

    limits = {kind: _shown_compliance([s for s in sweeps if s.kind == kind]) for kind in ("transfer", "output")}
    limited = [np.abs(s.i_d) >= 0.995 * min(s.limit or np.inf, limits[s.kind]) for s in sweeps]
    if count := sum(int(mask.sum()) for mask in limited):
        warnings.append(f"Points at the instrument's compliance are left out: {count}.")
    kept = [s.take(~mask) for s, mask in zip(sweeps, limited, strict=True) if np.sum(~mask) >= 3]
    if not kept:
        raise KitError("too few points are left: the others are spikes or at the instrument's compliance")
    return kept


def linear_transfer(device: Device) -> Sweep | None:
    """Of a cleaned device, the transfer curve whose VDS is small beside its overdrive, if there is one."""
    for curve in device.transfers:
        on = curve.vgs[curve.i_d > 0.02 * curve.i_d.max()]
        if len(on) and 0 < curve.bias < 0.1 * np.ptp(on):
            return curve
    return None
