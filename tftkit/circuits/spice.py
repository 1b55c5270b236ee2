"""A fitted model as an ngspice subcircuit of behavioural sources, with the pins drain, gate, source."""

from __future__ import annotations

import re

from helpers.result import Result
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.curves.sources import DeviceOrFiles

from .circuit import Circuit, describe_circuit
from .equations import SOFT

ENDS_CHARGE = {"s": "qsource", "d": "qdrain"}
ARGUMENTS = "(vg, vd, vx)"


def _functions(circuit: Circuit) -> list[str]:
    names = re.compile(rf"\b({'|'.join(circuit.equations)})\b")
    return [
        f".func {name}{ARGUMENTS} {{{names.sub(lambda found: found[0] + ARGUMENTS, text)}}}"
        for name, text in circuit.equations.items()
        if name not in ENDS_CHARGE.values()
    ]


def _capacitances(circuit: Circuit, biases: str, drain: str, source: str) -> list[str]:
    """A charge is a voltage across a fixed capacitor, whose current is then copied: so no charge is made or lost.

    ngspice writes a function out in full wherever it is used, so the two overdrives get nodes of their own.
    """
    lines = [f"B{name} n{name} 0 V = {name}({biases})" for name in SOFT]
    for pin, node in (("s", source), ("d", drain)):
        charge = re.sub(rf"\b({'|'.join(SOFT)})\b", r"v(n\1)", circuit.equations[ENDS_CHARGE[pin]])
        lines += [
            f"Bq{pin} q{pin} 0 V = {circuit.sign}{charge}",
            f"Cq{pin} q{pin} p{pin} {{m * W * L * ci}}",
            f"Vq{pin} p{pin} 0 0",
            f"Fq{pin} g {node} Vq{pin} 1",
            f"Co{pin} g {pin} {{m * W * overlap * ci}}",
        ]
    return lines


def to_spice(
    result: Result,
    device: Selection | DeviceOrFiles | None = None,
    name: str = "tft",
    rd: float | None = None,
    overlap: float | None = None,
) -> str:
    """Write a fitted model as an ngspice subcircuit with the pins drain, gate and source.

    Use it as ``X1 drain gate source tft W=100u L=10u m=2``. The current scales with W/L, and the contact resistance
    with 1/W. It has capacitances if W, L and Ci are known.

    Parameters
    ----------
    result : Result
        A fit from `extract`. It is refused if the exported equations do not give its current.
    device : Device, Selection, or a path or list of paths, optional
        Supplies W, L and Ci. For a fit of Rs it also supplies the output curve that gives α.
    name : str
        The name of the subcircuit.
    rd : float, optional
        The drain resistance (Ω), for a fit by one of the three methods for Rs. The default is Rs.
    overlap : float, optional
        How far (m) the gate lies under each contact. The default is 2 µm.

    Returns
    -------
    str
        The text of a file for ``.include``.

    Examples
    --------
    >>> import tftkit
    >>> tft = tftkit.load_course()[0]
    >>> print(tftkit.to_spice(tftkit.extract(tft), tft, name="driver").splitlines()[-1])
    .ends driver
    """
    circuit = describe_circuit(result, device, name, rd, overlap)
    sign, (drain, source) = circuit.sign, circuit.channel_nodes
    biases = f"{sign}v(g, {source}), {sign}v({drain}, {source}), abs(v(d, s))"
    instance = " ".join(f"{key}={value:.12g}" for key, value in circuit.instance.items())
    lines = [
        *(f"* {remark}" for remark in circuit.remarks),
        "* ngspice's default tolerance, 1e-3, would itself err by 0.1 %. A later .options line overrides this one.",
        ".options reltol=1e-5",
        f".subckt {name} d g s params: {instance} m=1",
        *(f".param {key}={value:.12g}" for key, value in circuit.parameters.items()),
        *(f".param {key}={{{text}}}" for key, text in circuit.derived.items()),
        *_functions(circuit),
        *(f"R{pin} {pin} {pin}i {{{ohms:.12g} / (m * wide)}}" for pin, ohms in circuit.contacts.items() if ohms),
        f"B1 {drain} {source} I = {sign}m * size * channel({biases})",
        *(_capacitances(circuit, biases, drain, source) if circuit.has_charge else ()),
        "* Keeps a node between two transistors that are both off from floating.",
        f"Roff {drain} {source} {1e19 if 'i_off' in circuit.parameters else 1e16:g}",
        f".ends {name}",
    ]
    return "\n".join(lines) + "\n"
