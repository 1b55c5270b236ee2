"""What several test modules share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from tftkit.notebook_files import nbgrader_id

ROOT = Path(__file__).resolve().parent.parent
MASTERS = sorted((ROOT / "solutions").glob("*.ipynb"))

# The README of the measured files gives these figures: the error with all five parameters fitted together.
TABLED_GLOBAL_ERROR = {
    "A1_10_5_1": 0.0066,
    "A1_10_10_2": 0.0199,
    "A1_10_20_1": 0.0048,
    "B1_10_5_1": 0.0075,
    "B1_10_10_2": 0.0056,
    "B1_10_20_1": 0.0055,
}
IGZO_DEVICES = [*TABLED_GLOBAL_ERROR, "A1_10_5_2", "A2_10_10_1"]


def require(found, what):
    """Skip without it; under CI its absence is a failure."""
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is not available")
    return found


def measured(*parts):
    folder = ROOT.parent / "shared" / "measured"
    require(folder.is_dir(), "../shared/measured")
    return folder.joinpath(*parts)


def igzo_files(name):
    return [measured("igzo-stuttgart", f"{name}_{kind}.dat") for kind in ("input", "output")]


def run(*command, cwd=ROOT, status=0, env=None, python=sys.executable):
    """Run ``python -m`` with these arguments, and insist on its exit status."""
    done = subprocess.run(
        [python, "-P", "-m", *map(str, command)],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        encoding="utf-8",
        timeout=3600,
    )
    assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
    return done


def copy_checkout(target):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "tests", "graded", "handout", "dist", "_build")
    return Path(shutil.copytree(ROOT, target, ignore=ignored))


def read(path):
    return nbformat.read(path, 4)


def cell_named(notebook, grade_id):
    return next(cell for cell in notebook.cells if nbgrader_id(cell) == grade_id)


def outputs_of(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]
