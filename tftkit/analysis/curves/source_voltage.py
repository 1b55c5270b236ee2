"""Work out the source's voltage from curves whose voltages were measured from ground."""

from dataclasses import replace

import numpy as np

from helpers.device import Device, all_points

NO_CURRENT = 0.01  # of the largest current
FARTHEST_REACH = 0.35  # of the largest current: the zero is extrapolated only from a reading below this


def source_voltage(device: Device) -> float | None:
    """The drain voltage (V) at which the open channel carries no current, if that is clearly not 0 V.

    The curves are as they were read. They must hold three drain voltages or more at the most conducting gate voltage.
    """
    vgs, vds, i_d = all_points(device.sweeps)
    is_open = np.abs(vgs - vgs[np.argmax(np.abs(i_d))]) <= 0.002 * np.ptp(vgs)
    drain, first = np.unique(vds[is_open].round(4), return_index=True)
    if len(drain) < 3 or not i_d.any():
        return None
    current = i_d[is_open][first] / np.abs(i_d).max()
    nearest = int(np.argmin(np.abs(current)))
    if abs(current[nearest]) < NO_CURRENT:
        source = float(f"{drain[nearest]:.3g}")
    else:
        around = slice(max(nearest - 1, 0), nearest + 2)
        slope, height = np.polyfit(drain[around], current[around], 1)
        if abs(current[nearest]) > FARTHEST_REACH or abs(slope) * np.ptp(drain) < 0.5:
            return None
        source = float(f"{drain[nearest] - current[nearest] / slope:.2g}")
    return source if abs(source) > 0.1 * np.ptp(drain) else None


def seen_from(device: Device, source: float) -> Device:
    """The device with its voltages measured from a source at this voltage (V)."""
    sweeps = (replace(sweep, vgs=sweep.vgs - source, vds=sweep.vds - source) for sweep in device.sweeps)
    return replace(device, sweeps=tuple(sweeps))
