import tomllib

from tests.support import ROOT


def test_the_version_is_the_projects(tftkit):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert tftkit("--version").out == f"tftkit {version}\n"


def test_without_an_installation_it_says_so(tftkit, monkeypatch):
    monkeypatch.setattr("tftkit.cli.DISTRIBUTION", "tft-course-kit-absent")
    assert "not installed" in tftkit("--version", status=2).err
