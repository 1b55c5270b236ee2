"""Regenerate notebooks/, the checks' data and the reference parameters from the masters.

The last digits of a fit vary between machines, so a stored check is kept while its numbers agree with the new ones.
To have one written afresh, delete it and release again.
"""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.checks.stored import BESIDE_DATA
from tftkit.notebook_files import kit_metadata, read_notebook, text_digest
from tftkit.work import blanks

from .generated_files import write_if_changed, write_json
from .key import RELEASED_CHECKS, check_files, load_key, write_checks
from .reference import Reference, compute_reference
from .staging import exercise_names, generate, points_that_disagree, read_masters

REFERENCE_FILE = "reference.json"
REFERENCE_PRECISIONS = {"value": 1.1e-5, "tolerance": 1.1e-2}  # one step in the last of their 6 and 3 digits


def student_notebooks(
    masters: Mapping[str, NotebookNode], reference: Reference | None = None, kit: Path | None = None
) -> dict[str, str]:
    """The text of each notebook as students get it, by file name. ``reference`` plays no part in that."""
    with tempfile.TemporaryDirectory() as course:
        released = generate(Path(course), masters, kit=kit)
        return {path.name: path.read_text("utf-8") for path in sorted(released.glob("*.ipynb"))}


def _is_untouched(path: Path) -> bool:
    try:
        notebook = read_notebook(path)
    except KitError:
        return False
    return kit_metadata(notebook).get("released") == text_digest(notebook)


def release(kit: Path) -> list[str]:
    """Returns the notebooks' names. Changes nothing if any notebook to be replaced holds someone's work."""
    masters, target = read_masters(kit), kit / "notebooks"
    edited = [path for path in sorted(target.glob("*.ipynb")) if path.stem in masters and not _is_untouched(path)]
    if edited:
        raise KitError(
            f"{', '.join(map(str, edited))}: holds answers or other edits, so nothing was released. "
            "Move it elsewhere and release again."
        )
    names = exercise_names(masters)
    if disagreements := points_that_disagree(masters):
        raise KitError(f"{'; '.join(disagreements)}. Nothing was released.")
    reference = compute_reference(kit / "data", names, kit=kit)
    notebooks = student_notebooks(masters, kit=kit)
    checks = check_files(load_key(kit), names, kit / "data") | blanks.as_file(notebooks)
    # A folder with masters but without the packages keeps them beside its data.
    write_checks(checks, kit / RELEASED_CHECKS if (kit / "tftkit").is_dir() else kit / "data" / BESIDE_DATA)
    target.mkdir(exist_ok=True)
    for path in target.glob("*.ipynb"):  # one whose master is gone, unless it holds work
        if path.name not in notebooks and _is_untouched(path):
            path.unlink()
    for name, text in notebooks.items():
        write_if_changed(target / name, text)
    write_json(kit / "solutions" / REFERENCE_FILE, reference, REFERENCE_PRECISIONS)
    return list(notebooks)
