"""Notebook 10: repeat a fit over a range of cut-offs, surviving the ones that fail."""

from collections.abc import Callable
from typing import Any

import numpy as np

from helpers.errors import KitError
from helpers.methods.h_function import fit_h_function
from helpers.model import Array
from tftkit.checks.answers import Mistake, as_array
from tftkit.checks.exercise import Arguments, Exercise, Slip

from ..trials import Trial, contact_trial
from .common import on_error, transfer_arguments

SHARES = np.array([1e-3, 0.01, 2.0, 0.1, 0.3])  # of the largest current; nothing can be fitted at the third
FAILED = -1.0  # stands for NaN, which equals nothing


def _method(vgs: Array, i_d: Array, i_min: float) -> tuple[float, ...]:
    return tuple(fit_h_function(vgs, i_d, i_min))


def _arguments(trial: Trial) -> Arguments:
    return {"fit": _method, **transfer_arguments(trial), "i_mins": SHARES * trial.tft.transfer.i_d.max()}


def _scan(fit: Callable[..., Any], vgs: Array, i_d: Array, i_mins: Array) -> list[Any]:
    rows = []
    for i_min in i_mins:
        try:
            rows.append(fit(vgs, i_d, i_min))
        except KitError:
            rows.append([np.nan] * 4)
    return rows


def _read(returned: Any, arguments: Arguments) -> Array:
    if isinstance(returned, list) and len({np.size(row) for row in returned}) > 1:
        raise Mistake("not-nan", "The rows differ in length. A failed fit needs four NaNs: `[np.nan] * 4`.")
    numbers = as_array(returned)
    if np.shape(returned) == (4, len(SHARES)):
        raise Mistake("transposed", "The table is transposed. It needs a row for each cut-off.")
    if numbers.size < 4 * len(SHARES):
        raise Mistake("rows-missing", "Rows or columns are missing. Keep four values for each cut-off, failed or not.")
    return np.where(np.isnan(numbers), FAILED, numbers)


EXERCISES = [
    Exercise(
        "scan_i_min",
        _arguments,
        methods=[_scan],
        reader=_read,
        allowed=("_method",),
        trial=contact_trial,
        uses_course_devices=False,
        errors={
            "too few points": on_error("not-caught", "One failing fit stops the whole scan. Catch its `ValueError`."),
            "inhomogeneous": on_error("not-nan", "The rows differ in length. A failed fit needs `[np.nan] * 4`."),
        },
        slips=[
            Slip(
                "one-cut-off",
                "Every row is the same. Pass each cut-off in turn to `fit`.",
                lambda y, c: bool(np.all(y.reshape(-1, 4) == y[:4])),
            ),
            Slip(
                "not-nan",
                "A failed fit must give a row of NaN. Zeros, or the row before, would pass for a result.",
                lambda y, c: bool(np.allclose(y[c.expected != FAILED], c.expected[c.expected != FAILED], atol=0)),
            ),
            Slip(
                "stops-early",
                "The scan gives up at the first failure. Put the `try` inside the loop.",
                lambda y, c: bool(np.all(y[8:] == FAILED) and np.all(y[:8] != FAILED)),
            ),
        ],
        hints=(
            "Start from a table full of NaN, `np.full((len(i_mins), 4), np.nan)`, and fill in the rows that work.",
            "Inside the loop, put the call of `fit` in a `try`, and let `except ValueError` do nothing.",
        ),
    )
]
