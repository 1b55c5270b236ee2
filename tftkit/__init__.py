"""The course's machinery: the command, the checks, hand-in, release, handouts and grading."""

from pathlib import Path

PACKAGES = (Path(__file__).resolve().parent.with_name("helpers"), Path(__file__).resolve().parent)
INSTRUCTORS_ONLY = ("authoring", "grading")  # subpackages that a handout leaves out
METADATA_KEY = "tftkit"  # under which the kit writes into notebooks and their outputs
