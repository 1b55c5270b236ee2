"""Repeated scans, named runs, two gates, sparse biases, times and status letters. All numbers are simulated."""

import shutil

import numpy as np
import pytest

from helpers import KitError
from tftkit import extract, read_device, to_kit_csv
from tftkit.cli.batch import fit_folder

from .test_cases import CASES
from .test_formats import read

GATE = np.arange(-2, 8.1, 0.5).tolist()


def current(vg, vt=1):
    return 1e-12 + 1e-6 * max(vg - vt, 0) ** 2


def rows(pattern, vt=1, gate=GATE):
    return "".join(pattern.format(g=g, i=current(g, vt), u=1e6 * current(g, vt)) + "\n" for g in gate)


def assert_curve(device, vt=1, gate=GATE, vds=8):
    (sweep,) = device.sweeps
    np.testing.assert_allclose([sweep.vgs, sweep.i_d], [gate, [current(g, vt) for g in gate]], rtol=1e-9)
    assert sweep.bias == vds


@pytest.mark.parametrize(("name", "options", "vt", "points"), [
    ("three_scans.dat", {"run": 2}, 2, 41), ("three_scans.dat", {"run": "scan cycle=3"}, 3, 41),
    ("before_and_after.csv", {"run": "Before", "vds": 8}, 1, 41), ("before_and_after.csv", {"run": 2, "vds": 8}, 2, 41),
    ("ee_table_twice.csv", {}, 1, 41), ("top_gate.csv", {}, 1, 41), ("bias_in_first_row.csv", {}, 1, 41),
    ("units_and_time.txt", {}, 1, 41), ("status_letters.txt", {}, 1, 39),
])  # fmt: skip
def test_the_cases(name, options, vt, points):
    device = read_device(CASES / name, **options)
    assert [(sweep.kind, sweep.bias, len(sweep)) for sweep in device.sweeps] == [("transfer", 8, points)]
    assert extract(device).values["vt"] == pytest.approx(vt, abs=0.05)


def test_batch_has_a_row_for_each_run(tmp_path):
    for name in ("three_scans.dat", "ee_table_twice.csv"):
        shutil.copy(CASES / name, tmp_path)
    assert [round(row["vt"], 1) for row in fit_folder(tmp_path, "all-region", None, "forward", {})] == [1, 1, 2, 3]


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
@pytest.mark.parametrize(("between", "second"), [
    ("\n", "scan 2"), ("-----\n", "scan 2"), ("Vg,Vd,Id\n", "scan 2"), ("=== Scan {} ===\n", "Scan 2"),
    ("Cycle,{}\nVg,Vd,Id\n", "Cycle 2"), ("# after {} h [hot]\n", "after 2 h hot"),
])  # fmt: skip
def test_repeated_scans_are_runs(between, second, delimiter, tmp_path):
    content = "Vg,Vd,Id\n" + "".join(between.format(vt) + rows("{g},8,{i}", vt) for vt in (1, 2, 3, 4))
    device = read(tmp_path, content.replace(",", delimiter), run="all")
    assert len(device.runs) == 4
    assert_curve(read(tmp_path, to_kit_csv(device), run=second), vt=2)


def test_a_column_can_number_the_scans(tmp_path):
    content = "cycle,Vg,Vd,Id\n" + rows("1,{g},8,{i}") + rows("2,{g},8,{i}", 2)
    assert_curve(read(tmp_path, content, run="cycle 2"), vt=2)


@pytest.mark.parametrize(
    "second", [rows("{g},8,{i}", gate=GATE[::-1]), rows("{g},4,{i}"), rows("{g},8,{i}", gate=[9, 10])]
)
def test_a_return_another_bias_and_a_continuation_are_no_runs(second, tmp_path):
    assert len(read(tmp_path, "Vg,Vd,Id\n" + rows("{g},8,{i}") + "\nVg,Vd,Id\n" + second).runs) == 1


def side_by_side(header, shared_gate):
    cells = ([g, 1e6 * current(g, 1), *([] if shared_gate else [g]), 1e6 * current(g, 2)] for g in GATE)
    return f"{header}\n" + "".join(",".join(map(str, row)) + "\n" for row in cells)


@pytest.mark.parametrize(("header", "second"), [
    ("Vg fresh (V),Id fresh (uA),Vg 100 s (V),Id 100 s (uA)", "100 s"), ("Vg,Id_dark_uA,Id_light_uA", "light"),
    ("Pre Vg,Pre Id [uA],Post Vg,Post Id [uA]", "Post"), ("Vg,Id (uA) air,Id (uA) N2", "N2"),
    ("Vg,Id (before),Id (after)\nV,uA,uA", "after"), ("Vg,Id (uA),Vg aged,Id aged (uA)", "aged"),
    ("Vg,Id (VBG = 0 V),Id (VBG = -5 V)\nV,uA,uA", "VBG=-5 V"), ("Vg,IdBefore (uA),IdAfter (uA)", "After"),
    ("Gate V old,Drain I old (uA),Gate V new,Drain I new (uA)", "new"),
])  # fmt: skip
def test_headings_name_the_runs(header, second, tmp_path):
    content = side_by_side(header, header.split("\n")[0].count(",") == 2)
    assert_curve(read(tmp_path, "# VDS = 8 V\n" + content, run=second), vt=2)


def test_a_row_of_titles_names_the_runs(tmp_path):
    content = side_by_side("Before,,After,\nVg,Id (uA),Vg,Id (uA)", False)
    assert_curve(read(tmp_path, content, run="After", vds=8), vt=2)


@pytest.mark.parametrize("other", ["Id fit", "log Id", "Id error", "Id after"])
def test_a_column_beside_the_current_is_no_run(other, tmp_path):
    device = read(tmp_path, f"Vg,Id,{other}\n" + rows("{g},{i},{u}"), vds=8)
    assert_curve(device)
    assert ("left out" in str(device.warnings)) == (other == "Id after")


@pytest.mark.parametrize(("swept", "held"), [("VTG", "VBG"), ("Vback", "Vtop"), ("Vg", "V_BG"), ("Vg2", "Vg1")])
@pytest.mark.parametrize("swept_first", [True, False])
def test_the_swept_gate_is_the_gate(swept, held, swept_first, tmp_path):
    order = "{0},{1}" if swept_first else "{1},{0}"
    table = "".join(rows(order.format("{g}", bias) + ",8,{i}", vt) for bias, vt in ((0, 1), (-5, 2)))
    content = order.format(swept, held) + ",Vd,Id\n" + table
    assert_curve(read(tmp_path, content, run=f"{held}=-5"), vt=2)


def test_two_swept_gates_are_reported(tmp_path):
    assert "change together" in str(read(tmp_path, "VTG,VBG,Vd,Id\n" + rows("{g},{g},8,{i}")).warnings)
    with pytest.raises(KitError, match="both .* are swept"):
        read(tmp_path, "VTG,VBG,Vd,Id\n" + rows("{g},0,8,{i}") + rows("0,{g},8,{i}"))


@pytest.mark.parametrize("blank", [",", ""])
def test_a_bias_given_once_for_each_curve(blank, tmp_path):
    curves = [rows(f"{{g}},{{i}},{vds}", gate=GATE[:1]) + rows("{g},{i}" + blank, gate=GATE[1:]) for vds in (1, 8)]
    device = read(tmp_path, "Vg,Id,Vd\n" + "".join(curves))
    assert [(sweep.bias, len(sweep)) for sweep in device.sweeps] == [(1, 21), (8, 21)]
    with pytest.raises(KitError, match="unclear which rows"):
        read(tmp_path, "Vg,Id,Vd\n-2.5,1e-12,\n" + "".join(curves))


@pytest.mark.parametrize("pattern", ["{t}|{{g}} V|{{u}} µA|0.008 kV", "{{g}} V|{t}|{{u}} uA|8000 mV"])
@pytest.mark.parametrize(("time", "delimiters"), [
    ("20.5 us", "\t,; "), ("3 min", "\t,; "), ("12:00:01.5", "\t,; "), ("2026-03-01 12:00:01", "\t,; "),
    ("3/1/2026 1:00:01 PM", "\t,; "), ("Mon Mar 1 12:00:01 2026", "\t,;"), ("1 h 2 min 3 s", "\t,;"),
])  # fmt: skip
def test_a_column_of_times(pattern, time, delimiters, tmp_path):
    header = "Time|Vg|Id|Vd\n" if pattern.startswith("{t}") else "Vg|Time|Id|Vd\n"
    for delimiter in delimiters:
        assert_curve(read(tmp_path, (header + rows(pattern.format(t=time))).replace("|", delimiter)))


@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
@pytest.mark.parametrize("flagged", [
    "{g}|X {i}|8", "{g}|C{i}|8", "{g}|{i}T|8", "{g} V|{u} uA X|8 V", "{g}|{i} V|8", "T {g} V|{u} uA|8 V",
    "{g}|CAI+{i}|8", "T {g}|T {i}|T 8",
])  # fmt: skip
def test_flagged_readings_are_left_out(flagged, delimiter, tmp_path):
    table = rows("{g}|N {i}|8", gate=GATE[:8]) + rows(flagged, gate=GATE[8:10]) + rows("{g}|{i}|8", gate=GATE[10:])
    device = read(tmp_path, f"Vg|Id|Vd\n{table}".replace("|", delimiter))
    assert_curve(device, gate=GATE[:8] + GATE[10:])
    assert len(device.warnings) == 1
    assert "flagged are left out: 2 with" in device.warnings[0]


def test_a_column_of_status_letters(tmp_path):
    content = "Vg Vd Id Status\n" + rows("{g} 8 {i} N", gate=GATE[:-2]) + rows("{g} 8 {i} C", gate=GATE[-2:])
    assert_curve(read(tmp_path, content), gate=GATE[:-2])


def test_an_unknown_status_is_refused(tmp_path):
    with pytest.raises(KitError, match="Q is no known status"):
        read(tmp_path, "Vg,Vd,Id\n" + rows("{g},8,Q {i}"))


@pytest.mark.parametrize(
    ("row", "blamed"), [("1,5,8,2,5e-9", True), ("1.5,8,2.5e-9,7", False), ("1\t8\t2e-9\t7", False)]
)
def test_decimal_commas_are_blamed_only_where_there_are_some(row, blamed, tmp_path):
    header = "Vg\tVd\tId\n" if "\t" in row else "Vg,Vd,Id\n"
    with pytest.raises(KitError, match="more values") as error:
        read(tmp_path, header + f"{row}\n" * 5)
    assert ("decimal commas" in str(error.value)) == blamed


def test_an_inner_test_is_dropped_only_if_it_is_a_copy(tmp_path):
    outer, mark, inner = (CASES / "ee_table_twice.csv").read_text().partition("SetupTitle, Id-Vg")
    assert len(read(tmp_path, mark + inner.replace("Idrain", "I2") + outer).sweeps) == 1
    assert len(read(tmp_path, outer + mark + inner.replace("e-05", "1e-05"), run="all").runs) == 2


@pytest.mark.parametrize("last", ["Ig", "Time"])
def test_a_missing_bias_does_not_shift_the_columns(last, tmp_path):
    with pytest.raises(KitError, match="line 3 has fewer values"):
        read(tmp_path, f"Vg Id Vd {last}\n-2.5 1e-12 8 0.001\n" + rows("{g} {i} 0.002"))


def test_a_word_among_readings_with_units_is_refused(tmp_path):
    with pytest.raises(KitError, match="'oops' is not a number"):
        read(tmp_path, "Vg,Id,Vd\n" + rows("{g} V,{u} uA,8 V").replace("3.5 V", "oops"))


def test_forward_and_reverse_columns_are_one_dual_sweep(tmp_path):
    table = "".join(
        f"{up},{current(up)},{down},{current(down, 2)}\n" for up, down in zip(GATE, GATE[::-1], strict=True)
    )
    device = read(tmp_path, "Vg forward,Id forward,Vg reverse,Id reverse\n" + table, vds=8)
    assert [(sweep.run, sweep.vgs[0]) for sweep in device.sweeps] == [("", -2), ("", 8)]
