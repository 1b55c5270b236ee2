"""A transfer curve as a simple instrument would save it, for the student to load."""

import tempfile
from pathlib import Path

from helpers import Sweep
from tftkit.analysis.curves.selection import Selection


def raw_text(curve: Sweep, title: str) -> str:
    name = " ".join(title.encode("ascii", "replace").decode().split())
    lines = [
        f"Sample: {name}",
        "Test: transfer sweep, written by the course kit",
        f"Held: {curve.bias_text}",
        "Point;VG (V);VD (V);ID (uA)",
    ]
    rows = zip(curve.vgs, curve.vds, curve.i_d, strict=True)
    lines += [f"{number};{vgs:.4f};{vds:.4f};{i_d * 1e6:.5e}" for number, (vgs, vds, i_d) in enumerate(rows, 1)]
    return "\n".join(lines) + "\n"


def write_raw_file(tft: Selection) -> Path:
    path = Path(tempfile.mkdtemp(prefix="tft-"), "transfer.txt")
    path.write_text(raw_text(tft.transfer, tft.title), encoding="ascii")
    return path
