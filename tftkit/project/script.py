"""Write the student's functions as one script, my_extraction.py."""

import ast
import contextlib
import hashlib
import inspect
import io
import json
import os
import re
import runpy
import shlex
import tempfile
import tokenize
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helpers import KitError
from tftkit.checks import stored
from tftkit.course import data_folder
from tftkit.views.quiet import own_figures, quiet
from tftkit.views.tables import Table
from tftkit.work.code import bound_names, imports_in, words

from . import stand_ins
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
LIBRARIES = ["import matplotlib.figure", "import numpy as np", "import helpers"]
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
    """Attributes and the names of keyword arguments stay as they are."""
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
    return not all(
        isinstance(value, float)
        for value in (returned if isinstance(returned, tuple | list) and len(returned) > 1 else [returned])
    )


def _section(piece: Piece, taken: dict[str, str]) -> tuple[list[str], str]:
    """(imports, code). A helper whose name means something else higher up gets its notebook's number."""
    imports = [line for statement in piece.statements for line in imports_in(statement)]
    code = [s for s in piece.statements if not imports_in(s) and s not in taken.values()]
    clashes = {
        name: f"{name}_{piece.stem}" for s in code for name in bound_names(s) if name in taken and name != piece.name
    }
    if clashes:
        code = [_renamed(statement, clashes) for statement in code]
    taken |= {name: statement for statement in code for name in bound_names(statement)}
    return imports, "\n\n\n".join(
        re.sub(r"(?m)^ *(# YOUR CODE HERE|### (BEGIN|END) SOLUTION) *\n?", "", s).rstrip() for s in code
    )


def script_text(mine: EarlierWork) -> tuple[str, dict[str, str]]:
    """(the script, whose each of its functions is)."""
    main = Path(__file__).with_name("script_main.txt").read_text("utf-8")
    taken = dict.fromkeys([*FUNCTIONS, "plain", *bound_names(main), *bound_names("\n".join(STANDARD))], "")
    imports, sections, whose = [], [], {}
    for name in FUNCTIONS:
        step, piece = getattr(mine, name), mine.piece(name)
        whose[name] = step.whose
        if step.own and piece:
            needed, code = _section(piece, taken)
            imports += needed
            sections.append(f"# From my notebook {int(NOTEBOOK_OF[name])}\n{code}")
            if _needs_plain(name, step.own):
                sections += [PLAIN] * (PLAIN not in sections) + [
                    f"{name} = plain({name}, {repr(RETURNS[name])[1:-1].rstrip(',')})"
                ]
        else:
            code = re.sub(r": (Any|float)\b| -> \w+", "", inspect.getsource(getattr(stand_ins, name))).rstrip()
            sections.append(f"# Not mine yet: {step.whose.replace('yours', 'mine')}\n{code}")
    libraries = sorted(
        {*LIBRARIES, *imports} - {*STANDARD}, key=lambda line: ("helpers" in words(line), line.split()[1])
    )
    body = "\n\n".join([HEAD, "\n".join(STANDARD), "\n".join(libraries)]) + "\n\n\n" + "\n\n\n".join(sections)
    body += f"\n\n\n# Reading the files and showing the result: given by the course.\n{main}"
    return f"{body}\n{SEAL}{_checksum(body)}\n", whose


def _checksum(body: str) -> str:
    return hashlib.sha256(body.strip().encode()).hexdigest()[:12]


def is_edited(path: Path) -> bool:
    body, _, checksum = path.read_text("utf-8", errors="replace").rpartition(SEAL)
    return checksum.strip() != _checksum(body)


def write_script(mine: EarlierWork, path: Path) -> dict[str, str]:
    """Returns whose each function is."""
    if path.exists() and is_edited(path):
        raise KitError(f"{path}: holds edits of yours, so it was left alone. Rename it, or write to another name.")
    text, whose = script_text(mine)
    path.write_text(text, encoding="utf-8", newline="\n")
    return whose


def write_and_run_script(number: str) -> None:
    """For the end of notebook ``number``, whose own functions are taken from the cells that have been run."""
    from IPython import get_ipython
    from IPython.display import Image, display
    from IPython.utils.capture import capture_output

    history = [(source, "once_answered" not in source) for source in get_ipython().history_manager.input_hist_raw]
    here = Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (
            Path(scratch) if os.environ.get("NBGRADER_EXECUTION") else here.parent if here.name == "notebooks" else here
        )
        whose = write_script(EarlierWork(unsaved={number: history}), folder / FILE)
        display(Table({name: {"whose": text} for name, text in whose.items()}))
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
