"""What the checks and the staging of earlier releases offered, and no longer use."""

import os
import re

import numpy as np

from tftkit.checks.exercise import Trial
from tftkit.package import PACKAGES

KIT_FOLDERS = tuple(f"{package}{os.sep}" for package in PACKAGES)
MARK_CALL = re.compile(r"^mark\(.*\)$", re.MULTILINE)
UNSEEN = re.compile(r"unseen='([^']+)'")


def default_trial(kind: int, random: np.random.Generator, scale: float = 1.0) -> Trial:
    """One of the key's Part 1 devices, for an exercise that names no ``trial`` of its own."""
    from tftkit.authoring.key import load_key  # a handout has no such module

    trial: Trial = load_key().part_1_trial(kind, random, scale)
    return trial
