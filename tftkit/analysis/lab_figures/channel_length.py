"""The series resistance from devices of several channel lengths (as reviewed by Estrada and others).

At a small VDS, R_total = VDS/ID = R_ext + r (L − ΔL), where the channel's resistance per length r depends
on the overdrive alone. Both methods assume that the devices differ in nothing but their length.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from helpers.device import Device, Sweep
from helpers.errors import KitError
from helpers.model import Array
from helpers.numerics import above_i_min, as_curve, covariance, named, standard_errors
from helpers.result import Result
from helpers.units import engineering
from tftkit.analysis.curves.cleaning import clean, linear_transfer
from tftkit.analysis.curves.sources import DeviceOrFiles, as_device

NAMES = ("r_ext", "delta_l")
SCATTER = "The devices scatter too much for this method"


def fit_total_resistance(
    vgs: ArrayLike, i_d: ArrayLike, vds: float, i_min: float, gamma: float | None = None
) -> Result:
    """R (Ω), Vt (V) and γ of VDS/ID = R + A/(VGS − Vt)^(1+γ), from one linear transfer curve at ``vds`` (V).

    Giving ``gamma`` holds it, which makes Vt several times as precise.
    """
    vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min, at_least=8)
    vgs, total = vgs[window], vds / i_d[window]

    def residuals(p: Array) -> Array:
        contacts, vt, exponent, channel = p  # both resistances are shares of the total at the top of the sweep
        share = np.maximum(vgs - vt, 1e-3) / max(vgs[-1] - vt, 1e-3)
        misfit = (contacts + channel * share ** -(1 + exponent)) * total[-1] / total - 1
        return misfit if gamma is None else np.append(misfit, 100 * (exponent - gamma))

    foot = vgs[0] - np.ptp(vgs) * total[-1] / max(total[0] - total[-1], 1e-3 * total[0])
    with np.errstate(all="ignore"):
        fit = least_squares(residuals, [0.0, foot, 0.2, 1.0], bounds=([-50, -np.inf, -0.9, 0], [1, np.inf, 5, 50]))
    names, units = ("r", "vt", "gamma"), np.array([total[-1], 1, 1])
    spread = covariance(fit.jac, fit.fun)[:3, :3] * np.outer(units, units)
    return Result("total resistance", named(names, fit.x[:3] * units), standard_errors(names, spread), len(vgs))


def _crossing(lengths: Array, resistances: Array) -> Array:
    """Each line has the intercept R_ext − ΔL × slope, so a line through those gives both."""
    slopes, intercepts = np.polyfit(lengths, resistances, 1)
    minus_delta_l, r_ext = np.polyfit(slopes, intercepts, 1)
    return np.array([r_ext, -minus_delta_l])


def fit_length_series(lengths: ArrayLike, resistances: ArrayLike) -> Result:
    """Find R_ext and ΔL from total resistances at several channel lengths.

    R_total = R_ext + r (L − ΔL) is a line in L for each overdrive, and all these lines cross at (ΔL, R_ext).
    A faulty device affects its whole row, so the errors come from leaving out one device at a time.

    Parameters
    ----------
    lengths : array
        The drawn channel lengths, in m.
    resistances : 2-D array
        VDS/ID in Ω, with a row for each length and a column for each overdrive.

    Returns
    -------
    Result
        ``r_ext`` in Ω and ``delta_l`` in m. It has a warning if the devices scatter too much.

    Examples
    --------
    >>> lengths = np.array([5e-6, 10e-6, 20e-6])
    >>> fit = fit_length_series(lengths, 2000 + np.outer(lengths - 1e-6, [1e9, 2e9]))
    >>> round(fit["r_ext"]), round(fit["delta_l"] * 1e6, 3)
    (2000, 1.0)
    """
    lengths, resistances = np.asarray(lengths, dtype=float), np.asarray(resistances, dtype=float)
    if resistances.ndim != 2 or resistances.shape[0] != len(lengths) or resistances.shape[1] < 2 or not np.ptp(lengths):
        raise KitError("give two or more different lengths, each with resistances at two or more overdrives")
    r_ext, delta_l = _crossing(lengths, resistances)
    others = [np.delete(np.arange(len(lengths)), index) for index in range(len(lengths))]
    errors, doubts = {}, []
    if all(np.ptp(lengths[rest]) for rest in others):
        without = np.array([_crossing(lengths[rest], resistances[rest]) for rest in others])
        errors = named(NAMES, np.sqrt((len(lengths) - 1) * without.var(axis=0)))
        if errors["r_ext"] > 0.1 * abs(r_ext):
            doubts.append(f"leaving one out moves R_ext by about {engineering(errors['r_ext'], 'Ω', 2)}")
        if errors["delta_l"] > max(0.2 * abs(delta_l), 0.02 * lengths.min()):
            doubts.append(f"leaving one out moves ΔL by about {engineering(errors['delta_l'], 'm', 2)}")
    if not 0 <= r_ext <= resistances.min() or abs(delta_l) >= lengths.min():
        doubts.append("the lines cross at an impossible resistance or length")
    warnings = [f"{SCATTER}: {', and '.join(doubts)}."] if doubts else []
    if not errors:
        warnings.append("Two lengths always lie on a line, so scatter between devices cannot be seen.")
    return Result("length series", named(NAMES, [r_ext, delta_l]), errors, resistances.size, tuple(warnings))


def two_device_resistance(length_1: float, total_1: ArrayLike, length_2: float, total_2: ArrayLike) -> Array:
    """Find the series resistance from two devices that differ only in length.

    R_ext = (L2 R1 − L1 R2)/(L2 − L1) (Estrada, eq. 11).

    Parameters
    ----------
    length_1 : float
        The first device's channel length, in m.
    total_1 : array
        Its total resistance VDS/ID, in Ω.
    length_2 : float
        The second device's channel length, in m.
    total_2 : array
        Its total resistance at the same voltages, in Ω.

    Returns
    -------
    array
        R_ext in Ω, at each bias.

    Examples
    --------
    >>> round(float(two_device_resistance(5e-6, 7000, 10e-6, 12000)))
    2000
    """
    if length_1 == length_2:
        raise KitError("the two devices must differ in length")
    return (length_2 * np.asarray(total_1, float) - length_1 * np.asarray(total_2, float)) / (length_2 - length_1)


def _linear_curves(devices: Sequence[Device]) -> tuple[list[Sweep], Array, Array]:
    """(linear transfer curves, lengths, thresholds)."""
    curves = []
    for device in devices:
        if (curve := linear_transfer(clean(device))) is None or device.length is None:
            raise KitError(f"{device.name}: needs a channel length, and a transfer curve at a small VDS")
        curves.append(curve)
    if len({device.width for device in devices}) > 1:
        raise KitError("the devices must all have the same width")
    arguments = [(curve.vgs, curve.i_d, curve.bias, 0.1 * curve.i_d.max()) for curve in curves]
    gamma = float(np.median([fit_total_resistance(*each)["gamma"] for each in arguments]))  # one film, one γ
    thresholds = [fit_total_resistance(*each, gamma)["vt"] for each in arguments]
    return curves, np.array([device.length for device in devices]), np.array(thresholds)


def total_resistances(devices: Sequence[Device], count: int = 6) -> tuple[Array, Array, Array]:
    """(lengths in m, overdrives in V, VDS/ID in Ω with a row a device), each device from its own Vt."""
    curves, lengths, thresholds = _linear_curves(devices)
    overdrives = np.linspace(0.3, 1, count) * min(c.vgs[-1] - vt for c, vt in zip(curves, thresholds, strict=True))
    rows = [c.bias / np.interp(vt + overdrives, c.vgs, c.i_d) for c, vt in zip(curves, thresholds, strict=True)]
    return lengths, overdrives, np.array(rows)


def fit_channel_length(devices: Sequence[DeviceOrFiles]) -> Result:
    """Find R_ext and ΔL from devices of several channel lengths.

    It reads R_total = VDS/ID from each device at equal overdrives, and passes these to `fit_length_series`.

    Parameters
    ----------
    devices : list
        Each entry is a Device, or the files of one. All have the same width. Each needs a length, and a transfer
        curve at a small VDS.

    Returns
    -------
    Result
        ``r_ext`` in Ω, for both contacts together, and ``delta_l`` in m.

    Examples
    --------
    >>> import tftkit
    >>> from dataclasses import replace
    >>> def device(length):
    ...     transistor = tftkit.Transistor(vt=1.0, m=2.0, k=1e-11 / length, rs=5e3, rd=5e3)
    ...     measured = tftkit.simulate_device(transistor, instrument=tftkit.Instrument(noise=0))
    ...     return replace(measured, width=50e-6, length=length)
    >>> fit = tftkit.fit_channel_length([device(5e-6), device(10e-6), device(20e-6)])
    >>> round(fit["r_ext"] / 1e3)
    10
    """
    series = [as_device(device) for device in devices]
    lengths, _, resistances = total_resistances(series, count=60)
    result = fit_length_series(lengths, resistances)
    from_reading = tuple(warning for device in series for warning in device.warnings)
    return replace(result, warnings=from_reading + result.warnings)


def fit_two_devices(first: DeviceOrFiles, second: DeviceOrFiles, delta_l: float = 0.0) -> tuple[Array, Array, Result]:
    """Find R_ext against VGS from two devices, by `two_device_resistance`.

    It compares the devices at equal gate voltages, as published, so a mismatch in Vt biases it.

    Parameters
    ----------
    first, second : Device, or a path or list of paths
        Two devices of one width. Each needs a length, and a transfer curve at a small VDS.
    delta_l : float
        How much shorter (m) each channel is than drawn.

    Returns
    -------
    vgs : array
        Gate voltages of the n-type mirror image, in V.
    resistance : array
        R_ext at each of them, in Ω.
    result : Result
        ``r_ext`` in Ω, the mean over the top quarter of the gate voltages.

    Examples
    --------
    >>> import tftkit
    >>> from dataclasses import replace
    >>> def device(length):
    ...     transistor = tftkit.Transistor(vt=1.0, m=2.0, k=1e-11 / length, rs=5e3, rd=5e3)
    ...     measured = tftkit.simulate_device(transistor, instrument=tftkit.Instrument(noise=0))
    ...     return replace(measured, width=50e-6, length=length)
    >>> vgs, resistance, fit = tftkit.fit_two_devices(device(5e-6), device(20e-6))
    >>> round(fit["r_ext"] / 1e3)
    10
    """
    (one, two), lengths, thresholds = _linear_curves([as_device(first), as_device(second)])
    top = min(one.vgs[-1], two.vgs[-1])
    vgs = one.vgs[(one.vgs >= thresholds.max() + 0.3 * (top - thresholds.max())) & (one.vgs <= top)]
    totals = [curve.bias / np.interp(vgs, curve.vgs, curve.i_d) for curve in (one, two)]
    resistance = two_device_resistance(lengths[0] - delta_l, totals[0], lengths[1] - delta_l, totals[1])
    quarters = np.array_split(resistance, 4)
    r_ext, doubts = quarters[-1].mean(), []
    if not 0 <= r_ext <= np.min(totals):
        doubts.append("the resistance comes out impossible")
    if abs(quarters[1].mean() - r_ext) > 0.04 * abs(r_ext):
        doubts.append("the resistance changes with VGS, which a mismatch in Vt, mobility or length mimics")
    warnings = (f"{SCATTER}, or the contacts are not ohmic: {', and '.join(doubts)}.",) if doubts else ()
    errors = {"r_ext": quarters[-1].std() / np.sqrt(len(quarters[-1]))}
    return vgs, resistance, Result("two devices", {"r_ext": r_ext}, errors, len(quarters[-1]), warnings)
