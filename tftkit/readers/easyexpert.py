"""Keysight EasyEXPERT csv: each run is a record of tagged rows.

Records and body biases become runs. The settings give the compliance and the biases that were not recorded. An
application test gives its steps, ``Polarity``, ``Wg`` and ``Lg``. It also stores the tests that it calls, and one that
repeats its currents is skipped.

A ``Polarity`` of −1 is taken to mean a p-channel device, on which the test forces the negatives of the stated voltages.
No real file has confirmed that number.
"""

import re
from dataclasses import replace

from helpers.device import Device, Sweep
from helpers.errors import KitError
from tftkit.option_names import option

from .columns import parse_column, terminal_name
from .hints import Hints
from .series import steps, steps_between
from .table import OVERFLOW, read_table
from .text import Cell, NoTable, RawFile, Row, row_text

Parameters = dict[str, list[Cell]]


def _tag(cells: list[Cell]) -> str:
    return str(cells[0]).casefold()


def recognises(rows: list[Row]) -> bool:
    return any(_tag(cells) in ("setuptitle", "dataname") for _, cells in rows[:1000])


def read(file: RawFile, hints: Hints) -> Device | None:
    has_tag = re.search("setuptitle|dataname", file.text.casefold())  # the rows of another format may not split
    return read_easyexpert(file.rows, file.name, hints) if has_tag and recognises(file.rows) else None


def _records(rows: list[Row]) -> list[list[Row]]:
    records: list[list[Row]] = [[]]
    for row in rows:
        if records[-1] and _tag(records[-1][-1][1]) == "datavalue" and _tag(row[1]) != "datavalue":
            records.append([])
        records[-1].append(row)
    return records


def _parameters(record: list[Row]) -> Parameters:
    """Classic tests have a row a parameter; application tests have a row of names and a row of values."""
    found: Parameters = {}
    for _, cells in record:
        if _tag(cells) in ("testparameter", "dutparameter") and len(cells) > 1:
            key = str(cells[1]).casefold()
            found[key] = cells[2:]
            if key == "value":
                found |= {str(n).casefold(): [v] for n, v in zip(found.get("name", []), cells[2:], strict=False)}
        elif _tag(cells) != "datavalue":
            found[_tag(cells)] = cells[1:]
    return found


def _first(parameters: Parameters, key: str, index: int = 0) -> float | None:
    values = parameters.get(key, [])
    value = values[index] if index < len(values) else None
    return value if isinstance(value, float) and abs(value) < 1e9 else None


def _word(parameters: Parameters, key: str, index: int = 0) -> str:
    return row_text(parameters.get(key, [])[index : index + 1]).upper()


def _size(parameters: Parameters, key: str) -> float | None:
    metres = _first(parameters, key)
    return metres if metres and 0 < metres < 0.5 else None


def _application_voltages(parameters: Parameters, given: Hints) -> dict[str, tuple[float, ...]]:
    """From "Vd", or "VgStart", "VgStop" and "VgStep". For a p-channel device the test forces their negatives."""
    forced: dict[str, tuple[float, ...]] = {}
    for key in parameters:
        if (value := _first(parameters, key)) is None:
            continue
        name = key.removesuffix("start")
        stop, step = _first(parameters, f"{name}stop"), _first(parameters, f"{name}step")
        if name == key:
            forced.setdefault(parse_column(name, given).role, (value,))
        elif stop is not None and step is not None:
            forced[parse_column(name, given).role] = steps_between(value, stop, step)
    sign = -1 if _word(parameters, "polarity") in ("-1", "PCH") else 1
    return {role: tuple(sign * value + 0.0 for value in values) for role, values in forced.items() if values}


def _hints(parameters: Parameters, given: Hints) -> Hints:
    """The voltages that were forced but perhaps not recorded, and the drain's compliance."""
    forced = _application_voltages(parameters, given)
    aliases, limit = {}, None
    for index, name in enumerate(parameters.get("channel.vname", [])):
        role, mode = parse_column(name, given).role, _word(parameters, "channel.mode", index)
        if role not in ("vgs", "vds", "vs", "vb") or mode.startswith("I"):  # that channel forces a current
            continue
        aliases[str(name).casefold()] = terminal_name(role)
        group = {"VAR1": "primary", "VAR2": "secondary"}.get(_word(parameters, "channel.func", index), "bias")
        start, step, count = (_first(parameters, f"measurement.secondary.{key}") for key in ("start", "step", "count"))
        level = _first(parameters, "measurement.bias.source", index)
        if group == "secondary" and start is not None and step is not None and count:
            forced[role] = steps(start, step, count)
        elif mode == "COMMON":
            forced[role] = (0.0,)
        elif _word(parameters, "channel.func", index) == "CONST" and level is not None:
            forced[role] = (level,)
        if role == "vds":
            limit = _first(parameters, f"measurement.{group}.compliance", index if group == "bias" else 0)
    return replace(given.with_settings(forced, limit), aliases=aliases)


def _is_outer(record: list[Row]) -> bool:
    """Whether the user started this record's test. An application test also stores the tests that it calls."""
    for _, cells in record:
        if row_text(cells[:2]).casefold() == "metadata testrecord.entrypoint":
            return row_text(cells[2:3]).casefold() in ("true", "1")
    return any(_tag(cells) == "applicationtest" for _, cells in record)


def _is_copy(data: list[Row], outer: list[Sweep]) -> bool:
    """Whether a column of this table, under any name and with either sign, is among the outer tests' currents."""
    known = {f"{abs(current):.4e}" for sweep in outer for current in sweep.i_d}
    for column in zip(*(cells for _, cells in data[1:]), strict=False):
        readings = {f"{abs(cell):.4e}" for cell in column if isinstance(cell, float) and abs(cell) < OVERFLOW}
        if len(readings) > 2 and readings <= known:
            return True
    return False


def read_easyexpert(rows: list[Row], name: str, hints: Hints) -> Device:
    runs: dict[int, list[Sweep]] = {}  # by the record's number
    outer: list[Sweep] = []
    warnings = []
    width = length = None
    for number, record in sorted(enumerate(_records(rows), 1), key=lambda item: not _is_outer(item[1])):
        parameters = _parameters(record)
        data = [(line, cells[1:] or [""]) for line, cells in record if _tag(cells) in ("dataname", "datavalue")]
        if not data and "setuptitle" not in parameters:
            continue  # a comment after the last record
        promised = (_first(parameters, "dimension1") or 0) * (_first(parameters, "dimension2") or 1)
        if len(data) - 1 < max(promised, 1):
            raise KitError(f"cut off: record {number} has {max(len(data) - 1, 0)} of its {promised:g} rows")
        if outer and not _is_outer(record) and _is_copy(data, outer):
            continue
        try:
            table = read_table(data, name, _hints(parameters, hints))
        except NoTable:
            warnings.append(f"Record {number} holds no transistor curves.")
            continue
        title = f"{row_text(parameters.get('setuptitle', [])[:1])} ({number})".strip()
        runs[number] = table.as_run(title)
        if _is_outer(record):
            outer += table.sweeps
        warnings += table.warnings
        width, length = width or _size(parameters, "wg"), length or _size(parameters, "lg")
    sweeps = [sweep for number in sorted(runs) for sweep in runs[number]]
    if not sweeps:
        cause = "no record has a drain current with a gate or drain voltage"
        raise KitError(f"holds no curves: {cause}; try {option('columns')}")
    return Device(name, tuple(sweeps), width, length, warnings=tuple(warnings))
