"""Tell which notebooks a student's handout left out, if it is a short lab."""

from collections.abc import Mapping
from typing import Any

from tftkit.notebook_files import kit_metadata

LEFT_OUT = "left_out"  # a key in the kit's metadata of a released notebook
NOT_IN_LAB = "is not part of your lab"


def left_out(releases: Mapping[str, Any]) -> set[str]:
    """The stems of those released notebooks that the student was not given."""
    return {stem for stem, notebook in releases.items() if kit_metadata(notebook).get(LEFT_OUT)}
