"""Messages name Python's arguments in Python, and the command's flags in the command."""

import ast
import csv
import io
import re

import pytest

import helpers
from tests.support import ROOT
from tftkit import read_device
from tftkit.cli.flags import with_flags

ARGUMENT = re.compile(r"(?<!--columns )\b(vds|vgs|vs|run|columns|current_unit|width|length|ci)=")
TRANSFER = "".join(f"{step / 4},{1e-7 * max(step / 4 - 1, 0) ** 2.2 + 1e-12}\n" for step in range(40))


def messages_that_name_arguments():
    """The literal texts in `helpers`, with "vds" for each field of an f-string."""
    for path in (ROOT / "tftkit").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        parts = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in set(nodes) - parts - docstrings:
            if isinstance(node, ast.JoinedStr | ast.Constant) and path.parent.name in ("readers", "methods", "curves", "lab_figures"):
                pieces = getattr(node, "values", [node])
                text = "".join(str(piece.value) if isinstance(piece, ast.Constant) else "vds" for piece in pieces)
                if " " in text and ARGUMENT.search(text) and not text.startswith("#"):
                    yield text


def test_every_argument_in_a_message_has_its_flag():
    messages = list(messages_that_name_arguments())
    assert len(messages) >= 15
    assert not [text for text in messages if ARGUMENT.search(with_flags(f"a.csv: {text}"))]


@pytest.mark.parametrize("name", ["a.csv", "run=2 with columns= and width=.csv"])
def test_an_error_names_the_flag_and_keeps_the_file_name(name, tftkit, tmp_path):
    path = tmp_path / name
    path.write_text(f"Vg,Id\n{TRANSFER}")
    cause = f"{path}: the drain voltage is in neither the file nor its name; give it with"
    with pytest.raises(helpers.KitError) as raised:
        read_device(path)
    assert str(raised.value) == f"{cause} vds="
    assert tftkit("extract", path, status=2).err == f"tftkit: {cause} --vds\n"
    (row,) = csv.DictReader(io.StringIO(tftkit("batch", tmp_path).out))
    assert (row["files"], row["error"]) == (name, f"{cause} --vds")


def test_warnings_and_notes_name_the_flags(tftkit, tmp_path):
    lines = (ROOT / "data" / "simulated_w50_l5.csv").read_text("utf-8").splitlines()
    path, netlist = tmp_path / "bare.csv", tmp_path / "tft.cir"
    path.write_text("\n".join(line for line in lines if not line.startswith("#")))
    needs = "needs W, L and Ci (--w-um, --l-um, --ci-nf-cm2)"
    for options in (["--json"], ["--spice", netlist]):
        printed = tftkit("extract", path, "--method", "umem", *options).out
        assert f"V_AA {needs}" in printed and f"Mobility {needs}" in printed
    assert "--w-um" in netlist.read_text()
    netlist.unlink()
    assert needs in tftkit("batch", tmp_path, "--method", "umem").out
