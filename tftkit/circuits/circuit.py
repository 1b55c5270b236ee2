"""What a fitted model becomes in a circuit, whichever language it is written out in."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from helpers.device import all_points
from helpers.errors import KitError
from helpers.model import current_with_rs, drain_current
from helpers.result import Result
from helpers.stepwise import ALWAYS_SATURATED
from tftkit.analysis.curves.selection import Selection, as_selection
from tftkit.analysis.curves.sources import DeviceOrFiles, as_device
from tftkit.simulation.models import all_region_current, all_region_with_contacts, current_with_contacts, umem_current

from .equations import ALL_REGION, CHARGES, ENDS, PART_1, UMEM, Equations
from .faithful import require_same_current

NETLIST_NAMES = {"vt": "vt0", "m": "expo"}  # SPICE has its own use for both
OVERLAP = 2e-6  # m, of the gate under each contact, unless given
SOFTNESS = 0.05  # V: how gently the charge turns on, in a model without a swing
# The models that are exported as they were fitted. Any other must give the current of Part 1's or Part 2's model.
OWN_FORMS = {
    umem_current: UMEM,
    all_region_current: ALL_REGION,
    all_region_with_contacts: ALL_REGION,
    current_with_contacts: PART_1,
}


def _lambda(result: Result) -> float:
    """The result's λ. Where the curves do not determine it, the model may still hold one."""
    return result.values.get("lam") or getattr(result.n_type_model, "keywords", {}).get("lam", 0.0)


def has_negative_lambda(result: Result) -> bool:
    return _lambda(result) < 0


def _refitted_without_lambda(model: partial[Any], result: Result) -> partial[Any]:
    """A current that falls with VDS makes a circuit latch. The other parameters take up what λ did."""
    flat = partial(model, lam=0.0)
    if not result.curves:
        return flat
    vgs, vds, i_d = (column if result.polarity == "n" else -column for column in all_points(result.curves))
    names = [name for name, value in flat.keywords.items() if value > 0 and name != "vt"]

    def moved(x: np.ndarray) -> partial[Any]:  # Vt moves by volts, and the others by factors
        factors = {name: flat.keywords[name] * float(np.exp(by)) for name, by in zip(names, x[1:], strict=True)}
        return partial(flat, vt=flat.keywords["vt"] + float(x[0]), **factors)

    fit = least_squares(
        lambda x: (moved(x)(vgs, vds) - i_d) / np.abs(i_d).max(), np.zeros(len(names) + 1), bounds=(-5, 5)
    )
    return moved(fit.x)


def circuit_model(
    result: Result, device: Selection | DeviceOrFiles | None = None, rd: float | None = None
) -> partial[Any]:
    """The n-type ``model(vgs, vds)`` that is exported, at the measured size.

    A circuit needs every region. What the fit lacks is assumed: λ = 0, α = 1, Rd = Rs. For a fit with
    Rs, α is fitted to the output curve of ``device`` if it has one. A negative λ is refitted as 0.
    A fit for Rs becomes Part 1's channel behind two resistors.
    """
    model = result.n_type_model
    if model is None:
        raise KitError(f"'{result.method}' gives no whole model to export; use the result of tftkit.extract")
    if not (isinstance(model, partial) and model.func in OWN_FORMS):
        if result.values.get("rs") is not None:
            return _part_2_model(result, device, rd)
        model = _part_1_model(result)
    return _refitted_without_lambda(model, result) if has_negative_lambda(result) else model


def _channel_parameters(result: Result) -> dict[str, float]:
    """Part 1's five parameters, as n-type. One that is not fitted may be held in the model, as m = 2 is."""
    known = dict(getattr(result.n_type_model, "keywords", {}))
    known |= {name: value for name, value in result.values.items() if value is not None}
    if missing := [name for name in ("vt", "m", "k") if name not in known]:
        raise KitError(f"the {result.method} method cannot be exported: it gives no {' or '.join(missing)}")
    vt = result["vt"] if result.polarity == "n" else -result["vt"]
    alpha = known.get("alpha", 1.0)
    if alpha == ALWAYS_SATURATED:
        alpha = 1.0
    return {"vt": vt, "m": known["m"], "k": known["k"], "lam": known.get("lam", 0.0), "alpha": alpha}


def _part_1_model(result: Result) -> partial[Any]:
    model = partial(drain_current, **_channel_parameters(result))
    laws = [model]
    if result.values.get("alpha") is None:  # such a fit may know only the saturated part of the model
        laws.append(partial(model, alpha=ALWAYS_SATURATED))
    require_same_current(result, laws)
    return model


def _part_2_model(result: Result, device: Selection | DeviceOrFiles | None, rd: float | None) -> partial[Any]:
    """Part 1's channel behind two resistors. The fit knows only its saturated curve, which is Part 2's law."""
    channel, rs = _channel_parameters(result), max(result["rs"], 0.0)
    require_same_current(result, [lambda vgs, vds: current_with_rs(vgs, channel["k"], channel["vt"], channel["m"], rs)])
    alpha, channel["lam"] = channel.pop("alpha"), max(channel["lam"], 0.0)
    if result.curves:  # the fitted K holds the transfer curve's (1 + λ VDS)
        channel["k"] /= 1 + channel["lam"] * abs(result.curves[0].bias)
    whole: partial[Any] = partial(current_with_contacts, **channel, rs=rs, rd=rs if rd is None else rd)
    if device is not None and (output := as_selection(device).output):

        def misfit(alpha: float) -> float:  # of the shape alone, as in the stepwise method
            current = whole(output.vgs, output.vds, alpha=alpha)
            return float(np.sum((current / max(current[-1], 1e-300) - output.i_d / output.i_d[-1]) ** 2))

        alpha = float(minimize_scalar(misfit, bounds=(0.05, 4)).x)
    return partial(whole, alpha=alpha)


@dataclass(frozen=True)
class Circuit:
    """``instance`` holds W, L and the overlap, which each use may set. ``contacts`` are in Ω, by pin."""

    sign: str
    instance: dict[str, float]
    parameters: dict[str, float]
    derived: dict[str, str]
    contacts: dict[str, float]
    equations: Equations
    remarks: list[str]

    @property
    def has_charge(self) -> bool:
        return "ci" in self.parameters

    @property
    def has_size(self) -> bool:
        """Without a measured size, W and L are multiples of it, and both start at 1."""
        return (self.instance["W"], self.instance["L"]) != (1.0, 1.0)

    @property
    def channel_nodes(self) -> list[str]:
        """The nodes at the channel's drain and source end. A contact puts an inner node between the pin and the end."""
        return [f"{pin}i" if self.contacts[pin] else pin for pin in "ds"]


def describe_circuit(
    result: Result, device: Selection | DeviceOrFiles | None, name: str, rd: float | None, overlap: float | None
) -> Circuit:
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        raise KitError(f"{name!r} cannot name a model: start with a letter, and use only A-Z, a-z, 0-9 and _")
    if overlap is not None and not 0 <= overlap < np.inf:
        raise KitError(f"the overlap must be a length of 0 or more, not {overlap}")
    if device is not None and not isinstance(device, Selection):
        device = as_device(device)
    model = circuit_model(result, device, rd)
    parameters = {NETLIST_NAMES.get(key, key): float(value) for key, value in model.keywords.items()}
    contacts = {pin: parameters.pop(f"r{pin}", 0.0) for pin in "ds"}
    measured = device.device if isinstance(device, Selection) else device
    width, length, ci = (measured.width, measured.length, measured.ci) if measured else (None, None, None)
    instance = {"W": width, "L": length} if width and length else {"W": 1.0, "L": 1.0}
    derived = {"wide": f"W / {instance['W']:.12g}", "size": f"wide * {instance['L']:.12g} / L"}
    equations = ENDS | OWN_FORMS.get(model.func, PART_1)
    if ci and width and length:
        instance["overlap"], parameters["ci"] = OVERLAP if overlap is None else overlap, ci
        equations |= CHARGES
    if "es" in equations:
        derived["soft"] = f"expo * swing / {np.log(10):.12g}" if "swing" in parameters else str(SOFTNESS)
        # UMEM's α is where the two asymptotes meet, which is halfway to pinch-off.
        derived["pinch"] = "2 * alpha" if model.func is umem_current else "alpha"
    circuit = Circuit("" if result.polarity == "n" else "-", instance, parameters, derived, contacts, equations, [])
    remarks = _remarks(circuit, result, model, device.title if device else "TFT")
    return replace(circuit, remarks=[_ascii(remark) for remark in remarks])


def _remarks(circuit: Circuit, result: Result, model: partial[Any], title: str) -> list[str]:
    defaults = {"lam": 0, "alpha": 1}
    unfitted = [key for key in defaults if result.values.get(key) is None]
    assumed = [f"{key} = {defaults[key]}" for key in unfitted if circuit.parameters[key] == defaults[key]]
    undetermined = [key for key in model.keywords if key in result.values and result.values[key] is None]
    guessed = [NETLIST_NAMES.get(key, key) for key in undetermined if model.keywords[key] != defaults.get(key)]
    remarks = [
        f"{title}: {result.polarity}-type, fitted by the {result.method} method",
        "Pins: drain, gate, source. The current scales with W/L and the contacts with 1/W; all else stays as measured.",
    ]
    if not circuit.has_size:
        remarks.append("The measured size is unknown, so W and L are multiples of it: W=2 is twice as wide.")
    if "swing" not in circuit.parameters:
        remarks.append("There is no current below threshold. The all-region method has one.")
    if circuit.has_charge:
        remarks.append("The capacitances are computed, not measured: from Ci, W, L and the overlap under each contact.")
    else:
        remarks.append("DC only: capacitances need the width, the length and Ci.")
    if circuit.sign:
        remarks.append("The parameters are those of the n-type mirror image.")
    if assumed:
        remarks.append(f"Not fitted, but assumed: {', '.join(assumed)}")
    if guessed:
        remarks.append(f"The curves do not determine these, so do not rely on them: {', '.join(guessed)}")
    if has_negative_lambda(result):
        error = replace(result, n_type_model=model).fit_error
        refitted = "refitted with lambda = 0."
        if error is not None and "rs" not in result.values:
            refitted += f" Its fit error is {100 * error:.2f} %."
        remarks.append(f"lambda was {_lambda(result):.2g}/V, a negative output conductance: {refitted}")
    return remarks + [f"Warning: {warning}" for warning in result.warnings]


def _ascii(text: str) -> str:
    """One line of plain ASCII, so that a device's name cannot leave its comment."""
    spelt = text.translate(str.maketrans({"λ": "lambda", "α": "alpha", "γ": "gamma", "Ω": "ohm", "µ": "u", "−": "-"}))
    return " ".join(spelt.encode("ascii", "replace").decode().split()).rstrip("\\")
