"""Small tables of parameters, for a notebook or a terminal."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

from helpers.result import Result
from helpers.units import PARAMETERS, describe, format_parameter


class Table:
    """A table of parameters, which is HTML in a notebook and aligned text in a terminal.

    Parameters
    ----------
    rows : dict
        Each key names a row. Its value is a `Result`, which brings its errors, or a dict of the row's cells by column.
        Give numbers in SI units. A column with a parameter's name, such as "vt", gets that parameter's symbol and unit.

    Attributes
    ----------
    lines : list of list of str
        The text of the cells, with the header first.

    Examples
    --------
    >>> Table({"short": {"vt": 0.9, "m": 2.4}, "long": {"vt": 1.1}})
           Vt     m
    short  0.9 V  2.4
    long   1.1 V
    """

    def __init__(self, rows: Mapping[Any, Mapping[str, Any] | Result]) -> None:
        cells = {str(name): _cells(row) for name, row in rows.items()}
        columns = list(dict.fromkeys(column for row in cells.values() for column in row))
        self.lines = [["", *columns]]
        self.lines += [[name, *(row.get(column, "") for column in columns)] for name, row in cells.items()]

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in self.lines)

    def _repr_html_(self) -> str:
        if len(self.lines) == 1:
            return ""
        header, *body = ([escape(cell) for cell in line] for line in self.lines)
        rows = "".join(f"<tr><th>{name}</th><td>{'</td><td>'.join(rest)}</td></tr>" for name, *rest in body)
        return f"<table><thead><tr><th>{'</th><th>'.join(header)}</th></tr></thead><tbody>{rows}</tbody></table>"


def _cells(row: Mapping[str, Any] | Result) -> dict[str, str]:
    if isinstance(row, Result):
        error = {} if row.fit_error is None else {"fit error": f"{100 * row.fit_error:.2f} %"}
        return {**dict(row.rows()), **error}
    return {describe(name)[0]: _text(name, value) for name, value in row.items()}


def _text(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if name in PARAMETERS or value is None:
        return format_parameter(name, value)
    return f"{value:.4g}"
