"""Correct Rs for the effect of λ.

Along a transfer curve the contacts take a growing share of VDS, so (1 + λ Vds) falls, and a fit blames
Rs for that loss too. Knowing λ, divide it out and fit again, until Rs settles.
"""

from collections.abc import Callable

import numpy as np

from helpers.device import Sweep
from helpers.errors import KitError
from helpers.model import Array, overdrive
from helpers.result import Result

MOST_TURNS = 25
SETTLED = 0.1  # of a standard error

Refit = Callable[[Array], Result]  # the same method and window, with these gate voltages


def rs_corrected_for_lambda(fit: Result, transfer: Sweep, refit: Refit, rd: float | None) -> tuple[float, float]:
    """Rs and its error (Ω), from a ``fit`` that has λ and a ``refit`` that finds it anew. Rd equals Rs unless given."""
    error = fit.wide_error("rs")
    if error is None or fit["rs"] <= 0:
        raise KitError("there is no fitted Rs above zero to correct")
    latest = fit
    for _ in range(MOST_TURNS):
        previous, latest = latest, refit(_gate_without_lambda(transfer, latest, rd))
        if abs(latest["rs"] - previous["rs"]) <= max(SETTLED * error, 1e-4 * fit["rs"]):
            break
    else:
        raise KitError("the correction does not settle")
    rs, removed = latest["rs"], fit["rs"] - latest["rs"]
    if rs <= 0 or latest.wide_error("rs") is None:
        raise KitError("the correction leaves no fitted Rs above zero")
    # The correction grows with Rs + Rd, so it takes back part of any error in Rs; and with λ, which adds its own.
    feedback = removed / (rs if rd is None else rs + rd)
    from_lambda = removed * (fit.errors["lam"] or 0) / fit["lam"] if fit["lam"] else 0.0
    return rs, float(np.hypot(fit.errors["rs"] or np.nan, from_lambda) / (1 + feedback))


def _gate_without_lambda(curve: Sweep, fit: Result, rd: float | None) -> Array:
    """The drop Rs ID needs the real current, so the gate is corrected: a factor f in ID is f^(1/m) in the overdrive."""
    rs, lam = max(fit["rs"], 0.0), fit["lam"]
    contacts = rs + (rs if rd is None else rd)
    factor = (1 + lam * (curve.vds - contacts * curve.i_d)) / (1 + lam * curve.vds)
    if not np.all(factor > 0):
        raise KitError("with this λ the contacts would leave the channel no current")
    return curve.vgs + overdrive(curve.vgs - rs * curve.i_d, fit["vt"]) * (factor ** (1 / fit["m"]) - 1)
