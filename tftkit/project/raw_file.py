"""A transfer curve as a simple instrument would save it, for the student to load."""

import tempfile
from pathlib import Path

from helpers import Sweep
from tftkit.analysis.curves.selection import Selection

TEST_LINE = "Test: transfer sweep, written by the course kit"


def raw_text(curve: Sweep, title: str) -> str:
    name = " ".join(title.encode("ascii", "replace").decode().split())
    lines = [
        f"Sample: {name}",
        TEST_LINE,
        f"Held: {curve.bias_text}",
        "Point;VG (V);VD (V);ID (uA)",
    ]
    rows = zip(curve.vgs, curve.vds, curve.i_d, strict=True)
    lines += [f"{number};{vgs:.4f};{vds:.4f};{i_d * 1e6:.5e}" for number, (vgs, vds, i_d) in enumerate(rows, 1)]
    return "\n".join(lines) + "\n"


def is_raw_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        return TEST_LINE.encode() in file.read(1000)


def write_raw_file(tft: Selection) -> Path:
    path = Path(tempfile.mkdtemp(prefix="tft-"), "transfer.txt")
    path.write_text(raw_text(tft.transfer, tft.title), encoding="ascii")
    return path
