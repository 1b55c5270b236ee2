"""Two steps of the plotting checks of releases 1.0 and 1.1. The kit no longer uses them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from helpers.model import Array
from tftkit.checks.answers import Mistake
from tftkit.checks.axes import CURRENT, find_points, positive_part
from tftkit.checks.labels import Quantity, inspect_labels
from tftkit.checks.traces import Curve, traces_on


def refuse_pyplot(ax: Axes, elsewhere: Axes) -> None:
    if elsewhere.has_data() and not ax.has_data():
        raise Mistake("pyplot", "It draws on other axes than those that it is given. Use `ax.plot`.")


def inspect(ax: Axes, wanted: Sequence[Curve], swept: str, log: bool) -> Array:
    voltage = Quantity(swept, "V")
    sizes = find_points(traces_on(ax), [positive_part(*curve) for curve in wanted], voltage, CURRENT)
    scale = "log" if log else "linear"
    if (ax.get_xscale(), ax.get_yscale()) != ("linear", scale):
        raise Mistake("scale", f"The voltage axis must be linear, and the current axis must have the scale {scale!r}.")
    inspect_labels(ax, voltage, CURRENT, sizes)
    return np.zeros(0)
