"""Find the place of a mistake: make one small change to a copy of the student's function, and see if it then passes.

Only the visible check does this, so that changed code can never cost marks. The message names the place and the kind
of change. It leaves the change itself to the student.

The search is skipped if a cause is already named, and for plots and functions that raise an exception.
"""

import ast
import copy
import inspect
import textwrap
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from tftkit.views.quiet import quiet

from .exercise import Case
from .running import watched_call
from .watching import kit_wrapped

SECONDS = 0.3  # of processor time, after which the search gives up
Change = tuple[str, ast.expr]  # what to look at, and the expression that replaces the student's

OTHER_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div, ast.Pow, ast.Add),
    ast.Div: (ast.Mult,),
    ast.FloorDiv: (ast.Div,),
    ast.Pow: (ast.Mult,),
    ast.BitOr: (ast.BitAnd,),
}
OPPOSITES: dict[type, type] = {ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Gt: ast.Lt, ast.GtE: ast.LtE}
CONFUSED_NAMES = {
    "max": ("maximum", "min"),
    "min": ("minimum", "max"),
    "maximum": ("minimum",),
    "minimum": ("maximum",),
    "log10": ("log",),
    "log": ("log10",),
    "sum": ("mean",),
    "mean": ("sum", "max"),
    "diff": ("gradient",),
    "vgs": ("vds",),
    "vds": ("vgs", "bias"),
}


def _with(node: ast.expr, **fields: Any) -> ast.expr:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _neighbours_swapped(items: list[ast.expr]) -> Iterator[list[ast.expr]]:
    for i in range(len(items) - 1):
        yield [*items[:i], items[i + 1], items[i], *items[i + 2 :]]


def _arithmetic_changes(node: ast.BinOp) -> Iterator[Change]:
    left, operator, right = node.left, node.op, node.right
    if isinstance(left, ast.BinOp):
        yield "the brackets in", ast.BinOp(left.left, left.op, ast.BinOp(left.right, operator, right))
    if isinstance(right, ast.BinOp):
        yield "the brackets in", ast.BinOp(ast.BinOp(left, operator, right.left), right.op, right.right)
    if isinstance(operator, ast.Sub | ast.Div | ast.Pow):
        yield "the order of the two sides of", ast.BinOp(right, operator, left)
    for other in OTHER_OPERATORS.get(type(operator), ()):
        yield "the operators in", ast.BinOp(left, other(), right)
    for kept in (left, right):
        yield "whether every part belongs in", kept


def _changes_of_form(node: ast.expr) -> Iterator[Change]:
    match node:
        case ast.BinOp():
            yield from _arithmetic_changes(node)
        case ast.UnaryOp(operand=operand):
            yield "the sign of", operand
        case ast.Compare(ops=[operator]) if type(operator) in OPPOSITES:
            yield "the direction of the comparison", _with(node, ops=[OPPOSITES[type(operator)]()])
        case ast.Call(args=[only]):
            yield "whether you need the call", only
        case ast.Call(args=arguments):
            for swapped in _neighbours_swapped(arguments):
                yield "the order of the arguments in", _with(node, args=swapped)
        case ast.Tuple(elts=items):
            for swapped in _neighbours_swapped(items):
                yield "the order of", _with(node, elts=swapped)
        case ast.Attribute(attr=name):
            for other in CONFUSED_NAMES.get(name, ()):
                yield "whether another name should replace", _with(node, attr=other)
        case ast.Constant(value=int(number)):
            for nearby in (number + 1, number - 1):
                yield "the number", ast.Constant(nearby)
        case ast.Constant(value=float(number)):
            for scaled in (number * 10, number / 10):
                yield "the number", ast.Constant(scaled)


def _changes_of_name(node: ast.expr, variables: Sequence[str]) -> Iterator[Change]:
    """One of the function's variables in place of another, or of a typed-in number."""
    match node:
        case ast.Name(ctx=ast.Load(), id=name) if name != "np":
            yield from (
                ("whether another name should replace", ast.Name(other, ast.Load()))
                for other in variables
                if other != name
            )
        case ast.Constant(value=int() | float()):
            yield from (("whether a variable should replace", ast.Name(other, ast.Load())) for other in variables)


def _variants(tree: ast.Module, variables: Sequence[str]) -> Iterator[tuple[str, ast.expr]]:
    """Change the tree in place, one expression at a time. Yield what to look at, and the original expression."""
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.expr)]
    for changes in (_changes_of_form, lambda node: _changes_of_name(node, variables)):
        for node in nodes:
            original = copy.copy(node)
            for what, changed in changes(original):
                node.__class__, node.__dict__ = type(changed), vars(original) | vars(changed)
                yield what, original
            node.__class__, node.__dict__ = type(original), vars(original)


def _passes(function: Callable[..., Any], case: Case) -> bool:
    answer = watched_call(function, case).answer
    return answer is not None and case.accepts(answer)


def place_of_mistake(function: Callable[..., Any], cases: Sequence[Case]) -> str | None:
    """The line in which a small change makes all cases pass, and what to look at there. Give a failed case first."""
    try:
        source = textwrap.dedent(inspect.getsource(function))
        tree = ast.parse(source)
    except (OSError, TypeError, SyntaxError):
        return None
    definition = tree.body[0]
    if not isinstance(definition, ast.FunctionDef) or any(isinstance(node, ast.While) for node in ast.walk(tree)):
        return None  # a changed `while` loop might never end
    definition.decorator_list = []
    function = inspect.unwrap(function)
    namespace = function.__globals__ | inspect.getclosurevars(function).nonlocals
    variables = function.__code__.co_varnames + function.__code__.co_cellvars
    with kit_wrapped(), quiet():
        deadline = time.thread_time() + SECONDS
        for what, original in _variants(tree, variables):
            if time.thread_time() > deadline:
                break
            try:
                exec(compile(ast.fix_missing_locations(tree), "<changed copy>", "exec"), namespace)
            except Exception:  # the change is not valid Python, or breaks a default value
                continue
            if all(_passes(namespace[definition.name], case) for case in cases):
                line = source.splitlines()[original.lineno - 1].strip()
                part = " ".join(str(ast.get_source_segment(source, original)).split())
                return f"One small change to the line `{line}` makes your function pass. Check {what} `{part}`."
    return None
