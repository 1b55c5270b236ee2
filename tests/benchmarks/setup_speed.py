"""A cold `python run.py` set-up against venv and pip: empty caches, and getting uv is counted. Target: 4 times as fast.

uv compiles no bytecode, so the first start is timed too. With the argument `compiled`, so is uv compiling it all.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support import copy_checkout

# What JupyterLab and the first notebook's kernel load.
START = (
    "import jupyterlab.labapp, nbgrader.apps, ipykernel.kernelapp, matplotlib.pyplot, tftkit.views.plots, tftkit.checks"
)
BASE_PYTHON = sys._base_executable
OWN_PYTHON = Path(".venv", "Scripts/python.exe" if os.name == "nt" else "bin/python")


def measure(name, scratch, with_uv, **settings):
    """Seconds for the set-up, and for the set-up with the first start."""
    kit = copy_checkout(scratch / name)
    env = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")} | settings
    env["PATH"] = os.pathsep.join(part for part in os.get_exec_path() if not shutil.which("uv", path=part))
    env |= {key: str(kit / f".{key}") for key in ("PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR")}

    def timed(*command):
        start = time.perf_counter()
        done = subprocess.run(command, cwd=kit, env=env, capture_output=True, text=True)
        assert done.returncode == 0 and "Installing with pip" not in done.stderr, done.stderr
        return time.perf_counter() - start

    if with_uv:
        setup = timed(BASE_PYTHON, "-c", "import run; run.install('')")
    else:
        setup = timed(BASE_PYTHON, "-m", "venv", ".venv") + timed(kit / OWN_PYTHON, "-m", "pip", "install", "-e", ".")
    first, second = (timed(kit / OWN_PYTHON, "-c", START) for _ in range(2))
    print(f"{name}: set-up {setup:.1f} s, first start {first:.1f} s, second start {second:.1f} s", flush=True)
    shutil.rmtree(kit)
    return setup, setup + first


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        ours = measure("uv", Path(folder), with_uv=True)
        if "compiled" in sys.argv[1:]:
            measure("uv-compiled", Path(folder), with_uv=True, UV_COMPILE_BYTECODE="1")
        pips = measure("pip", Path(folder), with_uv=False)
    print(f"set-up {pips[0] / ours[0]:.2f} times as fast as pip's; with the first start, {pips[1] / ours[1]:.2f} times")
    sys.exit(pips[0] / ours[0] < 4)
