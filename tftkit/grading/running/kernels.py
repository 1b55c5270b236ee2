"""A fresh kernel for each of one student's notebooks.

For several notebooks the kernels are forked inside the student's sandbox, which is faster than starting each anew.
"""

import contextlib
import json
import logging
import os
import select
import subprocess
import tempfile
import time
from pathlib import Path
from queue import Empty
from typing import Any

import zmq
from jupyter_client import AsyncKernelClient, AsyncKernelManager
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.provisioning import LocalProvisioner

from tftkit.grading.gradebook.course_folder import CourseFolder

from . import sandbox

MOST_MESSAGE = 64_000_000  # bytes in one message from the kernel
SERVER_SECONDS = 5  # for the fork server to tidy up or to exit
QUIET_LOG = logging.getLogger("tftkit.kernel")
QUIET_LOG.disabled = True


class _Client(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Ready once the kernel is heard on its output channel. The stock client then idles for 0.2 s more."""
        deadline = time.monotonic() + (timeout or float("inf"))
        while time.monotonic() < deadline and await self.is_alive():
            self.kernel_info()
            with contextlib.suppress(Empty):
                await self.shell_channel.get_msg(timeout=1)
                await self.iopub_channel.get_msg(timeout=0.2)
                return
        raise RuntimeError("it died or gave no answer")


class _Manager(AsyncKernelManager):
    command: list[str]
    launch_options: dict[str, Any] = {}

    @property
    def kernel_spec(self) -> KernelSpec:
        # A signal cannot enter the sandbox, so the kernel is interrupted with a message.
        return KernelSpec(argv=self.command, language="python", interrupt_mode="message")

    def client(self, **options: Any) -> AsyncKernelClient:  # type: ignore[override]
        self.client_factory = _Client
        client = super().client(**options)
        for context in (self.context, client.context):
            context.setsockopt(zmq.MAXMSGSIZE, MOST_MESSAGE)
            context.setsockopt(zmq.RECONNECT_IVL, 10)  # ms
        return client


class _Forked(LocalProvisioner):
    """Lets the fork server start and stop the kernel. The server exits if the kernel dies, so it is watched instead."""

    server: "subprocess.Popen[bytes]"
    scratch: Path

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        inside = str(self.scratch / "kernel.json")
        connection = Path(self.parent.connection_file).read_text("utf-8")  # type: ignore[union-attr]
        self._send(json.dumps({"files": {inside: connection}, "arguments": ["-f", inside]}))
        self.process = self.server
        return self.connection_info

    async def kill(self, restart: bool = False) -> None:
        self._send("")
        answer = self.server.stdout
        if not (answer and select.select([answer], [], [], SERVER_SECONDS)[0] and answer.read(1)):
            _end(self.server)
        self.process = None

    def _send(self, line: str) -> None:
        assert self.server.stdin
        with contextlib.suppress(BrokenPipeError):  # seen next as a dead kernel
            self.server.stdin.write(f"{line}\n".encode())


def _end(server: "subprocess.Popen[bytes]") -> None:
    for pipe in filter(None, (server.stdin, server.stdout)):
        pipe.close()
    try:
        server.wait(SERVER_SECONDS)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


class Kernels:
    """One student's kernels, one at a time. ``several`` says that more than one notebook will be run."""

    def __init__(self, course: CourseFolder, private: tuple[Path, ...] = (), several: bool = False) -> None:
        self._private = (course.root, Path(course.settings["kit"]), *private)
        self._memory_mb = course.limits.memory_mb
        self._forking = several and sandbox.isolated()  # only a sandbox shows all that a notebook leaves behind
        self._server: subprocess.Popen[bytes] | None = None
        self._cleanup = contextlib.ExitStack()

    @property
    def used(self) -> bool:
        """Whether the next kernel would be forked where an earlier one ran."""
        return self._server is not None and self._server.poll() is None

    def fresh(self, data: Path) -> _Manager:
        """A manager whose kernel is yet to be started, with its ``launch_options``."""
        if not self.used:
            self.close()
            self._scratch = self._temporary_folder()
            self._environment = sandbox.kernel_environment(self._scratch, data)
            self._sandbox = (self._scratch, data, self._private, self._memory_mb)
        manager = _Manager(connection_file=str(self._scratch / "kernel.json"), log=QUIET_LOG)
        manager.command = sandbox.kernel_command(*self._sandbox)
        manager.launch_options = {
            "cwd": str(self._scratch / "work"),
            "env": self._environment,
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
        }
        if os.name != "nt":
            manager.transport, manager.ip = "ipc", str(self._scratch / "socket")
        if self._forking:
            # Outside the sandbox: the grader writes nothing where student code has been.
            manager.connection_file = str(self._temporary_folder() / "kernel.json")
            manager.provisioner = forked = _Forked(kernel_spec=manager.kernel_spec, parent=manager)
            forked.server, forked.scratch = self._server or self._start_server(), self._scratch
        return manager

    def close(self) -> None:
        self._cleanup.close()
        self._server = None

    def _temporary_folder(self) -> Path:
        folder = tempfile.TemporaryDirectory(prefix="tft", ignore_cleanup_errors=True)
        return Path(self._cleanup.enter_context(folder)).resolve()

    def _start_server(self) -> "subprocess.Popen[bytes]":
        self._server = subprocess.Popen(
            [*sandbox.launcher_command(*self._sandbox, forking=True), "--serve", str(self._scratch)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=self._environment,
            start_new_session=True,
        )
        self._cleanup.callback(_end, self._server)
        return self._server
