"""The AIM-Extract layout of the IGM, University of Stuttgart: the swept voltage, then one column for each bias.

Both kinds of file call the swept voltage ``Ud``. In a transfer file (``*_input.dat``) it is the
gate voltage and ``Ugconst`` is the drain voltage.

The file also gives W and L, and the dielectric from which Ci is computed.
"""

import re
from dataclasses import replace

import numpy as np

from helpers.device import Device, Sweep
from helpers.errors import KitError
from helpers.model import Array
from helpers.units import VACUUM_PERMITTIVITY

from .hints import Hints
from .text import RawFile, number


def recognises(text: str) -> bool:
    return re.search(r"^[ \t]*Ud_start\s*:", text[:4000], re.MULTILINE | re.IGNORECASE) is not None


def read(file: RawFile, hints: Hints) -> Device | None:
    if not recognises(file.text):
        return None
    device = read_aim(file.text, file.name)
    hints.used.add("vs")
    sweeps = (replace(s, vgs=s.vgs - hints.source, vds=s.vds - hints.source) for s in device.sweeps)
    return replace(device, sweeps=tuple(sweeps))


def read_aim(text: str, name: str) -> Device:
    """The device in a file that `recognises` accepts; ``name`` is the file's stem."""
    keys: dict[str, float] = {}
    rows: list[tuple[int, list[float]]] = []
    for line_number, line in enumerate(text.replace(",", ".").split("\n"), 1):
        key, colon, value = line.strip().lower().partition(":")
        if colon and key in ("ch_width", "ch_length", "ch_height", "epsilon_r", "ud_stop") and value.strip():
            keys[key] = number(value, line_number)
        elif not colon and re.match(r"[-+.\d]", key) and keys:
            rows.append((line_number, [number(cell, line_number) for cell in line.split()]))
    if len(rows) < 3 or len(rows[0][1]) != 2:
        raise KitError("cut off: it ends before the measured values")
    (_, (count, columns)), (_, biases), *data = rows
    for line_number, values in data:
        if len(values) != columns + 1 or len(biases) != columns:
            raise KitError(f"line {line_number} has {len(values)} of {columns + 1:g} values: is it cut off?")
    if len(data) != count:
        raise KitError(f"cut off or edited: its header promises {count:g} rows, it has {len(data)}")
    if not text[-1].isspace() and not re.search(r"(?i)e[-+]\d{3}$", text[-6:]):
        before, last = (abs(values[-1]) for _, values in rows[-2:])
        if last > 100 * before:  # a number that lost its exponent is still a number, but a far larger one
            raise KitError(f"cut off inside its last value, on line {data[-1][0]}")

    table = np.array([values for _, values in data])
    swept, currents = table[:, 0], table[:, 1:].T
    if not currents.size or len(swept) < 2:
        raise KitError("holds no curves")
    transfer = _is_transfer(name, swept, currents)
    sweeps = []
    for bias, current in zip(np.round(biases, 6), currents, strict=True):  # stored as float32
        held = np.full_like(swept, bias)
        if transfer:
            sweeps.append(Sweep(f"transfer VDS={bias:g}", swept, held, current))
        else:
            sweeps.append(Sweep(f"output VGS={bias:g}", held, swept, current))
    thickness, permittivity = keys.get("ch_height"), keys.get("epsilon_r")
    ci = VACUUM_PERMITTIVITY * permittivity / thickness if thickness and permittivity else None
    device_name = re.sub(r"[_-](input|output)$", "", name, flags=re.IGNORECASE)
    return Device(device_name, tuple(sweeps), keys.get("ch_width") or None, keys.get("ch_length") or None, ci)


def _is_transfer(name: str, swept: Array, currents: Array) -> bool:
    """Decide by the file's name, or else by shape: an output curve has no current at VDS = 0, and bends down."""
    if label := re.search(r"(?:^|[\W_])(input|output)(?:$|[\W_])", name.lower()):
        return label[1] == "input"
    strongest = np.abs(currents[np.abs(currents).max(axis=1).argmax()])
    if swept.min() < 0 < swept.max():
        return bool(min(strongest[0], strongest[-1]) < 0.05 * strongest.max())
    return bool(np.mean(strongest) < 0.5 * strongest.max())
