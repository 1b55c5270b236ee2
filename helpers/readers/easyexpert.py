"""Keysight EasyEXPERT csv: records of tagged rows, a run a record."""

from dataclasses import replace

from ..device import Device, Sweep
from ..errors import KitError
from .columns import parse_column
from .hints import Hints
from .table import NoTable, read_table, row_text
from .text import Cell, Row

Parameters = dict[str, list[Cell]]


def _tag(cells: list[Cell]) -> str:
    return str(cells[0]).casefold()


def recognises(rows: list[Row]) -> bool:
    return any(_tag(cells) in ("setuptitle", "dataname") for _, cells in rows[:1000])


def _records(rows: list[Row]) -> list[list[Row]]:
    records: list[list[Row]] = [[]]
    for row in rows:
        if records[-1] and _tag(records[-1][-1][1]) == "datavalue" != _tag(row[1]):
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
    return value if index < len(values) and isinstance(value := values[index], float) and abs(value) < 1e9 else None


def _hints(parameters: Parameters, given: Hints) -> Hints:
    """The voltages that were forced but perhaps not recorded, and the drain's compliance."""
    held: dict[str, tuple[float, ...]] = {}
    limit = None
    for key in parameters:
        if (value := _first(parameters, key)) is not None:
            held[parse_column(key, given).role] = (value,)
    channels = zip(parameters.get("channel.vname", []), parameters.get("channel.func", []), strict=False)
    for index, (name, function) in enumerate(channels):
        role = parse_column(name, given).role
        group = {"VAR1": "primary", "VAR2": "secondary"}.get(str(function).upper(), "bias")
        start, step, count = (_first(parameters, f"measurement.secondary.{key}") for key in ("start", "step", "count"))
        if group == "secondary" and start is not None and step is not None and count:
            held[role] = tuple(round(start + n * step, 9) for n in range(int(min(count, 1000))))
        elif [str(mode).upper() for mode in parameters.get("channel.mode", [])][index : index + 1] == ["COMMON"]:
            held[role] = (0.0,)
        elif group == "bias" and (level := _first(parameters, "measurement.bias.source", index)) is not None:
            held[role] = (level,)
        if role == "vds":
            limit = _first(parameters, f"measurement.{group}.compliance", index if group == "bias" else 0)
    return given.with_settings(held, limit)


def read_easyexpert(rows: list[Row], name: str, hints: Hints) -> Device:
    sweeps: list[Sweep] = []
    warnings = []
    for number, record in enumerate(_records(rows), 1):
        parameters = _parameters(record)
        data = [(line, cells[1:] or [""]) for line, cells in record if _tag(cells) in ("dataname", "datavalue")]
        if not data and "setuptitle" not in parameters:
            continue  # a comment after the last record
        promised = (_first(parameters, "dimension1") or 0) * (_first(parameters, "dimension2") or 1)
        if len(data) - 1 < max(promised, 1):
            raise KitError(f"cut off: record {number} has {max(len(data) - 1, 0)} of its {promised:g} rows")
        try:
            table = read_table(data, name, _hints(parameters, hints))
        except NoTable:
            warnings.append(f"Record {number} holds no transistor curves.")
            continue
        title = f"{row_text(parameters.get('setuptitle', [])[:1])} ({number})".strip()
        sweeps += [replace(sweep, run=" ".join(filter(None, (title, sweep.run)))) for sweep in table.sweeps]
        warnings += table.warnings
    if not sweeps:
        raise KitError("holds no curves: no record has a drain current with a gate or drain voltage; try columns=")
    return Device(name, tuple(sweeps), warnings=tuple(warnings))
