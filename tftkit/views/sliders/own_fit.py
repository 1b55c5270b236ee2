"""Call a function that a student wrote, without letting it print, plot or hang the notebook."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from helpers.contacts import NAMES, model_with_rs
from helpers.device import Sweep
from helpers.errors import KitError
from helpers.numerics import above_i_min, named
from helpers.result import Result
from helpers.stepwise import fit_vt_m
from tftkit.views.quiet import quiet

from .time_limit import time_limit

OWN = "your function"
LONGEST_CALL = 3.0  # s
SAME_LINE = 0.02  # two fits agree if m differs by less than this share of m, and Vt by this share of the sweep
OwnFit = Callable[[Any, Any, float], Any]


def fit_with(function: OwnFit, curve: Sweep, i_min: float) -> Result:
    """Fit the curve with ``function(vgs, i_d, i_min)``, which returns (vt, m) or (k, vt, m, rs)."""
    points = len(curve.i_d[above_i_min(curve.i_d, i_min)])
    with quiet() as printed, time_limit(LONGEST_CALL):
        found = [float(number) for number in np.ravel(list(function(curve.vgs.copy(), curve.i_d.copy(), i_min)))]
    if len(found) not in (2, 4):
        raise KitError("your function should return (vt, m) or (k, vt, m, rs)")
    if not np.isfinite(found).all():
        raise KitError("your function returned NaN or infinity at this Imin")
    values = named(NAMES if len(found) == 4 else ("vt", "m"), found)
    model = model_with_rs(**values) if len(found) == 4 and values["k"] > 0 and values["m"] > 0 else None
    notes = ("What your function prints is not shown here.",) if printed.was_used else ()
    result = Result(OWN, values, points=points, notes=notes, i_min=i_min, n_type_model=model)
    return _with_errors_of_the_line(result, curve, i_min) if len(found) == 2 else result


def _with_errors_of_the_line(own: Result, curve: Sweep, i_min: float) -> Result:
    """A student's function gives no errors or misfit. If it finds the same line as the kit, the kit's apply to it."""
    try:
        line = fit_vt_m(curve.vgs, curve.i_d, i_min)
    except KitError:
        return own
    same_m = abs(own["m"] - line["m"]) < SAME_LINE * line["m"]
    same_vt = abs(own["vt"] - line["vt"]) < SAME_LINE * np.ptp(curve.vgs)
    if same_m and same_vt:
        return replace(own, errors=line.errors, noise=line.noise, misfit=line.misfit)
    return own
