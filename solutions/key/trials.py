"""The simulated devices on which answers are tried."""

from dataclasses import asdict, replace

import numpy as np

from tftkit.analysis.curves.selection import I_MIN_FRACTION, Selection
from tftkit.checks.exercise import Trial
from tftkit.simulation.simulator import Instrument, Transistor, simulate_device, voltages

# (VGS step, Vt, m, α, largest current). The visible check and the hidden tests draw one device from each
# kind, so an honest answer that passes the first meets nothing new in the second.
KINDS = (
    (0.1, (0.8, 1.6), (2.3, 2.6), (0.6, 0.8), 1e-4),
    (0.1, (-1.8, -0.8), (2.5, 2.9), (0.55, 0.7), 3e-4),
    (0.2, (1.5, 2.4), (2.2, 2.5), (1.25, 1.5), 1e-5),
    (0.125, (-1.2, -0.6), (2.2, 2.4), (1.15, 1.3), 3e-5),
    (0.25, (0.7, 1.4), (2.6, 3.0), (0.7, 0.85), 3e-6),
    (0.1, (2.0, 2.8), (2.15, 2.35), (1.2, 1.6), 1e-6),
)


def part_1_trial(kind: int, random: np.random.Generator, scale: float = 1.0) -> Trial:
    """A device that obeys Part 1's model above its tail. ``scale`` multiplies its currents."""
    step, vt, m, alpha, top = KINDS[kind]
    draw = random.uniform
    transistor = Transistor(draw(*vt), draw(*m), 1.0, draw(0.015, 0.04), draw(*alpha), swing=draw(0.1, 0.16))
    gate_top = float(random.choice([8.0, 9.0, 10.0]))
    transistor = replace(transistor, k=scale * top * draw(0.7, 1.4) / (gate_top - transistor.vt) ** transistor.m)
    return simulated_trial(transistor, voltages(-4, gate_top, step), random)


def contact_trial(kind: int, random: np.random.Generator) -> Trial:
    """A device that loses a fifth or so of its gate drive in the source resistance."""
    step, vt, m, alpha, _ = KINDS[kind]
    draw = random.uniform
    transistor = Transistor(draw(*vt), draw(*m), 1.0, draw(0.015, 0.03), draw(*alpha), swing=draw(0.06, 0.09))
    u, share = 9.0 - transistor.vt, draw(0.15, 0.25)
    top = (1e-4, 3e-4, 4e-5, 6e-4, 6e-5, 2e-4)[kind] * draw(0.7, 1.4)  # which keeps Rs to 2–60 kΩ
    rs = share * u / top
    transistor = replace(transistor, k=top / ((1 - share) * u) ** transistor.m, rs=rs, rd=rs * draw(1.2, 1.8))
    return simulated_trial(transistor, voltages(-4, 9, step), random)


def simulated_trial(transistor: Transistor, vgs: np.ndarray, random: np.random.Generator) -> Trial:
    output_vgs = float(random.choice([6.0, 7.0, 8.0]))
    device = simulate_device(
        transistor,
        name="a practice device",
        vgs=vgs,
        transfer_vds=[float(random.choice([16.0, 18.0, 20.0]))],
        vds=voltages(0, 20, 0.2),
        output_vgs=[output_vgs],
        instrument=Instrument(noise=2e-4, digits=6),
        seed=random,
    )
    (transfer,), (output,) = device.transfers, device.outputs
    i_min = float(f"{I_MIN_FRACTION * transfer.i_d.max():.2g}")
    drop = (transistor.rs + transistor.rd) * output.i_d[-1]
    vds_min = round(transistor.alpha * (output_vgs - transistor.vt) + drop + 0.7, 1)
    return Trial(device.name, Selection(device, transfer, i_min, output, vds_min), asdict(transistor))
