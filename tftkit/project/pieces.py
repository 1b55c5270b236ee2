"""Lift one function out of a student's notebook, with the statements that it needs and no others."""

import ast
import json
import re
import symtable
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tftkit.work.code import bound_names, statements

HANDED_OVER = ".earlier-work.json"  # the grader's kernel has no notebooks beside it, and gets their code in this file
STEPS = ("fit_vt_m", "fit_lambda", "fit_k", "fit_alpha")  # later notebooks are given these by name
Cells = Sequence[tuple[str, bool]]  # a notebook's code: (source, whether the student wrote it)


@dataclass(frozen=True)
class Piece:
    """The statements of notebook ``stem`` that end in a definition of ``name``."""

    name: str
    stem: str
    statements: tuple[str, ...]

    def run(self, given: Mapping[str, Any]) -> Any:
        namespace = {"__name__": "__main__", **given}
        exec(compile("\n".join(self.statements), f"notebook {self.stem}", "exec"), namespace)
        return namespace[self.name]


def code_cells(rebuilt: Any) -> Cells:
    from tftkit.notebook_files import role
    from tftkit.work.rebuild import is_own_code

    cells = [cell for cell in rebuilt.cells if cell.cell_type == "code"]
    return [(cell.source, is_own_code(cell)) for cell in cells if is_own_code(cell) or role(cell) == "given"]


def saved_code(folder: Path) -> dict[str, Cells]:
    """By stem, from the notebooks that are saved in this folder."""
    if (folder / HANDED_OVER).exists():
        return dict(json.loads((folder / HANDED_OVER).read_text("utf-8")))
    from tftkit.work import blanks
    from tftkit.work.rebuild import rebuild_all

    files = [(path.name, path.read_bytes()) for path in sorted(folder.glob("*.ipynb")) if path.is_file()]
    releases = blanks.load(folder if (folder / "data").is_dir() else folder.parent)
    return {stem: code_cells(work.notebook) for stem, work in rebuild_all(files, [], releases).items()}


def _globals_used(statement: str) -> set[str]:
    tables, names = [symtable.symtable(statement, "cell", "exec")], set()
    while tables:
        table = tables.pop()
        names |= {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global() and symbol.is_referenced()}
        tables += table.get_children()
    return names | set(re.findall(r"^(\w+) *[-+*/|]=", statement))


def _usable(cells: Cells) -> list[str]:
    """The student's statements and the lesson's imports, without what needs a notebook to run."""
    found = []
    for source, is_own in cells:
        for statement in statements(source):
            statement = re.sub(r"\bmine\.(?=fit_)", "", re.sub(r"(?m)^(\s*)[%!][%\w].*$", r"\1pass", statement))
            try:
                compile(statement, "cell", "exec")
            except (SyntaxError, ValueError):
                continue
            first = next(iter(ast.parse(statement).body), None)
            if isinstance(first, ast.ImportFrom) and first.names[0].name != "*":
                found += [ast.unparse(ast.ImportFrom(first.module, [name], first.level)) for name in first.names]
            elif (
                isinstance(first, ast.Import | ast.ImportFrom)
                or is_own
                and not re.match(r"[\w, ]+= fit_\w+(, fit_\w+)+$", statement)
            ):
                found.append(statement)
    return found


def lift(name: str, stem: str, cells: Cells) -> Piece | None:
    """None if the student has not defined ``name`` there."""
    code = _usable([(source, is_own) for source, is_own in cells if is_own or "import" in source])
    binds = [bound_names(statement) for statement in code]
    changes = [set(re.findall(r"(?m)^(\w+)(?:\[.*\] *=[^=]|\.(?:update|append)\()", statement)) for statement in code]
    needed: set[int] = set()

    def need(wanted: str, before: int) -> None:
        """Its last definition before this place, and the changes since."""
        last = max((index for index in range(before) if wanted in binds[index]), default=None)
        if last is None:
            needed.update(index for index in range(before) if code[index].endswith("import *"))
            return
        for index in [last, *(index for index in range(last, before) if wanted in changes[index])]:
            if index not in needed:
                needed.add(index)
                runs_later = re.search(r"(?m)^(def|class) |= *lambda", code[index])
                for used in _globals_used(code[index]):
                    need(used, len(code) if runs_later else index)

    if not any(name in names for names in binds):
        return None
    need(name, len(code))
    return Piece(name, stem, tuple(dict.fromkeys(code[index] for index in sorted(needed))))
