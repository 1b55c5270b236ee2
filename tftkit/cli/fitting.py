"""Commands that read measurements and fit them."""

import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from helpers.device import Device
from helpers.errors import KitError
from tftkit.analysis import extraction
from tftkit.analysis.curves.selection import select
from tftkit.analysis.lab_figures.figures_of_merit import figures_of_merit
from tftkit.circuits.circuit import has_negative_lambda
from tftkit.circuits.spice import to_spice
from tftkit.circuits.verilog_a import to_verilog_a
from tftkit.readers import read_device, to_kit_csv
from tftkit.readers.kit_csv import GEOMETRY
from tftkit.readers.options import EVERY_FILE
from tftkit.views.report import as_data, full_report, short_report

from .each_device import Outputs, Report, fit_each, picture_path

POSITIVE = click.FloatRange(min=0, min_open=True)
ANY_PATH = click.Path(path_type=Path)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)
NARROWEST = 60  # columns that a report needs
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    """Join several options into one decorator."""

    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def by_file(flag: str, kind: click.ParamType, metavar: str, help: str, as_list: bool = False) -> Decorator:
    """An option whose value serves every file, or only some if it is written FILE=VALUE."""
    # A run's own name may hold a "=", so there FILE must end in an extension or a star.
    file_and_value = re.compile(r"(.*?(?:\.[a-zA-Z]\w*|\*))=(.+)" if flag == "--run" else r"(.+)=(.+)")

    def collect(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> Any:
        lists: dict[str, list[Any]] = {}
        for text in texts:
            file, value = found.groups() if (found := file_and_value.fullmatch(text)) else (EVERY_FILE, text)
            lists.setdefault(file, []).append(kind.convert(value, parameter, context))
        values = {file: tuple(listed) if as_list else listed[-1] for file, listed in lists.items()}
        return values or None

    return click.option(flag, multiple=True, metavar=f"[FILE=]{metavar}", callback=collect, help=help)


FILES = click.argument("files", nargs=-1, required=True, type=ANY_PATH, metavar="FILE...")
READING = together(
    click.option("--w-um", type=POSITIVE, help="Channel width in µm."),
    click.option("--l-um", type=POSITIVE, help="Channel length in µm."),
    click.option("--ci-nf-cm2", type=POSITIVE, help="Gate capacitance in nF/cm²."),
    by_file("--run", click.STRING, "RUN", "Of several runs in a file: a number, a name, or 'all'.", as_list=True),
    by_file("--vds", click.FLOAT, "V", "Held drain voltage, if the file lacks it.", as_list=True),
    by_file("--vgs", click.FLOAT, "V", "Held gate voltage; repeat for each curve.", as_list=True),
    by_file("--vs", click.FLOAT, "V", "Source voltage, if not 0 and the file lacks it."),
    by_file("--columns", click.STRING, "NAMES", "The columns in order, such as vgs,id or time,vds,id."),
    by_file("--current-unit", click.STRING, "UNIT", "Such as uA, if the file does not say."),
)
FITTING = together(
    click.option("--method", type=click.Choice(list(extraction.METHODS)), default="stepwise", show_default=True),
    click.option("--i-min", type=click.FloatRange(min=0), metavar="A", help="Current cut-off. Default: from the data."),
    click.option("--direction", type=click.Choice(["forward", "reverse"]), default="forward", help="Of dual sweeps."),
)


def reading_arguments(given: dict[str, Any]) -> dict[str, Any]:
    """The `READING` options, as `read_device` takes them."""
    geometry = {name: given[key] * unit for key, (name, unit) in GEOMETRY.items() if given[key]}
    return geometry | {key: value for key, value in given.items() if key not in GEOMETRY and value}


def _model_name(name: str | None, asked: Path, path: Path) -> str:
    """With several devices, each file's name ends in its device's label. A chosen model name gets that ending too."""
    if name is None:
        return "tft"
    return name + path.stem.removeprefix(asked.stem).replace("-", "_")


@click.command()
@FILES
@FITTING
@click.option(
    "--bound",
    type=(click.Choice(["vt", "rs", "k"]), float, float),
    multiple=True,
    metavar="NAME LOW HIGH",
    help="For two-step: replace the paper's bounds on vt, rs or k.",
)
@click.option("--rd", type=click.FloatRange(min=0), metavar="OHMS", help="Drain resistance for λ. Default: Rs.")
@click.option("--mu0-cm2", type=POSITIVE, help="For umem: the band mobility in cm²/Vs. Default: 10.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each device, in SI units.")
@click.option("--verbose", is_flag=True, help="Also print the notes, and how each figure was found or why it was not.")
@click.option("--plot", type=NEW_FILE, metavar="PNG", help="Draw model over measurement.")
@click.option("--spice", type=NEW_FILE, metavar="FILE", help="Write the model as an ngspice subcircuit.")
@click.option("--verilog-a", type=NEW_FILE, metavar="FILE", help="Write the model as a Verilog-A module.")
@click.option("--name", metavar="NAME", help="For both: the name of the subcircuit or module. Default: tft.")
@click.option("--overlap-um", type=click.FloatRange(min=0), help="For both: the gate's overlap in µm. Default: 2.")
@click.option("--contacts", is_flag=True, help="For all-region: fit a resistance in each contact too.")
@click.option("--explorer", type=NEW_FILE, metavar="HTML", help="Write the Imin explorer as one web page.")
@READING
def extract(
    files: tuple[Path, ...],
    method: str,
    i_min: float | None,
    direction: Any,
    bound: tuple[tuple[str, float, float], ...],
    rd: float | None,
    mu0_cm2: float | None,
    as_json: bool,
    plot: Path | None,
    spice: Path | None,
    explorer: Path | None = None,
    verilog_a: Path | None = None,
    overlap_um: float | None = None,
    contacts: bool = False,
    name: str | None = None,
    verbose: bool = False,
    **reading: Any,
) -> None:
    """Fit the model to each device that the files measure.

    An option written as FILE=VALUE applies only to that file, or to the files that match a pattern such as '*_sat.csv'.
    With several devices, each output file and each --name gets the device's name as an ending.
    """
    if name is not None and not (spice or verilog_a):
        raise KitError("--name names the exported model, so it needs --spice or --verilog-a")
    if name is not None and not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        raise KitError(f"--name {name!r}: start with a letter, and use only A-Z, a-z, 0-9 and _")
    asked_exports = (spice, verilog_a)
    options = {
        "bounds": {parameter: (low, high) for parameter, low, high in bound} or None,
        "rd": rd,
        "contacts": contacts or None,
        "mu0": mu0_cm2 and mu0_cm2 * 1e-4,
    }

    def fit(device: Device, files: Sequence[Path], outputs: Outputs) -> Report:
        plot, spice, verilog_a, explorer = outputs
        try:
            tft = select(device, output_vgs=None, direction=direction)
            result = extraction.extract(tft, method, i_min, **{k: v for k, v in options.items() if v is not None})
        except KitError as error:
            raise KitError(f"{', '.join(map(str, files))}: {error}") from None
        figures = figures_of_merit(tft)
        exports = {}  # made first, so that a model that cannot be exported leaves no files
        for asked, path, export in zip(asked_exports, (spice, verilog_a), (to_spice, to_verilog_a), strict=True):
            if asked and path:
                own_name = _model_name(name, asked, path)
                exports[path] = export(result, tft, name=own_name, rd=rd, overlap=overlap_um and overlap_um * 1e-6)
        if plot:
            from matplotlib.figure import Figure

            from tftkit.views.plots import plot_fit

            try:
                plot_fit(device, result, Figure()).savefig(plot, dpi=130)
            except ValueError as error:
                raise KitError(f"{plot}: {error}") from None
        for path, text in exports.items():
            path.write_text(text, encoding="ascii")
        if exports and has_negative_lambda(result):
            click.echo(
                "Warning: a negative λ can upset a circuit simulator, so the export is refitted with λ = 0.", err=True
            )
        if explorer:
            from tftkit.views.sliders.i_min_explorer import METHODS, IMinExplorer

            shown = replace(tft, i_min=result.i_min or tft.i_min)
            IMinExplorer([shown], method=method if method in METHODS else None).save_html(explorer)
        if as_json:
            return as_data(result, figures)
        width = max(shutil.get_terminal_size().columns, NARROWEST)
        if verbose:
            return full_report(device, result, figures, width)
        return short_report(device, tft, result, figures, "See --verbose.", width)

    fit_each(fit, files, reading_arguments(reading), [picture_path(plot), spice, verilog_a, explorer], as_json)


@click.command()
@FILES
@READING
def convert(files: tuple[Path, ...], **reading: Any) -> None:
    """Print what was read, as the kit's CSV."""
    device = read_device(files, **{"run": "all", **reading_arguments(reading)})
    click.echo(to_kit_csv(device), nl=False)
    for warning in device.warnings:
        click.echo(f"Warning: {warning}", err=True)


COMMANDS = (extract, convert)
