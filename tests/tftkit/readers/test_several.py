"""The files of several devices are never merged in silence, and the files of one device stay together."""

import json
import shutil
from dataclasses import replace

import pytest

from helpers import KitError
from tests.support import IGZO_DEVICES, ROOT, igzo_files, measured
from tftkit import read_device, to_kit_csv
from tftkit.readers.several import read_devices

COURSE = sorted((ROOT / "data").glob("*.csv"))


def halves(source, folder, names, keep_header=True):
    """Write a device's transfer curves and its output curves to two files."""
    device, paths = read_device(source), [folder / f"{name}.csv" for name in names]
    for path, curves in zip(paths, (device.transfers, device.outputs), strict=True):
        lines = to_kit_csv(replace(device, sweeps=tuple(curves))).splitlines(keepends=True)
        path.write_text("".join(line for line in lines if keep_header or not line.startswith("#")))
    return paths


def test_read_device_refuses_different_devices():
    with pytest.raises(KitError, match="different devices"):
        read_device(COURSE)


@pytest.mark.parametrize("keep_header", [True, False])
def test_a_transfer_and_an_output_file_are_one_device_however_named(tmp_path, keep_header):
    (reading,) = read_devices(halves(COURSE[0], tmp_path, ["monday", "b7"], keep_header))
    assert reading.outcome.transfers and reading.outcome.outputs and not reading.outcome.warnings


def test_files_are_paired_by_their_headers_or_else_by_their_names(tmp_path):
    pairs = [halves(COURSE[0], tmp_path, "ad"), halves(COURSE[1], tmp_path, "bc")]
    assert [reading.files for reading in read_devices(sorted(pairs[0] + pairs[1]))] == pairs
    pairs = [halves(COURSE[n], tmp_path, [f"d{n}_transfer", f"d{n}_output"], False) for n in (0, 1)]
    assert [reading.files for reading in read_devices(pairs[0] + pairs[1])] == pairs
    assert "may be several" in str(read_device(pairs[0] + pairs[1]).warnings)


def test_extract_fits_each_device_or_says_why_not(tftkit, tmp_path):
    (tmp_path / "cut.csv").write_text(COURSE[0].read_text()[:900])
    done = tftkit("extract", *COURSE[:2], tmp_path / "cut.csv", "--json", "--spice", tmp_path / "tft.cir")
    *fitted, cut = json.loads(done.out)
    for found, file in zip(fitted, COURSE[:2], strict=True):
        assert found["parameters"] == json.loads(tftkit("extract", file, "--json").out)["parameters"]
    assert "cut off" in cut["error"] and "Fitted 2 of 3" in done.err
    assert sorted(path.name for path in tmp_path.glob("*.cir")) == ["tft-50_10.cir", "tft-50_20.cir"]


def test_an_output_with_a_devices_name_never_replaces_a_measurement(tftkit, tmp_path):
    victim = shutil.copyfile(COURSE[0], tmp_path / "x-50_20.csv")
    assert "overwritten" in tftkit("extract", *COURSE, "--spice", tmp_path / "x.csv", status=2).err
    assert list(tmp_path.iterdir()) == [victim] and victim.read_bytes() == COURSE[0].read_bytes()


@pytest.mark.slow
def test_measured_files_are_sorted_into_their_devices():
    readings = {reading.name: reading for reading in read_devices([measured("igzo-stuttgart")])}
    assert {name: one.files for name, one in readings.items()} == {name: igzo_files(name) for name in IGZO_DEVICES}
    assert "disagree on the geometry" in str(readings["A1_10_5_2"].outcome.warnings)
    for folder in ("iccap-mdm", "keithley-clarius", "keithley-kite-p", "keithley-kite-n/W100-L40", "two-column"):
        assert len(read_devices([measured(folder)], run="all")) == 1, folder
    assert len(read_devices([measured("keysight-easyexpert")], run="all")) == 1
    assert len(read_devices([measured("organic-population")], run="all")) == 16
