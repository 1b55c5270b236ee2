"""The student's own project across notebooks: their earlier functions, their script, and files to try them on."""

from collections.abc import Callable
from typing import Any

from tftkit.analysis.curves.selection import Selection
from tftkit.checks.report import show_box

from .earlier import EarlierWork
from .raw_file import write_raw_file
from .script import write_and_run_script
from .step import RETURNS, Step, plainly

__all__ = ["EarlierWork", "Step", "extract_from", "real_devices", "write_and_run_script", "write_raw_file"]


def real_devices() -> list[Selection]:
    """The measured IGZO transistors if they have been fetched. It never downloads."""
    from .measured import measured_devices

    if found := measured_devices():
        show_box("IGZO transistors, measured by A. Biswas at the University of Stuttgart (MIT licence).")
    else:
        show_box("To get six real transistors, run `python run.py fetch measured` in a terminal, then this cell again.")
    return found


def extract_from(tfts: list[Selection], extract_parameters: Callable[..., Any]) -> dict[str, dict[str, float]]:
    """Call the function on each device's transfer and output curve. Return the parameters by the device's title."""
    name, found = "extract_parameters", {}
    for tft in tfts:
        values = plainly(name, extract_parameters(tft.device.transfers[-1], tft.output))
        found[tft.title] = dict(zip(RETURNS[name], values, strict=True))
    return found
