"""The window of the implicit fit when the contacts take a large share of the voltage.

`fit_implicit` narrows its window until no misfit can be seen. A real film is never exactly a power law, so on a quiet
curve it may go on until the few points left no longer separate Rs from m. A large Rs needs no such care: it is enough
that wide windows agree on it.
"""

from dataclasses import replace

import numpy as np

from helpers.contacts import rs_is_lost_in_its_error
from helpers.device import Sweep
from helpers.errors import KitError
from helpers.implicit import fit_implicit
from helpers.model import Array
from helpers.result import Result

from .rs_film import exceeds_the_film

WIDE_WINDOWS = (0.005, 0.02, 0.06)  # Imin as shares of the largest current; the middle one is reported
WINDOWS_AGREE = 0.15  # of Rs
VAGUE_VT = 0.02  # of the gate sweep: an error of Vt that shows a window to be too narrow


def fit_in_best_window(vgs: Array, i_d: Array, i_min: float | None = None) -> Result:
    """`fit_implicit`, but in a wide window if its own choice fails and wide windows agree on a large Rs."""
    if i_min is not None:
        return fit_implicit(vgs, i_d, i_min)
    try:
        fit = fit_implicit(vgs, i_d)
    except KitError:
        if (wide := steady_large_rs(vgs, i_d)) is None:
            raise
        return wide
    if fit.doubts or (fit.wide_error("vt") or np.inf) > VAGUE_VT * np.ptp(vgs):
        return steady_large_rs(vgs, i_d) or fit
    return fit


def steady_large_rs(vgs: Array, i_d: Array) -> Result | None:
    """The fit in a wide window, if its Rs is more than a film imitates and hardly changes with the window."""
    top = float(i_d.max())
    low, middle, high = (share * top for share in WIDE_WINDOWS)
    try:
        fit = fit_implicit(vgs, i_d, middle)
        if not exceeds_the_film(Sweep("saturated", vgs, vgs, i_d), fit):
            return None
        change = max(abs(fit_implicit(vgs, i_d, i_min)["rs"] - fit["rs"]) for i_min in (low, high))
    except KitError:
        return None
    if change > WINDOWS_AGREE * fit["rs"] or rs_is_lost_in_its_error(fit["rs"], fit.wide_error("rs") or np.inf, top):
        return None
    error = max(fit.wide_error("rs") or 0.0, change)
    # The fit's one other doubt is that Rs may depend on the window, and the error now says by how much.
    return replace(fit, doubts=(), errors={**fit.errors, "rs": error}, wide_errors={**fit.wide_errors, "rs": error})
