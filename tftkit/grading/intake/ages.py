"""Which of a student's uploads is the newest."""

import re
from collections.abc import Mapping, Sequence

Timestamp = tuple[int, ...]
Version = tuple[int, ...]

HOLDER = re.compile(r"(?i)(.*\.zip|(?:.*/)?submission[^/]*)/")  # the innermost zip, or a submission unpacked
NUMBERS = re.compile(r"(?:[-_ ]\d+| ?\(\d+\)){1,6}$")


def _series(holder: str) -> tuple[str, Version]:
    """``submission-2 (1).zip`` is version (2, 1) of ``submission``."""
    name = holder.casefold().removesuffix(".zip")
    stem = NUMBERS.sub("", name)
    return stem, tuple(map(int, re.findall(r"\d{1,20}", name[len(stem) :])))


def rank_by_age(
    names: Sequence[str], attachments: Mapping[str, int], zipped_at: Mapping[str, Timestamp]
) -> dict[str, int]:
    """Give each name a rank, which is higher for a newer file.

    Canvas's attachment number decides first, then the number in a zip's name, then the zip's timestamps.
    A file outside any zip has no date, so it ties with the newest zip.
    """
    holders = {name: found[1] if (found := HOLDER.match(name)) else "" for name in names}
    latest: dict[str, Timestamp] = {}
    order: dict[str, tuple[Timestamp, Version]] = {}
    for holder in sorted(set(holders.values()) - {""}, key=lambda name: (_series(name), zipped_at.get(name, ()))):
        stem, version = _series(holder)
        latest[stem] = max(latest.get(stem, ()), zipped_at.get(holder, ()))  # the number outranks a wrong clock
        order[holder] = latest[stem], version
    order[""] = max(order.values(), default=((), ()))
    keys = {name: (attachments.get(name.split("/")[0], 0), order[holder]) for name, holder in holders.items()}
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys.values())))}
    return {name: ranks[key] for name, key in keys.items()}
