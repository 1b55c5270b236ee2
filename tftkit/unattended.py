"""Whether a program runs the notebook, and not a person."""

import os

UNATTENDED = "NBGRADER_EXECUTION"  # nbgrader sets it in every kernel that it starts, and so does the kit


def is_unattended() -> bool:
    """If nobody is at the notebook, it should show no widget and leave no file behind."""
    return bool(os.environ.get(UNATTENDED))
