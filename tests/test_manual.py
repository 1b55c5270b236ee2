"""The manual as Sphinx builds it."""

import ast
import os
import re

import click
import pytest
from bs4 import BeautifulSoup

import tftkit
from tftkit.cli import tftkit as command

from .support import ROOT, run

pytestmark = pytest.mark.slow

REMOTE = re.compile(r"\s*(https?:)?//")
REMOTE_IN_CSS = re.compile(r"""(?:url\(|@import)\s*["']?(?:https?:)?//""")


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    """The folder of the pages. .ci/run has built them already, and says where."""
    if built := os.environ.get("BUILT_MANUAL"):
        return ROOT / built
    folder = tmp_path_factory.mktemp("manual")
    run("sphinx", "--fail-on-warning", "--quiet", "docs", folder)
    return folder


def page(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def test_the_api_page_has_every_public_name_and_no_other(manual):
    imports = [n for n in ast.parse((ROOT / "helpers/__init__.py").read_bytes()).body if isinstance(n, ast.ImportFrom)]
    public = {f"helpers.{alias.name}" for node in imports if node.module for alias in node.names}
    public |= {f"tftkit.{name}" for name in tftkit.__all__}
    listed = {entry["id"] for entry in page(manual / "reference/api.html").select("dt.sig[id]")}
    assert {name for name in listed if name.count(".") == 1} == public


def test_the_commands_page_has_every_command_with_its_options(manual):
    commands = page(manual / "reference/commands.html")
    for name, subcommand in command.commands.items():
        if subcommand.hidden:
            continue
        listed = {flag.text for flag in commands.select(f"section#tftkit-{name} .sig-name")}
        options = [option for option in subcommand.params if isinstance(option, click.Option) and not option.hidden]
        assert commands.select(f"section#tftkit-{name}"), name
        assert listed >= {flag for option in options for flag in option.opts}, name
    assert "--vds <[FILE=]V>" in commands.text


def test_no_page_loads_anything_from_the_network(manual):
    equations = 0
    for path in manual.rglob("*.html"):
        html = page(path)
        addresses = [tag.get("src") or tag["href"] for tag in html.select("[src], link[href]")]
        assert addresses and not [address for address in addresses if REMOTE.match(address)], path
        equations += len(html.select("math"))
    assert equations > 0
    assert not [path for path in manual.rglob("*.css") if REMOTE_IN_CSS.search(path.read_text("utf-8"))]
