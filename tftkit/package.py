"""Facts about the installed kit that several of its parts need."""

from contextvars import ContextVar
from pathlib import Path

PACKAGES = (Path(__file__).resolve().parent.with_name("helpers"), Path(__file__).resolve().parent)
INSTRUCTORS_ONLY = ("authoring", "grading")  # subpackages that a handout leaves out
METADATA_KEY = "tftkit"  # under which the kit writes into notebooks and their outputs

# It lives here because a hidden test imports tftkit.checks afresh, and old and new modules must share one variable.
check_is_running = ContextVar("check_is_running", default=False)
