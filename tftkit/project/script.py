"""Write the student's functions as one script, my_extraction.py."""

import ast
import contextlib
import hashlib
import inspect
import io
import json
import runpy
import shlex
import tempfile
import tokenize
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tftkit.project.stand_ins as stand_ins
from helpers import KitError
from tftkit.checks import stored
from tftkit.course import data_folder
from tftkit.unattended import is_unattended
from tftkit.views.quiet import own_figures, quiet
from tftkit.views.tables import Table
from tftkit.work.code import bound_names, imports_in, words

from .earlier import NOTEBOOK_OF, EarlierWork
from .pieces import STEPS, Piece
from .step import RETURNS

FILE = "my_extraction.py"
FUNCTIONS = (*STEPS, "drain_current", "extract_parameters", "fit_rs")
HEAD = '''"""My extraction of a thin-film transistor's model, from the functions in my notebooks.

    python my_extraction.py FILE... [--json] [--plot PNG]

Run it with the Python that has the course kit, such as the one in .venv.
"""'''
STANDARD = ["import argparse", "import contextlib", "import json", "import sys"]
LIBRARIES = ["import matplotlib.figure", "import numpy as np", "import helpers", "import tftkit"]
MARKERS = ("# YOUR CODE HERE", "### BEGIN SOLUTION", "### END SOLUTION")
SEAL = "# Written by `tftkit script`, which never replaces a file that has been edited. Checksum: "
PLAIN = '''def plain(function, *names):
    """The same function, returning plain numbers in this order, whether it gives a dict, a list or an array."""

    def call(*arguments):
        result = function(*(value.copy() if isinstance(value, np.ndarray) else value for value in arguments))
        if isinstance(result, dict):
            by_name = {key.lower().replace("_", ""): value for key, value in result.items()}
            result = [by_name[name] for name in names] if set(names) <= set(by_name) else list(result.values())
        numbers = [float(np.ravel(value)[0]) for value in (result if np.iterable(result) else [result])]
        return tuple(numbers) if len(numbers) > 1 else numbers[0]

    return call'''


def _renamed(source: str, names: Mapping[str, str]) -> str:
    """Rename variables and functions. Attributes and the names of keyword arguments stay as they are."""
    lines, tokens = source.splitlines(keepends=True), list(tokenize.generate_tokens(io.StringIO(source).readline))
    keywords = {(n.lineno, n.col_offset) for n in ast.walk(ast.parse(source)) if isinstance(n, ast.keyword)}
    for before, token in reversed(list(zip([tokens[-1], *tokens], tokens, strict=False))):
        if token.string in names and before.string != "." and token.start not in keywords:
            row, column = token.start
            lines[row - 1] = lines[row - 1][:column] + names[token.string] + lines[row - 1][token.end[1] :]
    return "".join(lines)


def _needs_plain(name: str, function: Any) -> bool:
    """Whether it returns its numbers in another wrapping than a later step expects, or changes its arguments."""
    if name not in RETURNS:
        return False
    arguments = stored.load(name).simulated[0].arguments.values()
    for array in (value for value in arguments if hasattr(value, "flags")):
        array.flags.writeable = False
    try:
        with quiet():
            returned = function(*arguments)
    except ValueError:
        return True
    is_several = isinstance(returned, tuple | list) and len(returned) > 1
    return not all(isinstance(value, float) for value in (returned if is_several else [returned]))


def _without_markers(statement: str) -> str:
    return "\n".join(line for line in statement.split("\n") if line.strip() not in MARKERS).rstrip()


def _stand_in(name: str) -> str:
    """The source of the kit's version of a function, without type annotations."""
    function = getattr(stand_ins, name)
    lines, _ = inspect.getsourcelines(function)
    (definition,) = ast.parse("".join(lines)).body
    assert isinstance(definition, ast.FunctionDef)
    body = "".join(lines[definition.body[0].lineno - 1 :])
    return f"def {name}({', '.join(inspect.signature(function).parameters)}):\n{body.rstrip()}"


def _section(piece: Piece, taken: dict[str, str]) -> tuple[list[str], str]:
    """Return a piece's imports and its code. A helper gets its notebook's number if its name is ``taken`` already."""
    imports = [line for statement in piece.statements for line in imports_in(statement)]
    code = [s for s in piece.statements if not imports_in(s) and s not in taken.values()]
    clashes = {
        name: f"{name}_{piece.stem}" for s in code for name in bound_names(s) if name in taken and name != piece.name
    }
    if clashes:
        code = [_renamed(statement, clashes) for statement in code]
    taken |= {name: statement for statement in code for name in bound_names(statement)}
    return imports, "\n\n\n".join(map(_without_markers, code))


def _import_order(line: str) -> tuple[bool, str, str]:
    """The kit comes after the other libraries."""
    return bool(words(line) & {"helpers", "tftkit"}), line.split()[1], line


def script_text(mine: EarlierWork) -> tuple[str, dict[str, str]]:
    """Return the script, and for each function whether it is the student's or the kit's."""
    main = Path(__file__).with_name("script_main.txt").read_text("utf-8")
    taken = dict.fromkeys([*FUNCTIONS, "plain", "select", *bound_names(main), *bound_names("\n".join(STANDARD))], "")
    imports, sections, whose = [], [], {}
    for name in FUNCTIONS:
        step, piece = getattr(mine, name), mine.piece(name)
        whose[name] = step.whose
        if step.own and piece:
            needed, code = _section(piece, taken)
            imports += needed
            sections.append(f"# From my notebook {int(NOTEBOOK_OF[name])}\n{code}")
            if _needs_plain(name, step.own):
                if PLAIN not in sections:
                    sections.append(PLAIN)
                sections.append(f"{name} = plain({name}, {', '.join(map(repr, RETURNS[name]))})")
        else:
            code = _stand_in(name)
            if "select" in words(code):
                imports.append("from tftkit import select")
            sections.append(f"# Not mine yet: {step.whose.replace('your ', 'my ')}\n{code}")
    libraries = sorted({*LIBRARIES, *imports} - {*STANDARD}, key=_import_order)
    body = "\n\n".join([HEAD, "\n".join(STANDARD), "\n".join(libraries)]) + "\n\n\n" + "\n\n\n".join(sections)
    body += f"\n\n\n# Reading the files and showing the result: given by the course.\n{main}"
    return f"{body}\n{SEAL}{_checksum(body)}\n", whose


def _checksum(body: str) -> str:
    return hashlib.sha256(body.strip().encode()).hexdigest()[:12]


def is_edited(path: Path) -> bool:
    body, _, checksum = path.read_text("utf-8", errors="replace").rpartition(SEAL)
    return checksum.strip() != _checksum(body)


def write_script(mine: EarlierWork, path: Path) -> dict[str, str]:
    """Write the script, and return for each function whether it is the student's or the kit's."""
    if path.exists() and is_edited(path):
        raise KitError(f"{path}: holds edits of yours, so it was left alone. Rename it, or write to another name.")
    text, whose = script_text(mine)
    path.write_text(text, encoding="utf-8", newline="\n")
    return whose


def write_and_run_script(number: str) -> None:
    """Write and run the script at the end of notebook ``number``.

    That notebook may not be saved yet, so its functions are taken from the cells that have been run.
    """
    from IPython import get_ipython
    from IPython.display import Image, display
    from IPython.utils.capture import capture_output

    history = [(source, "once_answered" not in source) for source in get_ipython().history_manager.input_hist_raw]
    course = Path.cwd().parent if Path.cwd().name == "notebooks" else Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) if is_unattended() else course
        whose = write_script(EarlierWork(unsaved={number: history}), folder / FILE)
        display(Table({name: {"comes from": text} for name, text in whose.items()}))
        first = json.loads((data_folder() / "manifest.json").read_text("utf-8-sig"))["devices"][0]["files"]
        files, plot = [str(data_folder() / name) for name in first], Path(scratch, "validation.png")
        print(f"$ python {FILE} {shlex.join(f'data/{name}' for name in first)}")
        with (
            contextlib.redirect_stdout(io.StringIO()) as printed,
            contextlib.redirect_stderr(io.StringIO()) as errors,
            own_figures(),
            capture_output(False, False),
        ):
            try:
                runpy.run_path(str(folder / FILE))["main"]([*files, "--plot", str(plot)])
            except SystemExit:
                raise KitError(errors.getvalue().strip().splitlines()[-1]) from None
        print(printed.getvalue().replace(str(plot), plot.name), end="")
        display(Image(plot.read_bytes()))
