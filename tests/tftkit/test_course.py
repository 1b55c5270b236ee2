"""The seed of a student's own probe station."""

import shutil

from tests.support import ROOT
from tftkit.authoring.course_devices import write_course_devices
from tftkit.authoring.roster import student_seed
from tftkit.course import DATA_VARIABLE, station_seed


def test_the_kits_own_data_give_the_same_seed_on_every_machine(tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "windows")
    for path in (tmp_path / "windows").glob("*.csv"):
        path.write_text(path.read_text("utf-8"), "utf-8-sig", newline="\r\n")
    assert station_seed(tmp_path / "windows") == station_seed(ROOT / "data") == 21183842315167


def test_each_student_has_their_own_seed_wherever_their_data_are_written(tmp_path, monkeypatch):
    seeds = {}
    for student, place in (("ana", "handout"), ("ana", "grading"), ("bo", "handout")):
        folder = tmp_path / place / student
        write_course_devices(folder, student_seed("secret", student), varied=True)
        monkeypatch.setenv(DATA_VARIABLE, str(folder))
        seeds[student, place] = station_seed()
    assert seeds["ana", "handout"] == seeds["ana", "grading"] != seeds["bo", "handout"]
