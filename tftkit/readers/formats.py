"""The list of file formats.

To add a format, write a module in this folder and put its name at the top of `FORMATS`. The module needs one function:

    def read(file: RawFile, hints: Hints) -> Device | None

It returns None for a file of another format, and raises `KitError` for a damaged file of its own format.
docs/contributors/recipes.md has an example.

The readers were tried on real files from these public repositories on GitHub, none of which is part of the kit:
ArpanBiswas99/PyTFT, dannymj10/fet-analysis, 95luyao/OFET, Semiconductor-Nanophotonics-Laboratory/FET_IV_analysis,
kjstanford/oxide_transistor_model, google/skywater-pdk-sky130-raw-data and RodrigoSantosB/Model_OTFT.
"""

from importlib import import_module
from types import ModuleType

from helpers.device import Device
from helpers.errors import KitError

from .hints import Hints
from .plain import read_plain
from .text import NoTable, RawFile, TooManyValues, has_split_decimals

FORMATS = [
    "workbook",
    "aim",
    "mdm",
    "easyexpert",
]


def format_modules() -> list[ModuleType]:
    return [import_module(f".{name}", __package__) for name in FORMATS]


def read_any_format(file: RawFile, hints: Hints) -> Device:
    """Ask each format in turn. A file that none of them knows is read as a plain table."""
    for module in format_modules():
        if (device := module.read(file, hints)) is not None:
            return device
    if not file.text:
        raise NoTable("not a workbook, nor text in any known encoding")
    try:
        return read_plain(file.rows, file.name, hints)
    except TooManyValues as error:
        if not has_split_decimals(file.text, error.line):
            raise
        raise KitError(
            f"line {error.line} has more values than the header has names. It seems to have decimal commas as well "
            "as commas between the values; save it with decimal points, or with semicolons between the values"
        ) from None
