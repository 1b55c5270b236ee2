"""Notebook 01: an instrument's text file, loaded into arrays."""

import io

import numpy as np

from helpers.model import Array
from tftkit.authoring.slips import acts_like, on_error
from tftkit.checks import forms
from tftkit.checks.exercise import Exercise
from tftkit.project.raw_file import raw_text

from .trials import part_1_trial


def _columns(path: str, voltage: int = 1, current: int = 3, unit: float = 1e-6) -> tuple[Array, Array]:
    table = np.loadtxt(io.StringIO(path), delimiter=";", skiprows=4)
    return table[:, voltage], table[:, current] * unit


EXERCISES = [
    Exercise(
        "load_sweep",
        lambda trial: {"path": raw_text(trial.tft.transfer.take(slice(None, None, 3)), trial.title)},
        methods=[_columns],
        floor=(1e-16, 1e-6),
        caller=forms.on_a_file,
        reader=forms.read_two_columns,
        uses_course_devices=False,
        trial=part_1_trial,
        errors={
            r"convert string.*'\d[^']*;": on_error(
                "delimiter", "A whole line is read as one number. The columns of this file are separated by `;`."
            ),
            r"convert string.*'[A-Za-z]": on_error(
                "header",
                "A line of text is read as numbers. Skip all the lines above the first reading, including the column "
                "names.",
            ),
        },
        slips=[
            acts_like(
                "microamperes",
                "Your current is still in µA, as in the file. Convert it to amperes.",
                lambda path: _columns(path, unit=1),
            ),
            acts_like(
                "inverted",
                "Your current is scaled in the wrong direction. 1 µA is 1e-6 A.",
                lambda path: _columns(path, unit=1e6),
            ),
            acts_like(
                "factor-ten",
                "Your current is too large by a factor of 10. Micro is written `1e-6`. `10e-6` means 10 × 10⁻⁶.",
                lambda path: _columns(path, unit=10e-6),
            ),
            acts_like(
                "prefix",
                "Your current is wrong by a factor of 1000. The file gives it in µA, and 1 µA is 1e-6 A.",
                lambda path: _columns(path, unit=1e-3),
                lambda path: _columns(path, unit=1e-9),
            ),
            acts_like(
                "column",
                "One of your arrays comes from the wrong column. Python counts the columns from 0.",
                lambda path: _columns(path, voltage=0),
                lambda path: _columns(path, current=2),
                lambda path: _columns(path, 0, 1),
            ),
            acts_like(
                "swapped",
                "The two arrays are in the wrong order. Return the voltages first.",
                lambda path: _columns(path)[::-1],
            ),
        ],
        hints=(
            "`np.loadtxt` needs to know what separates the columns, and how many lines to skip.",
            "`np.loadtxt` returns a table with one row for each reading. `table[:, 0]` is its first column.",
        ),
    )
]
