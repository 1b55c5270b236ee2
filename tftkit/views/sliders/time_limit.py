"""Stop a function that runs for too long.

Python has no plain way to do this. A thread cannot be killed, and a function that was typed in a notebook cannot be
sent to a new process on Windows. So an alarm signal raises the exception where that is possible. Windows has no alarm,
and JupyterLab may run a widget's callbacks outside the main thread, where no signal arrives. There a timer asks the
interpreter to raise the exception, which stops a loop at once but waits for the end of a call such as `time.sleep`.
"""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class TooSlow(BaseException):
    """The time is up. This is not an `Exception`, so that ``except Exception`` in the function does not catch it."""


def _on_alarm(*_: object) -> None:
    raise TooSlow


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise `TooSlow` inside the ``with`` block once it has run for this long."""
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        earlier = signal.signal(signal.SIGALRM, _on_alarm)
        signal.setitimer(signal.ITIMER_REAL, seconds, 0.1)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, earlier)
    else:
        arguments = (ctypes.c_ulong(threading.get_ident()), ctypes.py_object(TooSlow))
        timer = threading.Timer(seconds, ctypes.pythonapi.PyThreadState_SetAsyncExc, arguments)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
