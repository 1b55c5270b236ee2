"""Kernels forked in one student's sandbox are as fresh as kernels started plainly."""

import contextlib
from importlib.util import find_spec
from types import SimpleNamespace

import psutil
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from tests.support import ROOT, require
from tftkit.grading.run import _batches
from tftkit.grading.running import sandbox
from tftkit.grading.running.fork_server import PRELOADED
from tftkit.grading.running.kernels import Kernels

LOOK = """
import glob, os, resource, sys, numpy, psutil
print("left" in dir(), hasattr(numpy, "left"), os.listdir(), glob.glob("/tmp/left*"), len(psutil.pids()))
print([os.path.getsize(path) > 0 for path in glob.glob(os.environ["HOME"] + "/[fl]*")])
print(resource.getrlimit(resource.RLIMIT_AS), "tftkit.checks" in sys.modules)
"""
LITTER = """
import os, numpy
left = numpy.left = 1
os.makedirs("deep/er")
for folder in (".", "deep/er", "/tmp", os.environ["HOME"]):
    open(folder + "/left", "w").close()
os.symlink("/usr", "link")
"""


@pytest.fixture(scope="module")
def kernels(tmp_path_factory):
    require(sandbox.isolated(), "bubblewrap")
    course = SimpleNamespace(
        root=tmp_path_factory.mktemp("course"), settings={"kit": ROOT}, limits=SimpleNamespace(memory_mb=2000)
    )
    with contextlib.closing(Kernels(course, several=True)) as kernels:
        yield kernels


def printed(kernels, code, timeout=None):
    manager = kernels.fresh(ROOT / "data")
    notebook = new_notebook(cells=[new_code_cell(code)])
    client = NotebookClient(notebook, manager, shutdown_kernel="immediate", timeout=timeout)
    client.execute(cleanup_kc=True, **manager.launch_options)
    return "".join(output.get("text", "") for output in notebook.cells[0].outputs)


def assert_fresh(kernels):
    assert printed(kernels, LOOK) == f"False False [] [] 2\n[True]\n{(2000 * 2**20,) * 2} False\n"


@pytest.mark.parametrize(
    ("code", "sandbox_kept"),
    [
        (LITTER, True),
        ("import os, signal as s\nfor each in (s.SIGINT, s.SIGSTOP, s.SIGKILL): os.kill(os.getppid(), each)", True),
        ("import subprocess; subprocess.Popen(['sleep', '60'], start_new_session=True)", False),
        ("import glob, os; open(*glob.glob(os.environ['HOME'] + '/fontlist*'), 'w').close()", False),
        ("import os, resource; resource.prlimit(os.getppid(), resource.RLIMIT_AS, (2**30, 2**30))", False),
    ],
    ids=["litter", "signals to the parent", "a process left running", "a changed file", "the parent's limits"],
)  # fmt: skip
@pytest.mark.slow
def test_nothing_of_a_notebook_reaches_the_next(kernels, code, sandbox_kept):
    printed(kernels, code)
    assert kernels.used == sandbox_kept
    assert_fresh(kernels)


@pytest.mark.slow
def test_each_kernel_draws_its_own_random_numbers(kernels):
    first, second = (printed(kernels, "import numpy; print(numpy.random.rand())") for _ in range(2))
    assert first != second


@pytest.mark.slow
def test_a_hung_kernel_spares_the_next(kernels):
    with pytest.raises(CellTimeoutError):
        printed(kernels, "import os, signal; os.kill(os.getpid(), signal.SIGSTOP)", timeout=1)
    assert_fresh(kernels)


@pytest.mark.slow
def test_a_dead_kernel_is_noticed_and_closing_leaves_no_process(kernels):
    with pytest.raises(DeadKernelError):
        printed(kernels, "import os; os._exit(0)")
    assert_fresh(kernels)
    processes = [psutil.Process(kernels._server.pid), *psutil.Process(kernels._server.pid).children(recursive=True)]
    kernels.close()
    assert not [process for process in processes if process.is_running()]


@pytest.mark.parametrize(
    ("students", "workers", "sizes"), [(2, 2, [8, 8]), (1, 2, [4, 4]), (3, 2, [8, 8, 4, 4]), (1, 16, [1] * 8)]
)
def test_a_students_notebooks_are_split_only_for_workers_that_would_idle(students, workers, sizes):
    batches = [batch for place in range(students) for batch in _batches(list(range(8)), place, students, workers)]
    assert [len(batch) for batch in batches] == sizes
    assert sorted(sum(batches, [])) == sorted([*range(8)] * students)


def test_every_preloaded_module_exists():
    """The fork server skips one that is gone, and grading would only get slower."""
    assert [name for name in PRELOADED if not find_spec(name)] == []
