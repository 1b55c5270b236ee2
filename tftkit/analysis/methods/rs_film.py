"""Tell contacts from the film itself.

While traps hold most of a film's charge, the exponent of its saturated current is 2 T0/T. As free electrons take
over, the exponent falls towards 2, and a fit reads that bend as a source resistance. Two things show real contacts:
a drop that is larger than any film imitates, or a linear curve that no film without contacts could give.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from helpers.contacts import UNDETERMINED
from helpers.device import Device, Sweep
from helpers.model import Array, current_with_rs, saturation_current
from helpers.numerics import regress
from helpers.result import Result
from helpers.units import engineering
from tftkit.analysis.curves.cleaning import linear_transfer
from tftkit.analysis.curves.selection import Selection
from tftkit.simulation.models import behind_contacts

# The largest drop that a film imitates, as a share of the overdrive at the top of the sweep. The Pao–Sah integral
# comes near it for few traps in a wide tail (Nt about 2e24 /m³, T0 over 500 K). tests/benchmarks/rs_accuracy.py checks.
FILM_MAY_IMITATE = 0.06
FEWEST_POINTS = 12  # that the linear and the saturated curve must share
CLEAR_SIGN = 4  # standard errors by which the linear curve must depart from a film without contacts
LEAST_SIGN = 0.5  # of the departure that two contacts of the fitted size would cause


def imitated_rs(transfer: Sweep, vt: float) -> float:
    """The largest Rs (Ω) that a film without contacts imitates on this saturated curve."""
    return float(FILM_MAY_IMITATE * (transfer.vgs[-1] - vt) / transfer.i_d.max())


def exceeds_the_film(transfer: Sweep, fit: Result) -> bool:
    """Whether the fitted Rs is larger, by its error, than what a film imitates."""
    error = fit.wide_error("rs")
    return error is not None and fit["rs"] - error > imitated_rs(transfer, fit["vt"])


def measured_lambda(chosen: Selection) -> float | None:
    """λ (1/V) as the flat part of the output curve shows it, or None if there is no such part."""
    if chosen.output is None or chosen.vds_min is None:
        return None
    flat = chosen.output.take(chosen.output.vds >= chosen.vds_min)
    if len(flat) < 3:
        return None
    slope, intercept = np.polyfit(flat.vds, flat.i_d, 1)
    return float(slope / intercept) if intercept > 0 else None


def doubts_about_the_film(device: Device, transfer: Sweep, fit: Result, lam: float | None) -> tuple[str, ...]:
    """A doubt if the film alone may have made the Rs of ``fit``, which has K, Vt, m and Rs of the saturated curve."""
    if exceeds_the_film(transfer, fit) or linear_curve_shows_contacts(device, transfer, fit, lam):
        return ()
    if linear_transfer(device) is None:
        advice = (
            "Measure a second channel length. A transfer curve in the linear region (|VDS| about 0.1 V), "
            "together with an output curve, may also tell them apart."
        )
    else:
        advice = "The linear transfer curve does not confirm the contacts. Measure a second channel length."
    cause = (
        f"The fitted drop is about {100 * _share_dropped(transfer, fit):.2g} % of the overdrive, "
        "and a film whose exponent falls as its traps fill can bend the curve as much."
    )
    return (f"{UNDETERMINED}: these curves cannot tell contacts from the film. {cause} {advice}",)


def note_on_the_film(device: Device, transfer: Sweep, fit: Result, lam: float | None) -> tuple[str, ...]:
    """For an Rs that is believed for its size alone: the part of it that may still be the film's."""
    if fit.doubts or linear_curve_shows_contacts(device, transfer, fit, lam):
        return ()
    most = engineering(imitated_rs(transfer, fit["vt"]), "Ω", 2)
    return (f"Up to {most} of Rs may come from the film's own change of exponent. The error does not include that.",)


def linear_curve_shows_contacts(device: Device, transfer: Sweep, fit: Result, lam: float | None) -> bool:
    """Whether the linear transfer curve bends as the contacts would bend it, and rules out a bare film.

    Any long channel without contacts has ID = G(VGS) − G(VGS − VDS), whatever its traps. So its saturated current is
    the integral of its linear conductance over VGS, times (1 + λ VDS). Contacts break that rule, because the linear
    current feels both of them and the saturated current only the source. They change the shape, and also the level,
    which can be judged only if ``lam`` is known.
    """
    linear = linear_transfer(device)
    if linear is None or fit["rs"] <= 0:
        return False
    shared = (transfer.vgs > linear.vgs[0]) & (transfer.vgs <= linear.vgs[-1])
    points = transfer.take(shared & (transfer.i_d > (fit.i_min or 0)) & (transfer.vgs > fit["vt"]))
    if len(points) < FEWEST_POINTS:
        return False
    gate, first = np.unique(linear.vgs, return_index=True)
    conductance = CubicSpline(gate - linear.bias / 2, linear.i_d[first] / linear.bias)  # against the mid-channel VGS

    shape, error = _change_of_shape(conductance, linear.bias, points, fit)
    # To first order it is 1 + m (Rd/Rs − 1). These limits allow any Rd from zero to a little over twice Rs.
    if not -fit["m"] < shape < fit["m"] + 2:
        return False
    if abs(shape) > max(LEAST_SIGN, CLEAR_SIGN * error):
        return True
    if lam is None:
        return False
    ratio, error = _gm_over_conductance(conductance, points)
    excess = ratio / (1 + max(lam, 0.0) * transfer.bias) - 1  # two equal contacts make it about the share dropped
    return excess > max(LEAST_SIGN * _share_dropped(transfer, fit), CLEAR_SIGN * error)


def _share_dropped(transfer: Sweep, fit: Result) -> float:
    return float(fit["rs"] * transfer.i_d.max() / (transfer.vgs[-1] - fit["vt"]))


def _change_of_shape(conductance: CubicSpline, vds: float, saturated: Sweep, fit: Result) -> tuple[float, float]:
    """Where the two curves lie between a bare film (0) and two contacts of the fitted Rs (1), and the error of that.

    A factor, a shift of Vt and a constant current between the curves are left free.
    """

    def channel(gate: Array, drain: Array) -> Array:
        at_source, at_drain = (saturation_current(v, fit["k"], fit["vt"], fit["m"]) for v in (gate, gate - drain))
        return at_source - at_drain

    vgs, rs = saturated.vgs, fit["rs"]
    expected = CubicSpline(conductance.x, behind_contacts(channel, conductance.x + vds / 2, vds, rs, rs) / vds)
    departure = current_with_rs(vgs, fit["k"], fit["vt"], fit["m"], rs) - expected.antiderivative()(vgs)
    columns = [departure, conductance.antiderivative()(vgs), conductance(vgs), np.ones_like(vgs)]
    values, spread = regress([column / saturated.i_d for column in columns], np.ones_like(vgs))
    return float(values[0]), float(np.sqrt(abs(spread[0, 0])))


def _gm_over_conductance(conductance: CubicSpline, saturated: Sweep) -> tuple[float, float]:
    """The saturated gm over the linear conductance, in the upper half of the points, and the error of that."""
    upper = saturated.take(slice(len(saturated) // 2, None))
    values, spread = regress([conductance.antiderivative()(upper.vgs) / upper.i_d, 1 / upper.i_d], np.ones(len(upper)))
    return float(values[0]), float(np.sqrt(abs(spread[0, 0])))
