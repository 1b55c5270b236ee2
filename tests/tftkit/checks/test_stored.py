"""The checks' data: that they are the key's, and what happens on other devices."""

import shutil

import numpy as np
import pytest

from solutions.key import MODULES, find_exercise
from tests.key.answers import first_set
from tests.support import ROOT
from tftkit.authoring.course_devices import write_course_devices
from tftkit.authoring.key import check_files, course_cases, load_key, simulated_cases, write_checks
from tftkit.checks import PRACTICE_SEED, check, stored


@pytest.mark.parametrize("name", MODULES)
def test_the_released_data_are_what_the_key_yields(name):
    data, exercise = stored.load(name, ROOT / "data"), find_exercise(name)
    described = stored.from_text(stored.to_text(exercise, [], [])).exercise
    assert stored.plain_exercise(data.exercise) == stored.plain_exercise(described)
    fresh = course_cases(exercise, ROOT / "data") + simulated_cases(exercise, PRACTICE_SEED)
    for kept, case in zip(data.course + data.simulated, fresh, strict=True):
        np.testing.assert_allclose(kept.expected, case.expected, rtol=1e-6)
        np.testing.assert_allclose(kept.tolerance, case.tolerance, rtol=1e-2)


def checked(capsys):
    check("fit_lambda", {"fit_lambda": lambda *a: np.divide(*first_set.output_line(*a))})
    return capsys.readouterr().out


def test_data_swapped_by_hand_leave_the_practice_devices(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("TFTKIT_DATA", str(tmp_path))
    shutil.copytree(ROOT / "data", tmp_path, dirs_exist_ok=True)
    for path in tmp_path.glob("*.csv"):  # as a Windows checkout has them
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert "all 9 devices" in checked(capsys)

    write_course_devices(tmp_path, 5, varied=True)
    assert "all 6 devices tried. Your data differ from the course's" in checked(capsys)
    write_checks(check_files(load_key(ROOT), ["fit_lambda"], tmp_path), tmp_path / "checks")
    assert "all 9 devices" in checked(capsys)
    (tmp_path / "manifest.json").write_text("{")
    assert "only the practice devices" in checked(capsys)
