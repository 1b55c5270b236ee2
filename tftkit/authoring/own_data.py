"""An instructor's own measurements, made into a course's data folder."""

import json
import re
from dataclasses import replace
from pathlib import Path

from helpers.errors import KitError
from tftkit.analysis.extraction import extract
from tftkit.course import load_course
from tftkit.readers import read_device, to_kit_csv
from tftkit.readers.grouping import group_files
from tftkit.readers.manifest import MANIFEST, Entry, read_manifest, write_manifest

MOST_DEVICES = 6  # every figure has a panel a device


def import_data(source: Path, target: Path) -> None:
    """Write the devices of ``source``, by its manifest or else its file names, as kit CSVs with a manifest."""
    if (source / MANIFEST).exists():
        entries = read_manifest(source)
    else:
        devices = [replace(read_device(files), name=name) for name, files in group_files(source).items()]
        entries = [Entry(device, {}) for device in sorted(devices, key=lambda d: (d.length or 0, d.name))]
    if len(entries) > MOST_DEVICES:
        raise KitError(
            f"{source}: holds {len(entries)} devices, and the notebooks have room for {MOST_DEVICES}. "
            f"Copy some to a folder of their own, or list them in a {MANIFEST}."
        )
    target.mkdir(parents=True, exist_ok=True)
    listed = []
    for number, entry in enumerate(entries, 1):
        file = f"{number}_{re.sub(r'[^A-Za-z0-9]+', '_', entry.device.name)[:60]}.csv"
        (target / file).write_text(to_kit_csv(entry.device), encoding="utf-8", newline="\n")
        listed.append({"name": entry.device.name, "files": [file], **entry.choices})
    write_manifest(target, listed)
    for licence in source.glob("LICEN[CS]E*"):  # the data's own terms travel with it
        (target / licence.name).write_bytes(licence.read_bytes())


def name_the_output_curves(data: Path) -> None:
    """Put each device's chosen output curve in an imported manifest, so that no message names one that it lacks."""
    listed = json.loads((data / MANIFEST).read_text("utf-8"))["devices"]
    for device, tft in zip(listed, load_course(data), strict=True):
        if tft.output:
            device["output_vgs"] = float(tft.output.bias)
    write_manifest(data, listed)


def remarks_on(data: Path) -> list[str]:
    """What an instructor should know about usable data before handing it out."""
    remarks = []
    for tft in load_course(data):
        warnings = dict.fromkeys(extract(tft).warnings + extract(tft, "implicit").warnings)
        if tft.polarity == "p":
            remarks.append(f"{tft.name}: It is p-type: the notebooks show it mirrored to n-type.")
        remarks += [f"{tft.name}: {text}" for text in warnings]
    return remarks
