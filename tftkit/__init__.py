"""The course's machinery: the command, the checks, hand-in, release, handouts and grading."""

import sys
from pathlib import Path

# nbformat's jsonschema takes this optional package if it can, and spends 2 s on a grammar that no notebook needs.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

PACKAGES = (Path(__file__).resolve().parent.with_name("helpers"), Path(__file__).resolve().parent)
INSTRUCTORS_ONLY = ("authoring", "grading")  # subpackages that a handout leaves out
METADATA_KEY = "tftkit"  # under which the kit writes into notebooks and their outputs
