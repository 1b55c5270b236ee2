"""Call a function that a student wrote, without letting it print, plot or hang the notebook."""

import contextlib
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

import numpy as np

from helpers.contacts import NAMES, model_with_rs
from helpers.device import Sweep
from helpers.errors import KitError
from helpers.numerics import above_i_min, named
from helpers.result import Result
from tftkit.views.quiet import quiet

OWN = "your function"
LONGEST_CALL = 3.0  # s
OwnFit = Callable[[Any, Any, float], Any]


class TooSlow(BaseException):
    """No `except Exception` in the function can swallow it."""


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """By an alarm where there is one; else checked at each line of the notebook's own code."""
    deadline = time.monotonic() + seconds

    def stop_if_late(frame: FrameType, *_: Any) -> Any:
        if time.monotonic() > deadline:
            raise TooSlow
        return stop_if_late if frame.f_globals.get("__name__") == "__main__" else None

    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        earlier = signal.signal(signal.SIGALRM, lambda _, frame: stop_if_late(frame or sys._getframe()))
        signal.setitimer(signal.ITIMER_REAL, seconds, 0.1)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, earlier)
    else:
        tracer = sys.gettrace()
        sys.settrace(stop_if_late)
        try:
            yield
        finally:
            sys.settrace(tracer)


def fit_with(function: OwnFit, curve: Sweep, i_min: float) -> Result:
    """``function(vgs, i_d, i_min)`` returns (vt, m) or (k, vt, m, rs)."""
    points = len(curve.i_d[above_i_min(curve.i_d, i_min)])
    with quiet() as printed, _time_limit(LONGEST_CALL):
        found = [float(number) for number in np.ravel(list(function(curve.vgs.copy(), curve.i_d.copy(), i_min)))]
    if len(found) not in (2, 4):
        raise KitError("your function should return (vt, m) or (k, vt, m, rs)")
    if not np.isfinite(found).all():
        raise KitError("your function returned NaN or infinity at this Imin")
    values = named(NAMES if len(found) == 4 else ("vt", "m"), found)
    model = model_with_rs(**values) if len(found) == 4 and values["k"] > 0 and values["m"] > 0 else None
    notes = ("What your function prints is not shown here.",) * printed.was_used
    return Result(OWN, values, points=points, notes=notes, i_min=i_min, n_type_model=model)
