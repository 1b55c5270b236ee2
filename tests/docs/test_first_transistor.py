"""The researcher's walk-through runs as it is written, and prints what the page shows."""

import csv
import re
import shlex
import shutil

import matplotlib.pyplot as plt
import pytest

from tests.support import ROOT, require
from tftkit import has_ngspice

PAGE = ROOT / "docs" / "researchers" / "first-transistor.md"


def steps():
    """Each block of commands or code, as (language, code, the output that the page shows after it)."""
    found = []
    for language, text in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", PAGE.read_text("utf-8")):
        if language == "text":
            found[-1][2] += text
        else:
            found.append([language, text, ""])
    return found


@pytest.fixture
def follow(tftkit, capsys, tmp_path, monkeypatch):
    """Run these steps in order, in a copy of the example folder."""
    monkeypatch.chdir(shutil.copytree(PAGE.parent / "example", tmp_path / "example"))
    monkeypatch.setenv("COLUMNS", "80")

    def run(chosen):
        names = {}
        for language, code, shown in chosen:
            if language == "python":
                exec(code, names)
                assert capsys.readouterr().out == shown
            else:
                program, *arguments = shlex.split(code)
                assert (language, program) == ("sh", "tftkit")
                printed = tftkit(*arguments)
                assert shown in printed.out + printed.err
        return tmp_path / "example"

    yield run
    plt.close("all")


def test_the_commands(follow):
    folder = follow([step for step in steps() if step[0] != "python"])
    assert (folder / "fit.png").read_bytes().startswith(b"\x89PNG")
    assert ".subckt tft " in (folder / "tft.cir").read_text()
    rows = csv.DictReader((folder / "table.csv").read_text("utf-8-sig").splitlines())
    simulated_vt = {"simulated_n": 0.8, "simulated_p": -5.0}
    assert {row["device"]: float(row["vt"]) for row in rows} == pytest.approx(simulated_vt, rel=0.02)


def test_the_fit_in_python(follow):
    folder = follow([step for step in steps() if step[0] == "python" and "run_ngspice" not in step[1]])
    assert (folder / "fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_whole_page(follow):
    require(has_ngspice(), "ngspice")
    assert (follow(steps()) / "spice.png").read_bytes().startswith(b"\x89PNG")
