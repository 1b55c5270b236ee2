"""The student's own project across notebooks: their earlier functions, their script, and files to try them on."""

from .earlier import EarlierWork
from .raw_file import write_raw_file
from .step import Step

__all__ = ["EarlierWork", "Step", "write_raw_file"]
