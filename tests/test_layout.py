"""The three homes: what each may import, and what `helpers` may speak of."""

import ast
import re
import subprocess
from importlib.util import resolve_name

import pytest

from tftkit.cli import tftkit as command
from tftkit.compat.forwarding import MODULES as MOVED
from tftkit.compat.forwarding import new_places

from .support import ROOT, require, run

FORWARDERS = {ROOT / "helpers" / "_released.py", ROOT / "helpers" / "__main__.py"}
HELPERS = sorted(set((ROOT / "helpers").rglob("*.py")) - FORWARDERS)

# A module may import from its own level and from those below it.
LEVELS = [
    {"__init__"},
    {"plots", "sliders", "tables", "export", "course", "quiet"},
    {"methods", "simulator"},
    {"readers"},
    {"model", "device", "result", "units", "errors", "_released"},
]
LEVEL_OF = {name: level for level, names in enumerate(LEVELS) for name in names}

MACHINERY = re.compile(
    r"(?i:nbgrader|nbformat|\.ipynb|\bexercises?\b|command[ -]line|\bgrad(?:er|ed|ing)\b)"
    r"|(?<!decimal )(?<!order )\b[Mm]arks\b"
    rf"|\btftkit[ .](?:{'|'.join(command.commands)}|--)|`tftkit"
    r"|(?<![\w-])--[a-z{]"
)
OLD_PATH = re.compile(rf"\b(?:{'|'.join(old.replace('.', '[./]') for old in MOVED)})\b|-m helpers(?![\w.])")


def imports(path):
    """The full name of everything that a module imports."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def importers(paths, packages):
    return [(str(path), name) for path in paths for name in imports(path) if name.split(".")[0] in packages]


def kept_files(*folders):
    """What git holds or would add."""
    require((ROOT / ".git").exists(), "a git checkout")
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *folders]
    names = subprocess.run(listing, cwd=ROOT, check=True, capture_output=True, encoding="utf-8").stdout.split("\0")
    return [ROOT / name for name in names if (ROOT / name).is_file()]


def test_helpers_imports_no_machinery():
    assert not importers(HELPERS, {"tftkit", "solutions", "nbformat", "nbgrader", "click", "argparse"})


def test_helpers_has_no_word_of_the_machinery():
    assert not [(str(path), word) for path in HELPERS for word in MACHINERY.findall(path.read_text("utf-8"))]


@pytest.mark.parametrize("text", ["give --vds", "with --{role}", "tftkit extract", "the exercise", "a.ipynb", "marks"])
def test_such_words_are_found(text):
    assert MACHINERY.search(text)


def test_tftkit_never_imports_the_key():
    assert not importers((ROOT / "tftkit").rglob("*.py"), {"solutions", "key"})


def test_imports_run_one_way_within_helpers():
    for path in HELPERS:
        level = LEVEL_OF[path.relative_to(ROOT / "helpers").with_suffix("").parts[0]]
        for name in imports(path):
            package, *inside = name.split(".")
            if package == "helpers":  # a name that is no module comes from __init__
                assert LEVEL_OF.get(inside[0] if inside else "__init__", 0) >= level, f"{path} imports {name}"
            elif level >= LEVEL_OF["methods"]:
                assert package not in ("matplotlib", "ipywidgets"), f"{path} imports {name}"


def test_importing_helpers_is_light():
    loaded = run("timeit", "-n1", "-r1", "import helpers, sys; print(*sys.modules)").stdout.split()
    assert "helpers.model" in loaded
    assert not {"sklearn", "nbgrader", "matplotlib", "ipywidgets", "tftkit"} & set(loaded)


def forwarded_paths_in(path):
    text = path.read_text("utf-8", errors="replace")
    if path.suffix == ".py" and path.is_relative_to(ROOT / "tftkit" / "grading"):  # it must recognise old notebooks
        text = "\n".join(ast.unparse(node) for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Attribute))
        text = re.sub(r"""(['"]).*?\1""", "", text)
    if path.suffix == ".py":
        names = list(imports(path))
    else:
        lists = re.findall(r"from helpers import ([\w, ]+)", text)
        names = [f"helpers.{name}" for listed in lists for name in re.findall(r"\w+", listed)]
    return OLD_PATH.findall(text) + [name for name in names if new_places(name)]


def test_nothing_uses_a_forwarded_path():
    paths = set(kept_files("helpers", "tftkit", "solutions", "notebooks", "docs", "README.md", "run.py")) - FORWARDERS
    assert not [(str(path), old) for path in sorted(paths) for old in forwarded_paths_in(path)]


def test_the_top_level():
    names = {path.relative_to(ROOT).parts[0] for path in kept_files()}
    files = {"README.md", "environment.yml", "pyproject.toml", "run.py", "LICENSE"}
    folders = {"docs", "notebooks", "helpers", "tftkit", "solutions", "data", "tests"}
    assert {name for name in names if not name.startswith(".")} == files | folders
