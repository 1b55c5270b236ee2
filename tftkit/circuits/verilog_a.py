"""A fitted model as a Verilog-A module, with the ports drain, gate, source."""

from helpers.result import Result
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.curves.sources import DeviceOrFiles

from .circuit import describe_circuit


def to_verilog_a(
    result: Result,
    device: Selection | DeviceOrFiles | None = None,
    name: str = "tft",
    rd: float | None = None,
    overlap: float | None = None,
) -> str:
    """The same model as `to_spice` writes. The simulator applies the multiplier, as to any Verilog-A module."""
    circuit = describe_circuit(result, device, name, rd, overlap)
    contacts = {pin: ohms for pin, ohms in circuit.contacts.items() if ohms}
    sign, (drain, source) = circuit.sign, (f"{pin}i" if pin in contacts else pin for pin in "ds")
    ends = {"s": ("qsource", source), "d": ("qdrain", drain)} if circuit.has_charge else {}
    ranges = {"W": " from (0:inf)", "L": " from (0:inf)", "overlap": " from [0:inf)", "lam": " from [0:inf)"}
    declarations = [
        "inout d, g, s;",
        f"electrical {', '.join(['d', 'g', 's', *(f'{pin}i' for pin in contacts)])};",
        *(
            f'(* type = "instance" *) parameter real {key} = {value:.12g}{ranges[key]};'
            for key, value in circuit.instance.items()
        ),
        *(f"parameter real {key} = {value:.12g}{ranges.get(key, '')};" for key, value in circuit.parameters.items()),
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
