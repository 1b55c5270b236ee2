"""A fitted model as a Verilog-A module, with the ports drain, gate, source."""

from __future__ import annotations

from helpers.errors import KitError
from helpers.result import Result
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.curves.sources import DeviceOrFiles

from .circuit import Circuit, describe_circuit
from .reserved_words import RESERVED_IN_VERILOG_A

POSITIVE, NOT_NEGATIVE, ANY = "(0:inf)", "[0:inf)", "(-inf:inf)"
PARAMETERS = {  # the unit, the range and the description
    "W": ("m", POSITIVE, "Channel width"),
    "L": ("m", POSITIVE, "Channel length"),
    "overlap": ("m", NOT_NEGATIVE, "Length of the gate under each contact"),
    "ci": ("F/m^2", POSITIVE, "Gate capacitance per area"),
    "vt0": ("V", ANY, "Threshold voltage, with the sign of an n-type transistor"),
    "expo": ("", POSITIVE, "Exponent of the overdrive"),
    "k": ("A/V^expo", NOT_NEGATIVE, "Current factor at the measured size"),
    "lam": ("1/V", NOT_NEGATIVE, "Channel-length modulation"),
    "alpha": ("", POSITIVE, "Saturation voltage divided by the overdrive"),
    "swing": ("V/decade", POSITIVE, "Subthreshold swing"),
    "i_off": ("A", NOT_NEGATIVE, "Off-current at the measured size"),
    "gamma": ("", "(-2:inf)", "Exponent of the overdrive in the mobility"),
    "g0": ("S/V^(1+gamma)", NOT_NEGATIVE, "Channel conductance factor at the measured size"),
    "r": ("Ohm", NOT_NEGATIVE, "Resistance of both contacts at the measured width"),
    "knee": ("", POSITIVE, "Sharpness of the knee"),
    "rs": ("Ohm", POSITIVE, "Source resistance at the measured width"),
    "rd": ("Ohm", POSITIVE, "Drain resistance at the measured width"),
}
WITHOUT_A_SIZE = {
    "W": ("", POSITIVE, "Channel width divided by the measured width"),
    "L": ("", POSITIVE, "Channel length divided by the measured length"),
}


def _parameters(circuit: Circuit) -> list[str]:
    """The declarations. A parameter of a new model that PARAMETERS lacks is declared without a unit or a range."""
    known = PARAMETERS if circuit.has_size else PARAMETERS | WITHOUT_A_SIZE
    contacts = {f"r{pin}": ohms for pin, ohms in circuit.contacts.items() if ohms}
    lines = []
    for name, value in (circuit.instance | circuit.parameters | contacts).items():
        unit, allowed, description = known.get(name, ("", ANY, name))
        attributes = f'desc = "{description}", units = "{unit}"'
        if name in circuit.instance:
            attributes += ', type = "instance"'
        lines.append(f"(* {attributes} *) parameter real {name} = {value:.12g} from {allowed};")
    return lines


def to_verilog_a(
    result: Result,
    device: Selection | DeviceOrFiles | None = None,
    name: str = "tft",
    rd: float | None = None,
    overlap: float | None = None,
) -> str:
    """Write a fitted model as a Verilog-A module with the ports drain, gate and source.

    It is the same model as `to_spice` writes. The simulator applies the multiplier, as to any Verilog-A module.

    Parameters
    ----------
    result : Result
        A fit from `extract`. It is refused if the exported equations do not give its current.
    device : Device, Selection, or a path or list of paths, optional
        Supplies W, L and Ci. For a fit of Rs it also supplies the output curve that gives α.
    name : str
        The name of the module.
    rd : float, optional
        The drain resistance (Ω), for a fit by one of the three methods for Rs. The default is Rs.
    overlap : float, optional
        How far (m) the gate lies under each contact. The default is 2 µm.

    Returns
    -------
    str
        The text of a ``.va`` file.

    Examples
    --------
    >>> import tftkit
    >>> tft = tftkit.load_course()[0]
    >>> "module driver(d, g, s);" in tftkit.to_verilog_a(tftkit.extract(tft), tft, name="driver")
    True
    """
    if name in RESERVED_IN_VERILOG_A:
        raise KitError(f"'{name}' cannot name a module, because Verilog-A reserves that word: try '{name}_tft'")
    circuit = describe_circuit(result, device, name, rd, overlap)
    contacts = {pin: ohms for pin, ohms in circuit.contacts.items() if ohms}
    sign, (drain, source) = circuit.sign, circuit.channel_nodes
    ends = {"s": ("qsource", source), "d": ("qdrain", drain)} if circuit.has_charge else {}
    declarations = [
        "inout d, g, s;",
        f"electrical {', '.join(['d', 'g', 's', *(f'{pin}i' for pin in contacts)])};",
        *_parameters(circuit),
        f"real {', '.join(['vg', 'vd', 'vx', *circuit.derived, *circuit.equations])};",
        *(f"(* retrieve *) real {variable};" for variable in ["ids", *(f"qg{pin}" for pin in ends)]),
    ]
    statements = [
        f"vg = {sign}V(g, {source});",
        f"vd = {sign}V({drain}, {source});",
        "vx = abs(V(d, s));",
        *(f"{key} = {text};" for key, text in (circuit.derived | circuit.equations).items()),
        f"ids = {sign}size * channel;",
        f"I({drain}, {source}) <+ ids;",
        *(f"I({pin}, {pin}i) <+ V({pin}, {pin}i) * wide / r{pin};" for pin in contacts),
    ]
    for pin, (charge, node) in ends.items():
        statements += [
            f"qg{pin} = {sign}W * L * ci * {charge};",
            f"I(g, {node}) <+ ddt(qg{pin});",
            f"I(g, {pin}) <+ ddt(W * overlap * ci * V(g, {pin}));",
        ]
    lines = [
        *(f"// {remark}" for remark in circuit.remarks),
        '`include "disciplines.vams"',
        "",
        f"module {name}(d, g, s);",
        *(f"    {line}" for line in declarations),
        "",
        "    analog begin",
        *(f"        {line}" for line in statements),
        "    end",
        "endmodule",
    ]
    return "\n".join(lines) + "\n"
