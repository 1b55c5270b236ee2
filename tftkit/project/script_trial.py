"""Run a student's script in a process of its own, on one of the course's devices."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from helpers.errors import KitError
from tftkit.course import load_course
from tftkit.readers import to_kit_csv

SECONDS = 60


def run_in(folder: Path, script: Path, arguments: Sequence[str]) -> tuple[str, str | None]:
    """Run the script with ``folder`` as its working folder. Return what it prints, and what went wrong if anything."""
    environment = {**os.environ, "MPLBACKEND": "Agg", "PYTHONIOENCODING": "utf-8", "PYTHON_COLORS": "0"}
    try:
        done = subprocess.run(
            [sys.executable, "-B", str(script.resolve()), *arguments],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=SECONDS,
        )
    except subprocess.TimeoutExpired:
        return "", f"it did not finish within {SECONDS:g} seconds. Look for a loop that never ends"
    if done.returncode:
        return done.stdout, _cause(script, done.stderr) or f"it ended with exit status {done.returncode}"
    failed_part = re.search(r"(?m)^Warning: (.* could not be (?:fitted|drawn).*)", done.stderr)
    return done.stdout, failed_part[1] if failed_part else None


def _cause(script: Path, errors: str) -> str:
    """The last line of the error output. If that ends a traceback, add the script's own line."""
    cause = errors.strip().rpartition("\n")[2].removeprefix(f"{script.name}: ")
    if places := re.findall(rf'File ".*{re.escape(script.name)}", line (\d+).*\n(.*)', errors):
        number, line = places[-1]
        cause += f" (line {number} of {script.name}: `{line.strip()}`)"
    return cause


def warning_about(script: Path, course: Path) -> str | None:
    """Try the script on the course's first device. Return a warning if it fails. No file is left behind."""
    try:
        device = load_course(course / "data" if (course / "data").is_dir() else None)[0].device
    except KitError as error:
        return f"{script.name} was not tried, because the course's data cannot be read: {error}"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        Path(scratch, "device.csv").write_text(to_kit_csv(device), encoding="utf-8")
        _, problem = run_in(Path(scratch), script, ["device.csv"])
    if problem is None:
        return None
    return f"{script.name} fails on the device {device.title}: {problem.removeprefix('device.csv: ')}"
