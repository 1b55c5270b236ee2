"""No command writes over one of its inputs, and a refusal writes nothing."""

import json
import os
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT

MEASUREMENT = ROOT / "data" / "simulated_w50_l10.csv"
FLAGS = ["--spice", "--verilog-a", "--explorer", "--plot"]


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("dev", "out", "pile"):
        Path(folder).mkdir()
    shutil.copy(MEASUREMENT, "dev/a.csv")


@pytest.fixture
def refused(tftkit, tmp_path):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def call(*arguments, cause="would be overwritten"):
        before = contents()
        assert cause in tftkit(*arguments, status=2).err
        assert contents() == before

    return call


@pytest.fixture(params=["symbolic", "hard"])
def link(request):
    def make(source, name):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        (os.symlink if request.param == "symbolic" else os.link)(Path(source).resolve(), name)
        return name

    return make


def list_in_manifest(file):
    Path("dev/manifest.json").write_text(json.dumps({"devices": [{"files": [file]}]}))


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("source", ["dev", "dev/a.csv"])
def test_extract_keeps_its_input(refused, link, source, flag):
    for target in ("dev/a.csv", "out/../dev/a.csv", link("dev/a.csv", "out/link.png")):
        refused("extract", source, flag, target, cause="files, dev/a.csv, would")


def test_extract_keeps_the_other_measurements_and_the_manifest(refused):
    Path("dev/unnamed.dat").write_text("1 2 3\n2 3 4\n3 4 5\n")
    Path("out/listed.txt").write_text("1 2 3\n")
    shutil.copy(MEASUREMENT, "out/other.csv")
    list_in_manifest("../out/listed.txt")
    for target in ("dev/unnamed.dat", "dev/manifest.json", "out/listed.txt", "out/other.csv"):
        refused("extract", "dev", "--spice", target)


def test_two_outputs_are_never_one_file(refused, link):
    refused("extract", "dev", "--spice", "m", "--verilog-a", "out/../m", cause="same file")
    refused("extract", "dev", "--spice", "m.png", "--plot", "m", cause="same file")
    refused("batch", "dev", "--out", "m.png", "--plot", "m.png", cause="same file")
    Path("m").touch()
    refused("extract", "dev", "--spice", "m", "--explorer", link("m", "n"), cause="same file")


def test_a_missing_folder_is_found_before_anything_is_written(refused):
    refused("extract", "dev", "--spice", "m.cir", "--verilog-a", "absent/m.va", cause="no such folder")


@pytest.mark.slow
def test_a_command_may_replace_its_own_earlier_output(tftkit):
    outputs = ["--spice", "dev/tft.cir", "--verilog-a", "dev/model.txt", "--explorer", "dev/page.html"]
    assert tftkit("extract", "dev", *outputs).out == tftkit("extract", "dev", *outputs).out
    for _ in range(2):
        assert "Fitted 1 of 1" in tftkit("batch", "dev", "--out", "dev/a_output.csv").err


def test_batch(refused, link):
    refused("batch", "dev", "--out", "dev/a.csv", cause="choose another name")
    refused("batch", ".", "--plot", link("dev/a.csv", "spread.png"))


def test_script_and_submit(refused, link):
    Path("notebooks").mkdir()
    notebook = shutil.copy(min((ROOT / "notebooks").glob("*.ipynb")), "notebooks")
    for command in ("script", "submit"):
        refused(command, "--out", link(notebook, command))
    refused("submit", "--out", "my_extraction.py", cause="same file")
    refused("submit", "--out", "dev/a.csv", cause="exists already")


def test_init_writes_through_no_link(tftkit, link):
    link("dev/a.csv", "out/data/manifest.json")
    assert "kept 1 " in tftkit("init", "out").out
    assert Path("dev/a.csv").read_bytes() == MEASUREMENT.read_bytes()


def test_release(refused, link):
    shutil.copytree(ROOT / "solutions", "solutions", ignore=shutil.ignore_patterns("__pycache__"))
    master = min(Path("solutions").glob("*.ipynb"))
    link(master, f"notebooks/{master.name}")
    refused("release", cause="nothing was released")


def test_handout(refused, link):
    Path("roster.csv").write_text("id\nada\n")
    link("roster.csv", "out/ada.zip")
    refused("handout", "--out", "out", "--roster", "roster.csv")
    shutil.copy(MEASUREMENT, "out/tft-course.zip")
    list_in_manifest("../out/tft-course.zip")
    refused("handout", "--out", "out", "--data", "dev")


@pytest.mark.parametrize("command", [["grade", "pile"], ["course"]])
def test_grade_and_course_keep_the_data(refused, link, command):
    link("dev/a.csv", "out/marking-guide.md")
    refused(*command, "--out", "out", "--data", "dev")
    shutil.copytree("dev", "second/devices")
    refused(*command, "--out", "second", "--data", "second/devices")


def test_grade_keeps_the_class_list_and_the_uploads(refused, link):
    Path("out/details.csv").write_text("id\nada\n")
    refused("grade", "pile", "--out", "out", "--class-list", "out/details.csv")
    Path("pile/ada.ipynb").write_text("{}")
    link("pile/ada.ipynb", "out/marking-guide.md")
    refused("grade", "pile", "--out", "out")


@pytest.mark.parametrize("command", ["report", "mark", "formgrader"])
def test_the_reports_keep_the_instructors_file(refused, link, command):
    Path("out/grades.csv").write_text("student,points,reason\n")
    link("out/grades.csv", "out/adjustments.csv")
    refused(command, "out")


def test_return(refused, link):
    Path("download.csv").write_text("Identifier,Grade\n")
    link("download.csv", "back/worksheet.csv")
    refused("return", "out", "--worksheet", "download.csv", "--out", "back")
