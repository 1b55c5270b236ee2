"""Set up the course kit in .venv and start it.

python run.py            JupyterLab on the first notebook
python run.py test ...   the test suite; further arguments go to pytest
python run.py ...        any tftkit command, such as: python run.py --help
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Install the kit, unless this pyproject.toml is already installed from this folder."""
    stamp = VENV / f"installed{extra}.txt"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    print("Setting up .venv. The first time takes a few minutes.", file=sys.stderr)
    create = [sys.executable, "-m", "venv", str(VENV)]
    fill = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "-q", "-e", f".{extra}"]
    for command in [fill] if PYTHON.exists() and any(VENV.glob("installed*")) else [create, fill]:
        if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
            sys.exit("Set-up failed: see the message above. Mend that and run this command again.")
    for done in {stamp, VENV / "installed.txt"}:
        done.write_text(state)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course kit needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    install("[test]" if testing else "")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the program started below
    if testing:
        return subprocess.call(
            [str(PYTHON), "-m", "pytest", "-n", "auto", "--dist", "loadfile", "--no-loadscope-reorder", *arguments[1:]],
            cwd=ROOT,
        )
    command = arguments or ["lab", str(ROOT)]
    return subprocess.call([str(PYTHON), "-P", "-m", "tftkit", *command])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
