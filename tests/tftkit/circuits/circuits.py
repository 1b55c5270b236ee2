"""Run ngspice, and size small circuits from a model's own currents."""

import shutil
import subprocess

import numpy as np

from tests.support import require


def ngspice(folder, circuit, analysis, *vectors, with_scale=False, may_step=False, also_refuse=()):
    control = f".control\nset numdgt=12\n{analysis}\nwrdata out.txt {' '.join(vectors)}\nquit\n.endc"
    (folder / "test.cir").write_text(f"test\n{circuit}\n{control}\n.end\n")
    (folder / "out.txt").unlink(missing_ok=True)
    program = require(shutil.which("ngspice"), "ngspice")
    done = subprocess.run([program, "-b", "test.cir"], cwd=folder, capture_output=True, text=True, timeout=300)
    said = (done.stdout + done.stderr).lower()
    stepped = may_step and "gmin stepping completed" in said  # a current forced into a transistor that starts off
    refused = ["error", "fail", "abort", *["singular"] * (not stepped), *also_refuse]
    assert not any(word in said for word in refused), said[-1500:]
    table = np.loadtxt(folder / "out.txt", ndmin=2)
    return np.vstack([table[:, 0], table[:, 1::2].T]) if with_scale else table[:, 1::2].T
