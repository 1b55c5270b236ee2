"""What `extract` prints by default, with --verbose and with --json, and its --name."""

import json
import re
from dataclasses import replace

import pytest

from tests.support import ROOT, igzo_files
from tftkit import Transistor, extract, figures_of_merit, read_device, select, simulate_device
from tftkit.analysis.extraction import METHODS
from tftkit.readers import to_kit_csv
from tftkit.views.report import full_report, short_report

COURSE = [ROOT / "data" / f"simulated_w50_l{length}.csv" for length in (5, 10)]


@pytest.fixture(autouse=True)
def _terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def transfer_only(tmp_path):
    device = simulate_device(Transistor(vt=1.0, m=2.0, k=1e-6))
    path = tmp_path / "transfer.csv"
    path.write_text(to_kit_csv(replace(device, sweeps=(device.transfers[-1],), ci=None)), "utf-8")
    return path


def assert_short_and_whole(files, method):
    device = read_device(files)
    result, figures = extract(device, method), figures_of_merit(device)
    tft = select(device)
    text = short_report(device, tft, result, figures, "More.")
    assert max(map(len, text.splitlines())) <= 80
    assert all(said in " ".join(text.split()) for said in {*result.warnings, *figures.warnings} - {*result.doubts[3:]})
    without_warnings = replace(result, warnings=(), doubts=()), replace(figures, warnings=())
    assert len(short_report(device, tft, *without_warnings, "More.").splitlines()) <= 16
    assert f"Verdict: {result.verdict}" in text and "Quote the model's Vt only together with" in text


@pytest.mark.parametrize("method", METHODS)
def test_it_is_short_and_keeps_every_warning(method):
    assert_short_and_whole(COURSE[0], method)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_so_it_is_on_a_measured_device(method):
    assert_short_and_whole(igzo_files("B1_10_20_1"), method)


def test_of_many_doubts_those_about_the_data_stay_and_the_rest_are_counted():
    device = read_device(COURSE[0])
    tft = replace(select(device), doubts=("The gate leaks.",))
    result = replace(extract(device), doubts=(*(f"Doubt {n}." for n in range(5)), *tft.doubts))
    figures = figures_of_merit(tft)
    text = short_report(device, tft, result, figures, "More.")
    assert re.findall("  - (.*)", text) == ["Doubt 0.", "Doubt 1.", "Doubt 2.", "The gate leaks."]
    assert "Left out: 2 more doubts, " in text
    assert re.findall("  - (.*)", full_report(device, result, figures)) == list(result.doubts)


def test_it_names_the_two_swings_the_bounds_and_the_three_errors(tftkit):
    text = tftkit("extract", COURSE[0], "--method", "all-region").out
    assert text.count("swing") == 2 and "model's swing = " in text and "measured swing " in text
    assert "on/off ratio ≥ " in text and "off-current ≤ " in text
    data = json.loads(tftkit("extract", COURSE[0], "--method", "all-region", "--json").out)
    shown = re.search(r"current (\S+) % +gm (\S+) % +gds (\S+) %", text).groups()
    errors = [100 * data[key] for key in ("fit_error", "gm_error", "gds_error")]
    assert list(map(float, shown)) == pytest.approx(errors, rel=0.05)


def test_what_is_left_out_is_counted_and_explained(tftkit, transfer_only):
    *lines, last = tftkit("extract", transfer_only).out.splitlines()
    verbose = " ".join(tftkit("extract", transfer_only, "--verbose").out.split())
    data = json.loads(tftkit("extract", transfer_only, "--json").out)
    assert "not determined" not in "".join(lines)
    count = verbose.count("not determined")
    assert last.startswith(f"Left out: {count} values not determined, {verbose.count('Note:')} notes.")
    assert all(text in verbose for text in [*data["figures_not_determined"].values(), data["notes"][0]])
    missing = {name for name, value in data["figures"].items() if value is None and not name.endswith("_vgs")}
    assert data["figures_not_determined"].keys() == missing > {"mu_sat", "hysteresis"}


def test_a_name_is_given_to_both_exports_and_differs_between_devices(tftkit, tmp_path):
    tftkit("extract", COURSE[0], "--name", "drive", "--spice", tmp_path / "a.cir", "--verilog-a", tmp_path / "a.va")
    assert ".subckt drive " in (tmp_path / "a.cir").read_text() and "module drive" in (tmp_path / "a.va").read_text()
    tftkit("extract", *COURSE, "--name", "drive", "--spice", tmp_path / "b.cir")
    assert ".subckt drive_50_10 " in (tmp_path / "b-50_10.cir").read_text()


@pytest.mark.parametrize(("name", "flag"), [("2 x", "--spice"), ("", "--verilog-a"), ("fine", "--explorer")])
def test_a_bad_or_useless_name_writes_nothing(tftkit, tmp_path, name, flag):
    said = tftkit("extract", *COURSE, "--plot", tmp_path / "a.png", flag, tmp_path / "b", "--name", name, status=2).err
    assert "--name" in said and len(said.splitlines()) == 1 and not list(tmp_path.iterdir())
