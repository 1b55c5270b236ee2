"""The notebooks as they were released, kept with the checks' data so that `check` can rebuild as `grade` does."""

import json
from collections.abc import Mapping
from pathlib import Path

from nbformat import NotebookNode, from_dict

from tftkit.checks.stored import BESIDE_DATA, RELEASED
from tftkit.notebook_files import parse_notebook

FILE = "_notebooks.json"


def as_file(texts: Mapping[str, str]) -> dict[str, str]:
    """From the text of each released notebook, by file name."""
    notebooks = {Path(name).stem: parse_notebook(text.encode()) for name, text in texts.items()}
    for notebook in notebooks.values():
        for cell in notebook.cells:
            cell.pop("attachments", None)
    return {FILE: json.dumps(notebooks, ensure_ascii=False) + "\n"}


def load(folder: Path) -> dict[str, NotebookNode]:
    """By stem, for the student whose notebooks/ and data/ are in ``folder``."""
    own = folder / "data" / BESIDE_DATA / FILE
    return dict(from_dict(json.loads((own if own.exists() else RELEASED / FILE).read_text("utf-8"))))
