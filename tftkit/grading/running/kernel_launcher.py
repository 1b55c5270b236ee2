"""Start an IPython kernel under limits on memory and file size. Run as: kernel_launcher.py MEGABYTES ...

With ``--serve SCRATCH`` it imports the libraries once, and then forks a kernel for each line of its input.
"""

import contextlib
import gc
import runpy
import sys
from pathlib import Path


def set_limits(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        for limit, most in (
            (resource.RLIMIT_AS, memory),
            (resource.RLIMIT_FSIZE, 50 * 2**20),
            (resource.RLIMIT_CORE, 0),
        ):
            with contextlib.suppress(ValueError):  # macOS refuses a memory limit
                resource.setrlimit(limit, (most, most))


if __name__ == "__main__":
    gc.disable()  # imports make no garbage worth the search
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # slow to import, and nobody debugs here
    from ipykernel.kernelapp import launch_new_instance

    set_limits(int(sys.argv.pop(1)) * 2**20)
    if sys.argv[1] == "--serve":
        # By path, so that no part of tftkit is imported before the notebook asks for it.
        server = runpy.run_path(str(Path(__file__).with_name("fork_server.py")))
        sys.argv[1:] = server["serve"](Path(sys.argv[2]))
    gc.freeze()
    gc.enable()
    launch_new_instance()
