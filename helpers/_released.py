"""Not part of the lessons: asks `tftkit.compat` for a name of an earlier release, when a program uses one."""

import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

FORWARDING = "tftkit.compat.forwarding"
RELEASED = ("helpers", "helpers.device", "helpers.errors", "helpers.model", "helpers.result", "helpers.units")
TODAYS = {f"helpers.{path.stem}" for path in Path(__file__).parent.glob("*.py")}


class _Finder:
    """Python asks this first, or it would take an old folder that holds only ``__pycache__`` for a package."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> Any:
        if name.startswith("helpers.") and name not in TODAYS:
            return import_module(FORWARDING).forwarded_spec(name)
        return None


def _look_up(module: str, name: str) -> Any:
    if f"{module}.{name}" in TODAYS or (name.startswith("_") and name != "__all__"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return import_module(FORWARDING).look_up(module, name)


def install() -> None:
    if _Finder not in sys.meta_path:  # `importlib.reload` calls this again
        sys.meta_path.insert(0, _Finder)
    for name in RELEASED:
        vars(import_module(name))["__getattr__"] = partial(_look_up, name)
