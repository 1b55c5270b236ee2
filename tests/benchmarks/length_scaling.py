"""How far an exported model is off at another channel length, on the measured IGZO devices of one wafer."""

import numpy as np

from tests.support import TABLED_GLOBAL_ERROR, igzo_files
from tftkit import extract, read_device, run_ngspice, to_spice

LOW_GATE, HIGH_GATE = 8.0, 20.0  # V: the output curves that are compared
SMALLEST_VDS = 1.0  # V


def errors(subcircuit, device):
    """The subcircuit's relative errors at the device's size, along two of the device's output curves."""
    found = []
    for curve in device.outputs:
        if curve.bias in (LOW_GATE, HIGH_GATE):
            circuit = f"Vg g 0 {curve.bias}\nVd d 0 0\nX1 d g 0 tft W={device.width} L={device.length}"
            vds, supplied = run_ngspice(subcircuit + circuit, f"dc Vd 0 {curve.vds.max() + 0.1} 0.1", "i(Vd)")
            used = curve.vds >= SMALLEST_VDS
            found.extend(np.interp(curve.vds[used], vds, -supplied) / curve.i_d[used] - 1)
    return np.array(found)


if __name__ == "__main__":
    for wafer in ("A1", "B1"):
        devices = [read_device(igzo_files(name)) for name in TABLED_GLOBAL_ERROR if name.startswith(wafer)]
        for fitted in devices:
            subcircuit = to_spice(extract(fitted, "all-region"), fitted)
            for other in devices:
                percent = 100 * errors(subcircuit, other)
                print(f"{wafer}: fitted at {fitted.length * 1e6:.0f} µm, used at {other.length * 1e6:.0f} µm: ", end="")
                print(f"{percent.min():+.0f} to {percent.max():+.0f} %")
