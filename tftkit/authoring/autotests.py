"""Turn ``### AUTOTEST`` lines into assertions, with nbgrader's own preprocessor."""

import copy
import logging
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import nbgrader
from jupyter_client.manager import run_kernel
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbgrader.preprocessors import InstantiateTests

from helpers.errors import KitError
from tftkit.course import DATA_VARIABLE
from tftkit.notebook_files import nbgrader_id, role
from tftkit.unattended import UNATTENDED

from .course_devices import write_course_devices

AUTOTEST = re.compile(r"^[ \t]*#.*AUTOTEST", re.MULTILINE)
TEMPLATES = "autotests.yml"
STOCK_TEMPLATES = Path(nbgrader.__file__).parent / "docs" / "source" / "user_guide" / TEMPLATES


class _Instantiate(InstantiateTests):
    """nbgrader's step with a kernel that is quiet and is always stopped, and with errors that name the cell."""

    def fill_in(self, cells: list[NotebookNode], folder: str, environment: dict[str, str]) -> None:
        resources = {"kernel_name": "python3", "metadata": {"path": folder}}
        self._load_test_template_file(resources)
        self.global_tests_loaded, self.sanitizer = True, self.sanitizers["python3"]
        with run_kernel(kernel_name="python3", cwd=folder, env=environment, stderr=subprocess.DEVNULL) as self.kc:
            for index, cell in enumerate(cells):
                try:
                    self.preprocess_cell(cell, resources, index)
                except CellExecutionError as error:
                    name = nbgrader_id(cell) or f"number {index + 1}"
                    raise KitError(f"cell {name} fails with {error.ename}: {error.evalue[:200]}") from None


def _has_autotest(cell: NotebookNode) -> bool:
    return bool(role(cell) == "test" and AUTOTEST.search(cell.source))


def templates_of(kit: Path | None) -> Path:
    own = (kit or Path.cwd()) / "solutions" / TEMPLATES
    return own if own.is_file() else STOCK_TEMPLATES


def instantiated(stem: str, master: NotebookNode, kit: Path | None, data: Path | None = None) -> dict[str, str]:
    """The code of each test that has AUTOTEST lines, by its id. The master is run on ``data`` for the right values."""
    places = [place for place, cell in enumerate(master.cells) if _has_autotest(cell)]
    if not places:
        return {}
    cells, templates = copy.deepcopy(master.cells[: places[-1] + 1]), templates_of(kit)
    for cell in cells:
        if role(cell) == "test" and not _has_autotest(cell) and re.search(r"^mark\(", cell.source, re.MULTILINE):
            cell.source = ""  # a keyed test is slow, and sets no variable
    environment = {**os.environ, UNATTENDED: "autograde"}
    if data or kit:
        environment[DATA_VARIABLE] = str((data or Path(kit or "", "data")).resolve())
    with tempfile.TemporaryDirectory() as folder:
        try:
            shutil.copyfile(templates, Path(folder, TEMPLATES))
            _Instantiate(log=logging.Logger("autotests", logging.CRITICAL)).fill_in(cells, folder, environment)
        except Exception as error:  # the instructor's templates can fail in any way
            cause = str(error) if isinstance(error, KitError) else f"{templates} cannot be used ({error!r})"
            cause = " ".join(cause.split())
            raise KitError(f"{stem}.ipynb: its AUTOTEST lines cannot be filled in, because {cause}") from None
    return {nbgrader_id(cells[place]): cells[place].source for place in places}


def refuse_autotests_of_the_devices(masters: Mapping[str, NotebookNode], kit: Path, data: Path | None) -> None:
    """An AUTOTEST holds the values for the kit's own devices. Refuse one that gives other values on ``data``.

    Without ``data``, devices like those of a roster are tried.
    """
    if not any(_has_autotest(cell) for master in masters.values() for cell in master.cells):
        return
    if data is None:
        with tempfile.TemporaryDirectory() as scratch:
            write_course_devices(Path(scratch, "data"), 1, varied=True)
            refuse_autotests_of_the_devices(masters, kit, Path(scratch, "data"))
        return
    for stem, master in masters.items():
        ours = instantiated(stem, master, kit)
        for name, code in instantiated(stem, master, kit, data).items():
            if code != ours[name]:
                raise KitError(
                    f"{stem}.ipynb: the AUTOTEST values of cell {name} change with the devices or from run to run, "
                    "so they cannot be used with --data or --roster. Give the test fixed numbers to work on."
                )
