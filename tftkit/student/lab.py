"""Start JupyterLab."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jupyter_server.serverapp import ServerApp
from jupyterlab.labapp import LabApp

NBGRADER_EXTENSION = "@jupyter/nbgrader"


def without_nbgrader(_handler: Any, page: dict[str, Any]) -> dict[str, Any]:
    """JupyterLab's page without nbgrader's panels, menu and buttons. No setting on disk is changed."""
    kept = [extension for extension in page["federated_extensions"] if extension["name"] != NBGRADER_EXTENSION]
    return {**page, "federated_extensions": kept}


class StudentServer(ServerApp):
    def init_webapp(self) -> None:
        self.tornado_settings["page_config_hook"] = without_nbgrader
        super().init_webapp()


def start_jupyterlab(folder: Path, page: str, options: Sequence[str], instructor: bool = True) -> None:
    """Serve ``folder`` and open ``page`` in the browser, until the user stops it."""
    own = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={page}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        own.append("--allow-root")
    if not instructor:
        LabApp.serverapp_class = StudentServer
    LabApp.launch_instance([*own, *options])
