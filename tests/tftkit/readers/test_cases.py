"""Files that are easy to misread, each with its right result. The files in cases/ are simulated."""

from pathlib import Path

import numpy as np
import pytest

from helpers import KitError
from tftkit import extract, read_device
from tftkit.readers.grouping import group_files

from .layouts import OUTPUTS, TRANSFER, columns, text, workbook
from .test_formats import PAIRS, WIDE, assert_holds, read

CASES = Path(__file__).with_name("cases")
STACKED = text(row for curve in OUTPUTS for row in columns(curve.vds, curve.i_d))


def outputs(*biases):
    return [("output", bias, 17, 0, 8) for bias in biases]


N_TYPE, P_TYPE = [("transfer", 8, 15, -1, 6)], [("transfer", -8, 15, 1, -6)]


@pytest.mark.parametrize(("name", "options", "curves", "largest"), [
    ("ltspice_steps.txt", {}, outputs(0.8, 1.5, 3), 6.76e-6),
    ("steps_with_columns.txt", {"columns": "vds,id"}, outputs(2, 3, 4), 9e-6),
    ("stated_range.txt", {}, outputs(3, 4, 5), 16e-6),
    ("vgs_and_vs.csv", {}, N_TYPE, 25e-6),
    ("inner_loop_5_biases.csv", {}, [("transfer", vds, 25, 0, 6) for vds in (0, 2, 4, 6, 8)], 25e-6),
    ("negated_copy_Vd-20-1.txt", {}, [("transfer", -20, 15, 1, -6)], -25e-6),
    ("negated_copy_Vd-20-1.txt", {"vds": -20}, [("transfer", -20, 15, 1, -6)], -25e-6),
    ("same_current_two_units.csv", {"vds": 8}, N_TYPE, 25e-6),
    ("name_V_DS8.0_transfer.dat", {}, N_TYPE, 25e-6),
    ("units_in_cells.csv", {}, N_TYPE, 25e-6),
    ("k4200_terminals_A_B.xlsx", {}, N_TYPE, 25e-6),
    ("ee_application_polarity.csv", {}, P_TYPE, -25e-6),
    ("ee_application_steps.csv", {}, outputs(3, 4, 5), 16e-6),
    ("mdm_minus_node.mdm", {}, N_TYPE, 25e-6),
    ("pair", {"columns": {"*": "vgs,id", "a_OT.dat": "vds,id"}, "vds": 8, "vgs": 5}, outputs(5) + N_TYPE, 25e-6),
])  # fmt: skip
def test_the_curves(name, options, curves, largest):
    device = read_device(CASES / name, **options)
    assert [(s.kind, s.bias, len(s), s.swept[0], s.swept[-1]) for s in device.sweeps] == curves
    assert max(np.concatenate([s.i_d for s in device.sweeps]), key=abs) == pytest.approx(largest, rel=1e-3)
    assert "not used" not in str(device.warnings)


@pytest.mark.parametrize(("name", "options", "vt", "warning"), [
    ("inner_loop_5_biases.csv", {}, 1, ""),
    ("source_at_supply.csv", {"vs": 5}, -1, ""),
    ("folder_with_cfg", {}, 1, "d1_setup.cfg: holds no curves"),
    ("ee_stepped_body.csv", {}, 1, "VB=-2, demo (1) VB=0: only demo (1) VB=0 is used"),
    ("ee_stepped_body.csv", {"run": 1}, 1.8, "The body is biased (VB=-2 V)"),
    ("ee_held_body.csv", {}, 1.8, "The body is biased (VB=-2 V)"),
    ("k4200_held_body.xlsx", {}, 1.8, "The body is biased (VB=-2 V)"),
    ("k4200_stepped_body.xlsx", {}, 1, "Data VB=-2, Data VB=0: only Data VB=0 is used"),
    ("ee_application_polarity.csv", {}, -1, ""),
    ("ee_negative_compliance.csv", {}, -1, ""),
    ("k4200_negative_compliance.xlsx", {}, -1, ""),
])  # fmt: skip
def test_the_fit(name, options, vt, warning):
    device = read_device(CASES / name, **options)
    fit = extract(device)
    assert (fit["vt"], fit["m"]) == pytest.approx((vt, 2), abs=0.02)
    assert warning in " ".join(device.warnings) if warning else not device.warnings


@pytest.mark.parametrize(("name", "options", "cause"), [
    ("dual_output.csv", {"vgs": [3, 5]}, "one curve, swept there and back; give one value with vgs="),
    ("mdm_short_block.mdm", {}, "promises 15 rows, block 1 has 9"),
    ("mdm_log_cut_off.mdm", {}, "cut off.* 1 of 3 blocks"),
    ("folder_with_cfg/d1_setup.cfg", {}, "holds no curves"),
])  # fmt: skip
def test_the_refusal(name, options, cause):
    with pytest.raises(KitError, match=cause):
        read_device(CASES / name, **options)


@pytest.mark.parametrize("name", ["mdm_geometry.mdm", "ee_application_polarity.csv"])
def test_the_geometry(name):
    device = read_device(CASES / name)
    assert (device.width, device.length) == pytest.approx((50e-6, 10e-6))


def test_a_column_without_a_numeric_bias_is_left_out_aloud():
    device = read_device(CASES / "keithleygui_trailing.txt")
    assert [(sweep.bias, len(sweep)) for sweep in device.sweeps] == [(-1, 15)] * 2
    assert device.warnings == ("The column 'Drain current (Vd = trailing) [A]' is left out: its bias is no number.",)


def test_of_two_copies_the_signed_and_the_finer_is_kept():
    (sweep,) = read_device(CASES / "magnitude_copy.csv").sweeps
    assert len(sweep) == 101 and sweep.i_d[2] == -5.3908e-12 and sweep.i_g is not None
    assert read_device(CASES / "same_current_two_units.csv", vds=8).sweeps[0].i_d[0] == 1e-12


def test_a_repeated_measurement_is_no_copy_and_one_bias_serves_both(tmp_path):
    device = read(tmp_path, text([["Vg", "Id", "Ids"], *([v, i, 1.01 * i] for v, i in PAIRS)]), vds=10)
    assert [sweep.bias for sweep in device.sweeps] == [10, 10]


def test_negated_columns_are_negated_back(tmp_path):
    assert_holds(read(tmp_path, text([["-Vg (V)", "-Id (A)"], *PAIRS]), vds=-10), [TRANSFER.mirrored()])


@pytest.mark.parametrize("title", [
    "VG = 5 to 7 in 2 step", "Vgs: 5 V to 7 V; step 2 V", "Vg = 5..7 V in steps of 2 V", "VGS = 5, 7 V",
    "Vg = 5 V and 7 V", "Vg = 5000 to 7000 mV (step 2000)", "Vg=5/7V",
])  # fmt: skip
def test_a_stated_series_gives_each_curve_its_bias(title, tmp_path):
    assert_holds(read(tmp_path, f"# {title}\nVd,Id\n{STACKED}"), OUTPUTS)


@pytest.mark.parametrize("title", ["Vg = 5 to 7 V", "Vg = 5-7 V", "Vg = 3 to 7 step 2"])
def test_a_range_that_does_not_fit_is_refused_and_the_option_mends_it(title, tmp_path):
    content = f"# {title}\nVd,Id\n{STACKED}"
    with pytest.raises(KitError, match="give vgs= a list"):
        read(tmp_path, content)
    assert_holds(read(tmp_path, content, vgs=[5, 7]), OUTPUTS)


@pytest.mark.parametrize("title", [
    "Vd = 10 V, 300 K", "Vd = 10000m", "Vd=10 V - 2 devices", "Vd = 10 V, 25 °C", "Vd = 10 V 2024-01-02",
    "Vd=10V, 12:30", "Vd = 10 V, 37", "Vd = 10 measured twice",
])  # fmt: skip
def test_other_numbers_after_a_bias_make_no_series(title, tmp_path):
    assert_holds(read(tmp_path, f"# {title}\n" + text([["Vg", "Id"], *PAIRS])), [TRANSFER])


@pytest.mark.parametrize("name", ["a_Vd_001", "a_Vd_20240102", "a_Vd_300K", "a_IdVd_2", "a_Vd0to5V"])
def test_other_numbers_in_a_name_are_no_bias(name, tmp_path):
    with pytest.raises(KitError, match="vds="):
        read(tmp_path, text([["Vg", "Id"], *PAIRS]), f"{name}.csv")


@pytest.mark.parametrize("save", [text, lambda r: text(r, " "), lambda r: text(r, ";"), lambda r: workbook({"a": r})])
def test_a_cells_own_unit_comes_before_its_columns(save, tmp_path):
    rows = [[f"{v * 1e3} mV", "10 V", f"{i * 1e9} nA" if i < 1e-6 else f"{i * 1e6} µA"] for v, i in PAIRS]
    assert_holds(read(tmp_path, save([["Vg", "Vd", "Id (mA)"], *rows])), [TRANSFER])


def test_a_label_that_looks_like_a_current_stays_a_label(tmp_path):
    rows = [[name, v, 10.0, i] for name in ("3A", "3m") for v, i in PAIRS]
    assert read(tmp_path, text([["device", "Vg", "Vd", "Id"], *rows]), run="all").runs == ["3A", "3m"]


def test_a_stacked_tables_own_line_comes_before_the_title(tmp_path):
    rows = [row for c in OUTPUTS for row in [[f"Vg = {c.bias} V"], ["Vd", "Id"], *columns(c.vds, c.i_d)]]
    assert_holds(read(tmp_path, text([["Vg = 5 to 7 V"], *rows])), OUTPUTS)


@pytest.mark.parametrize(("title", "options", "warning"), [
    ("Vs = 5 V", {}, "give it with vs="), ("Vs = 5 V", {"vs": 5}, ""), ("Vsub=-0.5V", {}, "body"),
    ("Vs=0.0, Vbs=0", {}, ""),
])  # fmt: skip
def test_a_source_or_body_voltage_in_the_text_is_pointed_out(title, options, warning, tmp_path):
    warnings = read(tmp_path, text([[f"# {title}"], ["Vg", "Id"], *PAIRS]), vds=10, **options).warnings
    assert [warning in each for each in warnings] == [True] * bool(warning)


def test_a_list_goes_through_stacked_tables_and_dual_sweeps(tmp_path):
    stacked = [row for curve in OUTPUTS for row in [["Vd", "Id"], *columns(curve.vds, curve.i_d)]]
    assert_holds(read(tmp_path, text(stacked), vgs=[5, 7]), OUTPUTS)
    first, second = (columns(curve.vds, curve.i_d) for curve in OUTPUTS)
    dual = read(tmp_path, text([["Vd", "Id"], *first, *first[::-1], *second, *second[::-1]]), vgs=[5, 7])
    assert [sweep.bias for sweep in dual.sweeps] == [5, 5, 7, 7]
    zigzag = read(tmp_path, text([["Vd", "Id"], *first, *second[::-1]]), vgs=[5, 7])
    assert [sweep.bias for sweep in zigzag.sweeps] == [5, 7]
    with pytest.raises(KitError, match="it has 2 curves"):
        read(tmp_path, text([["Vd", "Id1", "Id2"], *WIDE]), vgs=[3, 5, 7])


@pytest.mark.parametrize("inner", ["vgs", "vds"])
@pytest.mark.parametrize("biases", [2, 5, 12])
def test_either_voltage_may_be_in_the_inner_loop(inner, biases, tmp_path):
    rows = [[held + 1.0, swept / 4, 1e-6] for swept in range(41) for held in range(biases)]
    device = read(tmp_path, text([[inner, "vds" if inner == "vgs" else "vgs", "id"], *rows]))
    kind = "output" if inner == "vgs" else "transfer"
    assert [(s.kind, s.bias, len(s)) for s in device.sweeps] == [(kind, n + 1, 41) for n in range(biases)]


def test_the_source_is_subtracted_once_from_each_terminal(tmp_path):
    rows = columns(TRANSFER.vgs + 2, 2.0, TRANSFER.i_d)
    assert_holds(read(tmp_path, text([["Vd = 12 V"], ["Vg", "Vs", "Id"], *rows])), [TRANSFER])
    assert_holds(read(tmp_path, text([["VDS = 10 V"], ["Vg", "Vs", "Id"], *rows])), [TRANSFER])
    assert_holds(read(tmp_path, text([["VGS", "Note", "ID"], *rows]), vs=2, vds=10), [TRANSFER])


@pytest.mark.parametrize(("options", "warning"), [
    ({"vgs": 5}, "vgs= is not used"), ({"vds": 5}, "vds= is not used"), ({"vs": 5}, "vs= is not used"),
    ({"run": 3}, "run= is not used"), ({"vds": {"b.csv": 5}}, "no file of this device has that name"),
])  # fmt: skip
def test_an_unused_option_is_reported(options, warning):
    device = read_device(CASES / "vgs_and_vs.csv", **options)
    assert device.sweeps[0].bias == 8 and len(device.warnings) == 1 and warning in device.warnings[0]


def test_numbers_count_the_curves_of_one_device_or_else_devices(tmp_path):
    ((name, files),) = group_files(CASES / "numbered").items()
    device = read_device(files)
    assert (name, device.name, [s.bias for s in device.outputs], len(device.transfers)) == ("d1", "d1", [0, 5], 1)
    for stem in ("transfer_1", "output_1", "transfer_2", "output_2"):
        (tmp_path / f"chip_{stem}.csv").touch()
    assert [[file.stem[-1] for file in files] for files in group_files(tmp_path).values()] == [["1", "1"], ["2", "2"]]


@pytest.mark.parametrize("error", ["#DIV/0!", "#VALUE!", "#NUM!", "#NAME?", "#N/A"])
def test_a_spreadsheet_error_in_the_first_column_is_reported(error, tmp_path):
    rows = [[error if step == 3 else step, 8, 1e-7 * step**2] for step in range(10)]
    device = read(tmp_path, text([["VGS", "VDS", "ID"], *rows]))
    assert len(device.sweeps[0]) == 9 and "left out: 1" in device.warnings[0]
