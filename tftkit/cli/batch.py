"""Fit every device in a folder."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from helpers.device import Device
from helpers.errors import KitError
from tftkit.analysis.curves.cleaning import Direction
from tftkit.analysis.curves.selection import select
from tftkit.analysis.extraction import extract
from tftkit.analysis.lab_figures.figures_of_merit import FIGURES, figures_of_merit
from tftkit.analysis.slopes import slope_errors
from tftkit.readers import read_device
from tftkit.readers.grouping import group_files
from tftkit.readers.kit_csv import as_text_cell, spreadsheet_encoding
from tftkit.readers.runs import SeveralRuns

from .fitting import ANY_PATH, FITTING, NEW_FILE, READING, reading_arguments
from .outputs import check_outputs, measurement_files_below

FIRST_COLUMNS = ["device", "files", "method", "polarity"]
LAST_COLUMNS = ["verdict", "warnings", "figure_notes", "error"]
PICTURES = (".png", ".pdf", ".svg")
Row = dict[str, Any]


def is_batch_table(path: Path) -> bool:
    with open(path, "rb") as file:
        return ",".join(FIRST_COLUMNS).encode() in file.read(60)


def fit_folder(
    folder: Path, method: str, i_min: float | None, direction: Direction, reading: dict[str, Any]
) -> list[Row]:
    """Make one row for each device, in SI units. A device that cannot be fitted gets a row too, with the cause."""
    rows = []
    for group, files in tqdm(group_files(folder).items(), desc="Fitting", unit=" devices", mininterval=1):
        for name, device, remarks in _devices(group, files, reading):
            row: Row = {"device": name, "files": "; ".join(file.name for file in files), "method": method}
            try:
                if isinstance(device, KitError):
                    raise device
                tft = select(device, output_vgs=None, direction=direction)
                row |= {"polarity": tft.polarity, "width": device.width, "length": device.length}
                figures = figures_of_merit(tft)  # they need no model, so they are kept even if the fit fails
                row |= figures.values
                row["figure_notes"] = " | ".join(note for note in figures.notes if note not in figures.warnings)
                remarks += figures.warnings
                result = extract(tft, method, i_min)
                for key, value in result.values.items():
                    column = f"fitted_{key}" if key in figures.values else key  # such as the swing
                    row |= {column: value, f"{column}_stderr": result.errors[key]}
                row |= {"fit_error": result.fit_error, **slope_errors(result), "verdict": result.verdict}
                remarks = result.warnings + remarks
            except KitError as error:
                row["error"] = str(error)
            rows.append(row | {"warnings": " ".join(remarks)})
    return rows


def _read(files: list[Path], reading: dict[str, Any]) -> Device | KitError:
    try:
        return read_device(files, **reading)
    except KitError as error:
        return error


def _devices(
    name: str, files: list[Path], reading: dict[str, Any], remarks: tuple[str, ...] = ()
) -> Iterator[tuple[str, Device | KitError, tuple[str, ...]]]:
    """Yield (name, device or error, remarks) for each run. Files that cannot be read are left out, if others can."""
    outcome = _read(files, reading)
    if isinstance(outcome, SeveralRuns) and "run" not in reading:
        for run in outcome.runs:
            yield from _devices(f"{name} [{run}]", files, {**reading, "run": run}, remarks)
        return
    if isinstance(outcome, KitError) and len(files) > 1:
        alone = {file: _read([file], {"run": "all", **reading}) for file in files}
        good = [file for file in files if isinstance(alone[file], Device)]
        if 0 < len(good) < len(files):
            remarks += tuple(f"Left out {alone[file]}." for file in files if file not in good)
            yield from _devices(name, good, reading, remarks)
            return
    yield name, outcome, remarks


def to_table(rows: list[Row]) -> str:
    keys = dict.fromkeys(key for row in rows for key in row if key not in FIRST_COLUMNS + LAST_COLUMNS)
    middle = sorted(keys, key=lambda key: key in FIGURES)  # the model first
    out = io.StringIO()
    writer = csv.DictWriter(out, [*FIRST_COLUMNS, *middle, *LAST_COLUMNS], lineterminator="\n")
    writer.writeheader()
    for row in rows:
        filled = {key: value for key, value in row.items() if value is not None}
        writer.writerow({key: as_text_cell(v) if isinstance(v, str) else f"{v:.6g}" for key, v in filled.items()})
    return out.getvalue()


def _tally(rows: list[Row]) -> str:
    verdicts = Counter(row.get("verdict", "refused") for row in rows)
    counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in ("sound", "doubtful", "refused"))
    return f"Fitted {len(rows) - verdicts['refused']} of {len(rows)} devices: {counts}."


@click.command()
@click.argument("folder", type=ANY_PATH)
@click.option("--out", type=NEW_FILE, metavar="CSV", help="Default: standard output.")
@click.option("--plot", type=NEW_FILE, metavar="PNG", help="Draw how the figures spread over the devices.")
@FITTING
@READING
def batch(
    folder: Path, out: Path | None, method: str, i_min: float | None, direction: Any, plot: Path | None, **reading: Any
) -> None:
    """Fit every device in a folder, and write a table with one row for each device.

    The folders below it are searched too, and each run of a file gets its own row. The table is in SI units. A file
    that cannot be read is named in the column 'warnings' or 'error', and the others are still fitted.
    """
    if out and out.exists() and not is_batch_table(out):
        raise KitError(f"{out}: exists, and is not a table that this command wrote; choose another name")
    if plot and plot.suffix.lower() not in PICTURES:
        raise KitError(f"{plot}: the picture's name must end in one of {', '.join(PICTURES)}")
    check_outputs([out, plot], measurement_files_below(folder))
    rows = fit_folder(folder, method, i_min, direction, reading_arguments(reading))
    table = to_table(rows)
    if out:
        out.write_text(table, encoding=spreadsheet_encoding(table), newline="")
    else:
        click.echo(table, nl=False)
    click.echo(_tally(rows), err=True)
    if plot:
        from matplotlib.figure import Figure

        from tftkit.views.plots import plot_spread

        try:
            plot_spread(rows, Figure()).savefig(plot, dpi=130)
        except KitError as error:
            raise KitError(f"{plot}: {error}") from None


COMMANDS = (batch,)
