"""The rules of the layout that import-linter cannot check. Its contracts are in pyproject.toml."""

import ast
import re
import subprocess
import sys
from importlib.util import resolve_name

import pytest
import yaml

from tftkit import __version__
from tftkit.cli import tftkit as command
from tftkit.compat.forwarding import MODULES, NAMES

from .support import ROOT, require, run

TRANSISTOR_FOLDERS = [
    "helpers",
    *(f"tftkit/{name}" for name in ("readers", "analysis", "simulation", "circuits", "views")),
]
MACHINERY = re.compile(
    r"(?i:nbgrader|nbformat|\.ipynb|\bexercises?\b|command[ -]line|\bgrad(?:er|ed|ing)\b)"
    r"|(?<!decimal )(?<!order )\b[Mm]arks\b"
    rf"|\btftkit (?:{'|'.join(command.commands)}|--)"
    r"|(?<![\w-])--[a-z{]"
)


def exists(module):
    path = ROOT / module.replace(".", "/")
    return path.with_suffix(".py").exists() or (path / "__init__.py").exists()


GONE = [module for module in MODULES if not exists(module)]
OLD_PATHS = [old.replace(".", "[./]") for old in GONE] + [re.escape(old) for old in NAMES]
OLD_PATH = re.compile(rf"\b(?:{'|'.join(OLD_PATHS)})\b|-m helpers(?![\w.])")


def imports(path):
    """The full name of everything that a module imports."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def kept_files(*folders):
    """What git holds or would add."""
    require((ROOT / ".git").exists(), "a git checkout")
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *folders]
    names = subprocess.run(listing, cwd=ROOT, check=True, capture_output=True, encoding="utf-8").stdout.split("\0")
    return [ROOT / name for name in names if (ROOT / name).is_file()]


def test_helpers_imports_only_numpy_scipy_and_the_standard_library():
    packages = {name.split(".")[0] for path in (ROOT / "helpers").glob("*.py") for name in imports(path)}
    assert packages - sys.stdlib_module_names == {"helpers", "numpy", "scipy"}


def test_helpers_is_one_flat_folder():
    assert {path.parent for path in kept_files("helpers")} == {ROOT / "helpers"}


@pytest.mark.parametrize("folder", TRANSISTOR_FOLDERS)
def test_the_transistor_code_has_no_word_of_the_course_machinery(folder):
    paths = (ROOT / folder).rglob("*.py")
    assert not [(str(path), word) for path in paths for word in MACHINERY.findall(path.read_text("utf-8"))]


@pytest.mark.parametrize("text", ["give --vds", "with --{role}", "tftkit extract", "the exercise", "a.ipynb", "marks"])
def test_such_words_are_found(text):
    assert MACHINERY.search(text)


@pytest.mark.parametrize(
    ("package", "left_out"),
    [("helpers", {"tftkit"}), ("tftkit", {"numpy", "rfc3987_syntax"})],
)
def test_importing_a_package_is_light(package, left_out):
    loaded = run("timeit", "-n1", "-r1", f"import {package}, sys; print(*sys.modules)").stdout.split()
    assert package in loaded
    assert not {"sklearn", "nbgrader", "matplotlib", "ipywidgets", *left_out} & set(loaded)


def old_paths_in(path):
    text = path.read_text("utf-8", errors="replace")
    if path.suffix == ".py":
        names = list(imports(path))
    else:
        lists = re.findall(r"from helpers import ([\w, ]+)", text)
        names = [f"helpers.{name}" for listed in lists for name in re.findall(r"\w+", listed)]
    if path.suffix == ".py" and path.is_relative_to(ROOT / "tftkit" / "grading"):  # it must recognise old notebooks
        text = "\n".join(ast.unparse(node) for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Attribute))
        text = re.sub(r"""(['"]).*?\1""", "", text)
    return OLD_PATH.findall("\n".join([text, *names]))


def test_nothing_uses_a_forwarded_path():
    paths = kept_files("helpers", "tftkit", "solutions", "notebooks", "docs", "README.md", "run.py")
    paths = [path for path in paths if not path.is_relative_to(ROOT / "tftkit" / "compat")]
    assert not [(str(path), old) for path in paths for old in old_paths_in(path)]


def test_the_top_level():
    names = {path.relative_to(ROOT).parts[0] for path in kept_files()}
    files = {"README.md", "environment.yml", "pyproject.toml", "run.py", "LICENSE", "CITATION.cff"}
    folders = {"docs", "notebooks", "helpers", "tftkit", "solutions", "data", "tests"}
    assert {name for name in names if not name.startswith(".")} == files | folders


def test_the_citation_gives_the_version_of_the_kit():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == __version__
