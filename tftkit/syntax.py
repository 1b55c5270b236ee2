"""Parse Python code safely while other threads do the same, as they do in grading."""

import ast
import threading

_ONE_AT_A_TIME = threading.RLock()


def syntax_tree(source: str) -> ast.Module:
    """The same as `ast.parse`, which in Python 3.11 can raise a SystemError if two threads call it at once."""
    with _ONE_AT_A_TIME:
        return ast.parse(source)
