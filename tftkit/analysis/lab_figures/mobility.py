"""Mobility against the gate voltage, and how far a single value of it can be trusted. For n-type curves.

The reliability factor is due to H. H. Choi, K. Cho, C. D. Frisbie, H. Sirringhaus and V. Podzorov, Critical assessment
of charge mobility extraction in FETs, doi:10.1038/nmat5035. Its formulas were checked against a public implementation
that cites the paper, not against the paper's text. A late threshold alone lowers it, to (1 − Vt/VGS,top)² in
saturation, so a kink has its own test.
"""

import numpy as np

from helpers.device import Device
from helpers.errors import KitError
from helpers.model import Array
from tftkit.option_names import geometry_options

from .channel_length import fit_total_resistance
from .textbook_lines import TextbookLine, straightened

KINK = 1.5  # the peak mobility over that at the top of the sweep


def gain_per_mobility(device: Device) -> float:
    """Ci W/L in F/m²."""
    if not (device.width and device.length and device.ci):
        raise KitError(f"Mobility needs {geometry_options()}")
    return device.ci * device.width / device.length


def effective_gain(line: TextbookLine) -> tuple[Array, float]:
    """μ Ci W/L (A/V²) with the effective mobility, at each point inside a linear line, and the Vt (V) used.

    The gain is the conductance divided by the overdrive. Vt comes from a power law with contact resistance. With the
    tangent's Vt, the effective mobility would only repeat the field-effect mobility.
    """
    on = line.inside
    try:
        law = fit_total_resistance(on.vgs, on.i_d, line.curve.bias, 0.1 * on.i_d.max())
    except KitError:
        raise KitError("the linear curve has too few points to fit the Vt that it needs") from None
    foot, error = law["vt"], law.errors["vt"]
    if error is None or error > 0.05 * (on.vgs[-1] - foot) or foot < line.curve.vgs[0] - 0.5 * np.ptp(line.curve.vgs):
        raise KitError("no power law through the linear curve fixes the Vt that it needs")
    overdrive = np.where(on.vgs > foot, on.vgs - foot, np.nan)
    return on.i_d / (on.vds * overdrive), foot - line.offset


def reliability(line: TextbookLine) -> float:
    """The factor r of Choi and others, Nature Materials 17, 2 (2018), for the peak mobility.

    Take an ideal transistor with Vt = 0 that gains the same current between VGS = 0 and the top of the regime.
    Then r is its mobility divided by the peak mobility. W, L and Ci cancel.
    """
    curve, top = line.curve, line.inside.vgs[-1]
    if top <= 0 or (curve.vgs[0] > 0.01 * top and curve.i_d[0] > 1e-4 * curve.i_d.max()):
        raise KitError("it needs a curve that starts at VGS = 0 and stays in one regime above it")
    ends = np.abs([np.interp(0, curve.vgs, curve.i_d), line.inside.i_d[-1]])
    at_zero, at_top = straightened(ends, line.saturated)
    ratio = max(at_top - at_zero, 0) / top / line.slope[line.peak]
    return float(ratio**2 if line.saturated else ratio)


def fall_after_peak(line: TextbookLine) -> tuple[float, float] | None:
    """Detect a kink, after which the mobility falls far below its peak. Return None if there is none.

    Otherwise return the share of the peak that is left in the last quarter of the regime, and the VGS (V) at which
    that quarter starts.
    """
    start = 3 * len(line.vgs) // 4
    left = float(np.median(line.gain[start:]) / line.gain[line.peak])
    return (left, float(line.vgs[start])) if line.peak < start and left < 1 / KINK else None
