"""Spell the arguments of `read_device` as the command's flags, for `tftkit.option_names`."""

import shlex

from tftkit.readers.kit_csv import GEOMETRY
from tftkit.readers.options import EVERY_FILE

GEOMETRY_FLAGS = {argument: key for key, (argument, _) in GEOMETRY.items()}


def as_flag(name: str, value: object = None) -> str:
    """A list repeats the flag for each value, and a dictionary repeats it for each file."""
    flag = "--" + GEOMETRY_FLAGS.get(name, name).replace("_", "-")
    if value is None:
        return flag
    if isinstance(value, dict):
        value = [each if file == EVERY_FILE else f"{file}={each}" for file, each in value.items()]
    if isinstance(value, list):
        return " ".join(as_flag(name, each) for each in value)
    return f"{flag} {shlex.quote(str(value))}"
