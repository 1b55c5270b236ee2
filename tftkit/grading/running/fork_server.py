"""The first process of a student's sandbox: it imports the libraries once and forks a kernel for each notebook.

It runs no student code, and as process 1 it takes no signal from any. The grader writes two lines for each kernel:
a request in JSON to start it, and an empty one to stop it. The server answers the second only once the sandbox is
as it was at the start. Otherwise it exits, which ends everything in the sandbox.
"""

import contextlib
import ctypes
import io
import json
import os
import resource
import select
import signal
import sys
from importlib import import_module
from pathlib import Path

PRELOADED = (
    "ipykernel.debugger",
    "IPython.core.completerlib",
    "IPython.extensions.storemagic",
    "multiprocessing.popen_fork",
    "numpy.random",
    "scipy.optimize",
    "matplotlib.pyplot",
    "helpers",
    "tftkit.views.plots",
    "tftkit.views.sliders",
    "tftkit.analysis.curves.twin",
)
PR_SET_DUMPABLE = 4


def serve(scratch: Path) -> list[str]:
    """Serve the grader. This returns only in a forked process, with the arguments for the kernel that it must start."""
    if os.getpid() != 1:
        sys.exit("The fork server runs only as the first process of a sandbox.")
    _preload()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # process 1 gets only the signals that it handles
    _allow_tracing(False)
    writable = (Path("/tmp"), scratch)
    at_start, limits = _contents(writable), _limits()
    try:
        with open(0, "rb", buffering=0, closefd=False) as requests:
            while line := requests.readline():
                request = json.loads(line)
                for path, text in request["files"].items():
                    Path(path).write_text(text, "utf-8")
                if not (kernel := os.fork()):
                    _detach()
                    return list(request["arguments"])
                while not select.select([requests], [], [], 0.2)[0]:
                    if os.waitpid(kernel, os.WNOHANG)[0]:
                        os._exit(1)
                os.kill(kernel, signal.SIGKILL)
                os.waitpid(kernel, 0)
                stopped = requests.readline()
                if not stopped or _has_children() or _limits() != limits or not _restore(writable, at_start):
                    break
                os.write(1, b"\n")
    except OSError:
        os._exit(1)
    os._exit(0)


def _preload() -> None:
    # ipykernel makes this choice too, but matplotlib reads it when it is imported.
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    for name in PRELOADED:
        with contextlib.suppress(ImportError):  # a notebook that needs it will say so
            import_module(name)
    from matplotlib.figure import Figure

    from helpers.errors import KitError
    from tftkit.course import load_course

    with contextlib.suppress(KitError):
        load_course()  # it keeps what it has read
    figure = Figure(figsize=(1, 1))  # the first formula that is drawn builds a parser
    figure.text(0, 0, "$x_0$")
    figure.savefig(io.BytesIO(), format="png")


def _allow_tracing(allowed: bool) -> None:
    """Set whether other processes in the sandbox can reach this one's memory and pipes."""
    ctypes.CDLL(None).prctl(PR_SET_DUMPABLE, ctypes.c_ulong(allowed))


def _detach() -> None:
    """Make the forked process like one that has just been started."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for pipe in (0, 1):
        os.dup2(nowhere, pipe)
    os.close(nowhere)
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    _allow_tracing(True)
    import_module("numpy.random").seed()


def _has_children() -> bool:
    """Whether a kernel left a process behind. Process 1 inherits every such process."""
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def _limits() -> list[tuple[int, int]]:
    """This process's resource limits. A kernel can lower them, and the next kernel would inherit that."""
    return [resource.getrlimit(limit) for name, limit in vars(resource).items() if name.startswith("RLIMIT_")]


def _contents(folders: tuple[Path, ...]) -> dict[Path, tuple[int, int]]:
    """The mode of each path that a kernel could change, and when each file last changed."""
    found, waiting = {}, list(folders)
    while waiting:
        path = waiting.pop()
        status, is_folder = path.lstat(), _is_folder(path)
        found[path] = (status.st_mode, 0 if is_folder else status.st_ctime_ns)
        if is_folder and not os.statvfs(path).f_flag & os.ST_RDONLY:
            waiting += path.iterdir()
    return found


def _restore(folders: tuple[Path, ...], contents: dict[Path, tuple[int, int]]) -> bool:
    """Delete what is new, and tell whether all is then as before."""
    for path in sorted(_contents(folders).keys() - contents.keys(), reverse=True):
        if _is_folder(path):
            path.rmdir()
        else:
            path.unlink()
    return _contents(folders) == contents


def _is_folder(path: Path) -> bool:
    return not path.is_symlink() and path.is_dir()
