"""Every way of saving a curve gives the numbers of the clean file, or names what is missing."""

from itertools import zip_longest

import numpy as np
import pytest

from helpers import KitError
from tftkit import METHODS, extract, figures_of_merit, read_device, to_kit_csv, to_spice
from tftkit.readers.text import MOST_BYTES

from .layouts import DEVICE, INSTRUMENT_FILES, OUTPUTS, TRANSFER, clarius_runs, columns, points, text, workbook

LONG = columns(TRANSFER.vgs, 10.0, TRANSFER.i_d)
MICRO = columns(TRANSFER.vgs, 10.0, TRANSFER.i_d * 1e6)
PAIRS = columns(TRANSFER.vgs, TRANSFER.i_d)
WIDE = columns(OUTPUTS[0].vds, *(curve.i_d for curve in OUTPUTS))
NAMES = ["Vg", "Vd", "Id"]
ROUNDS = 200


def read(tmp_path, content, name="a.txt", **options):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_device(tmp_path / name, **options)


def assert_holds(device, sweeps):
    assert [len(sweep) for sweep in device.sweeps] == [len(sweep) for sweep in sweeps]
    np.testing.assert_allclose(points(device.sweeps), points(sweeps), rtol=1e-12)


@pytest.mark.parametrize("name", INSTRUMENT_FILES)
def test_instruments_are_recognised_by_content(name, tmp_path):
    content, sweeps = INSTRUMENT_FILES[name]
    assert_holds(read(tmp_path, content, "no-extension"), sweeps)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1251", "cp932", "gbk"])
@pytest.mark.parametrize("style", [",.", ";.", ";,", "\t.", "\t,", " .", " ,"])
def test_encodings_delimiters_and_decimal_commas(encoding, style, tmp_path):
    header = [
        "Gate voltage [V]",
        "DRAIN VOLTAGE (V)",
        f"drain current [{'μ' if encoding in ('cp932', 'gbk') else 'µ'}A]",
    ]
    rows = [["Sample 7 of 12"], [], header, *MICRO[:9], [], ["# paused"], ["", "", ""], *MICRO[9:], ["End"]]
    assert_holds(read(tmp_path, text(rows, *style).replace("\n", "\r\n").encode(encoding)), [TRANSFER])


@pytest.mark.parametrize(("header", "scale"), [
    ("VGS,VDS,IDS", 1), ("GateV,DrainV,DrainI", 1), ("v_gs,v_ds,i_d", 1), ("Vgate,Vdrain,Idrain", 1), ("# Ug,Ud,Id", 1),
    ("Vg (V),Vd (V),Id (mA)", 1e3), ("VG/V,VD/V,ID/UA", 1e6), ("vg_V,vd_V,id_nA", 1e9), ("Vg,Vd,Id\nV,V,μA", 1e6),
    ("# current in mA\nVg,Vd,Id", 1e3), ("[V],[V],[nA]\nVg,Vd,Id", 1e9), ("Compliance (mA),10\nVg,Vd,Id", 1),
    ("Vg (V),Vd (V),Id (mA)\nVg,Vd,Id", 1e3),
    ("Vg,Vd,Current (in microamperes)", 1e6), ('"Vg, V","Vd, V","Id, mA"', 1e3),
])  # fmt: skip
def test_column_names_and_units(header, scale, tmp_path):
    assert_holds(read(tmp_path, f"{header}\n" + text(columns(TRANSFER.vgs, 10.0, TRANSFER.i_d * scale))), [TRANSFER])


@pytest.mark.parametrize("rows", [
    [["Vd", "Id (Vg=5V)", "Id (Vg = 7 V)"], *WIDE],
    [["VDS (V)", "VGS=5", "VGS=7"], *WIDE],
    [["Vd\\Vg", 5, 7], *WIDE],
    [["Vg", "Vd", "Id"] * 2, *(a + b for a, b in zip(*(points([c]) for c in OUTPUTS), strict=True))],
    [row for c in OUTPUTS for row in [[f"VGS = {c.bias} V"], ["Vd", "Id"], *columns(c.vds, c.i_d)]],
    [["Vd", "Id"], *(row for c in OUTPUTS for row in [[f"# Vg={c.bias}"], *columns(c.vds, c.i_d)])],
    [["Vd", "Id", "Id"], ["V", "A", "A"], ["", "Vg=5V", "Vg=7V"], *WIDE],
    [["Vg=5V", "", "Vg=7V", ""], ["Vd", "Id"] * 2, *([v, a, v, b] for v, a, b in WIDE)],
    [NAMES, *points(OUTPUTS)],
    [NAMES, *sorted(points(OUTPUTS), key=lambda point: point[1])],
])  # fmt: skip
@pytest.mark.parametrize("save", [text, lambda rows: workbook({"Sheet1": rows})], ids=["text", "workbook"])
def test_families_wide_long_and_stacked(rows, save, tmp_path):
    assert_holds(read(tmp_path, save(rows)), OUTPUTS)


@pytest.mark.parametrize(("name", "content", "options"), [
    ("transfer-10V.csv", text(PAIRS), {}),
    ("dev3_IdVg_Vd=10V.csv", text([["V", "I"], *PAIRS]), {}),
    ("a.csv", text([["VDS", 10, "V"], ["Vg", "Id"], *PAIRS]), {}),
    ("a.xlsx", workbook({"Data": [["Vg", "Id"], *PAIRS], "Setup": [["Drain voltage (V)", 10]]}), {}),
    ("a.csv", text([["Vg", "|Id|", "√Id", "Id"], *([v, abs(i), 1, i] for v, i in PAIRS)]), {"vds": 10}),
    ("a.csv", text([["Set (V)", "Bias (V)", "Reading (uA)"], *MICRO]), {"columns": "vgs,vds,id"}),
    ("a.csv", text([[7, i * 1e9, v] for v, i in PAIRS]), {"columns": "time,id,vgs", "vds": 10, "current_unit": "nA"}),
])  # fmt: skip
def test_the_bias_from_elsewhere(name, content, options, tmp_path):
    assert_holds(read(tmp_path, content, name, **options), [TRANSFER])


@pytest.mark.parametrize(("content", "cause"), [
    (text([["Vg", "Id"], *PAIRS]), "drain voltage .* vds="),
    (text(LONG), "columns="),
    (text([["Voltage", "Current"], *PAIRS]), "which voltage is swept"),
    (text([["Vd", "Id1", "Id2"], *WIDE]), "vgs="),
    (text([NAMES, *MICRO]), "current_unit="),
    (text([["Vg", "Vd", "Id (mA/mm)"], *LONG]), "not a unit of current"),
    (text([NAMES, *LONG], ",", ","), "more values than the header"),
    (text([NAMES, *LONG, ["7.25", 10, "1,234"]], ";"), "mix points and commas"),
    (text([NAMES, *LONG[:5], [0.1, 10, "1.2.3"], *LONG[5:]]), "line 7: '1.2.3'"),
    (INSTRUMENT_FILES["easyexpert.csv"][0].rsplit(b"DataValue", 2)[0], "cut off"),
    (INSTRUMENT_FILES["iccap.mdm"][0].split(b"END_DB")[0] + b"END_DB", "cut off"),
    (INSTRUMENT_FILES["kite.xlsx"][0][:900], "damaged"),
    (bytes(range(256)) * 9, "not a workbook, nor text"),
], ids=lambda value: value if len(value) < 30 else "")  # fmt: skip
def test_an_ambiguous_or_broken_file_names_its_cause(content, cause, tmp_path):
    with pytest.raises(KitError, match=f"a.txt: .*{cause}"):
        read(tmp_path, content)


def test_tables_side_by_side_keep_their_own_voltages(tmp_path):
    rows = [[*pair, "", *wide] for pair, wide in zip_longest(PAIRS, WIDE, fillvalue=["", "", ""])]
    device = read(tmp_path, workbook({"a": [["Vg", "Id", "", "Vd", "Vg=5V", "Vg=7V"], *rows]}), vds=10)
    assert_holds(device, [TRANSFER, *OUTPUTS])


def test_a_source_bias_in_the_settings_is_subtracted(tmp_path):
    terminals = [["Device Terminal", "Source", "Gate", "Drain"], ["Start/Level", 2, 0, 12]]
    terminals += [["Forcing Function", "Voltage Bias", "Voltage Sweep", "Voltage Bias"]]
    data = [["GateV", "DrainI"], *columns(TRANSFER.vgs + 2, TRANSFER.i_d)]
    assert_holds(read(tmp_path, workbook({"Data": data, "Settings": terminals})), [TRANSFER])


@pytest.mark.parametrize(
    ("title", "width"), [("W = 0.1 cm", 1e-3), ("W=1e-3 m", 1e-3), ("W: 50", 50e-6), ("W = 1,000 um", None)]
)
def test_geometry_in_a_title(title, width, tmp_path):
    assert read(tmp_path, f"# {title}; L = 5 um\n" + text([NAMES, *LONG])).width == pytest.approx(width)


def test_overflow_markers_are_left_out_aloud(tmp_path):
    device = read(tmp_path, text([NAMES, [-3.0, 10.0, 9.91e37], [-2.5, 10.0, "NaN"], *LONG, [7.25, 10.0, 7e22]]))
    assert_holds(device, [TRANSFER])
    assert "Overflow" in device.warnings[0] and "3" in device.warnings[0]


def test_runs_are_listed_chosen_and_survive_conversion(tftkit, tmp_path):
    path = tmp_path / "runs.xlsx"
    path.write_bytes(clarius_runs())
    assert "--run: 1 'Run2', 2 'Run1'" in tftkit("extract", path, status=2).err
    for choice in (2, "Run1"):
        assert_holds(device := read_device(path, run=choice), [TRANSFER])
    assert "aborted" in device.warnings[0]
    assert_holds(read(tmp_path, tftkit("convert", path).out, run="Run1"), [TRANSFER])


def test_convert_keeps_labels_as_text_and_gives_each_direction_its_own(tftkit, tmp_path):
    there_and_back = [["=1+x", *row] for row in LONG + LONG[::-1]]
    (tmp_path / "W100-L40.csv").write_text(text([["sweep", "vgs", "vds", "id"], *there_and_back]))
    converted = tftkit("convert", tmp_path / "W100-L40.csv").out
    assert len({line.split(",")[0] for line in converted.splitlines() if line.startswith("'=1+x")}) == 2
    device = read(tmp_path, converted)
    assert_holds(device, [TRANSFER, TRANSFER.take(slice(None, None, -1))])
    assert (device.width, device.length) == pytest.approx((100e-6, 40e-6))
    assert read(tmp_path, to_kit_csv(DEVICE)).simulated


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(KitError, match="size limit of 50 MB"):
        read_device(tmp_path / "huge.csv")


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", INSTRUMENT_FILES)
def test_damaged_copies_end_in_data_or_our_own_error(name, tmp_path):
    random, original = np.random.default_rng(5), INSTRUMENT_FILES[name][0]
    debris = [b"", b",", b"\n", b'"', b"\0", b"-", b"e999", b"9" * 12, b"\xff\xfe", b" ", b"#", b"nan", b".", b"e-300"]
    outcomes = set()
    for _ in range(ROUNDS // 10 if ".xls" in name else ROUNDS):
        content = bytearray(original)
        for _ in range(random.integers(1, 4)):
            start = int(random.integers(len(content) + 1))
            length = int(random.choice([0, 1, 1, 1, 3, 40, 10**6]))
            content[start : start + length] = (
                random.bytes(1) if random.random() < 0.4 else debris[random.integers(len(debris))]
            )
        try:
            device = read(tmp_path, bytes(content))
            outcomes.add("data")
            to_kit_csv(device)
            figures_of_merit(device)
            to_spice(extract(device, random.choice(list(METHODS))), device)
        except KitError:
            outcomes.add("error")
    assert "error" in outcomes and ("data" in outcomes or name.endswith("xlsx"))
