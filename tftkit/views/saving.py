"""Save what a fit found, never over an earlier file."""

import json
from itertools import count
from os import PathLike
from pathlib import Path

from helpers.device import Device
from helpers.result import Result
from tftkit.circuits.spice import to_spice
from tftkit.readers import to_kit_csv


def new_folder(parent: str | PathLike[str]) -> Path:
    """Make and return the first of parent/1, parent/2, … that does not exist."""
    folder = next(path for number in count(1) if not (path := Path(parent, str(number))).exists())
    folder.mkdir(parents=True)
    return folder


def save_results(parent: str | PathLike[str], device: Device, result: Result, figures: Result | None = None) -> Path:
    """Write parameters.json, fit.png, tft.cir and measurements.csv into a new numbered folder of ``parent``."""
    from matplotlib.figure import Figure

    from .plots import plot_fit

    folder = new_folder(parent)
    (folder / "parameters.json").write_text(json.dumps(result.as_dict(figures), indent=2) + "\n", encoding="utf-8")
    (folder / "measurements.csv").write_text(to_kit_csv(device), encoding="utf-8", newline="\n")
    (folder / "tft.cir").write_text(to_spice(result, device), encoding="ascii")
    plot_fit(device, result, Figure()).savefig(folder / "fit.png", dpi=130)
    return folder
