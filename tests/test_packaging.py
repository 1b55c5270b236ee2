"""The kit installed outside its checkout, and the rules of its layout."""

import os
import subprocess
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest
import yaml

from tests.key.test_nothing_to_paste import assert_no_key

from .support import MASTERS, ROOT, copy_checkout, outputs_of, read, run


def wheel_of(source):
    run("build", "--wheel", "--no-isolation", "--outdir", source.parent / "dist", source)
    (wheel,) = (source.parent / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert not [name for name in archive.namelist() if "solutions" in name or name.endswith("reference.json")]
        for name in archive.namelist():
            assert not any(marker in archive.read(name) for marker in (b"BEGIN SOLUTION", b"**Model answer")), name
        assert_no_key({name: archive.read(name).decode() for name in archive.namelist()})
    return wheel


def git_url_of(source):
    for arguments in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=kit", "-c", "user.email=kit@localhost", "commit", "-m", "kit"],
    ):
        subprocess.run(["git", *arguments], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("package", [wheel_of, git_url_of])
def test_installed_outside_the_checkout(package, tmp_path):
    target = package(copy_checkout(tmp_path / "source"))
    environment = tmp_path / "environment"
    venv.create(environment)
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # The dependencies are borrowed. Their folder's own .pth files are not read, so the checkout stays out of sight.
    site = Path(sysconfig.get_path("purelib", vars={"base": environment}))
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    run(
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
        target,
        python=python,
        cwd=tmp_path,
    )
    assert (site / "helpers" / "model.py").exists()

    def tftkit(*arguments):
        return subprocess.run(
            [python.parent / "tftkit", *arguments], cwd=tmp_path, capture_output=True, encoding="utf-8"
        )

    assert tftkit("init", "work").returncode == 0
    assert [p.name for p in sorted((tmp_path / "work" / "notebooks").iterdir())] == [p.name for p in MASTERS]
    assert "Vt" in tftkit("extract", "work/data/simulated_w50_l5.csv").stdout
    assert "no solutions/ folder" in tftkit("release").stderr
    notebook = tmp_path / "work" / "notebooks" / "05_k.ipynb"
    run("nbconvert", "--execute", "--inplace", notebook, python=python, cwd=tmp_path)
    shown = [output.get("data", {}) for output in outputs_of(read(notebook))]
    assert any("image/png" in data for data in shown)
    assert any("not attempted" in data.get("text/plain", "") for data in shown)


def test_init_never_overwrites(tftkit, tmp_path):
    tftkit("init", tmp_path)
    work = tmp_path / "notebooks" / "05_k.ipynb"
    work.write_text("my work")
    (tmp_path / "data" / "manifest.json").unlink()
    assert "Copied 1 files" in tftkit("init", tmp_path).out
    assert work.read_text() == "my work"


def test_environment_yml_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda = [d for d in yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"] if isinstance(d, str)]
    assert set(conda) == {*project["dependencies"], f"python{project['requires-python']}", "pip"}
