"""``manifest.json``: the list of a course's devices, with optional fitting choices."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from helpers.device import Device
from helpers.errors import KitError

from . import read_device
from .kit_csv import GEOMETRY
from .text import decode, read_bytes

MANIFEST = "manifest.json"
FORMAT = 1
CHOICES = ("i_min", "output_vgs", "vds_min")


@dataclass(frozen=True)
class Entry:
    """A device, and those of `CHOICES` that the manifest fixes for it."""

    device: Device
    choices: dict[str, Any]


def read_manifest(folder: Path) -> list[Entry]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(decode(read_bytes(path)))
    except ValueError as error:
        raise KitError(f"{path}: {error}") from None
    if not isinstance(manifest, dict) or not isinstance(manifest.get("devices"), list) or not manifest["devices"]:
        raise KitError(f'{path}: needs a list "devices" with at least one device')
    if manifest.get("format", FORMAT) != FORMAT:
        raise KitError(f"{path}: format {manifest['format']} is newer than this kit, which reads format {FORMAT}")
    shared = {key: manifest[key] for key in CHOICES if key in manifest}
    entries = [_entry(path, listed, shared) for listed in manifest["devices"]]
    if len({entry.device.name for entry in entries}) < len(entries):
        raise KitError(f'{path}: two devices have the same "name"')
    return entries


def listed_files(folder: Path) -> list[Path]:
    """The files that the folder's manifest names. There are none if the manifest is missing or damaged."""
    try:
        devices = json.loads(decode(read_bytes(folder / MANIFEST)))["devices"]
        return [folder / file for device in devices for file in device["files"]]
    except (ValueError, TypeError, KeyError):
        return []


def _entry(path: Path, listed: Any, shared: dict[str, Any]) -> Entry:
    files = listed.get("files") if isinstance(listed, dict) else None
    if not isinstance(files, list) or not files or not all(isinstance(file, str) for file in files):
        raise KitError(f'{path}: each device needs "files", a list of file names')
    numbers = {**shared, **{key: value for key, value in listed.items() if key not in ("name", "files")}}
    for key, value in numbers.items():
        if key not in (*CHOICES, *GEOMETRY):
            raise KitError(f'{path}: unknown key "{key}"; known are name, files, {", ".join([*CHOICES, *GEOMETRY])}')
        if not isinstance(value, int | float):
            raise KitError(f'{path}: "{key}" must be a number, not {value!r}')
    geometry = {name: numbers[key] * unit for key, (name, unit) in GEOMETRY.items() if key in numbers}
    device = read_device([path.parent / file for file in files], **geometry)
    choices = {key: numbers[key] for key in CHOICES if key in numbers}
    return Entry(replace(device, name=str(listed.get("name", device.name))), choices)


def write_manifest(folder: Path, devices: list[dict[str, Any]], **shared: float) -> None:
    manifest = {"format": FORMAT, **shared, "devices": devices}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
