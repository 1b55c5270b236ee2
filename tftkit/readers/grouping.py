"""Find the devices in a folder: which files measure the same transistor."""

import os
import re
from collections import Counter
from pathlib import Path

from helpers.errors import KitError

from .hints import swept_by_name

NOT_DATA = re.compile(
    r"(?i)^([.~]|licen[cs]e|readme|manifest\.json$)|\.(md|png|jpe?g|svg|pdf|py|ipynb|zip|docx?|pptx?)$"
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


def _device_names(files: list[Path]) -> dict[Path, str]:
    """Numbered files with one transfer curve among them count one device's curves. With several they count devices."""
    transfers = Counter(unnumbered_name(path) for path in files if swept_by_name(path.stem) == "vgs")
    numbered: dict[str, set[str]] = {}
    for path in files:
        numbered.setdefault(unnumbered_name(path), set()).add(device_name(path))
    joined = {name for name, apart in numbered.items() if len(apart) > 1 and transfers[name] == 1}
    return {path: unnumbered_name(path) if unnumbered_name(path) in joined else device_name(path) for path in files}


def data_files(folder: Path) -> list[Path]:
    """The files directly in the folder that may hold measurements."""
    return [path for path in sorted(folder.iterdir()) if path.is_file() and not NOT_DATA.search(path.name)]


def group_files(folder: Path) -> dict[str, list[Path]]:
    """Files by device, for the folder and all below it. Files of one folder go together by their names."""
    if not folder.is_dir():
        raise KitError(f"{folder}: no such folder")
    groups: dict[str, list[Path]] = {}
    for parent, folders, _ in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        for path, device in _device_names(data_files(Path(parent))).items():
            name = "/".join(filter(None, [*Path(parent).relative_to(folder).parts, device]))
            groups.setdefault(name or folder.resolve().name, []).append(path)
    if not groups:
        raise KitError(f"{folder}: holds no measurement files")
    return groups
