"""Notebook 10: repeat a fit over a range of cut-offs, surviving the ones that fail."""

from collections.abc import Callable
from typing import Any

import numpy as np

from helpers.errors import KitError
from helpers.model import Array
from tftkit.authoring.slips import lies_in, on_error, right_at
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Case, Exercise, Region, Trial

from .common import transfer_arguments
from .trials import contact_trial

SHARES = np.array([1e-3, 0.01, 2.0, 0.1, 0.3])  # of the largest current; nothing can be fitted at the third


def _arguments(trial: Trial) -> Arguments:
    return {
        "fit": forms.GivenFit("fit_h_function"),
        **transfer_arguments(trial),
        "i_mins": SHARES * trial.tft.transfer.i_d.max(),
    }


def _scan(fit: Callable[..., Any], vgs: Array, i_d: Array, i_mins: Array) -> list[Any]:
    rows = []
    for i_min in i_mins:
        try:
            rows.append(fit(vgs, i_d, i_min))
        except KitError:
            rows.append([np.nan] * 4)
    return rows


def _rows_like(case: Case, rows: list[int]) -> list[Region]:
    """The right table's rows, in this order."""
    table, width = (values.reshape(-1, 4)[rows].ravel() for values in (case.expected, case.tolerance))
    return [Region(table - width, table + width)]


EXERCISES = [
    Exercise(
        "scan_i_min",
        _arguments,
        methods=[_scan],
        reader=forms.read_table,
        trial=contact_trial,
        uses_course_devices=False,
        errors={
            "too few points": on_error("not-caught", "One failing fit stops the whole scan. Catch its `ValueError`."),
            "inhomogeneous": on_error("not-nan", "The rows differ in length. A failed fit needs `[np.nan] * 4`."),
        },
        slips=[
            lies_in(
                "one-cut-off",
                "Every row is the same. Pass each cut-off in turn to `fit`.",
                lambda c: [region for row in range(len(SHARES)) for region in _rows_like(c, [row] * len(SHARES))],
            ),
            lies_in(
                "not-nan",
                "A failed fit must give a row of NaN. Zeros, or a copy of the row before, would look like a real "
                "result.",
                lambda c: [right_at(c, c.expected != forms.FAILED)],
            ),
            lies_in(
                "stops-early",
                "The scan stops at the first failure. Put the `try` inside the loop.",
                lambda c: _rows_like(c, [0, 1, 2, 2, 2]),
            ),
        ],
        hints=(
            "Start from a table full of NaN, `np.full((len(i_mins), 4), np.nan)`, and fill in the rows that work.",
            "Inside the loop, put the call of `fit` in a `try`, and let `except ValueError` do nothing.",
        ),
    )
]
