"""IC-CAP .mdm: a header lists the inputs. Each curve has a block, with the held values above its table.

The header also gives the source's voltage, each input's minus node, the compliance, W and L. Body biases become runs. A
file with fewer blocks or rows than its header promises is refused.
"""

import math
import re
from dataclasses import dataclass, replace

from helpers.device import Device, Sweep
from helpers.errors import KitError

from .columns import parse_column, terminal_name
from .hints import Hints, geometry_in
from .table import read_table
from .text import Cell, RawFile, Row, as_cell, number

SECTIONS = ("ICCAP_INPUTS", "ICCAP_OUTPUTS", "ICCAP_VALUES", "USER_INPUTS")
COUNT_AT = {"LIN": 4, "LOG": 6, "LIST": 2, "CON": 0, "SYNC": 0}  # words from the kind of sweep to its number of points
GROUND = ("GROUND", "GND", "0")


@dataclass(frozen=True)
class _Input:
    """A line such as "VG V G GROUND SMU2 0.001 LIN 1 -1 6 15 0.5"."""

    name: str
    role: str
    nodes: list[str]  # plus and minus
    compliance: Cell
    points: int
    innermost: bool  # it makes the rows of a block, where the others make blocks


def recognises(text: str) -> bool:
    return re.search(r"(?im)^[ \t]*BEGIN_(HEADER|DB)\b", text[:100_000]) is not None


def read(file: RawFile, hints: Hints) -> Device | None:
    return read_mdm(file.text, file.name, hints) if recognises(file.text) else None


def _read_input(words: list[str], line: int, hints: Hints) -> _Input:
    kind = next((index for index, word in enumerate(words) if index > 3 and word in COUNT_AT), 0)
    count_at = kind + COUNT_AT[words[kind]] if kind else 0
    swept = kind < count_at < len(words)
    points = int(max(min(number(words[count_at], line), 1e6), 1)) if swept else 1
    role = parse_column(words[0], hints).role if words[1:2] == ["V"] and len(words) > 3 else ""
    compliance = as_cell(words[kind - 1]) if kind else ""
    return _Input(words[0], role, words[2:4], compliance, points, swept and words[kind + 1] == "1")


def _hints(inputs: list[_Input], given: Hints) -> Hints:
    """An input's minus node, and not its name, tells whether it is against ground or against the source."""
    source = [each.nodes[0] for each in inputs if each.role == "vs"]
    aliases, limit = {}, None
    for each in (each for each in inputs if each.role in ("vgs", "vds", "vb")):
        grounded = each.nodes[1] in GROUND
        if not grounded and source and each.nodes[1] not in source:
            raise KitError(f"{each.name} is against node {each.nodes[1]}, which is neither ground nor the source")
        aliases[each.name.casefold()] = terminal_name(each.role) + ("" if grounded else "s")
        if each.role == "vds" and isinstance(each.compliance, float):
            limit = abs(each.compliance) or None
    return replace(given, aliases=aliases, limit=limit)


def _geometry(values: dict[str, str]) -> dict[str, float]:
    """From MAIN.W and MAIN.L, which are in m, as in "50.00u"."""
    sizes = {key: values.get(f"MAIN.{key}") or values.get(key, "") for key in "WL"}
    return geometry_in(" ; ".join(f"{key} = {size}M" for key, size in sizes.items()))


def read_mdm(text: str, name: str, hints: Hints) -> Device:
    blocks: list[tuple[dict[str, Cell], list[Row]]] = []
    inputs, values, section = [], {}, ""
    for line, content in enumerate(text.split("\n"), 1):
        words = content.upper().replace("#", " ").split()
        if not words or words[0].startswith("!"):
            continue
        if words[0] == "BEGIN_DB":
            blocks.append(({}, []))
        if words[0].startswith(("BEGIN_", "END_")) or words[0] in SECTIONS:
            section = words[0]
        elif section == "ICCAP_INPUTS":
            inputs.append(_read_input(words, line, hints))
        elif section == "ICCAP_VALUES":
            values[words[0]] = "".join(words[1:]).strip('"')
        elif section == "BEGIN_DB" and words[0] in ("ICCAP_VAR", "USER_VAR") and len(words) > 2:
            blocks[-1][0][words[1]] = as_cell(words[2])
        elif section == "BEGIN_DB":
            blocks[-1][1].append((line, [as_cell(word) for word in words]))
    promised = math.prod(each.points for each in inputs if not each.innermost)
    if section != "END_DB" or len(blocks) < promised:
        raise KitError(f"cut off: it ends early, with {len(blocks)} of {promised} blocks begun")
    promised = max((each.points for each in inputs if each.innermost), default=0)
    for position, (_, rows) in enumerate(blocks, 1):
        if (count := max(len(rows) - 1, 0)) < promised:
            raise KitError(f"cut off or edited: its header promises {promised} rows, block {position} has {count}")

    hints = _hints(inputs, hints)
    varied = [key for key in blocks[0][0] if len({held.get(key) for held, _ in blocks}) > 1] if blocks else []
    conditions = [key for key in varied if not parse_column(key, hints).role]  # such as the temperature
    sweeps: list[Sweep] = []
    warnings = []
    for held, rows in blocks:
        # The held values become columns: their names go before the header, and their values before each row.
        widened: list[Row] = [(line, [*held, *cells]) for line, cells in rows[:1]]
        widened += [(line, [*held.values(), *cells]) for line, cells in rows[1:]]
        table = read_table(widened, name, hints)
        sweeps += table.as_run(" ".join(f"{key}={held.get(key)}" for key in conditions))
        warnings += table.warnings
    geometry = _geometry(values)
    return Device(name, tuple(sweeps), geometry.get("width"), geometry.get("length"), warnings=tuple(warnings))
