"""Run a circuit in ngspice, where that is installed."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from helpers.errors import KitError
from helpers.model import Array


def has_ngspice() -> bool:
    return shutil.which("ngspice") is not None


def run_ngspice(circuit: str, analysis: str, *vectors: str) -> Array:
    """``vin, vout = run_ngspice(netlist, "dc Vin 0 10 0.1", "v(out)")``: what is swept, then each vector."""
    if not (program := shutil.which("ngspice")):
        raise KitError("ngspice is not installed, or is not on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        control = f".control\n{analysis}\nwrdata out.txt {' '.join(vectors)}\nquit\n.endc"
        Path(folder, "run.cir").write_text(f"circuit\n{circuit}\n{control}\n.end\n", encoding="utf-8")
        done = subprocess.run([program, "-b", "run.cir"], cwd=folder, capture_output=True, text=True, errors="replace")
        if "abort" in done.stderr.lower() or not Path(folder, "out.txt").exists():
            raise KitError(f"ngspice stopped: {' '.join(done.stderr.split())[:300]}")
        table = np.loadtxt(Path(folder, "out.txt"), ndmin=2)
    return np.vstack([table[:, 0], table[:, 1::2].T])
