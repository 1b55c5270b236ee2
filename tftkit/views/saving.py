"""Save what a fit found, never over an earlier file."""

from __future__ import annotations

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
    """Save a fit in a new numbered folder, so that no earlier file is replaced.

    Parameters
    ----------
    parent : str or path
        The folder in which to make the first of 1, 2, 3, … that does not exist yet.
    device : Device
        The measurements. They go into measurements.csv, in V and A.
    result : Result
        The fit, from `extract`. It goes into parameters.json (in SI units), fit.png and the SPICE file tft.cir.
    figures : Result, optional
        Lab figures from `figures_of_merit`, to add to parameters.json.

    Returns
    -------
    Path
        The new folder.

    Examples
    --------
    >>> import tempfile
    >>> import tftkit
    >>> device = tftkit.load_course()[0].device
    >>> with tempfile.TemporaryDirectory() as parent:
    ...     folder = save_results(parent, device, tftkit.extract(device))
    ...     print(folder.name, sorted(path.name for path in folder.iterdir()))
    1 ['fit.png', 'measurements.csv', 'parameters.json', 'tft.cir']
    """
    from matplotlib.figure import Figure

    from .plots import plot_fit

    spice = to_spice(result, device)  # first, because the export may refuse the model
    folder = new_folder(parent)
    (folder / "parameters.json").write_text(json.dumps(result.as_dict(figures), indent=2) + "\n", encoding="utf-8")
    (folder / "measurements.csv").write_text(to_kit_csv(device), encoding="utf-8", newline="\n")
    (folder / "tft.cir").write_text(spice, encoding="ascii")
    plot_fit(device, result, Figure()).savefig(folder / "fit.png", dpi=130)
    return folder
