"""Keep the project sheet and the glossary where the notebooks' links lead."""

import shutil
from pathlib import Path

import nbformat

from tftkit.course import kit_folder
from tftkit.notebook_files import read_notebook

from .staging import ASSIGNMENT, finished

PROJECT_SHEET = "docs/project-sheet.md"
GLOSSARY = "docs/glossary.md"
LINKED_PAGES = (PROJECT_SHEET, GLOSSARY)


def sheet_of(kit: Path, page: str = PROJECT_SHEET) -> Path:
    """The path of a linked page. If ``kit`` holds only masters, the page of the installed checkout is used."""
    return kit / page if (kit / page).is_file() else kit_folder() / page


def release_on_hub(kit: Path, course: Path) -> None:
    """Put the pages inside the notebooks' folder and mend the links, because students on a hub fetch only that."""
    release = course / "release" / ASSIGNMENT
    for page in LINKED_PAGES:
        (release / page).parent.mkdir(exist_ok=True)
        shutil.copyfile(sheet_of(kit, page), release / page)
    for path in release.glob("*.ipynb"):
        notebook = read_notebook(path)
        before = [cell.source for cell in notebook.cells]
        for cell in notebook.cells:
            for page in LINKED_PAGES:
                cell.source = cell.source.replace(f"](../{page}", f"]({page}")
        if before != [cell.source for cell in notebook.cells]:
            nbformat.write(finished(notebook), path)
