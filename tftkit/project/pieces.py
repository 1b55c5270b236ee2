"""Lift one function out of a student's notebook, with the statements that it needs and no others."""

import ast
import json
import linecache
import symtable
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tftkit.notebook_files import role
from tftkit.syntax import syntax_tree
from tftkit.work import blanks
from tftkit.work.code import bound_names, statements, without_magics
from tftkit.work.rebuild import is_own_code, rebuild_all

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
        source, file = "\n".join(self.statements), f"{self.name} of notebook {self.stem}"
        linecache.cache[file] = (len(source), None, source.splitlines(True), file)  # so that an error shows its line
        exec(compile(source, file, "exec"), namespace)
        return namespace[self.name]


def code_cells(rebuilt: Any) -> Cells:
    cells = [cell for cell in rebuilt.cells if cell.cell_type == "code"]
    return [(cell.source, is_own_code(cell)) for cell in cells if is_own_code(cell) or role(cell) == "given"]


def saved_code(folder: Path) -> dict[str, Cells]:
    """The code of the notebooks that are saved in this folder, by stem."""
    if (folder / HANDED_OVER).exists():
        return dict(json.loads((folder / HANDED_OVER).read_text("utf-8")))
    files = [(path.name, path.read_bytes()) for path in sorted(folder.glob("*.ipynb")) if path.is_file()]
    releases = blanks.load(folder if (folder / "data").is_dir() else folder.parent)
    return {stem: code_cells(work.notebook) for stem, work in rebuild_all(files, [], releases).items()}


def _globals_used(statement: str) -> set[str]:
    tables, names = [symtable.symtable(statement, "cell", "exec")], set()
    while tables:
        table = tables.pop()
        names |= {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global() and symbol.is_referenced()}
        tables += table.get_children()
    for node in syntax_tree(statement).body:
        if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):  # x += 1 reads x too
            names.add(node.target.id)
    return names


def _without_mine(statement: str) -> str:
    """Write ``fit_k`` for ``mine.fit_k``, and so on, because a piece is given the earlier steps by name."""
    lines = statement.encode().split(b"\n")  # ast counts columns in bytes
    places = []
    for node in ast.walk(syntax_tree(statement)):
        match node:
            case ast.Attribute(value=ast.Name(id="mine"), attr=step) if step.startswith("fit_"):
                places.append((node.lineno - 1, node.col_offset))
    for row, column in sorted(places, reverse=True):
        lines[row] = lines[row][:column] + lines[row][column:].removeprefix(b"mine.")
    return b"\n".join(lines).decode()


def _usable(cells: Cells) -> list[str]:
    """The student's statements and the lesson's imports, without the parts that only run in a notebook."""
    found = []
    for source, is_own in cells:
        for statement in map(without_magics, statements(source)):
            try:
                compile(statement, "cell", "exec")
            except (SyntaxError, ValueError):
                continue
            statement = _without_mine(statement)
            match syntax_tree(statement).body:
                case [ast.ImportFrom(module=module, names=names, level=level), *_]:
                    found += [ast.unparse(ast.ImportFrom(module, [name], level)) for name in names]
                case [ast.Assign(value=ast.Tuple(elts=[_, *_] as values))] if set(map(ast.unparse, values)) <= {*STEPS}:
                    pass  # the lesson's line that takes the steps from `mine`
                case [first, *_] if is_own or isinstance(first, ast.Import):
                    found.append(statement)
    return found


def _changed_names(statement: str) -> set[str]:
    """The dicts and lists that a statement changes in place, as ``table[1] = 2`` does."""
    names = set()
    for node in syntax_tree(statement).body:
        match node:
            case (
                ast.Assign(targets=[ast.Subscript(value=changed), *_])
                | ast.Expr(value=ast.Call(func=ast.Attribute(value=changed, attr="update" | "append")))
            ):
                while isinstance(changed, ast.Subscript):
                    changed = changed.value
                names.add(ast.unparse(changed))
    return names


def _runs_later(statement: str) -> bool:
    """Whether it defines a function, which may use names that are only defined further down."""
    return any(
        isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Lambda) for node in ast.walk(syntax_tree(statement))
    )


def lift(name: str, stem: str, cells: Cells) -> Piece | None:
    """The definition of ``name`` with all that it needs, or None if the student has not defined it in these cells."""
    code = _usable([(source, is_own) for source, is_own in cells if is_own or "import" in source])
    binds = [bound_names(statement) for statement in code]
    changes = [_changed_names(statement) for statement in code]
    needed: set[int] = set()

    def need(wanted: str, before: int) -> None:
        """Add the last definition of ``wanted`` before this place, and each change that was made to it since."""
        last = max((index for index in range(before) if wanted in binds[index]), default=None)
        if last is None:
            needed.update(index for index in range(before) if "*" in binds[index])  # from ... import *
            return
        for index in [last, *(index for index in range(last, before) if wanted in changes[index])]:
            if index not in needed:
                needed.add(index)
                reach = len(code) if _runs_later(code[index]) else index
                for used in _globals_used(code[index]):
                    need(used, reach)

    if not any(name in names for names in binds):
        return None
    need(name, len(code))
    return Piece(name, stem, tuple(dict.fromkeys(code[index] for index in sorted(needed))))
