"""Import paths of release 1.0 that have moved, forwarded to their new places. Nothing in the kit uses them."""

import os
import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

# A path stands for its submodules too. Of several new places, the first that has a name supplies it.
MOVED = {
    "helpers.batch": ["tftkit.cli.batch"],
    "helpers.checks": ["tftkit.checks"],
    "helpers.checks.exercise": ["tftkit.checks.exercise", "tftkit.authoring.slips"],
    "helpers.checks.exercises": ["solutions.key"],  # in a checkout only: it is the answer key
    "helpers.checks.exercises.common": ["solutions.key.common", "tftkit.authoring.slips"],
    "helpers.checks.exercises.i_min_scan": ["solutions.key.i_min_scan", "tftkit.checks.forms"],
    "helpers.checks.exercises.plotting": ["solutions.key.plotting", "tftkit.checks.axes"],
    "helpers.checks.judging": ["tftkit.checks.judging", "tftkit.authoring.key"],
    "helpers.checks.trials": ["solutions.key.trials", "tftkit.authoring.key"],
    "helpers.cli": ["tftkit.cli"],
    "helpers.cli.fitting": ["tftkit.cli.fitting", "tftkit.cli.batch"],
    "helpers.instructor": ["tftkit.authoring"],
    "helpers.instructor.grading": ["tftkit.grading"],
    "helpers.instructor.grading.execution": ["tftkit.grading.execution", "tftkit.grading.kernels"],
    "helpers.instructor.grading.formgrader": ["tftkit.grading.formgrader", "tftkit.grading.reports"],
    "helpers.instructor.grading.reports": ["tftkit.grading.reports", "tftkit.grading.retired"],
    "helpers.instructor.grading.rebuild": [
        "tftkit.work.rebuild",
        "tftkit.work.written",
        "tftkit.work.pictures",
        "tftkit.grading.marks",
    ],
    "helpers.instructor.grading.run": ["tftkit.grading.run", "tftkit.grading.people", "tftkit.notebook_files"],
    "helpers.instructor.marking": ["tftkit.grading.hidden_test"],
    "helpers.lab": ["tftkit.student.lab"],
    "helpers.notebook_files": ["tftkit.notebook_files"],
    "helpers.progress": ["tftkit.student.progress"],
    "helpers.saving": ["helpers.export.saving"],
    "helpers.spice": ["helpers.export.spice"],
}


def still_figures() -> bool:
    """Whether the notebook runs with nobody at it, where a widget could hang it. nbgrader sets this variable."""
    return bool(os.environ.get("NBGRADER_EXECUTION"))


def new_places(name: str) -> list[str]:
    moved = max((old for old in MOVED if f"{name}.".startswith(f"{old}.")), key=len, default=None)
    return [new + name[len(moved) :] for new in MOVED[moved]] if moved else []


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        places = new_places(name)
        new = find_spec(places[0]) if places else None
        return new and ModuleSpec(name, self, is_package=new.submodule_search_locations is not None)

    def exec_module(self, module: ModuleType) -> None:
        places = new_places(module.__name__)

        def look_up(name: str) -> Any:
            if name == "__all__":  # for `import *`
                first = import_module(places[0])
                return getattr(first, name, [public for public in vars(first) if not public.startswith("_")])
            for place in places if not name.startswith("__") else ():
                if hasattr(new := import_module(place), name) and not isinstance(getattr(new, name), ModuleType):
                    return getattr(new, name)
            return submodule(module.__name__, name)

        module.__getattr__ = look_up  # type: ignore[method-assign]

    def get_code(self, name: str) -> CodeType:
        """For ``python -m``."""
        return compile(f"import runpy; runpy.run_module({new_places(name)[0]!r}, run_name='__main__')", name, "exec")


def submodule(parent: str, name: str) -> ModuleType:
    """A moved module that is reached as an attribute, as in ``helpers.spice.to_spice``."""
    if not name.startswith("_") and new_places(f"{parent}.{name}"):
        try:
            return import_module(f"{parent}.{name}")
        except ModuleNotFoundError:
            pass
    raise AttributeError(f"module {parent!r} has no attribute {name!r}")


def run_command() -> None:
    import_module(MOVED["helpers.cli"][0]).main()


sys.meta_path.insert(0, _Forwarder())
