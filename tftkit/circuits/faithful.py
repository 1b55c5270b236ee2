"""Refuse to export a model that has a term which the exported equations lack."""

from collections.abc import Callable, Sequence

import numpy as np

from helpers.device import all_points
from helpers.errors import KitError
from helpers.model import Array
from helpers.result import Result
from helpers.units import engineering

RELATIVE_TOLERANCE = 1e-4
SMALLEST_CURRENT = 1e-15  # A: a smaller difference does not count


def require_same_current(result: Result, laws: Sequence[Callable[[Array, Array], Array]]) -> None:
    """Raise a KitError unless one of the n-type ``laws`` gives ``result.current``.

    They are compared on a grid from well below threshold to well above it, over at least the measured voltages.
    """
    sign, span = 1 if result.polarity == "n" else -1, 10.0  # V
    if result.curves:
        gate, drain, _ = all_points(result.curves)
        span = max(span, np.abs(gate - result["vt"]).max(), np.abs(drain).max())
    grid = np.meshgrid(sign * result["vt"] + np.linspace(-span, span, 60), np.geomspace(1e-3 * span, span, 12))
    vgs, vds = (voltage.ravel() for voltage in grid)
    with np.errstate(all="ignore"):
        fitted = sign * result.current(sign * vgs, sign * vds)
    currents = [law(vgs, vds) for law in laws]
    if any(np.allclose(current, fitted, RELATIVE_TOLERANCE, SMALLEST_CURRENT) for current in currents):
        return
    nearest = min(currents, key=lambda current: np.nansum(np.abs(current - fitted)))
    worst = np.argmax(np.abs(nearest - fitted) - RELATIVE_TOLERANCE * np.abs(fitted))
    raise KitError(
        f"the {result.method} method cannot be exported, because the export's equations do not give its current: "
        f"at VGS = {sign * vgs[worst]:.3g} V and VDS = {sign * vds[worst]:.3g} V they give "
        f"{engineering(sign * nearest[worst], 'A', 5)}, and the fit gives {engineering(sign * fitted[worst], 'A', 5)}. "
        "A model with terms of its own needs its equations in tftkit/circuits/equations.py"
    )
