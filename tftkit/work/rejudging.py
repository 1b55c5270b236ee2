"""Decide when an answer is judged, and which of its verdicts counts.

The student's last definition is the answer. Later cells may mend what it needs, or spoil it by using one of its names
for something else. So it is judged as soon as it is defined and again after such changes, and the best verdict counts.
"""

import ast
from dataclasses import dataclass

from nbformat import NotebookNode

from .code import bound_names, definition_in, statements, top_level_nodes, words
from .rebuild import is_own_code

MOST_CHANGES = 4  # after which an answer is judged again, since each judgement takes from the notebook's time


@dataclass(frozen=True)
class Plan:
    """Places among the code cells: where the answer is last ``defined``, and those after which it is ``judged``.

    After a test that did not finish, only the places in ``hopeful`` are worth the time.
    """

    defined: int
    judged: frozenset[int]
    hopeful: frozenset[int]


def _changed_names(statement: str) -> set[str]:
    """The names that a statement binds, or whose values it may change, as ``a[0] = 1`` and ``a.append(1)`` do."""
    names = bound_names(statement)
    waiting: list[ast.AST] = list(top_level_nodes(statement))
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef() | ast.ClassDef() | ast.Lambda():
                pass
            case (
                ast.Attribute(value=owner, ctx=ast.Store() | ast.Del())
                | ast.Subscript(value=owner, ctx=ast.Store() | ast.Del())
                | ast.Expr(value=ast.Call(func=ast.Attribute(value=owner)))
            ):
                while isinstance(owner, ast.Attribute | ast.Subscript):
                    owner = owner.value
                if isinstance(owner, ast.Name):
                    names.add(owner.id)
            case _:
                waiting += ast.iter_child_nodes(node)
    return names


class Planner:
    """Reads the student's code among a notebook's code ``cells``, without running it."""

    def __init__(self, cells: list[NotebookNode]) -> None:
        self._own = {place: cell.source for place, cell in enumerate(cells) if is_own_code(cell)}
        self._changes = [
            (place, _changed_names(part), words(part)) for place, code in self._own.items() for part in statements(code)
        ]
        nodes = [node for code in self._own.values() for node in top_level_nodes(code)]
        self._functions = frozenset(node.name for node in nodes if isinstance(node, ast.FunctionDef))

    def _needed_by(self, name: str) -> set[str]:
        """Every name on which the answer may rest, and some more. A star stands for ``from ... import *``."""
        needed = {name, "*"}
        while more := {word for _, changed, used in self._changes if changed & needed for word in used} - needed:
            needed |= more
        return needed

    def plan(self, name: str, test: int) -> Plan:
        """The plan for the function ``name``, whose test cell is at the place ``test``."""
        defined = min((place for place, changed, _ in self._changes if name in changed), default=test)
        answer = ""
        for place, code in self._own.items():
            node = definition_in(code, name, self._functions)
            if node and ast.dump(node) != answer:  # a mere copy is no new answer
                defined, answer = place, ast.dump(node)
        needed = self._needed_by(name)
        changes = [(place, changed & needed) for place, changed, _ in self._changes if place > defined]
        later = sorted({place for place, names in changes if names})
        mends = sorted({place for place, names in changes if names & (self._functions | {name})})
        hopeful = frozenset({defined, *mends[-MOST_CHANGES:], *later[-1:]})
        return Plan(defined, hopeful | {test, *later[:MOST_CHANGES]}, hopeful)
