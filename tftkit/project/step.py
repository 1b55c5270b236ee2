"""One step of the extraction, as a later notebook gets it."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tftkit.checks.plain import RETURNS, make_axes_current, plainly
from tftkit.package import check_is_running
from tftkit.views.quiet import quiet

from . import stand_ins

__all__ = ["RETURNS", "Step", "plainly"]


@dataclass(frozen=True)
class Step:
    """The student's ``own`` function, or else the kit's. ``whose`` says which, and why."""

    name: str
    own: Callable[..., Any] | None = None
    whose: str = "the kit's"

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        stand_in = getattr(stand_ins, self.name)
        # A check gets the kit's function, so that the marks of one notebook never depend on another notebook.
        if self.own is None or check_is_running.get():
            return plainly(self.name, stand_in(*arguments, **named))
        given = inspect.signature(stand_in).bind(*arguments, **named).args
        with quiet():
            make_axes_current(given)
            return plainly(self.name, self.own(*(a.copy() if hasattr(a, "copy") else a for a in given)))
