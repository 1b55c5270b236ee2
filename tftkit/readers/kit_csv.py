"""Write the kit's own CSV: optional ``# key: value`` lines, then ``sweep,vgs,vds,id`` and a row for each point."""

import csv
import io
import re
from collections import Counter

import numpy as np

from helpers.device import Device

# key in the file: (attribute of Device, its SI value for 1 in the file)
GEOMETRY = {"w_um": ("width", 1e-6), "l_um": ("length", 1e-6), "ci_nf_cm2": ("ci", 1e-5)}


def as_text_cell(text: str) -> str:
    """Quote text that a spreadsheet would otherwise run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text[:1] in ("\t", "\r") else text


def spreadsheet_encoding(text: str) -> str:
    """Choose UTF-8. Add a byte-order mark only if the text has accents, since Excel needs it for those."""
    return "utf-8" if text.isascii() else "utf-8-sig"


def to_kit_csv(device: Device) -> str:
    """Write a device as the text of the kit's CSV.

    `read_device` reads the same voltages and drain currents back. Gate currents are not written.

    Parameters
    ----------
    device : Device
        The measurements, in V and A.

    Returns
    -------
    str
        Lines of ``# key: value`` with the name and the geometry (µm and nF/cm²), then a row for each point.

    Examples
    --------
    >>> from helpers import Device, Sweep
    >>> sweep = Sweep("transfer", [1.0, 2.0], 5.0, [1e-6, 4e-6])
    >>> print(to_kit_csv(Device("a7", (sweep,), width=50e-6)), end="")
    # name: a7
    # w_um: 50
    # points: 2
    sweep,vgs,vds,id
    transfer,1.0,5.0,1e-06
    transfer,2.0,5.0,4e-06
    """
    keys = {"name": " ".join(re.sub(r'[,;"|]', " ", device.name).split())}
    if device.simulated:
        keys["simulated"] = "yes"
    for key, (attribute, unit) in GEOMETRY.items():
        if (value := getattr(device, attribute)) is not None:
            keys[key] = f"{value / unit:.10g}"
    keys["points"] = str(sum(len(sweep) for sweep in device.sweeps))
    out = io.StringIO()
    out.writelines(f"# {key}: {value}\n" for key, value in keys.items())
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["sweep", "vgs", "vds", "id"])
    seen: Counter[str] = Counter()
    for sweep in device.sweeps:
        label = sweep.label
        if not re.search(r"[^\W\d]", label):  # a label needs a letter, or it would be read as a number
            label = f"{sweep.kind} {sweep.bias_text.replace(' ', '')}"
        label = " ".join(f"[{sweep.run}] {label}".removeprefix("[]").split()).lstrip("#%!/")
        seen[label] += 1
        label = as_text_cell(label if seen[label] == 1 else f"{label} ({seen[label]})")
        writer.writerows((label, *p) for p in np.column_stack([sweep.vgs, sweep.vds, sweep.i_d]).tolist())
    return out.getvalue()
