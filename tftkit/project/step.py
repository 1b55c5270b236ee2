"""One step of the extraction, as a later notebook gets it."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..checks.answers import as_array, as_numbers, as_parts
from ..checks.quiet import quiet
from . import stand_ins

RETURNS = {
    "fit_vt_m": ("vt", "m"),
    "fit_lambda": ("lam",),
    "fit_k": ("k",),
    "fit_alpha": ("alpha",),
    "extract_parameters": ("vt", "m", "k", "lam", "alpha"),
    "fit_rs": ("k", "vt", "m", "rs"),
}


def plainly(name: str, returned: Any) -> Any:
    """A check takes a dict or a list as well as a tuple. Later cells get plain numbers and arrays."""
    if name in RETURNS:
        numbers = as_numbers(returned, RETURNS[name]).tolist()
        return tuple(numbers) if len(numbers) > 1 else numbers[0]
    if name == "transconductance":
        return tuple(map(as_array, as_parts(returned, ("v", "gm"))))
    return as_array(returned) if name == "drain_current" else returned


@dataclass(frozen=True)
class Step:
    """The student's ``own`` function, or else the kit's. ``whose`` says which, and why."""

    name: str
    own: Callable[..., Any] | None = None
    whose: str = "the kit's"

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        stand_in = getattr(stand_ins, self.name)
        # Under a check it is the kit's, so that the marks of one notebook never depend on another.
        if self.own is None or getattr(sys.gettrace(), "is_judging", False):
            return plainly(self.name, stand_in(*arguments, **named))
        given = inspect.signature(stand_in).bind(*arguments, **named).args
        with quiet():
            return plainly(self.name, self.own(*(a.copy() if hasattr(a, "copy") else a for a in given)))
