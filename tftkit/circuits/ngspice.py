"""Run a circuit in ngspice, where that is installed."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from helpers.errors import KitError
from helpers.model import Array


def has_ngspice() -> bool:
    """Say whether `run_ngspice` can run here.

    Returns
    -------
    bool
        True if the program ``ngspice`` is on the PATH.

    Examples
    --------
    >>> status = "installed" if has_ngspice() else "missing"
    """
    return shutil.which("ngspice") is not None


def run_ngspice(circuit: str, analysis: str, *vectors: str) -> Array:
    """Simulate a circuit in ngspice, which must be installed.

    Parameters
    ----------
    circuit : str
        The netlist, without a title line or ``.end``.
    analysis : str
        An ngspice command, such as "dc Vin 0 10 0.1" or "tran 1u 1m".
    *vectors : str
        What to read, such as "v(out)" or "i(Vdd)".

    Returns
    -------
    2-D array
        The first row is what was swept (V or s). A row for each vector (V or A) follows.

    Examples
    --------
    >>> divider = "\\n".join(["Vin in 0 0", "R1 in out 1k", "R2 out 0 1k"])
    >>> if has_ngspice():
    ...     vin, vout = run_ngspice(divider, "dc Vin 0 10 5", "v(out)")
    ...     assert np.allclose(vout, vin / 2)
    """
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
