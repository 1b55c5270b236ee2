"""A control experiment: the same measurement, on a transistor whose parameters are known."""

from dataclasses import replace

import numpy as np

from tftkit.simulation.simulator import Instrument, Transistor

from .selection import Selection


def simulate_twin(tft: Selection, transistor: Transistor, seed: int = 0) -> Selection:
    """``tft`` with the same voltages and windows, and the currents that an instrument reads from ``transistor``."""
    random = np.random.default_rng(seed)
    twins = {
        curve: replace(curve, i_d=Instrument().read(transistor.current(curve.vgs, curve.vds), random), i_g=None)
        for curve in dict.fromkeys([tft.transfer, *tft.device.sweeps])
    }
    device = replace(tft.device, sweeps=tuple(twins[curve] for curve in tft.device.sweeps), simulated=True)
    return replace(tft, device=device, transfer=twins[tft.transfer], output=tft.output and twins[tft.output])
