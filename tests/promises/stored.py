"""What each release left behind. make_fixtures.py made it; it is never brought up to date."""

import json
import tarfile
from pathlib import Path

FIRST, SECOND = (Path(__file__).parent / "released" / commit for commit in ("ef56f35", "c75377c"))
RELEASES = (FIRST, SECOND)
STEM = "04_lambda"


def listing(name):
    """The entries of every release, by "release/key"."""
    return {
        f"{release.name}/{key}": entry
        for release in RELEASES
        for key, entry in json.loads((release / f"{name}.json").read_text("utf-8")).items()
    }


def unpacked(release, name, folder):
    with tarfile.open(release / f"{name}.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder / name)
    return folder / name
