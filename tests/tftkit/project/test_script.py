"""The student's script agrees with the notebooks, cautions, and is tried by `script` and `submit`."""

import json
import runpy
import shutil
import zipfile
from dataclasses import replace

import pytest

from tests.support import ROOT, igzo_files
from tftkit import load_course, read_device, select
from tftkit.project import EarlierWork, extract_from, script_trial, write_raw_file
from tftkit.project.cautions import cautions
from tftkit.project.script import GIVEN, write_script

from .test_own_project import student_folder

pytestmark = pytest.mark.slow
FIRST = ROOT / "data" / "simulated_w50_l5.csv"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return student_folder(tmp_path_factory.mktemp("model"))


@pytest.fixture(scope="module")
def mine(course):
    return EarlierWork(course / "notebooks")


@pytest.fixture
def script(mine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_script(mine, tmp_path / "my_extraction.py")
    return tmp_path / "my_extraction.py"


def run(script, capsys, *arguments):
    capsys.readouterr()
    runpy.run_path(str(script))["main"](list(map(str, arguments)))
    return capsys.readouterr()


def edit(script, addition):
    script.write_text(script.read_text("utf-8").replace(GIVEN, f"{addition}\n{GIVEN}"), "utf-8")


def test_it_is_mostly_the_students_code(script):
    own, given = ([line for line in part.splitlines() if line] for part in script.read_text("utf-8").split(GIVEN))
    assert len(own) > 2 * len(given) and not [line for line in own if "Not mine yet" in line]


@pytest.mark.parametrize("name", ["course", "A1_10_10_2", "A1_10_20_1", "B1_10_5_1"])
def test_it_agrees_with_the_notebooks(name, script, mine, capsys):
    files = [FIRST] if name == "course" else igzo_files(name)
    tft = load_course()[0] if name == "course" else select(read_device(files))
    (of_07,) = extract_from([tft], mine.extract_parameters).values()
    found = json.loads(run(script, capsys, *files, "--json").out)
    assert found == pytest.approx({**of_07, "rs": mine.values(tft, ["rs"])["rs"]}, rel=1e-9, abs=0)
    tft = replace(tft, i_min=0.1 * float(tft.transfer.i_d.max()))
    found = json.loads(run(script, capsys, *files, "--json", "--i-min", tft.i_min).out)
    assert found == pytest.approx({**mine.values(tft), "rs": mine.values(tft, ["rs"])["rs"]}, rel=1e-9, abs=0)


def test_each_device_gets_its_own_fit_and_plot(script, capsys):
    done = run(script, capsys, FIRST, FIRST.with_name("simulated_w50_l10.csv"))
    assert done.out.count("Part 2, with") == 2 and "Warning" not in done.err
    assert sorted(path.name for path in script.parent.glob("*.png")) == ["validation-50_10.png", "validation-50_5.png"]


def test_the_raw_file_goes_through_the_students_loader(script, capsys):
    raw = write_raw_file(load_course()[0])
    before = json.loads(run(script, capsys, raw, "--json").out)
    edit(script, "def load_sweep(path, load=load_sweep):\n    return load(path)[0] + 1, load(path)[1]")
    assert json.loads(run(script, capsys, raw, "--json").out)["vt"] == pytest.approx(before["vt"] + 1)


def test_it_never_draws_over_a_measurement(script, capsys):
    copy = shutil.copyfile(FIRST, script.with_name("validation.png"))
    with pytest.raises(SystemExit, match="2"):
        run(script, capsys, copy)
    assert copy.read_bytes() == FIRST.read_bytes()


def test_a_negative_rs_and_a_search_that_stops_short_get_a_caution(mine):
    tft = load_course()[0]
    first, second = mine.values(tft), mine.values(tft, ["rs"])
    assert cautions(tft, first, 1.0, second, lambda _: second) == []
    about_alpha, about_rs = cautions(tft, {**first, "alpha": 0.3}, 1.0, {**second, "rs": -352e3}, lambda _: second)
    assert "edge of its range" in about_alpha and "Rs is negative" in about_rs
    assert "poorly determined" in cautions(tft, first, 1.0, second, lambda _: {"rs": 3 * second["rs"]})[0]


def test_submit_warns_with_the_students_line_and_still_makes_its_zip(script, course, tftkit):
    folder = shutil.copytree(course, script.parent / "work")
    edit(script, "def fit_rs(vgs, i_d, i_min):\n    return i_min(vgs)")
    shutil.copy(script, folder)
    before = set(script.parent.rglob("*"))
    assert "in fit_rs: `return i_min(vgs)`" in tftkit("submit", folder).err
    assert set(script.parent.rglob("*")) - before == {folder / "submission.zip"}
    assert zipfile.ZipFile(folder / "submission.zip").read(script.name) == script.read_bytes()


def test_a_script_that_crashes_or_never_ends_gets_a_warning(tmp_path, monkeypatch):
    script = tmp_path / "my_extraction.py"
    script.write_text("a = 1\nb = a / 0\n")
    assert "(line 2 of my_extraction.py: `b = a / 0`)" in script_trial.warning_about(script, ROOT)
    monkeypatch.setattr(script_trial, "SECONDS", 0.3)
    script.write_text("while True: pass")
    assert "did not finish" in script_trial.warning_about(script, ROOT)
