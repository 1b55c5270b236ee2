"""The command line of a student's my_extraction.py. Scripts that students keep call `run_script`."""

import contextlib
import sys
import traceback
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from helpers.device import Device, all_points
from helpers.errors import KitError
from helpers.units import engineering
from tftkit.analysis.curves.selection import Selection, select
from tftkit.option_names import SPELLING
from tftkit.readers.manifest import read_manifest

from .each_device import Outputs, Report, fit_each, picture_path
from .fitting import FILES, NEW_FILE, READING, reading_arguments
from .flags import as_flag

Values = dict[str, Any]
UNITS = {"vt": "V", "m": "", "k": "A/V^m", "lam": "1/V", "alpha": "", "rs": "ohm"}


@dataclass(frozen=True)
class Script:
    """The functions of a script, and the options that it was started with."""

    load_sweep: Callable[[Path], Any]
    part_1: Callable[[Selection], Values]
    part_2: Callable[[Selection], Values]
    rms_error: Callable[[Selection, Values], float]
    draw: Callable[..., None]
    i_min: float | None
    as_json: bool

    def fit(self, device: Device, files: Sequence[Path], outputs: Outputs) -> Report:
        from tftkit.project.cautions import cautions

        (plot,) = outputs
        # What the student's functions print must not get into the JSON. NumPy's warnings would only confuse.
        with contextlib.redirect_stdout(sys.stderr), warnings.catch_warnings(action="ignore"):
            try:
                tft = self._select(self._with_own_loader(device, files), files)
                first = _finite(self.part_1(tft))
                rms = float(self.rms_error(tft, first))
            except Exception as error:
                raise KitError(f"{', '.join(map(str, files))}: {self._explain(error)}") from None
            second = None
            try:
                second = _finite(self.part_2(tft))
            except Exception as error:
                click.echo(f"Warning: Part 2 could not be fitted to {device.title}: {self._explain(error)}", err=True)
            remarks = cautions(tft, first, rms, second, self.part_2)
            is_drawn = plot is not None and self._save_plot(tft, first, second, plot)
        if self.as_json:
            for remark in remarks:
                click.echo(f"Caution for {device.title}: {remark}", err=True)
            return {**first, "vt": tft.sign * first["vt"], "rs": second["rs"] if second else None}

        i_min = f"Imin = {engineering(tft.i_min, 'A')}"
        lines = [device.summary, f"Part 1, with an rms error of {rms:.2f} % of the largest current:"]
        lines += _value_lines(first, tft.sign)
        if second:
            lines.append(f"Part 2, with {i_min}. This is another model, so do not mix its values with Part 1's:")
            lines += _value_lines(second, tft.sign)
        lines += [f"Caution: {remark}" for remark in remarks]
        if is_drawn:
            lines.append(f"The validation plot is in {plot}")
        return "\n".join(lines)

    def _with_own_loader(self, device: Device, files: Sequence[Path]) -> Device:
        """The raw file of notebook 01 is read by the student's own function. The kit adds only its VDS."""
        from tftkit.project.raw_file import is_raw_file
        from tftkit.project.step import plainly

        if len(files) > 1 or not is_raw_file(files[0]):
            return device
        vgs, i_d = plainly("load_sweep", self.load_sweep(files[0]))
        curve = device.sweeps[0]
        return replace(device, sweeps=(replace(curve, vgs=vgs, vds=np.full(len(vgs), curve.bias), i_d=i_d),))

    def _select(self, device: Device, files: Sequence[Path]) -> Selection:
        """Choose the curves as the notebooks do. They follow the course's manifest, if it lists the device."""
        choices: Values = {}
        with contextlib.suppress(KitError, OSError):
            for entry in read_manifest(files[0].parent):
                if np.array_equal(all_points(entry.device.sweeps), all_points(device.sweeps)):
                    choices = dict(entry.choices)
        if self.i_min is not None:
            choices["i_min"] = self.i_min
        return select(device, **choices)

    def _save_plot(self, tft: Selection, first: Values, second: Values | None, path: Path) -> bool:
        import matplotlib.pyplot as plt

        plt.switch_backend("Agg")  # so that a `plt.show()` in the student's code opens no window
        figure, grid = plt.subplots(3, 3, figsize=(12, 9.5), layout="constrained")
        unused = list(grid.flat)

        def panel(title: str) -> Any:
            ax = unused.pop(0)
            ax.set_title(title)
            plt.sca(ax)  # for a function that draws with `plt.plot`
            return ax

        try:
            self.draw(panel, tft, first, second)
            for ax in unused:
                ax.remove()
            mirrored = ", drawn as n-type" if tft.polarity == "p" else ""
            figure.suptitle(tft.title + mirrored, parse_math=False)
        except Exception as error:
            click.echo(f"Warning: the plot of {tft.title} could not be drawn: {self._explain(error)}", err=True)
            return False
        finally:
            plt.close(figure)
        try:
            figure.savefig(path, dpi=100)
        except ValueError as error:
            raise KitError(f"{path}: {error}") from None
        return True

    def _explain(self, error: Exception) -> str:
        """The error, with the last line of the script that ran before it."""
        script = self.part_1.__code__.co_filename
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == script]
        cause = str(error) if isinstance(error, KitError) else f"{type(error).__name__}: {error}"
        if own:
            cause += f" (line {own[-1].lineno} of {Path(script).name}, in {own[-1].name}: `{own[-1].line}`)"
        return " ".join(cause.splitlines())


def _finite(values: Values) -> Values:
    numbers = {name: None if value is None else float(value) for name, value in values.items()}
    for name, value in numbers.items():
        if value is not None and not np.isfinite(value):
            raise KitError(f"the fit gives {name} = {value}, which is not a finite number")
    return numbers


def _value_lines(values: Values, sign: int) -> list[str]:
    signed = {**values, "vt": sign * values["vt"]}
    texts = {name: "not determined" if v is None else f"{v:.4g} {UNITS.get(name, '')}" for name, v in signed.items()}
    return [f"  {name:<6} {text}".rstrip() for name, text in texts.items()]


def run_script(
    arguments: Sequence[str] | None,
    load_sweep: Callable[[Path], Any],
    part_1: Callable[[Selection], Values],
    part_2: Callable[[Selection], Values],
    rms_error: Callable[[Selection, Values], float],
    draw: Callable[..., None],
) -> None:
    """Read the files that the command line names, call these functions for each device, and print the results."""
    from . import run_command  # the package imports this module before it defines that function

    @click.command(context_settings={"help_option_names": ["-h", "--help"]})
    @FILES
    @click.option("--i-min", type=click.FloatRange(min=0), metavar="A", help="Imin for both parts, such as 1e-6.")
    @click.option("--json", "as_json", is_flag=True, help="Print Part 1's values and Part 2's rs, in SI units.")
    @click.option("--plot", type=NEW_FILE, metavar="PNG", help="Default: validation.png, or no plot with --json.")
    @READING
    def command(files: tuple[Path, ...], i_min: float | None, as_json: bool, plot: Path | None, **reading: Any) -> None:
        """Extract the model parameters of each thin-film transistor that the files measure."""
        if not plot and not as_json:
            plot = Path("validation.png")
        script = Script(load_sweep, part_1, part_2, rms_error, draw, i_min, as_json)
        fit_each(script.fit, files, reading_arguments(reading), [picture_path(plot)], as_json)

    token = SPELLING.set(as_flag)
    try:
        status = run_command(command, Path(part_1.__code__.co_filename).name, arguments)
    finally:
        SPELLING.reset(token)
    if status:
        sys.exit(status)
