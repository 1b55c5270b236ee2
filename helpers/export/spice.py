"""A fitted model as an ngspice subcircuit, with the pins drain, gate, source.

It is a behavioural current source, because ngspice has no level 15. It has no capacitances.
"""

import re
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from ..device import Device
from ..errors import KitError
from ..methods.selection import Selection, select
from ..model import current_with_contacts, drain_current, umem_current
from ..result import Result

# The netlist's own copy of the equations in `helpers.model`; a test holds the two together through ngspice.
# vg and vd are measured from the channel's source end, with n-type signs.
OVERDRIVE = ".func ov(vg, vd) {max(vg - min(vd, 0) - vt0, 1e-9)}"
PART_1 = (
    ".func xs(vg, vd) {max(min(vd / (alpha * ov(vg, vd)), 1), -1)}",
    ".func channel(vg, vd) {k * pow(ov(vg, vd), expo) * xs(vg, vd) * (2 - abs(xs(vg, vd)))}",
)
UMEM = (
    ".func gch(vg, vd) {g0 * pow(ov(vg, vd), 1 + gamma)}",
    ".func vhi(vg, vd) {max(abs(vd), alpha * ov(vg, vd))}",
    ".func vlo(vg, vd) {min(abs(vd), alpha * ov(vg, vd))}",
    ".func channel(vg, vd) {gch(vg, vd) / (1 + r * gch(vg, vd)) * vd * alpha * ov(vg, vd) / vhi(vg, vd)",
    "+ / pow(1 + pow(vlo(vg, vd) / vhi(vg, vd) + 1e-12, knee), 1 / knee)}",
)
NETLIST_NAMES = {"vt": "vt0", "m": "expo"}  # SPICE has its own use for both


def circuit_model(result: Result, device: Device | Selection | None = None, rd: float | None = None) -> partial[Any]:
    """The n-type ``model(vgs, vds)`` that `to_spice` writes.

    A circuit needs every region. What the fit lacks is assumed: λ = 0, α = 1, Rd = Rs. For a fit with
    Rs, α is fitted to the output curve of ``device`` if it has one.
    """
    model, values = result.n_type_model, result.values
    if model is None:
        raise KitError(f"'{result.method}' gives no whole model to export; use the result of helpers.extract")
    if isinstance(model, partial) and model.func is umem_current:
        return model
    vt = result["vt"] if result.polarity == "n" else -result["vt"]
    lam, alpha = values.get("lam") or 0.0, values.get("alpha") or 1.0
    if "rs" not in values:
        return partial(drain_current, vt=vt, m=result["m"], k=result["k"], lam=lam, alpha=alpha)

    rs = max(result["rs"], 0.0)
    k = result["k"] / (1 + lam * abs(result.curves[0].bias)) if result.curves else result["k"]
    whole = partial(current_with_contacts, vt=vt, m=result["m"], k=k, lam=lam, rs=rs, rd=rs if rd is None else rd)
    output = device and (device if isinstance(device, Selection) else select(device)).output
    if output:

        def misfit(alpha: float) -> float:  # of the shape alone, as in the stepwise method
            current = whole(output.vgs, output.vds, alpha=alpha)
            return float(np.sum((current / max(current[-1], 1e-300) - output.i_d / output.i_d[-1]) ** 2))

        alpha = float(minimize_scalar(misfit, bounds=(0.05, 4)).x)
    return partial(whole, alpha=alpha)


def to_spice(
    result: Result, device: Device | Selection | None = None, name: str = "tft", rd: float | None = None
) -> str:
    """The text of the subcircuit, for ``.include``. Use it as: ``X1 drain gate source tft``."""
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        raise KitError(f"'{name}' cannot name a subcircuit: use letters, digits and underscores")
    model = circuit_model(result, device, rd)
    parameters = dict(model.keywords)
    contacts = {pin: parameters.pop(f"r{pin}", 0.0) for pin in "ds"}
    drain, source = (f"{pin}i" if ohms else pin for pin, ohms in contacts.items())
    sign = "" if result.polarity == "n" else "-"
    assumed = [
        text
        for key, text in (("lam", "lam = 0"), ("alpha", "alpha = 1"))
        if result.values.get(key) is None and parameters[key] in (0, 1)
    ]
    remarks = [
        f"{device.title if device else 'TFT'}: {result.polarity}-type, fitted by the {result.method} method",
        "Pins: drain, gate, source. DC above threshold only: no subthreshold current and no capacitances.",
        *(["The parameters are those of the n-type mirror image."] if sign else []),
        *([f"Not fitted, but assumed: {', '.join(assumed)}"] if assumed else []),
        *(f"Warning: {warning}" for warning in result.warnings),
    ]
    lines = [
        *(f"* {_ascii(remark)}" for remark in remarks),
        "* ngspice's default tolerance, 1e-3, would itself err by 0.1 %. A later .options line overrides this one.",
        ".options reltol=1e-5",
        f".subckt {name} d g s",
        *(f".param {NETLIST_NAMES.get(key, key)}={value:.12g}" for key, value in parameters.items()),
        OVERDRIVE,
        *(UMEM if model.func is umem_current else PART_1),
        *(f"R{pin} {pin} {pin}i {ohms:.12g}" for pin, ohms in contacts.items() if ohms),
        f"B1 {drain} {source} I = {sign}channel({sign}v(g, {source}), {sign}v({drain}, {source})) * (1 + lam * "
        "abs(v(d, s)))",
        "* Keeps a node between two transistors that are both off from floating.",
        f"Roff {drain} {source} 1e16",
        f".ends {name}",
    ]
    return "\n".join(lines) + "\n"


def _ascii(text: str) -> str:
    """One line of plain ASCII, so that a device's name cannot leave its comment."""
    spelt = text.translate(str.maketrans({"λ": "lambda", "α": "alpha", "γ": "gamma", "Ω": "ohm", "µ": "u", "−": "-"}))
    return " ".join(spelt.encode("ascii", "replace").decode().split())
