"""What each release left behind. make_fixtures.py made it; it is never brought up to date."""

import json
from pathlib import Path

RELEASES = ("ef56f35", "c75377c")
FIRST, SECOND = (Path(__file__).parent / "released" / release for release in RELEASES)
RELEASED = FIRST
STEM = "04_lambda"


def listing(name):
    """The entries of every release, by "release/key"."""
    return {
        f"{folder.name}/{key}": entry
        for folder in (FIRST, SECOND)
        for key, entry in json.loads((folder / f"{name}.json").read_text("utf-8")).items()
    }
