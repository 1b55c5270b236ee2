"""A fitted model as an ngspice subcircuit of behavioural sources, with the pins drain, gate, source.

It uses behavioural sources because Debian's ngspice has no level 15 model.
"""

from __future__ import annotations

import re

from helpers.result import Result
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.curves.sources import DeviceOrFiles

from .circuit import Circuit, describe_circuit
from .equations import Equations

ENDS_CHARGE = {"s": "qsource", "d": "qdrain"}
# ngspice computes a term again at each use, and again for each derivative. A node is computed only once.
ON_NODES = ("drive", "us", "ud", "es", "ed")
BIASES = ("vg", "vd")  # these have nodes too, which linear sources drive


def _written_out(text: str, terms: Equations) -> str:
    """Replace each name of a term by the term's node, or else by the term itself."""

    def replacement(found: re.Match[str]) -> str:
        name = found[0]
        if name in BIASES + ON_NODES:
            return f"v(n{name})"
        return f"({_written_out(terms[name], terms)})" if name in terms else name

    return re.sub(r"\w+", replacement, text)


def _sources(circuit: Circuit) -> list[str]:
    """The channel's current and charges, after the nodes that they use."""
    sign, (drain, source) = circuit.sign, circuit.channel_nodes
    between_pins = "v(d, s)" if any(circuit.contacts.values()) else "vd"
    terms = {"vx": f"abs({between_pins})"} | circuit.equations
    lines = [f"B1 {drain} {source} I = {sign}m * size * {_written_out('channel', terms)}"]
    if circuit.has_charge:
        # A charge is a voltage across a fixed capacitor, whose current is then copied: so no charge is made or lost.
        for pin, node in (("s", source), ("d", drain)):
            lines += [
                f"Bq{pin} q{pin} 0 V = {sign}{_written_out(ENDS_CHARGE[pin], terms)}",
                f"Cq{pin} q{pin} 0 {{m * W * L * ci}}",
                f"Fq{pin} {node} g Bq{pin} 1",
                f"Co{pin} g {pin} {{m * W * overlap * ci}}",
            ]
    for name in reversed(ON_NODES):  # only those that are used, each above its users
        if any(f"v(n{name})" in line for line in lines):
            lines.insert(0, f"B{name} n{name} 0 V = {_written_out(terms[name], terms)}")
    return [f"Evg nvg 0 g {source} {sign}1", f"Evd nvd 0 {drain} {source} {sign}1", *lines]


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
    drain, source = circuit.channel_nodes
    instance = " ".join(f"{key}={value:.12g}" for key, value in circuit.instance.items())
    lines = [
        *(f"* {remark}" for remark in circuit.remarks),
        "* ngspice's default tolerance, 1e-3, would itself err by 0.1 %. A later .options line overrides this one.",
        ".options reltol=1e-5",
        f".subckt {name} d g s params: {instance} m=1",
        *(f".param {key}={value:.12g}" for key, value in circuit.parameters.items()),
        *(f".param {key}={{{text}}}" for key, text in circuit.derived.items()),
        *(f"R{pin} {pin} {pin}i {{{ohms:.12g} / (m * wide)}}" for pin, ohms in circuit.contacts.items() if ohms),
        *_sources(circuit),
        "* Keeps a node between two transistors that are both off from floating.",
        f"Roff {drain} {source} {1e19 if 'i_off' in circuit.parameters else 1e16:g}",
        f".ends {name}",
    ]
    return "\n".join(lines) + "\n"
