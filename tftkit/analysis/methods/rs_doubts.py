"""Whether a device's data can give an Rs at all."""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from helpers.contacts import UNDETERMINED, rs_is_lost_in_its_error
from helpers.device import Device, Sweep
from helpers.errors import KitError
from helpers.implicit import fit_implicit
from helpers.model import saturation_current
from helpers.result import Result
from helpers.units import engineering
from tftkit.analysis.curves.cleaning import linear_transfer
from tftkit.analysis.lab_figures.channel_length import fit_total_resistance
from tftkit.analysis.lab_figures.subthreshold import steepest_swing
from tftkit.analysis.lab_figures.textbook_lines import transfer_curves

from .rs_film import doubts_about_the_film
from .rs_window import fit_in_best_window, steady_large_rs

CLEAR_OF_TAIL = 7  # widths of the tail above Vt, where a rounded threshold adds about 0.03 % to the current
TAIL_MAY_ADD = 1.2  # the ratio of Rs to what the points clear of the tail give
SHOWS_ITS_TAIL = 1e-3  # of the largest current: a curve that stays above this has no subthreshold swing to read


@lru_cache(maxsize=8)
def doubts_about_rs(device: Device, transfer: Sweep, lam: float | None = None) -> tuple[str, ...]:
    """Whether this device's data can give an Rs at all, whichever method and window claims one.

    ``lam`` is `measured_lambda`, with which the linear curve can more often confirm a small Rs.
    """
    try:
        fit = fit_in_best_window(transfer.vgs, transfer.i_d)
    except KitError as error:
        return (f"{UNDETERMINED}: {error}.",)
    return (
        fit.doubts
        or _made_by_the_tail(device, transfer, fit)
        or _made_by_the_top(transfer, fit)
        or _beyond_the_linear_curve(device, fit)
        or doubts_about_the_film(device, transfer, fit, lam)
    )


def _made_by_the_tail(device: Device, transfer: Sweep, fit: Result) -> tuple[str, ...]:
    """Near threshold a high m with a large Rs imitates the tail, so Rs must also show in the points clear of it."""
    whole = transfer_curves(device)[-1]
    if whole.i_d.min() > SHOWS_ITS_TAIL * whole.i_d.max() or (swing := steepest_swing(whole)) is None:
        return ()
    width = fit["m"] * swing / np.log(10)  # V of overdrive, in which the tail's share of the current falls by e
    i_min = float(saturation_current(CLEAR_OF_TAIL * width, fit["k"], 0.0, fit["m"]))
    if i_min <= (fit.i_min or 0):
        return ()
    with suppress(KitError):
        clear = fit_implicit(transfer.vgs, transfer.i_d, i_min)
        lost = rs_is_lost_in_its_error(clear["rs"], clear.wide_error("rs") or np.inf, transfer.i_d.max())
        if not lost and fit["rs"] <= TAIL_MAY_ADD * clear["rs"]:
            return ()
    # A noise floor that hides the foot of the curve makes the tail look wider than it is. What a real tail adds to Rs
    # shrinks quickly as Imin rises, so an Rs that stays is not the tail's.
    steady = steady_large_rs(transfer.vgs, transfer.i_d)
    if steady is not None and fit["rs"] <= TAIL_MAY_ADD * steady["rs"]:
        return ()
    return (
        f"{UNDETERMINED}: it rests on points near the subthreshold tail, which can imitate it. "
        f"Measure a saturated curve that goes well beyond |VGS − Vt| = {CLEAR_OF_TAIL * width:.2g} V.",
    )


def _made_by_the_top(transfer: Sweep, fit: Result) -> tuple[str, ...]:
    """A curve that starts to leave saturation bends as Rs does, so Rs must also show without the last points."""
    rest = transfer.take(slice(-max(fit.points // 10, 1)))
    with suppress(KitError):
        lower = fit_implicit(rest.vgs, rest.i_d, fit.i_min)
        if not rs_is_lost_in_its_error(lower["rs"], lower.wide_error("rs") or np.inf, rest.i_d.max()):
            return ()
    return (f"{UNDETERMINED}: without the last tenth of the fitted points it cannot be told from zero.",)


def _beyond_the_linear_curve(device: Device, fit: Result) -> tuple[str, ...]:
    linear = linear_transfer(device)
    if linear is None:
        return ()
    try:
        contacts = fit_total_resistance(linear.vgs, linear.i_d, linear.bias, 0.2 * linear.i_d.max())
    except KitError:
        return ()
    room = contacts["r"] + 2 * (contacts.errors["r"] or 0)
    if fit["rs"] - 2 * (fit.wide_error("rs") or 0) <= room:
        return ()
    return (
        f"{UNDETERMINED}: the linear transfer curve leaves room for only {engineering(max(room, 0), 'Ω', 2)} "
        "in both contacts together, so something else bends the saturated curve.",
    )
