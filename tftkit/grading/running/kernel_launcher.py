"""Start an IPython kernel under limits on memory and file size. Run as: kernel_launcher.py MEGABYTES ...

With ``--serve SCRATCH`` it imports the libraries once, and then forks a kernel for each line of its input.
"""

import contextlib
import gc
import sys
from pathlib import Path


def set_limits(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_AS: memory, resource.RLIMIT_FSIZE: 50 * 2**20, resource.RLIMIT_CORE: 0}
        for limit, most in limits.items():
            with contextlib.suppress(ValueError):  # macOS refuses a memory limit
                resource.setrlimit(limit, (most, most))


if __name__ == "__main__":
    gc.disable()  # imports make no garbage worth the search
    for unneeded in ("debugpy", "rfc3987_syntax"):  # slow, optional imports of ipykernel and of nbformat's jsonschema
        sys.modules[unneeded] = None  # type: ignore[assignment]
    from ipykernel.kernelapp import launch_new_instance

    set_limits(int(sys.argv.pop(1)) * 2**20)
    if sys.argv[1] == "--serve":
        from tftkit.grading.running.fork_server import serve

        sys.argv[1:] = serve(Path(sys.argv[2]))
    gc.freeze()
    gc.set_threshold(10_000)  # a figure is made of many thousand objects, and none is garbage while it is drawn
    gc.enable()
    launch_new_instance()
