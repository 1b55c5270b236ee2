"""Make the import paths of earlier releases lead to the places that ``moved/`` lists.

This needs an import hook. The plain way, a stub file for each old module, would put over a hundred files back
into the folders that they left.
"""

import sys
import tomllib
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

MODULES: dict[str, list[str]] = {}
NAMES: dict[str, str] = {}
for _path in sorted(Path(__file__).with_name("moved").glob("*.toml")):
    _table = tomllib.loads(_path.read_text("utf-8"))
    for _old, _places in _table.get("modules", {}).items():
        MODULES.setdefault(_old, []).extend(_places)
    NAMES |= _table.get("names", {})
LOST_NAMES = {*MODULES, *(name.rpartition(".")[0] for name in [*NAMES, *MODULES])}


def new_places(module: str) -> list[str]:
    """The modules that hold the names of this old one now."""
    if module in MODULES:
        return MODULES[module]
    parent, _, child = module.rpartition(".")
    if not parent:
        return []
    return [f"{place}.{child}" for place in new_places(parent)[:1]]


def look_up(module: str, name: str) -> Any:
    """What ``module.name`` meant in an earlier release."""
    if name == "__all__":
        return _star_names(module)
    path = f"{module}.{name}"
    if not name.startswith("_"):
        if path in NAMES:
            place, _, new_name = NAMES[path].rpartition(".")
            return getattr(import_module(place), new_name)
        for place in new_places(module):
            found = getattr(import_module(place), name, ModuleType(name))
            if not isinstance(found, ModuleType):
                return found
        if forwarded_spec(path):
            return import_module(path)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _star_names(module: str) -> list[str]:
    """The names that ``from module import *`` gives."""
    names = [old.rpartition(".")[2] for old in NAMES if old.rpartition(".")[0] == module]
    for place in (module, *new_places(module)):
        names += [name for name in vars(import_module(place)) if not name.startswith("_")]
    return list(dict.fromkeys(names))


def forwarded_spec(module: str) -> ModuleSpec | None:
    """How to import a module that is gone, if this installation has its new place."""
    places = new_places(module)
    try:
        new = find_spec(places[0]) if places else None
    except ModuleNotFoundError:
        return None
    if new is None:
        return None
    return ModuleSpec(module, _GoneModuleLoader(), is_package=new.submodule_search_locations is not None)


class _GoneModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(look_up, module.__name__)

    def get_code(self, name: str) -> CodeType:
        """For ``python -m``."""
        return compile(f"import runpy; runpy.run_module({new_places(name)[0]!r}, run_name='__main__')", name, "exec")


class _KeptModuleLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_lost_names(module)


def _add_lost_names(module: ModuleType) -> None:
    own_look_up = vars(module).get("__getattr__")

    def look_up_either(name: str) -> Any:
        if own_look_up and name in vars(module).get("__all__", ()):
            return own_look_up(name)
        return look_up(module.__name__, name)

    vars(module)["__getattr__"] = look_up_either


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("tftkit."):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return forwarded_spec(name) or spec
        if name in LOST_NAMES:
            spec.loader = _KeptModuleLoader(name, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
    _add_lost_names(sys.modules["tftkit"])
