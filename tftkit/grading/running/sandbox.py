"""The command and environment in which a student's kernel runs, inside bubblewrap where that works.

Students never share a sandbox.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import matplotlib

from tftkit.course import DATA_VARIABLE
from tftkit.package import PACKAGES

SYSTEM = ("/usr", "/bin", "/lib", "/lib32", "/lib64", "/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts")
ISOLATION = "--unshare-all --die-with-parent --new-session --cap-drop ALL --unsetenv JPY_PARENT_PID"
BASIC_MOUNTS = "--proc /proc --dev /dev --remount-ro /dev --remount-ro /"
SCRATCH_BYTES = "100000000"
NOT_ISOLATED = (
    "Student code is not isolated: bubblewrap is missing or does not work here. "
    "It runs with your rights, and could read the masters or reach the network."
)


def _bubblewrap(scratch: Path, readable: Iterable[Path], private: Iterable[Path]) -> list[str]:
    """The command for a sandbox that shows only the system, Python, the kit and the ``readable`` folders."""
    libraries = [Path(entry) for entry in sys.path if entry.endswith(("site-packages", "dist-packages"))]
    needed = [Path(sys.prefix), Path(sys.base_prefix), *libraries, *PACKAGES, *readable]
    shown = {path for path in needed if path.exists()}
    shown |= {path.resolve() for path in shown} | {Path(path) for path in SYSTEM if os.path.exists(path)}
    mounts = {path: ["--ro-bind", str(path), str(path)] for path in shown}
    for path in (folder.resolve() for folder in private):  # such as a checkout under /usr/src
        if path.is_dir() and any(parent in shown for parent in path.parents):
            mounts.setdefault(path, ["--size", "4096", "--tmpfs", str(path)])
    mounts[scratch] = ["--bind", str(scratch), str(scratch)]
    for path in (Path("/tmp"), scratch / "work"):
        mounts[path] = ["--size", SCRATCH_BYTES, "--tmpfs", str(path)]
    ordered = [argument for path in sorted(mounts, key=lambda p: len(p.parts)) for argument in mounts[path]]
    options = [*ISOLATION.split(), *ordered, *BASIC_MOUNTS.split(), "--chdir", str(scratch / "work")]
    return [shutil.which("bwrap") or "bwrap", *options]


@cache
def isolated() -> bool:
    """Whether bubblewrap works on this computer."""
    with tempfile.TemporaryDirectory() as scratch:
        command = [*_bubblewrap(Path(scratch), [], []), sys.executable, "-c", "0"]
        try:
            return subprocess.run(command, capture_output=True).returncode == 0
        except OSError:
            return False


def launcher_command(scratch: Path, data: Path, private: Iterable[Path], memory_mb: int, forking: bool) -> list[str]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("kernel_launcher.py")), str(memory_mb)]
    if not isolated():
        return command
    if forking:
        command.insert(0, "--as-pid-1")
    return [*_bubblewrap(scratch, [data], private), *command]


def kernel_command(scratch: Path, data: Path, private: Iterable[Path], memory_mb: int) -> list[str]:
    return [*launcher_command(scratch, data, private, memory_mb, forking=False), "-f", "{connection_file}"]


@cache
def _compile_libraries() -> None:
    """uv installs no bytecode and a sandbox cannot write any, so every kernel would compile these again."""
    for package in PACKAGES:
        compileall.compile_dir(package, quiet=2)
    spec = find_spec("ipykernel.kernelapp")
    if spec and spec.cached and not os.path.exists(spec.cached):
        imports = "import ipykernel.kernelapp, ipywidgets, matplotlib.pyplot, scipy.optimize, scipy.integrate"
        subprocess.run([sys.executable, "-I", "-c", imports], capture_output=True)


def kernel_environment(scratch: Path, data: Path) -> dict[str, str]:
    """Make the kernel's folders and return its variables. The course secret, like most variables, is left out."""
    from matplotlib import font_manager  # noqa: F401  (builds the font list, which takes seconds, once for all)

    _compile_libraries()
    for folder in ("work", "home"):
        (scratch / folder).mkdir()
    for font_list in Path(matplotlib.get_cachedir()).glob("fontlist*.json"):
        shutil.copy(font_list, scratch / "home")
    inherited = ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE")
    set_to_one = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "PYTHONSAFEPATH", "PYTHONUTF8", "MALLOC_ARENA_MAX")
    return {
        **{key: os.environ[key] for key in inherited if key in os.environ},
        **dict.fromkeys(("HOME", "USERPROFILE", "MPLCONFIGDIR", "IPYTHONDIR"), str(scratch / "home")),
        **dict.fromkeys(set_to_one, "1"),
        "PYTHONPATH": os.pathsep.join([*(p for p in sys.path if p.endswith("-packages")), str(PACKAGES[0].parent)]),
        "PYTHONHASHSEED": "0",
        "NBGRADER_EXECUTION": "autograde",
        DATA_VARIABLE: str(data),
    }
