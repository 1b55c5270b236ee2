"""Whether a device's data can give an Rs at all."""

from functools import lru_cache

from ..device import Device, Sweep
from ..errors import KitError
from ..units import engineering
from .channel_length import fit_total_resistance
from .cleaning import linear_transfer
from .contacts import UNDETERMINED
from .implicit import fit_implicit


@lru_cache(maxsize=8)
def doubts_about_rs(device: Device, transfer: Sweep) -> tuple[str, ...]:
    """Whether this device's data can give an Rs at all, whichever method and window claims one."""
    try:
        fit = fit_implicit(transfer.vgs, transfer.i_d)
    except KitError as error:
        return (f"{UNDETERMINED}: {error}.",)
    if fit.warnings:
        return fit.warnings
    linear = linear_transfer(device)
    if linear is None:
        return ()
    try:
        contacts = fit_total_resistance(linear.vgs, linear.i_d, linear.bias, 0.2 * linear.i_d.max())
    except KitError:
        return ()
    room = contacts["r"] + 2 * (contacts.errors["r"] or 0)
    if fit["rs"] - 2 * (fit.errors["rs"] or 0) <= room:
        return ()
    return (
        f"{UNDETERMINED}: the linear transfer curve leaves room for only {engineering(max(room, 0), 'Ω', 2)} "
        "in both contacts together, so something else bends the saturated curve.",
    )
