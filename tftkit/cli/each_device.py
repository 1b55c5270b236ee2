"""Run a fit on each device that some files measure, for `tftkit extract` and for a student's script.

A device that cannot be fitted is named on standard error. The exit status is 2 only if no device could be fitted.
"""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from helpers.device import Device
from helpers.errors import KitError
from tftkit.readers.several import Reading, read_devices

from .outputs import check_outputs, measurement_files

Outputs = list[Path | None]
Report = str | dict[str, Any]  # text, or an object for --json
Fit = Callable[[Device, Sequence[Path], Outputs], Report]


def picture_path(path: Path | None) -> Path | None:
    """The name under which matplotlib would save the picture."""
    if path and not path.suffix:
        return path.with_name(path.name.rstrip(".") + ".png")
    return path


def fit_each(fit: Fit, paths: Sequence[Path], reading: dict[str, Any], outputs: Outputs, as_json: bool) -> None:
    """Call ``fit(device, files, outputs)`` for each device, and print its report.

    With several devices, each output file gets the device's name, and the JSON is a list.
    """
    inputs = [file for path in paths for file in measurement_files(path)]
    check_outputs(outputs, inputs)
    readings = read_devices(paths, **reading)
    if len(readings) == 1:
        report = _fit_one(fit, readings[0], outputs)
        click.echo(json.dumps(report, indent=2) if as_json else report)
        return

    named = [[path and path.with_stem(f"{path.stem}-{label}") for path in outputs] for label in _labels(readings)]
    check_outputs([path for own in named for path in own], inputs)
    objects, failures = [], 0
    for one, own_outputs in zip(readings, named, strict=True):
        identity = {"device": one.name, "files": [str(file) for file in one.files]}
        try:
            report = _fit_one(fit, one, own_outputs)
        except KitError as error:
            click.echo(f"Not fitted: {error}", err=True)
            objects.append({**identity, "error": str(error)})
            failures += 1
            continue
        if isinstance(report, dict):
            objects.append({**identity, **report})
        else:
            click.echo(f"== {', '.join(map(str, one.files))} ==\n{report}\n")
        if written := [str(path) for path in own_outputs if path and path.exists()]:
            click.echo(f"Wrote {', '.join(written)}", err=True)
    if failures == len(readings):
        raise KitError(f"none of the {len(readings)} devices could be fitted")
    if as_json:
        click.echo(json.dumps(objects, indent=2))
    click.echo(f"Fitted {len(readings) - failures} of {len(readings)} devices.", err=True)


def _fit_one(fit: Fit, reading: Reading, outputs: Outputs) -> Report:
    if isinstance(reading.outcome, KitError):
        raise reading.outcome
    return fit(reading.outcome, reading.files, outputs)


def _labels(readings: Sequence[Reading]) -> list[str]:
    """A different word for each device, which is safe in a file's name."""
    labels = [re.sub(r"[^A-Za-z0-9]+", "_", reading.name).strip("_")[:60] for reading in readings]
    if all(labels) and len({label.lower() for label in labels}) == len(labels):
        return labels
    return [f"{number}_{label}".rstrip("_") for number, label in enumerate(labels, 1)]
