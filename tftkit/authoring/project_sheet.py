"""Keep the project sheet where the notebooks' links lead."""

import shutil
from pathlib import Path

import nbformat

from tftkit.course import kit_folder
from tftkit.notebook_files import read_notebook

from .staging import ASSIGNMENT, finished

PROJECT_SHEET = "docs/project-sheet.md"


def sheet_of(kit: Path) -> Path:
    """The path of the project sheet. If ``kit`` holds only masters, the sheet of the installed checkout is used."""
    return kit / PROJECT_SHEET if (kit / PROJECT_SHEET).is_file() else kit_folder() / PROJECT_SHEET


def release_on_hub(kit: Path, course: Path) -> None:
    """Put the sheet inside the notebooks' folder and mend the links, because students on a hub fetch only that."""
    release = course / "release" / ASSIGNMENT
    (release / PROJECT_SHEET).parent.mkdir(exist_ok=True)
    shutil.copyfile(sheet_of(kit), release / PROJECT_SHEET)
    for path in release.glob("*.ipynb"):
        notebook = read_notebook(path)
        if linking := [cell for cell in notebook.cells if f"](../{PROJECT_SHEET}" in cell.source]:
            for cell in linking:
                cell.source = cell.source.replace(f"](../{PROJECT_SHEET}", f"]({PROJECT_SHEET}")
            nbformat.write(finished(notebook), path)
