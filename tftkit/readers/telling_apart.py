"""Tell from their contents whether some files measure one transistor or several.

Files measure several devices in these cases:

- They differ in W or L, and also state different names or hold the same kind of curve.
- They state different names, and repeat a curve or each hold both kinds of curve.
- They state nothing, but have different file names and repeat a transfer curve, and each can be fitted alone.

`read_device` refuses the first two cases, and warns of the third. A transfer file and an output file are otherwise one
device, with a warning if their stated names or their W and L differ. A name is stated by ``# name:``, or by the part
before ``_input`` and ``_output`` in the Stuttgart layout.
"""

from dataclasses import dataclass
from itertools import combinations
from math import isclose
from pathlib import Path

from helpers.device import Device

from .grouping import device_name, device_names

Parts = list[tuple[Path, Device]]


@dataclass
class Group:
    """Files that belong to one device, each with what was read from it."""

    parts: Parts

    @property
    def files(self) -> list[Path]:
        return [file for file, _ in self.parts]

    @property
    def names(self) -> set[str]:
        """The device names that the files state. A reader that finds no name gives the file's stem instead."""
        stated = [part.name for file, part in self.parts if part.name != file.stem]
        return {device_name(Path(name.replace("/", "∕") + ".txt")) for name in stated} - {""}

    @property
    def curves(self) -> set[tuple[str, float]]:
        return {(sweep.kind, round(sweep.bias, 2)) for _, part in self.parts for sweep in part.sweeps}

    @property
    def kinds(self) -> set[str]:
        return {kind for kind, _ in self.curves}

    def sizes(self, name: str) -> list[float]:
        return [size for _, part in self.parts if (size := getattr(part, name))]


def _names_differ(one: Group, other: Group) -> bool:
    return bool(one.names and other.names) and one.names.isdisjoint(other.names)


def _sizes_differ(one: Group, other: Group) -> bool:
    for name in ("width", "length"):
        matches = [isclose(a, b, rel_tol=1e-3) for a in one.sizes(name) for b in other.sizes(name)]
        if matches and not any(matches):
            return True
    return False


def _overlap(one: Group, other: Group) -> bool:
    """Whether both hold the same curve, or each is a whole measurement with both kinds of curve."""
    return bool(one.curves & other.curves) or len(one.kinds) == len(other.kinds) == 2


def _surely_differ(one: Group, other: Group) -> bool:
    """One sign alone is not enough, because a transfer file and its output file may differ in name or in a header."""
    if _sizes_differ(one, other):
        return _names_differ(one, other) or bool(one.kinds & other.kinds)
    return _names_differ(one, other) and _overlap(one, other)


def groups_by_name(parts: Parts) -> list[Group]:
    """Join the files of one folder that have the same device in their file names, or in their headers."""
    in_file_name = device_names([file for file, _ in parts])
    groups: list[Group] = []
    for file, part in parts:
        new = Group([(file, part)])
        for group in groups:
            first = group.files[0]
            same_name = in_file_name[first] == in_file_name[file] or group.names & new.names
            if first.parent == file.parent and same_name and not _surely_differ(group, new):
                group.parts.append((file, part))
                break
        else:
            groups.append(new)
    return groups


def surely_several(groups: list[Group]) -> bool:
    return any(_surely_differ(one, other) for one, other in combinations(groups, 2))


def perhaps_several(groups: list[Group]) -> bool:
    """Whether anything speaks against reading the groups as one device."""
    return any(_names_differ(one, other) or _overlap(one, other) for one, other in combinations(groups, 2))


def _repeat_each_other(groups: list[Group]) -> bool:
    """Whether differently named files hold the same measurement, and could be fitted apart."""
    if not all("transfer" in group.kinds for group in groups):
        groups = [group for group in groups if len(group.kinds) == 2]
    return any(_overlap(one, other) for one, other in combinations(groups, 2))


def files_by_device(parts: Parts) -> list[list[Path]]:
    """Sort the files into one list for each device."""
    groups = groups_by_name(parts)
    if not surely_several(groups) and not _repeat_each_other(groups):
        return [[file for file, _ in parts]]
    for outputs in [group for group in groups if group.kinds == {"output"}]:
        owners = [group for group in groups if _may_own(group, outputs)]
        if len(owners) == 1:
            owners[0].parts += outputs.parts
            groups.remove(outputs)
    return [group.files for group in groups]


def _may_own(group: Group, outputs: Group) -> bool:
    conflict = _names_differ(group, outputs) or _sizes_differ(group, outputs) or _overlap(group, outputs)
    return "transfer" in group.kinds and not conflict
