"""Regenerate notebooks/, the checks' data and the reference parameters from the masters."""

import hashlib
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from helpers.errors import KitError

from ..checks.report import METADATA_KEY
from ..checks.stored import BESIDE_DATA
from ..notebook_files import nbgrader_id, read_notebook, role
from .key import RELEASED_CHECKS, check_files, load_key, write_checks
from .reference import Reference, compute_reference
from .staging import exercise_names, generate, read_masters

REFERENCE_FILE = "reference.json"


def _digest(notebook: NotebookNode) -> str:
    """Of the text alone: running a notebook, or adding an empty cell, is no work to protect."""
    text = [cell.source for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(text).encode()).hexdigest()[:16]


def student_notebooks(masters: Mapping[str, NotebookNode], reference: Reference | None = None) -> dict[str, str]:
    """The text of each notebook as students get it, by file name. ``reference`` plays no part in that."""
    with tempfile.TemporaryDirectory() as course:
        paths = sorted(generate(Path(course), masters).glob("*.ipynb"))
        released = {path.name: read_notebook(path) for path in paths}
    for notebook in released.values():
        lists = {kind: [nbgrader_id(c) for c in notebook.cells if role(c) == kind] for kind in ("answer", "written")}
        notebook.metadata[METADATA_KEY] = {"released": _digest(notebook), **lists}
    return {name: nbformat.writes(notebook) + "\n" for name, notebook in released.items()}


def release(kit: Path) -> list[str]:
    """Returns the notebooks' names. Changes nothing if any notebook to be replaced holds someone's work."""
    masters, target = read_masters(kit), kit / "notebooks"
    existing = {path: read_notebook(path) for path in sorted(target.glob("*.ipynb")) if path.stem in masters}
    edited = [path for path, n in existing.items() if n.metadata.get(METADATA_KEY, {}).get("released") != _digest(n)]
    if edited:
        raise KitError(
            f"{', '.join(map(str, edited))}: holds answers or other edits, so nothing was released. "
            "Move it elsewhere and release again."
        )
    reference = compute_reference(kit / "data", exercise_names(masters), kit=kit)
    notebooks = student_notebooks(masters)
    checks = check_files(load_key(kit), exercise_names(masters), kit / "data")
    # A folder with masters but without the packages keeps them beside its data.
    write_checks(checks, kit / RELEASED_CHECKS if (kit / "tftkit").is_dir() else kit / "data" / BESIDE_DATA)
    target.mkdir(exist_ok=True)
    for name, text in notebooks.items():
        (target / name).write_text(text, encoding="utf-8", newline="\n")
    text = json.dumps(reference, indent=1) + "\n"
    (kit / "solutions" / REFERENCE_FILE).write_text(text, encoding="utf-8", newline="\n")
    return list(notebooks)
