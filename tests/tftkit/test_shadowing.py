"""A user's own `helpers` gets an error that names it."""

import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT


def errors_in(folder, first=""):
    """Run the module by its path, so that the test does not depend on who calls it."""
    module = str(ROOT / "tftkit" / "shadowing.py")
    code = f"{first}\nimport runpy\nrunpy.run_path({module!r})['refuse_other_helpers']()"
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True).stderr


@pytest.mark.parametrize("first", ["", "import helpers"])
@pytest.mark.parametrize("file", ["helpers.py", "helpers/__init__.py"])
def test_the_error_names_the_users_file_and_the_cure(file, first, tmp_path):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("mine = 1\n")
    last_line = errors_in(tmp_path, first).splitlines()[-1]
    assert last_line.startswith(f"ImportError: {tmp_path / file.partition('/')[0]} hides") and "Rename" in last_line


def test_the_kits_package_and_a_copy_of_it_pass(tmp_path):
    assert errors_in(tmp_path) == ""
    shutil.copytree(ROOT / "helpers", tmp_path / "helpers")
    assert errors_in(tmp_path) == ""
