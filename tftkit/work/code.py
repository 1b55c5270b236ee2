"""What a cell of code holds, even where some of it is not valid Python."""

import ast
import re
import warnings

from tftkit.syntax import syntax_tree

MOST_LINES = 1000  # of a cell that is taken apart; each further line costs a parse
MOST_MAGICS = 200  # in one cell; each costs a parse too
# Neither `ast` nor `tokenize` can read a magic or code with a syntax error, so these look at the start of a line.
MAGIC = re.compile(r"(?P<indent>\s*)[%!][%\w]")
START_OF_STATEMENT = re.compile(r"(?m)^(?=[^\s#)\]}])(?!else\b|elif\b|except\b|finally\b)")


def _parse(source: str, stand_in: str) -> tuple[str, ast.Module | None]:
    """Parse a cell. Whenever the parser stops at one of IPython's magics, put ``stand_in`` there and try again."""
    lines = source.split("\n")
    for _ in range(MOST_MAGICS):
        try:
            with warnings.catch_warnings(action="ignore"):
                return "\n".join(lines), syntax_tree("\n".join(lines))
        except SyntaxError as error:
            row = min(error.lineno or 1, len(lines)) - 1
            if not (magic := MAGIC.match(lines[row])):
                break
            lines[row] = magic["indent"] + stand_in
        except (ValueError, RecursionError, MemoryError):
            break
    return source, None


def parsed(source: str) -> ast.Module | None:
    """The cell's syntax tree, in which each magic is a call. It is None if the cell has a syntax error."""
    return _parse(source, "magic()")[1]


def without_magics(source: str) -> str:
    """The code with ``pass`` in place of each magic."""
    return _parse(source, "pass")[0]


def statements(source: str) -> list[str]:
    """The cell's top-level statements, each with the comments above it. A broken part counts as one statement."""
    lines = source.split("\n")
    if (tree := parsed(source)) is not None:
        ends = sorted({node.end_lineno or 0 for node in tree.body})
        return ["\n".join(lines[start:end]).strip("\n") for start, end in zip([0, *ends], ends, strict=False)]
    blocks = START_OF_STATEMENT.split("\n".join(lines[:MOST_LINES]))
    found = []
    while blocks:  # a statement may span blocks, as with a decorator or a long string
        size = next((n for n in range(1, min(len(blocks), 20) + 1) if parsed("".join(blocks[:n])) is not None), 1)
        found.append("".join(blocks[:size]).strip("\n"))
        del blocks[:size]
    return [statement for statement in found if statement.strip()]


def bound_names(source: str) -> set[str]:
    """The global names that this code defines, assigns, imports or deletes."""
    names: set[str] = set()
    trees = [tree] if (tree := parsed(source)) else filter(None, map(parsed, statements(source)))
    waiting: list[ast.AST] = list(trees)
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.Name(id=name, ctx=ast.Store() | ast.Del()):
                names.add(name)
            case ast.alias(name=name, asname=alias):
                names.add(alias or name.partition(".")[0])
            case ast.Lambda() | ast.comprehension():
                pass
            case _:
                waiting += ast.iter_child_nodes(node)
    return names


def words(source: str) -> set[str]:
    return set(re.findall(r"\w+", source))


def defines(source: str, name: str) -> bool:
    """Whether the code defines this name, even if the definition has a syntax error."""
    if name not in source:
        return False
    return name in bound_names(source) or re.search(rf"(?m)^def\s+{re.escape(name)}\s*\(", source) is not None


def imports_in(source: str) -> list[str]:
    tree = parsed(source)
    return [ast.unparse(node) for node in (tree.body if tree else ()) if isinstance(node, ast.Import | ast.ImportFrom)]


def top_level_nodes(source: str) -> list[ast.stmt]:
    """The top-level statements that are valid Python."""
    return [node for part in statements(source) if (tree := parsed(part)) for node in tree.body]


def definition_in(source: str, name: str, own_functions: frozenset[str] = frozenset()) -> ast.stmt | None:
    """The last statement that makes ``name`` a function of the student's: a `def`, a `lambda` or an alias."""
    found: ast.stmt | None = None
    for node in top_level_nodes(source) if name in source else []:
        match node:
            case ast.FunctionDef(name=target) | ast.Assign(targets=[ast.Name(id=target)], value=ast.Lambda()) if (
                target == name
            ):
                found = node
            case ast.Assign(targets=[ast.Name(id=target)], value=ast.Name(id=other)):
                if target == name and other in own_functions:
                    found = node
    return found
