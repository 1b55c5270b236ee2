"""Read and write the kit's own files in a course folder.

Settings and due times are in tftkit.json, and each student's facts and times in records/. A folder of format 1 or 2
opens as it is. It becomes format 3 when it is next graded, and an earlier kit then refuses it.
"""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helpers.errors import KitError

SETTINGS_FILE = "tftkit.json"
# Formats 1 and 2 lack some settings, records and fields of a record, and the defaults are right for them. Format 3 adds
# deadlines and adjustments, which an earlier kit would leave out of the totals without a word.
FORMAT = 3
UNFINISHED = "unfinished"  # the setting "staged" while the folder is being updated


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:20]


def write_atomically(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Write a file so that a reader, or a run after a crash, finds the old text or the new one, never half."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    partial.write_text(text, encoding=encoding, errors="replace", newline="")
    partial.replace(path)


def read_json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_text("utf-8")))
    except (ValueError, TypeError):
        raise KitError(f"{path}: is damaged; restore it from a backup") from None


def read_settings(root: Path) -> dict[str, Any]:
    if not (root / SETTINGS_FILE).exists():
        raise KitError(f"{root}: not a folder made by `tftkit grade` or `tftkit course`")
    settings = read_json(root.resolve() / SETTINGS_FILE)
    if settings.get("format") not in range(1, FORMAT + 1):
        raise KitError(f"{root}: made by a newer kit (format {settings.get('format')})")
    return settings


def write_settings(root: Path, settings: Mapping[str, Any]) -> None:
    write_atomically(root / SETTINGS_FILE, json.dumps(settings, indent=1))


def recorded_students(root: Path) -> set[str]:
    """The ids of all who have been graded in this folder."""
    return {path.name for path in root.glob("records/*") if path.is_dir()}
