"""run.py on a tiny project, whose one library comes from a folder or a loopback index made here."""

import contextlib
import functools
import http.server
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import zipfile
from types import SimpleNamespace

import pytest

import run as launcher

from .support import ROOT, require

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins for uv are shell scripts")

PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import os, shutil
def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    return os.path.basename(shutil.copy("kit-1-py3-none-any.whl", wheel_directory))
build_wheel = build_editable
"""
COMMAND = "import sys, library; print(library.VERSION, *sys.argv[1:])"
FELL_BACK = "Installing with pip"


def wheel(folder, name, version, files, requires=""):
    folder.mkdir(parents=True, exist_ok=True)
    info = f"{name}-{version}.dist-info"
    files = files | {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{path},,\n" for path in [*files, f"{info}/RECORD"])
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as archive:
        for path, text in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100755 << 16
            archive.writestr(entry, text)


def library(folder, version):
    wheel(folder, "library", version, {"library.py": f"VERSION = {version}"})


def uv_wheel(folder, first=""):
    """A `uv` that runs the shell line ``first``, and then the real one."""
    real = require(shutil.which("uv", path=sysconfig.get_path("scripts")) or shutil.which("uv"), "uv")
    wheel(folder, "uv", 1, {"uv-1.data/scripts/uv": f'#!/bin/sh\n{first}\nexec "{real}" "$@"\n'})


@pytest.fixture
def kit(tmp_path):
    root, wheels, config = tmp_path / "the kit", tmp_path / "wheels", tmp_path / "pip.conf"
    wheel(root, "kit", 1, {"tftkit.py": COMMAND}, "Requires-Dist: library\n")
    (root / "pyproject.toml").write_text(PROJECT)
    (root / "backend.py").write_text(BACKEND)
    shutil.copy(ROOT / "run.py", root)
    library(wheels, 1)
    wheel(wheels, "pip", 1, {"pip_stand_in.py": ""})
    env = {"HOME": str(tmp_path), "XDG_CONFIG_DIRS": str(tmp_path), "PIP_CONFIG_FILE": str(config)}
    env["PATH"] = os.pathsep.join(part for part in os.defpath.split(os.pathsep) if not shutil.which("uv", path=part))
    config.write_text(f"[global]\nno-index = yes\nfind-links = {wheels} {tmp_path / 'missing'}\n")

    def start(*arguments, status=0, **more):
        command = [sys._base_executable, root / "run.py", *arguments]
        done = subprocess.run(command, env=env | more, capture_output=True, text=True, start_new_session=True)
        assert done.returncode == status, done.stderr
        return done

    return SimpleNamespace(root=root, wheels=wheels, config=config, start=start, venv=root / ".venv")


@contextlib.contextmanager
def served(folder):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_uv_installs_from_pips_indexes_within_its_constraints_and_only_once(kit, tmp_path):
    uv_wheel(tmp_path / "index" / "uv")
    wheel(tmp_path / "index" / "pip", "pip", 1, {"pip_stand_in.py": ""})
    for folder, version in (("index", 2), ("index", 3), ("extra", 1)):
        library(tmp_path / folder / "library", version)
    (tmp_path / "limits.txt").write_text("library<3")
    with served(tmp_path) as url:
        kit.config.write_text(f"[global]\nindex-url = {url}/unused\n[install]\nindex-url = {url}/index\n")
        first = kit.start("--version", PIP_EXTRA_INDEX_URL=f"{url}/extra", PIP_CONSTRAINT=str(tmp_path / "limits.txt"))
    assert first.stdout == "2 --version\n" and "[3/3]" in first.stderr and FELL_BACK not in first.stderr
    again = kit.start()
    assert (again.stdout, again.stderr) == (f"2 lab {kit.root}\n", "")


@pytest.mark.slow
@pytest.mark.parametrize("victim", ["0", "$$"], ids=["everything", "uv alone"])
def test_a_set_up_that_was_killed_with_a_library_half_written_is_made_good(kit, victim):
    uv_wheel(kit.wheels, f'[ "$DIE" ] && {{ DIE= "$0" "$@"; rm .venv/lib/*/*/library.py; kill -9 {victim}; }}')
    kit.start("x", status=-signal.SIGKILL if victim == "0" else 1, DIE="1")
    done = kit.start("x")
    assert done.stdout == "1 x\n" and FELL_BACK not in done.stderr


@pytest.mark.slow
def test_pip_takes_over_from_a_failing_uv_and_a_failed_update_loses_nothing(kit):
    uv_wheel(kit.wheels, "exit 2")
    done = kit.start("x")
    assert done.stdout == "1 x\n" and FELL_BACK in done.stderr
    (kit.root / "pyproject.toml").write_text("broken")
    assert "Set-up failed" in kit.start("x", status=1).stderr
    (kit.root / "pyproject.toml").write_text(PROJECT)
    assert kit.start("x").stderr == ""


@pytest.mark.slow
def test_without_any_uv_pip_installs(kit):
    done = kit.start("x")
    assert done.stdout == "1 x\n" and FELL_BACK in done.stderr


def test_a_venv_of_release_1_0_is_mended_and_keeps_the_students_own_packages(kit):
    uv_wheel(kit.wheels)
    subprocess.check_call([sys._base_executable, "-m", "venv", "--without-pip", kit.venv])
    (kit.venv / "installed.txt").write_text("of an older pyproject.toml")
    packages = next(kit.venv.glob("lib/*/site-packages"))
    (packages / "own.py").touch()
    (packages / "library-1.dist-info").mkdir()  # where pip was stopped
    (packages / "library-1.dist-info" / "METADATA").write_text("Metadata-Version: 2.1\nName: library\nVersion: 1\n")
    done = kit.start("x")
    assert done.stdout == "1 x\n" and FELL_BACK not in done.stderr and (packages / "own.py").exists()


def test_network_settings_reach_uv_and_the_users_own_variables_win(monkeypatch):
    monkeypatch.setattr(os, "environ", {"UV_INDEX_URL": "own"})
    settings = {"index-url": "pips", "no-index": "1", "cert": "my ca.pem", "proxy": "gate", "trusted-host": "a\nb"}
    options, env = launcher.for_uv(settings)
    assert options == [] and env["UV_INDEX_URL"] == "own" and "UV_DEFAULT_INDEX" not in env
    assert (env["SSL_CERT_FILE"], env["HTTPS_PROXY"], env["UV_INSECURE_HOST"]) == ("my ca.pem", "gate", "a b")
    monkeypatch.setattr(os, "environ", {})
    assert [launcher.for_uv({"no-index": value})[0] for value in ("True", "false")] == [["--no-index"], []]


@pytest.mark.parametrize("options", [[], ["--no-browser"], ["--port", "8890"], ["--instructor", "--port=8890"]])
def test_options_without_a_command_go_to_jupyterlab(options):
    assert launcher.tftkit_arguments(options) == ["lab", str(launcher.ROOT), *options]


@pytest.mark.parametrize("arguments", [["--help"], ["-h"], ["--version"], ["check", "--part", "1"]])
def test_a_command_and_the_options_of_tftkit_are_passed_on_as_they_are(arguments):
    assert launcher.tftkit_arguments(arguments) == arguments
