"""A fitted model as a Verilog-A module, with the ports drain, gate, source."""

from __future__ import annotations

from helpers.result import Result
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.curves.sources import DeviceOrFiles

from .circuit import describe_circuit

RANGES = {"W": " from (0:inf)", "L": " from (0:inf)", "overlap": " from [0:inf)", "lam": " from [0:inf)"}


def _parameter(name: str, value: float) -> str:
    return f"parameter real {name} = {value:.12g}{RANGES.get(name, '')};"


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
    circuit = describe_circuit(result, device, name, rd, overlap)
    contacts = {pin: ohms for pin, ohms in circuit.contacts.items() if ohms}
    sign, (drain, source) = circuit.sign, circuit.channel_nodes
    ends = {"s": ("qsource", source), "d": ("qdrain", drain)} if circuit.has_charge else {}
    declarations = [
        "inout d, g, s;",
        f"electrical {', '.join(['d', 'g', 's', *(f'{pin}i' for pin in contacts)])};",
        *(f'(* type = "instance" *) {_parameter(key, value)}' for key, value in circuit.instance.items()),
        *(_parameter(key, value) for key, value in circuit.parameters.items()),
        *(f"parameter real r{pin} = {ohms:.12g} from (0:inf);" for pin, ohms in contacts.items()),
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
