"""The notebooks as they were released, kept with the checks' data so that `check` can rebuild as `grade` does."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tftkit.checks.stored import BESIDE_DATA, RELEASED
from tftkit.notebook_files import Node, parse_plainly

FILE = "_notebooks.json"


def as_file(texts: Mapping[str, str]) -> dict[str, str]:
    """Pack the released notebooks, given as text by file name, into one file. Returns its text by its name."""
    notebooks = {Path(name).stem: parse_plainly(text.encode()) for name, text in texts.items()}
    for notebook in notebooks.values():
        for cell in notebook.cells:
            cell.pop("attachments", None)
    return {FILE: json.dumps(notebooks, ensure_ascii=False) + "\n"}


def load(folder: Path) -> dict[str, Any]:
    """The released notebooks by stem, for the student whose notebooks/ and data/ are in ``folder``."""
    own = folder / "data" / BESIDE_DATA / FILE
    return dict(json.loads((own if own.exists() else RELEASED / FILE).read_text("utf-8"), object_hook=Node))
