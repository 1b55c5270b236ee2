"""The steps of the manual's walk through the demo, read from the page itself."""

import os
import re
import secrets
import shlex
import socket
import subprocess
import sys
import time
from http.client import HTTPConnection

from tests.support import ROOT

PAGE = ROOT / "docs" / "instructors" / "demo.md"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def commands():
    """The arguments of each `tftkit` command, in the page's order."""
    lines = [shlex.split(line) for block in blocks("sh") for line in block.splitlines()]
    assert {words[0] for words in lines} == {"tftkit"}
    return [words[1:] for words in lines]


def adjustments():
    (text,) = blocks("text")
    return text


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def questions_served_by(arguments, scratch):
    """Start `tftkit mark` on a free port, fetch its list of questions, and stop it."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    token = secrets.token_hex()
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--port-retries=0"]
    command = [sys.executable, "-m", "tftkit", *arguments, *options]
    env = os.environ | {"JUPYTER_TOKEN": token, "JUPYTER_RUNTIME_DIR": str(scratch / "runtime")}
    with subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as server:
        try:
            deadline = time.monotonic() + 120
            while not _is_listening(port):  # Jupyter prints its address a moment before it listens there
                assert server.poll() is None, server.stderr.read()
                assert time.monotonic() < deadline
                time.sleep(0.1)
            connection = HTTPConnection("127.0.0.1", port, timeout=60)
            connection.request("GET", "/mark/questions", headers={"Authorization": f"token {token}"})
            questions = connection.getresponse().read().decode()
            connection.close()
            return questions
        finally:
            server.terminate()
            server.communicate(timeout=60)
