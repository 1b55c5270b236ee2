import tomllib

from tests.support import ROOT
from tftkit import __version__


def test_the_version_is_the_projects(tftkit):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert tftkit("--version").out == f"tftkit {version}\n"


def test_the_version_needs_no_installation(tftkit, monkeypatch):
    monkeypatch.delattr("importlib.metadata.version")
    assert tftkit("--version").out == f"tftkit {__version__}\n"
