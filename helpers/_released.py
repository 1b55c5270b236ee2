"""Not part of the lessons: asks `tftkit.compat` for a name of an earlier release, when a program uses one."""

import sys
from functools import partial
from importlib import import_module
from typing import Any

FORWARDING = "tftkit.compat.forwarding"


class _Finder:
    """Python asks this last, for a module that it found nowhere else."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if name.startswith("helpers."):
            return import_module(FORWARDING).forwarded_spec(name)
        return None


def _look_up(module: str, name: str) -> Any:
    if name.startswith("_") and name != "__all__":
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return import_module(FORWARDING).look_up(module, name)


def install() -> None:
    sys.meta_path.append(_Finder())
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "helpers":
            vars(module)["__getattr__"] = partial(_look_up, name)
