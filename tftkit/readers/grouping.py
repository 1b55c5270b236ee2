"""Find the devices in a folder: which files measure the same transistor.

Files of one folder belong together if their names differ only in the kind of curve and its bias, as ``a7_transfer.csv``
and ``a7_output-20V.csv`` do. A number after the kind of curve (``a7_output_2.csv``) counts one device's curves if there
is one transfer file among them, and otherwise counts devices. The kit's own exports are recognised by their content,
and skipped.
"""

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from helpers.errors import KitError

from .formats import format_modules
from .hints import swept_by_name

NOT_DATA = re.compile(
    r"(?i)^([.~]|licen[cs]e|readme|manifest\.json$)"
    r"|\.(md|png|jpe?g|svgz?|pdf|e?ps|tiff?|gif|webp|py|ipynb|zip|docx?|pptx?)$"
)
# A line found only in the files that the kit writes: a subcircuit, a Verilog-A module, the explorer or a batch table.
EXPORT_LINE = re.compile(
    rb"\n(?:\.subckt \S+ d g s|module \S+\(d, g, s|<html [^>]*tft-page|(?:\xef\xbb\xbf)?device,files,method,polarity)"
)
CURVE_WORD = re.compile(
    r"(?i)(?<![a-z])(input|output|transfer|ids?[-_ ]?v[gd]s?|v[gd]s?[-_ ]?ids?)(?![a-z])"
    r"([-_ ]*(linear|lin|saturation|sat|after|before|sweep|param|v[gd]s?|=?-?\d+([.,p]\d+)?v)(?![a-z]))*"
)


def device_name(path: Path) -> str:
    """The file's stem without the words for the kind of curve and its bias: "a7_output-20V" gives "a7"."""
    stem = re.sub(r"\[(.*?)\(\d+\).*\]", r"\1", path.stem)  # EasyEXPERT adds "[device(count) remark; date]"
    return " ".join(re.sub(r"[-_ ]+(?=\))", "", CURVE_WORD.sub("", stem)).split()).strip("-_ .")


def unnumbered_name(path: Path) -> str:
    """`device_name` without a number that follows the kind of curve: "d1_output_2" gives "d1"."""
    stem = re.sub(r"[-_ #]*\(?\d+\)?$", "", path.stem)
    follows_kind = any(word.end() == len(stem) for word in CURVE_WORD.finditer(stem))
    return device_name(path.with_name(stem + (path.suffix or ".txt")) if follows_kind else path)


def device_names(files: list[Path]) -> dict[Path, str]:
    """Name each file's device. Numbered files belong to one device only if just one of them is a transfer curve."""
    transfers = Counter(unnumbered_name(path) for path in files if swept_by_name(path.stem) == "vgs")
    numbered: dict[str, set[str]] = {}
    for path in files:
        numbered.setdefault(unnumbered_name(path), set()).add(device_name(path))
    joined = {name for name, apart in numbered.items() if len(apart) > 1 and transfers[name] == 1}
    return {path: unnumbered_name(path) if unnumbered_name(path) in joined else device_name(path) for path in files}


def is_export(path: Path) -> bool:
    """Whether the kit wrote this file as the result of a fit."""
    try:
        with open(path, "rb") as file:
            return EXPORT_LINE.search(b"\n" + file.read(8000)) is not None
    except OSError:
        return False  # the reader will say why the file cannot be read


def data_files(folder: Path) -> list[Path]:
    """The files directly in the folder that may hold measurements."""
    claimed = {suffix for module in format_modules() for suffix in getattr(module, "SUFFIXES", ())}
    files = [path for path in sorted(folder.iterdir()) if path.is_file() and not path.name.startswith((".", "~"))]
    files = [path for path in files if path.suffix.lower() in claimed or not NOT_DATA.search(path.name)]
    return [path for path in files if path.name != "manifest.json" and not is_export(path)]


def data_folders(folder: Path) -> Iterator[Path]:
    """The folder and all folders below it, except hidden ones."""
    for parent, folders, _ in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        yield Path(parent)


def group_files(folder: Path) -> dict[str, list[Path]]:
    """Files by device, for the folder and all below it. Files of one folder go together by their names."""
    if not folder.is_dir():
        raise KitError(f"{folder}: no such folder")
    groups: dict[str, list[Path]] = {}
    for parent in data_folders(folder):
        for path, device in device_names(data_files(parent)).items():
            name = "/".join(filter(None, [*parent.relative_to(folder).parts, device]))
            groups.setdefault(name or folder.resolve().name, []).append(path)
    if not groups:
        raise KitError(f"{folder}: holds no measurement files")
    return groups
