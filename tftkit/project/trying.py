"""Try an earlier notebook's code in a process of its own, so that no slip there can stop this notebook."""

import multiprocessing
import sys
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from tftkit.checks import stored
from tftkit.checks.judging import judge
from tftkit.checks.kit_names import COURSE_ORDER
from tftkit.views.quiet import quiet

from . import stand_ins
from .pieces import Piece
from .step import Step

SECONDS = 10


def is_right(piece: Piece, folder: Path | None = None) -> bool:
    """Whether the function passes its visible check."""
    data = stored.load(piece.name, folder)
    steps = {name: Step(name) for name in COURSE_ORDER if hasattr(stand_ins, name)}
    function = piece.run({**steps, "mine": SimpleNamespace(**steps)})
    return judge(data.exercise, function, (data.course or []) + data.simulated).status == "right"


def numbers_by_name(piece: Piece) -> dict[str, float]:
    return {str(name): float(value) for name, value in piece.run({}).items()}


def _send(task: Callable[[Piece], Any], piece: Piece, pipe: Connection) -> None:
    try:
        with quiet():
            pipe.send(task(piece))
    except BaseException:
        pipe.send(None)


def apart(task: Callable[[Piece], Any], piece: Piece) -> Any:
    """``task(piece)``, or None if it fails, dies or takes too long."""
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_send, args=(task, piece, theirs))  # type: ignore[attr-defined]
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning), ours:  # about the kernel's threads
        child.start()
        theirs.close()
        try:
            return ours.recv() if ours.poll(SECONDS) else None
        except EOFError:
            return None
        finally:
            child.kill()
            child.join()
