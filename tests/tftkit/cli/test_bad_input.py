"""Bad input ends in one line that names the file and the cause."""

import json

import numpy as np
import pytest

import helpers
from helpers import KitError
from tests.support import ROOT, igzo_files
from tftkit import load_course, read_device, to_kit_csv, voltages

COURSE_FILE = ROOT / "data" / "simulated_w50_l10.csv"


def refusal(tftkit, path, *options):
    (line,) = tftkit("extract", path, *options, status=2).err.splitlines()
    assert path.name in line
    return line


def test_missing_and_empty_files(tftkit, tmp_path):
    assert "no such file" in refusal(tftkit, tmp_path / "absent.csv")
    (tmp_path / "empty.csv").write_text("\n")
    assert "empty" in refusal(tftkit, tmp_path / "empty.csv")


@pytest.mark.parametrize("source", [lambda: COURSE_FILE, lambda: igzo_files("B1_10_20_1")[0]], ids=["csv", "dat"])
def test_a_file_cut_off_anywhere_is_refused(source, tmp_path):
    content = source().read_bytes().rstrip()
    cut = tmp_path / source().name
    for size in [*range(1, len(content), len(content) // 150), *range(len(content) - 30, len(content))]:
        cut.write_bytes(content[:size])
        if size > content.rfind(b",0.000") + 6 > len(content) - 12:
            continue  # only trailing digits of the last value are lost, which looks like any rounded number
        with pytest.raises(KitError, match=cut.name):
            read_device(cut)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("offset", "noise"), [(0, 1e-12), (0, 1e-8), (1e-6, 1e-9), (0, 0)])
def test_a_curve_that_never_turns_on(tftkit, tmp_path, seed, offset, noise):
    current = offset + noise * np.random.default_rng(seed).standard_normal(101)
    path = tmp_path / "off.csv"
    path.write_text(to_kit_csv(helpers.Device("off", (helpers.Sweep("t", voltages(-3, 7), 10, current),))))
    assert "never turns on" in refusal(tftkit, path)


def test_too_few_points_above_i_min(tftkit):
    assert "too few points above Imin" in refusal(tftkit, COURSE_FILE, "--i-min", "1.2e-4")


def test_a_bad_option_is_one_line(tftkit):
    assert len(tftkit("extract", COURSE_FILE, "--method", "magic", status=2).err.splitlines()) == 1


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        ("{", "manifest.json"),
        ({"devices": []}, "at least one device"),
        ({"devices": [{"name": "a"}]}, '"files"'),
        ({"devices": [{"files": ["absent.csv"]}]}, "absent.csv: no such file"),
        ({"devices": [{"files": [str(COURSE_FILE)], "imin": 1}]}, 'unknown key "imin"'),
        ({"devices": [{"files": [str(COURSE_FILE)], "i_min": 1}]}, "50/10: too few points"),
        ({"format": 2, "devices": [{"files": [str(COURSE_FILE)]}]}, "newer than this kit"),
    ],
)
def test_bad_manifests(tmp_path, manifest, cause):
    (tmp_path / "manifest.json").write_text(manifest if isinstance(manifest, str) else json.dumps(manifest))
    with pytest.raises(KitError, match=cause):
        load_course(tmp_path)


def test_a_manifests_choices_are_followed(tmp_path):
    listed = {"name": "x", "files": [str(COURSE_FILE)], "i_min": 1e-6, "vds_min": 11, "l_um": 12}
    (tmp_path / "manifest.json").write_text(json.dumps({"output_vgs": 5, "devices": [listed]}))
    (tft,) = load_course(tmp_path)
    assert (tft.name, tft.i_min, tft.vds_min, tft.output.bias) == ("x", 1e-6, 11, 5)
    assert tft.device.length == pytest.approx(12e-6)
