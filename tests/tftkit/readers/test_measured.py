"""Every real file, against its raw cells as a simpler and separate parser reads them."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from python_calamine import CalamineWorkbook

from helpers import KitError, cli
from tests.support import measured
from tftkit import extract, read_device

from .layouts import points


def floats(line, separator=None):
    return [float(cell) for cell in line.split(separator)]


def keithley(path):
    book = CalamineWorkbook.from_path(path)
    for title in book.sheet_names:
        header, *rows = book.get_sheet_by_name(title).to_python() or [[]]
        for suffix in [name[6:] for name in header if name.startswith("DrainI")]:
            for cells in (dict(zip(header, row, strict=True)) for row in rows):
                yield cells[f"GateV{suffix}"], cells.get(f"DrainV{suffix}", -60.0), cells[f"DrainI{suffix}"]


def easyexpert(path):
    for tag, *cells in (line.split(", ") for line in path.read_text("utf-8-sig").splitlines()):
        if tag == "DataName":
            places = [cells.index(name) for name in ("Vg", "Vd", "Id")]
        elif tag == "DataValue":
            yield [float(cells[place]) for place in places]


def mdm(path):
    for block in path.read_text().split("BEGIN_DB")[1:]:
        held = {name: float(value) for name, value in re.findall(r"ICCAP_VAR (\w+) +(\S+)", block)}
        header, *lines = block.split("#")[1].split("END_DB")[0].strip().splitlines()
        for cells in ({**held, **dict(zip(header.split(), floats(line), strict=True))} for line in lines):
            yield cells["VG"], cells["VD"], cells["ID"]


def two_column(path):
    kind, size = path.stem.rstrip("V").split("-")
    for voltage, current in (floats(line, ",") for line in path.read_text().splitlines()):
        yield (voltage, -float(size), current) if kind == "transfer" else (-float(size), voltage, current)


def aim(path):
    lines = path.read_text("latin-1").splitlines()
    for column, bias in enumerate(floats(lines[20]), 1):
        for row in map(floats, lines[27:]):
            yield (row[0], bias, row[column]) if "input" in path.name else (bias, row[0], row[column])


@pytest.mark.parametrize(("pattern", "count", "parser"), [
    ("keithley-kite-*/**/*.xls", 10, keithley), ("keithley-clarius/*_ex*.xls", 2, keithley),
    ("keysight-easyexpert/*.csv", 3, easyexpert), ("iccap-mdm/*.mdm", 2, mdm), ("two-column/*.csv", 5, two_column),
    ("igzo-stuttgart/*.dat", 16, aim),
])  # fmt: skip
def test_read_whole_and_again_after_convert(pattern, count, parser, tftkit, tmp_path):
    paths = list(measured().glob(pattern))
    assert len(paths) == count
    for path in paths:
        (tmp_path / "converted.csv").write_text(tftkit("convert", path).out, "utf-8")
        read = np.array(points(read_device(tmp_path / "converted.csv", run="all").sweeps))
        raw = np.array(list(parser(path)))
        np.testing.assert_allclose(read[:, :2], raw[:, :2], atol=1e-6, err_msg=path.name)
        np.testing.assert_array_equal(read[:, 2], raw[:, 2], err_msg=path.name)


@pytest.mark.parametrize(("name", "options", "cause"), [
    ("faulty/gate-leak.txt", [], "never turns on.*gate leaks"),
    ("faulty/open-circuit.csv", [], "which voltage is swept"),
    ("faulty/open-circuit.csv", ["--columns", "vgs,id", "--vds", 1], "too few points above Imin"),
    ("faulty/spikes-unnamed-columns.txt", [], "--columns vgs,id"),
    ("faulty/spikes-unnamed-columns.txt", ["--columns", "vgs,id", "--vds", -5], "spikes"),
    ("keithley-clarius/Conditions.xls", [], "holds no curves"),
    ("keithley-clarius/TC_example1.xls", [], "19 runs"),
    ("keithley-clarius/OP_ex1.xls", ["--run", 2], "no transfer curve"),
])  # fmt: skip
def test_faulty_files_yield_no_parameters_without_a_warning(name, options, cause):
    outcome = CliRunner().invoke(cli.tftkit, ["extract", str(measured(name)), *map(str, options)])
    assert outcome.exception is None or isinstance(outcome.exception, KitError)
    assert re.search(
        cause, str(outcome.exception or re.findall("(?:Warning:|  -).*", re.sub(r"\n {4,}", " ", outcome.output)))
    )


@pytest.mark.parametrize(("folder", "polarity", "vt", "disagree"), [
    ("keithley-kite-n/W100-L100", "n", (1, 2.5), True), ("keithley-kite-n/W100-L40", "n", (0.3, 1.5), True),
    ("keithley-kite-p", "p", (-28, -18), True), ("two-column", "p", (-18, -10), False),
    ("iccap-mdm", "n", (0.7, 1.1), False),
])  # fmt: skip
def test_real_devices_get_a_sound_model(folder, polarity, vt, disagree, tftkit):
    """``vt`` brackets the foot of the measured transfer curve."""
    printed = json.loads(tftkit("extract", measured(folder), "--json").out)
    assert printed["polarity"] == polarity and vt[0] < printed["parameters"]["vt"]["value"] < vt[1]
    assert "physical range" not in str(printed["warnings"])
    assert ("disagree on the current" in str(printed["warnings"])) == disagree
    assert disagree or printed["fit_error"] < 0.06
    result = extract(read_device(measured(folder)))
    transfers = tuple(curve for curve in result.curves if curve.kind == "transfer")
    assert replace(result, curves=transfers).fit_error < 0.01
