"""Messages name Python's arguments in Python, and the command's flags in the command."""

import ast
import csv
import io
import re

import pytest

import helpers
from tests.support import ROOT
from tftkit import read_device
from tftkit.cli.flags import as_flag
from tftkit.option_names import as_argument

ARGUMENT = re.compile(r"\b(vds|vgs|vs|run|columns|current_unit|width|length|ci)=")
TRANSFER = "".join(f"{step / 4},{1e-7 * max(step / 4 - 1, 0) ** 2.2 + 1e-12}\n" for step in range(40))


def test_no_message_spells_an_argument_itself():
    texts = []
    for path in [*(ROOT / "tftkit" / "readers").glob("*.py"), *(ROOT / "tftkit" / "analysis").rglob("*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts += [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    assert len(texts) > 100
    assert not [text for text in texts if ARGUMENT.search(text)]


@pytest.mark.parametrize(
    ("name", "value", "in_python", "in_command"),
    [
        ("current_unit", None, "current_unit=", "--current-unit"),
        ("ci", None, "ci=", "--ci-nf-cm2"),
        ("vgs", [2, 4], "vgs=[2, 4]", "--vgs 2 --vgs 4"),
        (
            "columns",
            {"*": "v,i", "a b": "i,v"},
            'columns={"*": "v,i", "a b": "i,v"}',
            "--columns v,i --columns 'a b=i,v'",
        ),
    ],
)
def test_both_spellings(name, value, in_python, in_command):
    assert (as_argument(name, value), as_flag(name, value)) == (in_python, in_command)


@pytest.mark.parametrize("name", ["a.csv", "run=2 with columns= and width=.csv", "made with vs=.csv"])
def test_an_error_names_the_flag_and_keeps_the_file_name(name, tftkit, tmp_path):
    path = tmp_path / name
    path.write_text(f"Vg,Id\n{TRANSFER}")
    cause = f"{path}: the drain voltage is in neither the file nor its name; give it with"
    assert tftkit("extract", path, status=2).err == f"tftkit: {cause} --vds\n"
    with pytest.raises(helpers.KitError) as raised:
        read_device(path)
    assert str(raised.value) == f"{cause} vds="
    (row,) = csv.DictReader(io.StringIO(tftkit("batch", tmp_path).out))
    assert (row["files"], row["error"]) == (name, f"{cause} --vds")


def test_warnings_and_notes_name_the_flags(tftkit, tmp_path):
    lines = (ROOT / "data" / "simulated_w50_l5.csv").read_text("utf-8").splitlines()
    path, netlist = tmp_path / "bare.csv", tmp_path / "tft.cir"
    path.write_text("\n".join(line for line in lines if not line.startswith("#")))
    needs = "needs W, L and Ci (--w-um, --l-um, --ci-nf-cm2)"
    for options in (["--json"], ["--verbose", "--spice", netlist]):
        printed = " ".join(tftkit("extract", path, "--method", "umem", *options).out.split())
        assert f"V_AA {needs}" in printed and f"Mobility {needs}" in printed
    assert "--w-um" in netlist.read_text()
    netlist.unlink()
    assert needs in tftkit("batch", tmp_path, "--method", "umem").out
