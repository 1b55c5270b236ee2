from importlib.metadata import version

from tftkit import __version__


def test_the_version_is_the_projects(tftkit):
    assert tftkit("--version").out == f"tftkit {version('tft-course-kit')}\n"


def test_the_version_needs_no_installation(tftkit, monkeypatch):
    monkeypatch.delattr("importlib.metadata.version")
    assert tftkit("--version").out == f"tftkit {__version__}\n"
