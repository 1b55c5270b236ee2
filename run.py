"""Set up the course kit in .venv and start it.

python run.py            JupyterLab on the first notebook; options such as --no-browser or --port 8890 go to it
python run.py test ...   the quick tests; further arguments go to pytest, and -m slow runs the other tests
python run.py docs       build the manual in docs/_build/html
python run.py ...        any tftkit command, such as: python run.py --help
"""

import ast
import hashlib
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import venv
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UNFINISHED = VENV / "unfinished"  # outlives a set-up that was cut short
PYTEST_OPTIONS = ["-m", "not slow", "-n", "auto", "--dist", "loadfile", "--no-loadscope-reorder"]
SPHINX_OPTIONS = ["--fail-on-warning", "--fresh-env", "--quiet", "--doctree-dir", "docs/_build/doctrees"]
MANUAL = ROOT / "docs" / "_build" / "html"
EXTRAS = ["", "[docs]", "[test]"]  # each includes those before it
COMMAND_OPTIONS = ("-h", "--help", "--version")  # of tftkit itself; any other option is for JupyterLab

# uv reads none of pip's settings. For each: the variable that tells uv, then others by which the user may have done so.
UV_VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX", "UV_INDEX_URL"],
    "extra-index-url": ["UV_EXTRA_INDEX_URL", "UV_INDEX"],
    "find-links": ["UV_FIND_LINKS"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "constraint": ["UV_CONSTRAINT"],
    "timeout": ["UV_HTTP_TIMEOUT"],
}
NETWORK_VARIABLES = {"cert": ["SSL_CERT_FILE"], "client-cert": ["SSL_CLIENT_CERT"]}
NETWORK_VARIABLES["proxy"] = ["HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: str | Path, env: dict[str, str] | None = None) -> bool:
    try:
        status = subprocess.call(command, cwd=ROOT, env=env, stdout=sys.stderr)
    except OSError as error:
        say(str(error))
        return False
    if status < 0:  # killed, perhaps halfway through a package
        raise KeyboardInterrupt
    return status == 0


def pip_settings(pip: list[str]) -> dict[str, str]:
    """What `pip install` would take from its configuration files and the PIP_* variables."""
    listing = subprocess.run([*pip, "config", "list"], capture_output=True, text=True, errors="replace").stdout
    settings = {}
    for section in ("global.", "install.", ":env:."):  # the later wins
        for name, _, value in (line.partition("=") for line in listing.splitlines() if line.startswith(section)):
            settings[name.removeprefix(section).removeprefix("default-")] = ast.literal_eval(value)
    return {name: value for name, value in settings.items() if value}


def for_uv(settings: dict[str, str]) -> tuple[list[str], dict[str, str]]:
    """The options and the environment with which uv looks where pip would."""
    env = dict(os.environ)
    for name, variables in UV_VARIABLES.items():
        values = [os.path.expanduser(value) for value in settings.get(name, "").split()]
        if name == "find-links":  # pip passes over a missing folder; uv would stop
            values = [value for value in values if "://" in value or (ROOT / value).exists()]
        if values and not any(map(os.environ.get, variables)):
            env[variables[0]] = ("," if name == "find-links" else " ").join(values)
    for name in NETWORK_VARIABLES.keys() & settings.keys():
        env |= dict.fromkeys(NETWORK_VARIABLES[name], os.path.expanduser(settings[name]))
    if "extra-index-url" in settings and not os.environ.get("UV_INDEX"):
        env.setdefault("UV_INDEX_STRATEGY", "unsafe-best-match")  # pip's rule: the best version of all indexes
    own_index = any(map(os.environ.get, UV_VARIABLES["index-url"] + UV_VARIABLES["extra-index-url"]))
    no_index = settings.get("no-index", "").lower() in ("1", "y", "yes", "t", "true", "on")
    return ["--no-index"] if no_index and not own_index else [], env


def prepare_venv() -> None:
    """Keep a sound .venv with all that is in it, and start an unsound one afresh."""
    if UNFINISHED.exists() or not PYTHON.exists():
        UNFINISHED.touch()
        for stamp in VENV.glob("installed*.txt"):
            stamp.unlink()
        for folder in (VENV / "lib", PYTHON.parent):
            shutil.rmtree(folder, ignore_errors=True)
        venv.create(VENV, symlinks=os.name != "nt")
    UNFINISHED.touch()
    for package in VENV.glob("[Ll]ib/**/site-packages/*.dist-info"):
        if not (package / "RECORD").exists():  # pip was stopped halfway through it
            shutil.rmtree(package)


def fill_venv(target: str) -> bool:
    # Borrowing this Python's pip saves the seconds that ensurepip takes.
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--python", str(PYTHON)]
    ensure_pip = [str(PYTHON), "-m", "ensurepip", "--default-pip"]
    if not find_spec("pip"):
        pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
        succeeds(*ensure_pip)
    places = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    say("[2/3] Getting the installer, uv")
    if not shutil.which("uv", path=places):
        succeeds(*pip, "install", "-q", "--only-binary", "uv", "uv")
    say("[3/3] Installing the libraries")
    if uv := shutil.which("uv", path=places):
        options, env = for_uv(pip_settings(pip))
        uv_install = [uv, "pip", "install", "--python", str(PYTHON), *options]
        compiling = [] if target == "." else ["--compile-bytecode"]  # the tests start Python hundreds of times
        if succeeds(*uv_install, *compiling, "-e", target, env=env):
            if not succeeds(*uv_install, "-qq", "pip", env=env):  # for %pip in a notebook
                succeeds(*ensure_pip)
            return True
    say("uv could not do it. Installing with pip, which takes a few minutes.")
    succeeds(*ensure_pip)
    return succeeds(PYTHON, "-m", "pip", "--disable-pip-version-check", "install", "-e", target)


def install(extra: str) -> None:
    """Install the kit, unless this pyproject.toml is already installed from this folder."""
    stamp = VENV / f"installed{extra}.txt"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()

    def ready() -> bool:
        return PYTHON.exists() and not UNFINISHED.exists() and stamp.exists() and stamp.read_text() == state

    if ready():
        return
    say("[1/3] Setting up .venv")
    VENV.mkdir(exist_ok=True)
    with closing(sqlite3.connect(VENV / "set-up.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")  # a second run.py waits here, on any system
        if ready():
            return
        prepare_venv()
        filled = fill_venv(f".{extra}")
        if filled:
            for included in EXTRAS[: EXTRAS.index(extra) + 1]:
                (VENV / f"installed{included}.txt").write_text(state)
        UNFINISHED.unlink()
    if not filled:
        sys.exit("Set-up failed: see the message above. Mend that and run this command again.")


def tftkit_arguments(arguments: list[str]) -> list[str]:
    """If no command is named, the command is `lab`."""
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in COMMAND_OPTIONS):
        return ["lab", str(ROOT), *arguments]
    return arguments


def build_manual() -> int:
    shutil.rmtree(MANUAL, ignore_errors=True)  # Sphinx would keep a page that no longer has a source
    status = subprocess.call([PYTHON, "-m", "sphinx", *SPHINX_OPTIONS, "docs", MANUAL], cwd=ROOT)
    if status == 0:
        print(f"Open the manual in a browser: {(MANUAL / 'index.html').as_uri()}")
    return status


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course kit needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else ""
    try:
        install(f"[{command}]" if command in ("docs", "test") else "")
    except KeyboardInterrupt:
        sys.exit("Set-up was interrupted. Run this command again to finish it.")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the program started below
    if command == "docs":
        return build_manual()
    if command == "test":
        return subprocess.call([str(PYTHON), "-m", "pytest", *PYTEST_OPTIONS, *arguments[1:]], cwd=ROOT)
    return subprocess.call([str(PYTHON), "-P", "-m", "tftkit", *tftkit_arguments(arguments)])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
