"""Write the student's functions as one script, my_extraction.py."""

import ast
import hashlib
import io
import json
import re
import shlex
import tempfile
import tokenize
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from helpers import KitError
from tftkit.checks import stored
from tftkit.course import data_folder
from tftkit.unattended import is_unattended
from tftkit.views.quiet import quiet
from tftkit.views.tables import Table
from tftkit.work.code import bound_names, imports_in, words

from .earlier import FUNCTIONS, NOTEBOOK_OF, EarlierWork
from .pieces import Piece
from .script_trial import run_in
from .short_lab import NOT_IN_LAB
from .step import RETURNS

FILE = "my_extraction.py"
HEAD = '''"""My extraction of a thin-film transistor's model, from the functions in my notebooks.

    python my_extraction.py FILE... [--i-min AMPERES] [--json] [--plot PNG]

Run it with the Python that has the course kit, such as the one in .venv.
"""'''
LIBRARIES = ["import numpy as np", "from tftkit.cli.own_script import run_script"]
GIVEN = "# The rest is given by the course. It calls the functions above for each device."
RETURN_ARRAYS = ("transconductance", "drain_current", "residuals", "current_with_rs")
MARKERS = ("# YOUR CODE HERE", *(f"### {edge} SOLUTION" for edge in ("BEGIN", "END")))
SEAL = "# Written by `tftkit script`, which never replaces a file that has been edited. Checksum: "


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
    if name not in (*RETURNS, *RETURN_ARRAYS):
        return False
    arguments = stored.load(name).simulated[0].arguments.values()
    for array in (value for value in arguments if hasattr(value, "flags")):
        array.flags.writeable = False
    try:
        with quiet():
            returned = function(*arguments)
    except Exception:  # most likely because it writes to a read-only array
        return True
    is_several = isinstance(returned, tuple | list) and len(returned) > 1
    plain = float if name in RETURNS else float | np.ndarray
    return not all(isinstance(value, plain) for value in (returned if is_several else [returned]))


def _without_markers(statement: str) -> str:
    return "\n".join(line for line in statement.split("\n") if line.strip() not in MARKERS).rstrip()


def _stand_in(name: str, why: str) -> str:
    """The lines that take the place of a function that the student has not got right yet, or was not asked for."""
    is_given = why.endswith(NOT_IN_LAB)
    if name == "extract_parameters" and is_given:
        return f"# My lab does not have {name}, so part_1 calls the four fits itself.\n{name} = None"
    if name == "extract_parameters":
        return f"# Not mine yet: {name}. Until it is right, part_1 calls the four fits itself.\n{name} = None"
    label = "Given" if is_given else "Not mine yet"
    return f"# {label}: this is {why.replace('your ', 'my ')}.\nfrom tftkit.project.stand_ins import {name}"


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
    taken = dict.fromkeys([*FUNCTIONS, "Step", "run_script", *bound_names(main)], "")
    imports, sections, whose = [], [], {}
    through_mine: set[str] = set()
    for name in FUNCTIONS:
        step, piece = getattr(mine, name), mine.piece(name)
        whose[name] = step.whose
        if not (step.own and piece):
            sections.append(_stand_in(name, step.whose))
            continue
        needed, code = _section(piece, taken)
        imports += needed
        if called := set(re.findall(r"\bmine\.(\w+)", code)) & set(whose) - {name} - through_mine:
            through_mine |= called
            imports.append("from types import SimpleNamespace")
            sections.append(f"mine = SimpleNamespace({', '.join(f'{n}={n}' for n in sorted(through_mine))})")
        sections.append(f"# From my notebook {int(NOTEBOOK_OF[name])}\n{code}")
        if _needs_plain(name, step.own):
            imports.append("from tftkit.project import Step")
            sections.append(f'{name} = Step("{name}", {name})  # copies the arguments, and returns plain numbers')
    libraries = sorted({*LIBRARIES, *imports}, key=_import_order)
    body = "\n\n\n".join([HEAD + "\n\n" + "\n".join(libraries), *sections, f"{GIVEN}\n{main}"])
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

    history = [(source, "once_answered" not in source) for source in get_ipython().history_manager.input_hist_raw]
    course = Path.cwd().parent if Path.cwd().name == "notebooks" else Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) if is_unattended() else course
        mine = EarlierWork(unsaved={number: history})
        whose = write_script(mine, folder / FILE)
        display(Table({name: {"comes from": text} for name, text in whose.items()}))
        first = json.loads((data_folder() / "manifest.json").read_text("utf-8-sig"))["devices"][0]["files"]
        i_min = ["--i-min", f"{mine.devices()[0].i_min:g}"]  # the notebook's, so that the numbers are the same
        print(f"$ python {FILE} {shlex.join([*(f'data/{name}' for name in first), *i_min])}")
        files = [str((data_folder() / name).resolve()) for name in first]
        printed, problem = run_in(Path(scratch), folder / FILE, [*files, *i_min])
        print(printed, end="")
        if problem:
            raise KitError(f"{FILE} failed: {problem}")
        display(Image(Path(scratch, "validation.png").read_bytes()))
