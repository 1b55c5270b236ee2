"""Start JupyterLab."""

import os
from collections.abc import Sequence
from pathlib import Path

from jupyterlab.labapp import LabApp


def start_jupyterlab(folder: Path, page: str, options: Sequence[str]) -> None:
    """Serve ``folder`` and open ``page`` in the browser, until the user stops it."""
    own = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={page}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        own.append("--allow-root")
    LabApp.launch_instance([*own, *options])
