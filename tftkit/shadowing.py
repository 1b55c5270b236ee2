"""Explain what is wrong when a user's own ``helpers`` hides the kit's package of that name."""

import sys
from importlib.util import find_spec
from pathlib import Path


def refuse_other_helpers() -> None:
    """Raise an ImportError that names the file or folder, if ``import helpers`` would not give the kit's package."""
    loaded = sys.modules.get("helpers")
    if loaded:
        origin = getattr(loaded, "__file__", None)
        folders = getattr(loaded, "__path__", None)
    elif spec := find_spec("helpers"):
        origin, folders = spec.origin, spec.submodule_search_locations
    else:
        return  # Python's own message about a missing module is clear
    found = Path(next(iter(folders or []), origin or "helpers"))
    # A student's folder holds a copy of the kit's package, so the kit's is known by its files and not by its place.
    if not all((found / name).is_file() for name in ("_released.py", "model.py")):
        raise ImportError(
            f"{found} hides the package `helpers`, which tftkit needs. Rename it, for example to "
            f"my_{found.name}, and start Python or the notebook's kernel again.",
            name="helpers",
            path=str(found),
        )
