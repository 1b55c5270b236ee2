"""Simulated numbers, written in the layouts of real instruments."""

import io

import numpy as np
import openpyxl
import xlwt

from tftkit import Transistor, simulate_device, to_kit_csv, voltages

TRUTH = Transistor(0.8, 2.3, 2e-6, 0.02, 0.8, swing=0.2)
DEVICE = simulate_device(
    TRUTH, vgs=voltages(-2, 7, 0.25), transfer_vds=[10], vds=voltages(0, 12, 0.5), output_vgs=[5, 7]
)
(TRANSFER,), OUTPUTS = DEVICE.transfers, DEVICE.outputs


def columns(*arrays):
    return np.column_stack(np.broadcast_arrays(*arrays)).tolist()


def points(sweeps):
    return [point for sweep in sweeps for point in columns(sweep.vgs, sweep.vds, sweep.i_d)]


def text(rows, delimiter=",", decimal="."):
    lines = (
        delimiter.join(str(c).replace(".", decimal) if isinstance(c, float) else str(c) for c in row) for row in rows
    )
    return "\n".join(lines) + "\n"


def workbook(sheets, kind="xlsx"):
    content = io.BytesIO()
    if kind == "xlsx":
        book = openpyxl.Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
    else:
        book = xlwt.Workbook()
        for title, rows in sheets.items():
            sheet = book.add_sheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
    book.save(content)
    return content.getvalue()


def keithley_settings(title, gate, drain, names=("GateV", "DrainV"), compliance=0.1):
    """``gate`` and ``drain`` are (mode, start, step, points)."""
    keys = ("Forcing Function", "Start/Level", "Step", "Number of Points")
    rows = [[key, "N/A", str(g), str(d)] for key, g, d in zip(keys, gate, drain, strict=True)]
    top = [["=" * 34], [title], ["=" * 34], ["Device Terminal", "Source", "Gate", "Drain"], ["Name", "N/A", *names]]
    return [*top, *rows, ["Compliance", "N/A", "0.1", str(compliance)]]


SWEEP = ("Voltage Sweep", 0, 0.25, 37)


def kite_transfer(kind="xls", compliance=0.1):
    """VDS stands only in the settings, and the user has renamed the terminals."""
    data = [["AV", "BI", "GM"], *([v, i, "#REF"] for v, i in columns(TRANSFER.vgs, TRANSFER.i_d))]
    settings = keithley_settings("Latest Run", SWEEP, ("Voltage Bias", 10, "N/A", 0), ("AV", "BV"), compliance)
    return workbook({"Data": data, "Calc": [], "Settings": settings}, kind)


def kite_output():
    data = columns(*(array for curve in OUTPUTS for array in (curve.i_d, curve.vds)))
    settings = keithley_settings("Initial Run", ("Voltage Step", 5, 2, 2), SWEEP)
    return workbook(
        {"Data": [["DrainI(1)", "DrainV(1)", "DrainI(2)", "DrainV(2)"], *data], "Settings": settings}, "xls"
    )


def clarius_runs():
    header = ["DrainI", "DrainV", "GateV"]
    sheets = {f"Run{n}": [header, *columns(n * TRANSFER.i_d, 10.0, TRANSFER.vgs)] for n in (2, 1)} | {"Run3": [header]}
    settings = [row for title in sheets for row in keithley_settings(title, SWEEP, ("Voltage Bias", 10, "N/A", 0))]
    return workbook({**sheets, "Calc": [], "Settings": settings})


def easyexpert():
    """Two records, neither of which stores its held voltage."""

    def record(functions, settings, names, curves):
        rows = [["SetupTitle", "I/V Sweep"], ["TestParameter", "Channel.VName", "Vg", "Vd"]]
        rows += [["TestParameter", "Channel.Func", *functions], *(["TestParameter", *row] for row in settings)]
        rows += [
            ["Dimension1", len(curves[0]), len(curves[0])],
            ["Dimension2", len(curves), len(curves)],
            ["DataName", *names],
        ]
        return rows + [["DataValue", *point] for curve in curves for point in columns(curve.swept, curve.i_d)]

    steps = [[f"Measurement.Secondary.{key}", value] for key, value in (("Start", 5), ("Step", 2), ("Count", 2))]
    transfer = record(("VAR1", "CONST"), [["Measurement.Bias.Source", 0, 10]], ("Vg", "Id"), [TRANSFER])
    return ("\n" + text(transfer + record(("VAR2", "VAR1"), steps, ("Vd", "Id"), OUTPUTS), ", ")).encode("utf-8-sig")


def mdm():
    """The source sits at 1 V, and there is a second body bias."""
    lines = ["! VERSION = 6.00", "BEGIN_HEADER", " ICCAP_INPUTS", "  VG V G GROUND SMU1 0.001 LIN 1 -1 8 37 0.25"]
    lines += ["  VD V D GROUND SMU2 0.1 CON 11", "  VB V B GROUND SMU3 0.1 LIST 2 2 1 -1", "END_HEADER"]
    for body, share in ((-1, 0.5), (1, 1)):
        lines += ["BEGIN_DB", " ICCAP_VAR VS 1", f" ICCAP_VAR VB {body}", " ICCAP_VAR VD 11", "", " #VG   ID"]
        lines += [text(columns(TRANSFER.vgs + 1, share * TRANSFER.i_d), "  "), "END_DB"]
    return "\n".join(lines).encode()


def aim():
    header = (
        "Ud_start: 0\nUd_stop: 12\nCh_length: 2E-005\nCh_width: 1E-005\n# für AIM-Extract\n25  2\n5  7\nMessdaten: \n"
    )
    return (header + text(columns(OUTPUTS[0].vds, *(curve.i_d for curve in OUTPUTS)), "   ")).encode("latin-1")


# name: (content, the sweeps that it holds)
INSTRUMENT_FILES = {
    "kite.xls": (kite_transfer(), [TRANSFER]),
    "kite.xlsx": (kite_transfer("xlsx"), [TRANSFER]),
    "kite-family.xls": (kite_output(), OUTPUTS),
    "easyexpert.csv": (easyexpert(), [TRANSFER, *OUTPUTS]),
    "iccap.mdm": (mdm(), [TRANSFER]),
    "aim.dat": (aim(), OUTPUTS),
    "kit.csv": (to_kit_csv(DEVICE).encode(), DEVICE.sweeps),
}
