"""Find long stretches of a student's code that stand in the kit's own source too, even with other names."""

import ast
import io
import keyword
import tokenize
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from tftkit.package import INSTRUCTORS_ONLY, PACKAGES
from tftkit.syntax import syntax_tree

RUN = 20  # tokens in a row before anything counts as a match; common idioms are shorter
LONG = 50  # matched tokens in one function of the kit that make a note
KEPT = set(keyword.kwlist)  # the names that a copy cannot change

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
    """Replace each name by the place where it first occurs, so that only the pattern of the names counts."""
    return tuple(f"${run.index(token)}" if token.startswith("$") else token for token in run)


class _Bare(ast.NodeTransformer):
    """Drops what is easy to change in a copy: docstrings, annotations, imports and the kit's package names."""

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
        is_ours = ast.unparse(node.value).partition(".")[0] in ("helpers", "tftkit")
        return ast.Name(node.attr) if is_ours else self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        return ast.Constant("")

    def visit_Import(self, node: ast.AST) -> None:
        return None

    visit_ImportFrom = visit_Import


def _tokens(statements: list[ast.stmt]) -> Run:
    code = ast.unparse(_Bare().visit(ast.Module(statements, [])))
    tokens: list[str] = []
    for token in tokenize.generate_tokens(io.StringIO(code).readline):
        if token.type == tokenize.STRING:
            tokens.append("text")
        elif tokens[-1:] == ["."]:  # a copy cannot rename an attribute
            tokens[-1] += token.string
        elif token.type == tokenize.NAME and token.string not in KEPT:
            tokens.append(f"${token.string}")
        elif token.string.strip():
            tokens.append(token.string)
    return tuple(tokens)


def _as_python(source: str) -> str:
    """Leave out IPython's magic lines. In valid Python a line that starts with % or ! is no magic, and stays."""
    try:
        syntax_tree(source)
    except SyntaxError:
        return "\n".join(line for line in source.splitlines() if not line.lstrip().startswith(("%", "!")))
    return source


def functions_in(source: str) -> Iterator[Function]:
    """Each function or method of a cell or module, and then all other statements as one."""
    try:
        code, statements = _as_python(source), []
        for node in syntax_tree(code).body:
            statements += node.body if isinstance(node, ast.ClassDef) else [node]
        lines = code.split("\n")
        for node in statements:
            if isinstance(node, ast.FunctionDef):
                yield Function(node.name, "\n".join(lines[node.lineno - 1 : node.end_lineno]), _tokens(node.body))
        if rest := [node for node in statements if not isinstance(node, ast.FunctionDef)]:
            yield Function("", source, _tokens(rest))
    except (SyntaxError, ValueError, RecursionError, tokenize.TokenError):
        return  # such code does not run either


@dataclass(frozen=True)
class Copy:
    """A function of the kit, and the student's code that matches it."""

    origin: str
    theirs: str
    ours: str


def _hashes(function: Function) -> list[int]:
    """A number for each run. The runs themselves would take about 60 MB for the whole kit."""
    return [hash(run) for run in function.runs()]


class KitSource:
    """The functions in a handout, except the ``printed`` formulas and the code that the ``lessons`` show."""

    def __init__(self, lessons: Iterable[str], printed: Collection[str]) -> None:
        self._taught = {run for source in lessons for function in functions_in(source) for run in _hashes(function)}
        self._functions = [
            (f"{path.relative_to(package.parent).as_posix()}: {function.name}", function, _hashes(function))
            for package in PACKAGES
            for path in sorted(package.rglob("*.py"))
            if path.relative_to(package).parts[0] not in INSTRUCTORS_ONLY
            for function in functions_in(path.read_text("utf-8"))
            if function.name and function.name not in printed
        ]

    def matches(self, cells: Iterable[str]) -> Iterator[tuple[int, Copy]]:
        """(matched tokens, both texts), for each function of the kit that shares a run with these cells."""
        own = [(function, set(_hashes(function)) - self._taught) for cell in cells for function in functions_in(cell)]
        written = set().union(*(runs for _, runs in own))
        for origin, function, runs in self._functions:
            if shared := written.intersection(runs):
                starts = [runs.index(run) for run in shared]  # a run that the kit repeats counts once
                theirs = "\n\n".join(candidate.text for candidate, its in own if its & shared)
                matched = {start + step for start in starts for step in range(RUN)}
                yield len(matched), Copy(origin, theirs, function.text)

    def copies_in(self, cells: Iterable[str]) -> list[Copy]:
        """The matches that are long enough for a note, the longest first."""
        return [copy for size, copy in sorted(self.matches(cells), key=lambda match: -match[0]) if size >= LONG]


kit_source = lru_cache(maxsize=1)(KitSource)  # `nbgrader autograde` asks for it once a notebook
