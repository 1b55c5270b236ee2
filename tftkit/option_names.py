"""How a message names an option. By default it is a Python argument, but a front end may choose its own spelling."""

import json
from collections.abc import Callable
from contextvars import ContextVar


def as_argument(name: str, value: object = None) -> str:
    return f"{name}=" if value is None else f"{name}={json.dumps(value, ensure_ascii=False)}"


SPELLING: ContextVar[Callable[[str, object], str]] = ContextVar("spelling", default=as_argument)


def option(name: str, value: object = None) -> str:
    """Spell an argument of `read_device` as the user would type it, with an example value if one is given."""
    return SPELLING.get()(name, value)


def geometry_options() -> str:
    return f"W, L and Ci ({option('width')}, {option('length')}, {option('ci')})"
