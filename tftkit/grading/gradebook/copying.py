"""Find long stretches of a student's code that stand in the kit's own source too, whatever their names."""

import ast
import keyword
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from tftkit.package import INSTRUCTORS_ONLY, PACKAGES

RUN = 20  # tokens in a row before anything counts as a match; common idioms are shorter
LONG = 50  # matched tokens in one function of the kit that make a note
KEPT = set(keyword.kwlist)
TOKEN = re.compile(r"""(?P<text>f?"[^"]*"|f?'[^']*')|(?P<name>(?<![.\w])[^\W\d]\w*)|[\w.]+|\*\*|[^\s]""")

Run = tuple[str, ...]


@dataclass(frozen=True)
class Function:
    """``tokens`` is its code without texts, annotations and layout, and with a $ before each name."""

    name: str
    text: str
    tokens: Run

    def runs(self) -> list[Run]:
        return [_renamed(self.tokens[start : start + RUN]) for start in range(len(self.tokens) - RUN + 1)]


def _renamed(run: Run) -> Run:
    """With each name replaced by the place where it first occurs, so that only the pattern of the names counts."""
    return tuple(f"${run.index(token)}" if token.startswith("$") else token for token in run)


class _Bare(ast.NodeTransformer):
    """Drops what a copy could change for free."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and ast.Assign([node.target], self.visit(node.value), lineno=0)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        is_ours = ast.unparse(node.value).partition(".")[0] == "helpers"
        return ast.Name(node.attr) if is_ours else self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        return ast.Constant("")

    def visit_Import(self, node: ast.AST) -> None:
        return None

    visit_ImportFrom = visit_Import


def _tokens(statements: list[ast.stmt]) -> Run:
    code = ast.unparse(_Bare().visit(ast.Module(statements, [])))
    return tuple(
        "text" if found["text"] else f"${found[0]}" if found["name"] and found[0] not in KEPT else found[0]
        for found in TOKEN.finditer(code)
    )


def functions_in(source: str) -> Iterator[Function]:
    """Each function or method of a cell or module, and then all other statements as one."""
    lines = [line for line in source.splitlines() if not line.lstrip().startswith(("%", "!"))]
    try:
        statements = ast.parse("\n".join(lines)).body
        statements = [s for top in statements for s in (top.body if isinstance(top, ast.ClassDef) else [top])]
        for node in statements:
            if isinstance(node, ast.FunctionDef):
                yield Function(node.name, "\n".join(lines[node.lineno - 1 : node.end_lineno]), _tokens(node.body))
        if rest := [node for node in statements if not isinstance(node, ast.FunctionDef)]:
            yield Function("", source, _tokens(rest))
    except (SyntaxError, ValueError, RecursionError):
        return  # such code does not run either


@dataclass(frozen=True)
class Copy:
    """A function of the kit, and the student's code that matches it."""

    origin: str
    theirs: str
    ours: str


class KitSource:
    """The functions that a handout holds, but for the ``printed`` formulas and all that the ``lessons`` show."""

    def __init__(self, lessons: Iterable[str], printed: Collection[str]) -> None:
        self._taught = {run for source in lessons for function in functions_in(source) for run in function.runs()}
        self._functions = [
            (f"{path.relative_to(package.parent).as_posix()}: {function.name}", function, function.runs())
            for package in PACKAGES
            for path in sorted(package.rglob("*.py"))
            if path.relative_to(package).parts[0] not in INSTRUCTORS_ONLY
            for function in functions_in(path.read_text("utf-8"))
            if function.name and function.name not in printed
        ]

    def matches(self, cells: Iterable[str]) -> Iterator[tuple[int, Copy]]:
        """(matched tokens, both texts), for each function of the kit that shares a run with these cells."""
        own = [(function, set(function.runs()) - self._taught) for cell in cells for function in functions_in(cell)]
        written = set().union(*(runs for _, runs in own))
        for origin, function, runs in self._functions:
            if shared := written.intersection(runs):
                starts = [runs.index(run) for run in shared]  # a run that the kit repeats counts once
                theirs = "\n\n".join(candidate.text for candidate, its in own if its & shared)
                yield (
                    len({start + step for start in starts for step in range(RUN)}),
                    Copy(origin, theirs, function.text),
                )

    def copies_in(self, cells: Iterable[str]) -> list[Copy]:
        """The longest first."""
        return [copy for size, copy in sorted(self.matches(cells), key=lambda match: -match[0]) if size >= LONG]


kit_source = lru_cache(maxsize=1)(KitSource)  # `nbgrader autograde` asks for it once a notebook
