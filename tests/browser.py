"""Start one of the kit's servers and follow it into Chromium, as a user's desktop would."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlparse

import psutil
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import sync_playwright

from .support import ROOT, require

SETTINGS = {
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}


@contextlib.contextmanager
def opened_by(command, scratch, cwd=ROOT, height=1100, width=1500, scale=1):
    """The page that ``command`` asks the desktop's browser to open."""
    chromium = require(shutil.which("chromium"), "chromium")
    for name, values in SETTINGS.items():
        path = scratch / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    asked, recorder = scratch / "asked", scratch / "browser"
    recorder.write_text(f'#!/bin/sh\necho "$1" > "{asked}"\n')
    recorder.chmod(0o755)
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "spaces",
        "JUPYTER_RUNTIME_DIR": "run",
    }
    env = {
        **os.environ,
        "BROWSER": str(recorder),
        **{key: str(scratch / name) for key, name in folders.items()},
    }
    with open(scratch / "server.log", "w") as log:
        server = subprocess.Popen([sys.executable, *map(str, command)], cwd=cwd, env=env, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 400
        while not (asked.exists() and asked.read_text().strip()):
            assert server.poll() is None and time.monotonic() < deadline, (scratch / "server.log").read_text()
            time.sleep(0.2)
        address = asked.read_text().strip()
        if address.startswith("file:"):  # a page that only redirects
            address = re.search(r'url=([^"]+)"', Path(urlparse(address).path).read_text())[1]
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=chromium).new_page(
                viewport={"width": width, "height": height}, device_scale_factor=scale
            )
            page.set_default_timeout(120_000)
            page.route(re.compile(r"^https?://(?!localhost|127\.0\.0\.1)"), lambda route: route.abort())
            page.goto(address)
            yield page
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            for process in [*psutil.Process(server.pid).children(recursive=True), server]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()


def run_all_cells(page):
    """On a busy machine JupyterLab can lose a run that is asked for while its kernel is still connecting."""
    for tries_left in (2, 1, 0):
        page.locator(".jp-StatusBar-TextItem", has_text="| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu-itemLabel", has_text=re.compile("^Run All Cells$")).click()
        try:
            return page.locator(".jp-InputPrompt", has_text=re.compile(r"\d")).first.wait_for(timeout=30_000)
        except PlaywrightTimeout:
            if not tries_left:
                raise
            page.reload()
