"""What a cell of code holds, even where some of it is not valid Python."""

import ast
import re
import warnings

MOST_LINES = 1000  # of a cell that is taken apart; each further line costs a parse


def parsed(source: str) -> ast.Module | None:
    """With IPython's magics as calls; None for a syntax error."""
    python = re.sub(r"(?m)^(\s*)[%!][%\w].*$", r"\1magic()", source)
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(python)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def statements(source: str) -> list[str]:
    """The cell's top-level statements, each with the comments above it. What does not parse is one too."""
    lines = source.splitlines()
    if (tree := parsed(source)) is not None:
        ends = sorted({node.end_lineno or 0 for node in tree.body})
        return ["\n".join(lines[start:end]).strip("\n") for start, end in zip([0, *ends], ends, strict=False)]
    blocks = re.split(r"(?m)^(?=[^\s#)\]}])(?!else\b|elif\b|except\b|finally\b)", "\n".join(lines[:MOST_LINES]))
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
    """Also if the definition has a syntax error."""
    if name not in source:
        return False
    return name in bound_names(source) or re.search(rf"(?m)^def\s+{re.escape(name)}\s*\(", source) is not None


def imports_in(source: str) -> list[str]:
    tree = parsed(source)
    return [ast.unparse(node) for node in (tree.body if tree else ()) if isinstance(node, ast.Import | ast.ImportFrom)]
