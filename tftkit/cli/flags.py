"""`helpers` names its Python arguments in its messages. The command shows its own flags in their place."""

import re
import shlex
from dataclasses import replace
from typing import Any

from helpers.result import Result

# Whole phrases, since a bare "vds=" may be part of a file's or a device's name.
PHRASES = {
    "nor its name; give it with vds=": "nor its name; give it with --vds",
    "nor its name; give it with vgs=": "nor its name; give it with --vgs",
    "give vds= a list with a value for each": "give --vds once for each",
    "give vgs= a list with a value for each": "give --vgs once for each",
    " with vs=": " with --vs",
    "give one value with vds=": "give one value with --vds",
    "give one value with vgs=": "give one value with --vgs",
    **{
        f"{argument}= is not used: ": f"--{argument.replace('_', '-')} is not used: "
        for argument in ("vgs", "vds", "vs", "run", "columns", "current_unit")
    },
    "by number or name with run=": "by number or name with --run",
    ". Choose another with run=": ". Choose another with --run",
    "columns= must name id": "--columns must name id",
    ": columns= names ": ": --columns names ",
    'in order with columns=, such as columns="vgs,id"': "in order with --columns, such as --columns vgs,id",
    "name them in order with columns=": "name them in order with --columns",
    "name the columns with columns=": "name the columns with --columns",
    "drain voltage; try columns=": "drain voltage; try --columns",
    'give columns="vgs,id" or columns="vds,id"': "give --columns vgs,id or --columns vds,id",
    "give their unit with current_unit=": "give their unit with --current-unit",
    "give the current's with current_unit=": "give the current's with --current-unit",
    "give one with current_unit=": "give one with --current-unit",
    "W, L and Ci (width=, length=, ci=)": "W, L and Ci (--w-um, --l-um, --ci-nf-cm2)",
    "are in m, m and F/m²:": "are in m, m and F/m² (in µm and nF/cm² on the command line):",
}
COLUMNS_BY_FILE = re.compile(r'give columns=\{"\*": "(.*?)", "(.*)": "(.*?)"\}')


def _columns_by_file(match: re.Match[str]) -> str:
    usual, file, own = match.groups()
    return f"give {shlex.join(['--columns', usual, '--columns', f'{file}={own}'])}"


def with_flags(message: str) -> str:
    message = COLUMNS_BY_FILE.sub(_columns_by_file, message)
    for in_python, in_command in PHRASES.items():
        message = message.replace(in_python, in_command)
    return message


def result_with_flags(result: Result) -> Result:
    texts: dict[str, Any] = {
        name: tuple(map(with_flags, getattr(result, name))) for name in ("warnings", "notes", "doubts")
    }
    return replace(result, **texts)
