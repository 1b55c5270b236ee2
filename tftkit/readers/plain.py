"""A text file that holds a plain table. The kit's own CSV is one, with ``# key: value`` lines above it."""

import re

from helpers.device import Device
from helpers.errors import KitError

from .hints import Hints, geometry_in
from .kit_csv import GEOMETRY
from .table import read_table
from .text import Row, as_cell


def read_plain(rows: list[Row], name: str, hints: Hints) -> Device:
    table = read_table(rows, name, hints)
    pairs = (re.fullmatch(r"#\s*(\w+)\s*:\s*(.*)", remark) for remark in table.remarks)
    keys = {pair[1].lower(): pair[2].strip() for pair in pairs if pair}
    if keys.get("points", "").isdecimal() and table.rows < int(keys["points"][:12]):
        raise KitError(
            f"cut off: its header promises {keys['points']} rows, it has {table.rows}. "
            "If you removed rows on purpose, remove the '# points' line too"
        )
    geometry = geometry_in(" ; ".join(table.remarks))
    for key, (attribute, unit) in GEOMETRY.items():
        if key in keys:
            value = as_cell(keys[key].replace(" ", "."))  # a decimal comma was taken for a delimiter
            if isinstance(value, str) or not 0 < value < 1e12:
                raise KitError(f"'# {key}' must be a positive number, not '{keys[key][:30]}'")
            geometry[attribute] = value * unit
    width, length, ci = (geometry.get(key) for key in ("width", "length", "ci"))
    simulated = keys.get("simulated", "").lower() == "yes"
    return Device(keys.get("name") or name, tuple(table.sweeps), width, length, ci, simulated, tuple(table.warnings))
