"""What `extract` takes, which Imin it uses, and what a new method gets without asking."""

import copy
import json
import pickle
import re
from dataclasses import replace

import pytest

import helpers
import tftkit as kit
from tests.support import ROOT
from tftkit import METHODS, extract, load_course, read_device, select

FILE = ROOT / "data" / "simulated_w50_l5.csv"
DEVICE = read_device(FILE)
WITH_A_WINDOW = ["stepwise", "two-step", "h-function", "implicit"]


@pytest.mark.parametrize("method", WITH_A_WINDOW)
def test_every_way_to_give_an_imin_gives_the_same_fit(method, tmp_path):
    (tmp_path / "a.csv").write_bytes(FILE.read_bytes())
    (tmp_path / "manifest.json").write_text(json.dumps({"devices": [{"files": ["a.csv"], "i_min": 2e-5}]}))
    expected = extract(DEVICE, method, i_min=2e-5)
    assert expected.values != extract(DEVICE, method).values
    for tft in (select(DEVICE, i_min=2e-5), replace(select(DEVICE), i_min=2e-5), *load_course(tmp_path)):
        fit = extract(tft, method)
        assert (fit.i_min, fit.values) == (2e-5, expected.values)
        assert extract(tft, method, i_min=1e-5).i_min == 1e-5


def test_a_suggested_imin_is_told_from_an_equal_one_that_was_asked_for():
    tft = select(DEVICE)
    for same in (tft, replace(tft, vds_min=9.0), copy.deepcopy(tft), pickle.loads(pickle.dumps(tft))):
        assert same.given_i_min is None
        assert extract(same, "two-step").i_min < tft.i_min / 100
    for asked in (replace(tft, i_min=float(tft.i_min)), select(DEVICE, i_min=tft.i_min)):
        assert extract(asked, "two-step").i_min == tft.i_min
    other = load_course()[2]
    assert replace(tft, i_min=other.i_min).given_i_min == other.i_min


def test_methods_that_fit_every_point_bear_a_selections_imin():
    tft = select(DEVICE, i_min=5e-5)  # above all of the linear curve
    assert extract(tft, "umem")["vt"] == pytest.approx(extract(DEVICE, "umem")["vt"], rel=1e-4)
    assert any("is not used" in warning for warning in extract(tft, "all-region").warnings)
    assert not any("is not used" in warning for warning in extract(DEVICE, "all-region").warnings)


def test_files_stand_for_their_device(tmp_path):
    (tmp_path / FILE.name).write_bytes(FILE.read_bytes())
    expected = extract(DEVICE, "implicit")
    for source in (str(FILE), FILE, [FILE], (path for path in [str(FILE)]), tmp_path):
        assert extract(source, "implicit").values == expected.values
    assert select(FILE).i_min == select(DEVICE).i_min
    assert len(kit.clean(FILE).sweeps) == len(kit.clean(DEVICE).sweeps)
    assert kit.figures_of_merit(FILE).values == kit.figures_of_merit(DEVICE).values
    assert kit.to_spice(expected, FILE) == kit.to_spice(expected, DEVICE)
    series = sorted(FILE.parent.glob("*.csv"))
    assert kit.fit_channel_length(series).values == kit.fit_channel_length(list(map(read_device, series))).values


@pytest.mark.parametrize(("source", "cause"), [("absent.csv", "absent.csv"), (3, "int"), ([DEVICE], "one Device")])
def test_what_is_no_device_is_refused(source, cause):
    with pytest.raises(helpers.KitError, match=cause):
        extract(source)


@pytest.mark.parametrize(("method", "options"), [*((name, {}) for name in METHODS), ("all-region", {"contacts": True})])
def test_results_can_be_pickled_and_copied(method, options):
    for device in (DEVICE, DEVICE.mirrored()):
        fit = extract(device, method, **options)
        for twin in (pickle.loads(pickle.dumps(fit)), copy.deepcopy(fit)):
            assert type(twin) is type(fit) and twin.as_dict() == fit.as_dict()


def method_of_the_recipe():
    recipes = (ROOT / "docs" / "contributors" / "recipes.md").read_text("utf-8")
    module = {}
    exec(re.search(r"(?s)## A new method.*?```python\n(.*?)```", recipes)[1], module)
    return module["by_square_law"]


def test_a_new_method_gets_its_curve_its_warnings_its_signs_and_its_export(monkeypatch):
    monkeypatch.setitem(METHODS, "square-law", method_of_the_recipe())
    device = replace(kit.simulate_device(kit.Transistor(1.0, 2.0, 1e-6)).mirrored(), warnings=("From the file.",))
    fit = extract(device, "square-law")
    assert fit["vt"] == pytest.approx(-1, abs=0.01) and fit.fit_error < 0.002
    assert (fit.verdict, fit.warnings) == ("sound", ("From the file.",))
    assert ".param expo=2\n" in kit.to_spice(fit, device)
    assert extract(kit.simulate_device(kit.Transistor(1.0, 3.5, 1e-6)), "square-law").verdict == "doubtful"


def test_a_new_method_needs_a_vt_but_no_model(monkeypatch):
    monkeypatch.setitem(METHODS, "new", lambda chosen, i_min: helpers.Result("new", {"vt": 99.0}, i_min=1e-6))
    assert "outside the sweep" in extract(DEVICE, "new").doubts[0]
    monkeypatch.setitem(METHODS, "new", lambda chosen, i_min: helpers.Result("new", {"k": 1.0}))
    with pytest.raises(helpers.KitError, match="returns no 'vt'"):
        extract(DEVICE, "new")
