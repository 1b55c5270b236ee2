"""The Settings sheet of a Keithley 4200 workbook (KITE or Clarius). Its data sheets are plain tables.

For each run the sheet has a title between two rules, then rows with a value for each terminal. It gives
the voltages that were forced but not recorded, the user's names for the columns, and the compliance.
"""

from dataclasses import replace

from .columns import parse_column, terminal_name
from .hints import Hints
from .series import steps
from .text import Cell, Row

Settings = dict[str, list[Cell]]
TERMINALS = {"gate": ("vgs", "ig"), "drain": ("vds", "id"), "source": ("vs", ""), "bulk": ("vb", "")}


def _plain(title: Cell) -> str:
    return "".join(str(title).removesuffix(".0").casefold().split())


def _runs(rows: list[Row]) -> dict[str, Settings]:
    runs: dict[str, Settings] = {}
    title = ""
    for index, (_, cells) in enumerate(rows):
        if 0 < index < len(rows) - 1 and all(str(rows[index + side][1][0]).startswith("===") for side in (-1, 1)):
            title = _plain(cells[0])
        else:
            runs.setdefault(title, {}).setdefault(_plain(cells[0]), cells[1:])
    return {title: settings for title, settings in runs.items() if "deviceterminal" in settings}


def _hints(settings: Settings, given: Hints) -> Hints:
    held: dict[str, tuple[float, ...]] = {}
    aliases, limit = {}, None
    for index, terminal in enumerate(settings["deviceterminal"]):
        own = {key: values[index] for key, values in settings.items() if index < len(values)}
        name = str(own.get("name", "")).casefold()
        by_name = [roles for roles in TERMINALS.values() if roles[0] == parse_column(name, given).role]
        roles = TERMINALS.get(_plain(terminal)) or next(iter(by_name), None)  # a terminal may be just "A"
        if roles is None:
            continue
        voltage, current = roles
        aliases[name] = terminal_name(voltage)
        if current and "v" in name:
            aliases["i".join(name.rsplit("v", 1))] = current
        mode = str(own.get("forcingfunction", own.get("operationmode", ""))).casefold()
        start, step, count = own.get("start/level", own.get("start/bias")), own.get("step"), own.get("numberofpoints")
        if mode == "voltage bias" and isinstance(start, float):
            held[voltage] = (start,)
        if mode == "voltage step" and isinstance(start, float) and isinstance(step, float) and isinstance(count, float):
            held[voltage] = steps(start, step, count)
        if voltage == "vds" and isinstance(compliance := own.get("compliance"), float) and mode.startswith("voltage"):
            limit = compliance
    return replace(given.with_settings(held, limit), aliases=aliases)


def hints_by_sheet(sheets: dict[str, list[Row]], given: Hints) -> dict[str, Hints]:
    """Return the hints for each data sheet, or none if this is not a Keithley workbook."""
    runs = _runs(next((rows for title, rows in sheets.items() if _plain(title) == "settings"), []))
    if not runs:
        return {}
    titles = [title for title in sheets if _plain(title) not in ("settings", "calc")]
    unclaimed = [settings for title, settings in runs.items() if title not in map(_plain, titles)]
    hints = {}
    for title in titles:
        # KITE calls the first sheet "Data" and its settings "Latest Run" or "Initial Run".
        settings = runs.get(_plain(title)) or (unclaimed[0] if len(unclaimed) == 1 else None)
        hints[title] = _hints(settings, given) if settings else given
    return hints
