"""Every way of reaching an old import path works in a new process, whatever was imported before it."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, run
from tftkit.package import INSTRUCTORS_ONLY

from .stored import SECOND

STAR_NAMES = list(json.loads((SECOND / "names.json").read_text("utf-8"))["helpers"])
USES = {
    "import a package": """
import helpers.plots
import tftkit.views.plots
assert helpers.plots.plot_lines is tftkit.views.plots.plot_lines
""",
    "import from its submodule": """
from helpers.plots.curves import plot_fit
from helpers.plots.comparisons import plot_rival_curves
assert plot_fit.__module__.startswith("tftkit.") and callable(plot_rival_curves)
""",
    "attributes alone": """
import helpers
assert helpers.methods.neural_network.__name__ == "helpers.methods.neural_network"
assert callable(helpers.methods.neural_network.train_network)
assert helpers.methods.h_function.fit_h_function is helpers.fit_h_function
""",
    "star of helpers": f"""
device = result = model = "mine"
from helpers import *
assert len({STAR_NAMES}) == 52 and not set({STAR_NAMES}) - set(globals())
assert device == result == model == "mine"
""",
    "star of old modules": """
from helpers.plots import *
from helpers.methods.umem import *
from helpers.model import *
assert plot_lines and fit_umem and drain_current and umem_current and np.pi
""",
    "a name that a module lost": """
from helpers.model import umem_current
assert umem_current.__module__.startswith("tftkit.")
""",
    "a module from its package": """
from helpers import methods
from tftkit.grading import people
import tftkit
assert methods.extract is tftkit.extract and callable(people.opened_uploads)
""",
    "a module that became a package": """
import tftkit.grading.returning
assert callable(tftkit.grading.returning.return_marks)
from tftkit.grading.returning import typeset
assert typeset.__name__ == "tftkit.grading.returning.typeset"
""",
    "unpickle": f"""
import pathlib, pickle
sweep, made_up, instrument, function = pickle.loads(pathlib.Path({str(SECOND / "objects.pickle")!r}).read_bytes())
import tftkit
assert (sweep.kind, sweep.bias, list(sweep.i_d)) == ("transfer", 5, [1e-6, 4e-6, 9e-6])
assert made_up.transfers == [sweep] and made_up.polarity == "n"
assert isinstance(instrument, tftkit.Instrument) and function is tftkit.extract
""",
    "reload": """
import importlib, sys
import helpers.plots, tftkit.grading
finders = len(sys.meta_path)
for module in (helpers, helpers.plots, tftkit, tftkit.grading):
    importlib.reload(module)
assert len(sys.meta_path) == finders
assert helpers.extract is tftkit.extract and helpers.plots.plot_lines and tftkit.grading.people.remember
""",
    "wrong names": """
import importlib
for path in ("helpers", "helpers.model", "helpers.plots", "helpers.methods", "tftkit", "tftkit.grading.people"):
    module = importlib.import_module(path)
    try:
        module.nothing
    except AttributeError as error:
        assert str(error) == f"module {path!r} has no attribute 'nothing'", error
    else:
        raise AssertionError(path)
    try:
        importlib.import_module(f"{path}.nothing")
    except ModuleNotFoundError as error:
        assert error.name == f"{path}.nothing", error
    else:
        raise AssertionError(path)
""",
    "inspect, doctest and help": """
import doctest, inspect, pydoc
import helpers.plots, helpers.methods.stepwise
for module, name in ((helpers, "fit_k"), (helpers.model, "drain_current"), (helpers.plots, "plot_lines"),
                     (helpers.methods.stepwise, "fit_k")):
    assert f"def {name}(" in inspect.getsource(dict(inspect.getmembers(module))[name])
    assert f"{name}(" in pydoc.render_doc(module, renderer=pydoc.plaintext)
    assert not doctest.testmod(module).failed
""",
}


def python(*sources, cwd=ROOT):
    """The packages in ``cwd`` come before the installed ones."""
    done = subprocess.run([sys.executable, "-c", "\n".join(sources)], cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr[-3000:]


def copy_packages(target, *left_out):
    for package in ("helpers", "tftkit"):
        shutil.copytree(ROOT / package, target / package, ignore=shutil.ignore_patterns("released", *left_out))


def test_helpers_loads_nothing_of_tftkit_until_an_old_name_is_used():
    python("""
import importlib, pkgutil, sys
import helpers
from helpers.stepwise import *
for module in pkgutil.iter_modules(helpers.__path__):
    exec(f"from helpers import {module.name}")
assert helpers.fit_k and not hasattr(helpers, "_repr_html_") and "tftkit" not in sys.modules
assert helpers.voltages and "tftkit" in sys.modules
""")


@pytest.mark.slow
@pytest.mark.parametrize("use", USES)
def test_each_use_works_as_the_first_thing_that_a_program_does(use):
    python(USES[use])


@pytest.mark.slow
@pytest.mark.parametrize(("first", "step"), [("helpers", 1), ("tftkit", -1)])
def test_the_uses_work_one_after_another_in_either_order(first, step):
    python(f"import {first}", *list(USES.values())[::step])


@pytest.mark.slow
def test_the_old_package_still_runs_as_the_command():
    assert run("helpers", "--version").stdout == run("tftkit", "--version").stdout != ""


@pytest.mark.slow
def test_folders_that_an_update_left_behind_do_not_hide_the_old_paths(tmp_path):
    copy_packages(tmp_path)
    for folder in ("helpers/plots", "helpers/methods", "tftkit/grading/templates"):
        (tmp_path / folder / "__pycache__").mkdir(parents=True, exist_ok=True)
    python(USES["import a package"], USES["attributes alone"], cwd=tmp_path)


@pytest.mark.slow
def test_a_handout_forwards_what_it_has_and_lacks_the_rest_in_the_ordinary_way(tmp_path):
    copy_packages(tmp_path, *INSTRUCTORS_ONLY)
    lacking = f"""
import importlib.util, sys
sys.path = [folder for folder in sys.path if folder != {str(ROOT)!r}]
import helpers.checks.exercise
from helpers.checks.exercise import *
assert Exercise and not hasattr(helpers.checks.exercise, "nothing") and not hasattr(helpers, "instructor")
for gone in ("helpers.instructor", "helpers.checks.exercises", "tftkit.grading"):
    assert importlib.util.find_spec(gone) is None, gone
"""
    python(lacking, USES["star of helpers"], USES["star of old modules"], USES["attributes alone"], cwd=tmp_path)
