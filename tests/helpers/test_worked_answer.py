"""`helpers` stays a worked answer: short, documented, and with examples that run."""

import ast
import doctest
import inspect
import re
import sys
from importlib import import_module
from pathlib import Path

import pytest

import helpers

FILES = sorted(Path(helpers.__file__).parent.rglob("*.py"))
MODULES = [import_module(f"helpers.{path.stem}") for path in FILES if not path.stem.startswith("_")]
PUBLIC = {
    name: thing
    for module in MODULES
    for name, thing in vars(module).items()
    if (inspect.isfunction(thing) or inspect.isclass(thing))
    and thing.__module__ == module.__name__
    and not name.startswith("_")
}
# The line limit leaves these small tools a short docstring. `helpers` exports none of them.
SHORT = {
    *("from_source_end", "prefix_for", "describe", "format_parameter"),
    *("lower_envelope", "integral_function", "StraightLine", "refine"),
    *("named", "standard_errors"),
    *("noise_of", "pull_of", "with_errors", "with_window_errors", "analyse_line"),
    *("derivatives", "with_inherited_errors", "spread_of_implicit"),
    *("model_with_rs", "rs_is_lost_in_its_error", "with_lambda", "h_derivatives", "fit_h_derivative"),
}


def sections(thing):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_it_is_one_flat_folder_of_at_most_2000_lines():
    assert len({path.parent for path in FILES}) == 1
    assert sum(len(path.read_text("utf-8").splitlines()) for path in FILES) <= 2000


def test_it_imports_only_numpy_scipy_and_the_standard_library():
    imported = set()
    for path in FILES:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                imported.add(node.module)
    assert {name.partition(".")[0] for name in imported} - sys.stdlib_module_names == {"numpy", "scipy"}


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_a_module_names_its_notebook_and_its_examples_run(module):
    assert re.match(r"Notebooks? \d\d", module.__doc__)
    outcome = doctest.testmod(module, verbose=False)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - SHORT))
def test_a_docstring_gives_every_argument_the_result_and_an_example(name):
    thing = PUBLIC[name]
    found = sections(thing)
    if inspect.isclass(thing):
        assert list(found) == ["Parameters", "Examples"]
    else:
        assert list(found) == ["Parameters", "Returns", "Examples"]
    assert f"{name}(" in found["Examples"]
    if thing is not helpers.KitError:  # an exception has no signature
        described = ", ".join(re.findall(r"^(\w.*?) : ", found["Parameters"], flags=re.MULTILINE))
        assert sorted(described.split(", ")) == sorted(inspect.signature(thing).parameters)


def test_only_tools_that_are_not_exported_have_a_short_docstring():
    assert not SHORT & vars(helpers).keys()
    assert all(PUBLIC[name].__doc__ for name in SHORT)
