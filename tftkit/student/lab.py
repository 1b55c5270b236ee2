"""Start JupyterLab."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jupyter_server.serverapp import ServerApp
from jupyterlab.labapp import LabApp

NBGRADER_EXTENSION = "@jupyter/nbgrader"
NEWS_PLUGIN = "@jupyterlab/apputils-extension:announcements"


def without_news(_handler: Any, page: dict[str, Any]) -> dict[str, Any]:
    """JupyterLab's page without the pop-ups about news and updates. No setting on disk is changed."""
    return {**page, "disabledExtensions": [*page.get("disabledExtensions", []), NEWS_PLUGIN]}


def without_nbgrader(_handler: Any, page: dict[str, Any]) -> dict[str, Any]:
    """JupyterLab's page without nbgrader's panels, menu and buttons. No setting on disk is changed."""
    kept = [extension for extension in page["federated_extensions"] if extension["name"] != NBGRADER_EXTENSION]
    return {**page, "federated_extensions": kept}


class KitServer(ServerApp):
    def change_page(self, handler: Any, page: dict[str, Any]) -> dict[str, Any]:
        return without_news(handler, page)

    def init_webapp(self) -> None:
        self.tornado_settings["page_config_hook"] = self.change_page
        super().init_webapp()


class StudentServer(KitServer):
    def change_page(self, handler: Any, page: dict[str, Any]) -> dict[str, Any]:
        return without_nbgrader(handler, super().change_page(handler, page))


def start_jupyterlab(folder: Path, page: str, options: Sequence[str], instructor: bool = True) -> None:
    """Serve ``folder`` and open ``page`` in the browser, until the user stops it."""
    own = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={page}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        own.append("--allow-root")
    LabApp.serverapp_class = KitServer if instructor else StudentServer
    LabApp.launch_instance([*own, *options])
