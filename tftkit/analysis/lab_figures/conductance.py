"""Two views of a curve that Estrada and others use: its slope in VDS, and its total resistance."""

import numpy as np
from numpy.typing import ArrayLike

from helpers.device import Sweep
from helpers.model import Array
from helpers.numerics import above_i_min, as_curve


def output_conductance(vds: ArrayLike, i_d: ArrayLike) -> tuple[Array, Array]:
    """(VDS in V, gds = dID/dVDS in A/V) of an output curve, by centred differences, so without its two ends."""
    vds, i_d = as_curve(vds, i_d)
    return vds[1:-1], np.gradient(i_d, vds)[1:-1]


def total_resistance(transfer: Sweep, i_min: float) -> tuple[Array, Array]:
    """(VGS in V, VDS/ID in Ω) of an n-type transfer curve, above ``i_min`` (A)."""
    vgs, i_d = as_curve(transfer.vgs, transfer.i_d)
    window = above_i_min(i_d, i_min)
    return vgs[window], transfer.bias / i_d[window]
