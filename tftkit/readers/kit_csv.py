"""Write the kit's own CSV: optional ``# key: value`` lines, then ``sweep,vgs,vds,id`` and a row a point."""

import csv
import io
import re
from collections import Counter

import numpy as np

from helpers.device import Device

# key in the file: (attribute of Device, its SI value for 1 in the file)
GEOMETRY = {"w_um": ("width", 1e-6), "l_um": ("length", 1e-6), "ci_nf_cm2": ("ci", 1e-5)}


def as_text_cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text[:1] in ("\t", "\r") else text


def spreadsheet_encoding(text: str) -> str:
    """UTF-8, with the byte-order mark that Excel needs to show accents only where there are any."""
    return "utf-8" if text.isascii() else "utf-8-sig"


def to_kit_csv(device: Device) -> str:
    """The device as the kit's CSV. Reading it back gives the same numbers."""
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
        label = (
            sweep.label if re.search(r"[^\W\d]", sweep.label) else f"{sweep.kind} {sweep.bias_text.replace(' ', '')}"
        )
        label = " ".join(f"[{sweep.run}] {label}".removeprefix("[]").split()).lstrip("#%!/")
        seen[label] += 1
        label = as_text_cell(label if seen[label] == 1 else f"{label} ({seen[label]})")
        writer.writerows((label, *p) for p in np.column_stack([sweep.vgs, sweep.vds, sweep.i_d]).tolist())
    return out.getvalue()
