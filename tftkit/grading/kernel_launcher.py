"""Start an IPython kernel under limits on memory and file size. Run as: kernel_launcher.py MEGABYTES ..."""

import contextlib
import sys

from ipykernel.kernelapp import launch_new_instance

if __name__ == "__main__":
    memory = int(sys.argv.pop(1)) * 2**20
    if sys.platform != "win32":
        import resource

        for limit, most in (
            (resource.RLIMIT_AS, memory),
            (resource.RLIMIT_FSIZE, 50 * 2**20),
            (resource.RLIMIT_CORE, 0),
        ):
            with contextlib.suppress(ValueError):  # macOS refuses a memory limit
                resource.setrlimit(limit, (most, most))
    launch_new_instance()
