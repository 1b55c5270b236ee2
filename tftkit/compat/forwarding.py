"""Make the import paths of earlier releases lead to the places that ``moved.toml`` lists.

This needs an import hook. The plain way, a stub file for each old module, would put over a hundred files back
into the folders that they left. A module that is gone is imported as an empty one, and a module that is kept is
imported as usual. Both then get a ``__getattr__`` (PEP 562), which Python calls only for a name that they lack.
"""

import sys
import tomllib
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

_TABLES = tomllib.loads(Path(__file__).with_name("moved.toml").read_text("utf-8"))
MODULES: dict[str, list[str]] = _TABLES["modules"]
NAMES: dict[str, str] = _TABLES["names"]
WITH_LOST_NAMES = {*MODULES, *(old.rpartition(".")[0] for old in [*NAMES, *MODULES])}


def _is_installed(module: str) -> bool:
    """A handout, for example, has neither the instructor's folders nor the key."""
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:
        return False


def new_places(module: str) -> Iterator[str]:
    """The modules of this installation that hold the names of this old one now."""
    parent, _, child = module.rpartition(".")
    if module in MODULES:
        yield from (place for place in MODULES[module] if place != module and _is_installed(place))
    elif parent:
        new_parent = next(new_places(parent), None)
        if new_parent and _is_installed(f"{new_parent}.{child}"):
            yield f"{new_parent}.{child}"


def _has_a_file(module: str) -> bool:
    """An update can leave an old folder behind with only its ``__pycache__``. That does not count."""
    path = Path(__file__).parents[2].joinpath(*module.split("."))
    return path.with_suffix(".py").is_file() or (path / "__init__.py").is_file()


def _is_kit_module(value: Any) -> bool:
    return isinstance(value, ModuleType) and value.__name__.startswith(("helpers.", "tftkit.", "solutions."))


def look_up(module: str, name: str) -> Any:
    """What ``module.name`` meant in an earlier release."""
    if name == "__all__":
        return _public_names(module)
    path = f"{module}.{name}"
    missing = AttributeError(f"module {module!r} has no attribute {name!r}")
    if name.startswith("_"):
        raise missing
    if path in NAMES:
        place, _, new_name = NAMES[path].rpartition(".")
        if not _is_installed(place):
            raise missing
        return getattr(import_module(place), new_name)
    # A submodule comes before a function of the same name, such as `h_function` in `h_function`.
    if path not in MODULES and not _has_a_file(path):
        for place in new_places(module):
            found = getattr(import_module(place), name, missing)
            if found is not missing and not _is_kit_module(found):
                return found
    if _has_a_file(path) or forwarded_spec(path):
        return import_module(path)
    raise missing


def _public_names(module: str) -> list[str]:
    """What ``from module import *`` gives. A submodule such as `device` would replace the user's own variable."""
    names = {old.rpartition(".")[2] for old in NAMES if old.rpartition(".")[0] == module}
    for place in map(import_module, (module, *new_places(module))):
        names.update(name for name, value in vars(place).items() if not _is_kit_module(value))
        if place.__name__ != module or "__all__" in vars(place):  # lazy names, and those that it forwards in turn
            names.update(getattr(place, "__all__", ()))
    return sorted(name for name in names if not name.startswith("_") and hasattr(sys.modules[module], name))


def forwarded_spec(module: str) -> ModuleSpec | None:
    """How to import a module that is gone, if this installation has its new place."""
    place = next(new_places(module), None)
    new = find_spec(place) if place else None
    if new is None:
        return None
    return ModuleSpec(module, _GoneModuleLoader(), is_package=new.submodule_search_locations is not None)


class _GoneModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        module.__doc__ = f"The name of an earlier release for `{next(new_places(module.__name__))}`."
        vars(module)["__getattr__"] = partial(look_up, module.__name__)
        vars(module)["__dir__"] = partial(_public_names, module.__name__)

    def get_code(self, name: str) -> CodeType:
        """For ``python -m``."""
        place = next(new_places(name))
        return compile(f"import runpy; runpy.run_module({place!r}, run_name='__main__')", name, "exec")


class _KeptModuleLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_lost_names(module)


def _add_lost_names(module: ModuleType) -> None:
    lazy_look_up = vars(module).get("__getattr__")

    def look_up_either(name: str) -> Any:
        if lazy_look_up and name in vars(module).get("__all__", ()):
            return lazy_look_up(name)
        return look_up(module.__name__, name)

    vars(module)["__getattr__"] = look_up_either


class _Finder(MetaPathFinder):
    """For the modules of `tftkit`. Those of `helpers` have their own, which works before `tftkit` is imported."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("tftkit."):
            return None
        if not _has_a_file(name):
            return forwarded_spec(name)
        if name in WITH_LOST_NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _KeptModuleLoader(name, spec.origin)
            return spec
        return None


_FINDER = _Finder()


def install() -> None:
    if _FINDER not in sys.meta_path:  # `importlib.reload` calls this again
        sys.meta_path.insert(0, _FINDER)
    _add_lost_names(sys.modules["tftkit"])
