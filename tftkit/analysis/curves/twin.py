"""A control experiment: the same measurement, on a transistor whose parameters are known."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tftkit.simulation.simulator import Instrument, Transistor

from .selection import Selection


def simulate_twin(tft: Selection, transistor: Transistor, seed: int = 0) -> Selection:
    """Repeat a device's measurement on a simulated transistor whose parameters are known.

    A fit to the twin shows how much of an error comes from the method and not from the device.

    Parameters
    ----------
    tft : Selection
        Supplies the voltages, the chosen curves and Imin.
    transistor : Transistor
        Supplies the currents, which are read with the noise of the default `Instrument`.
    seed : int
        The same seed gives the same noise.

    Returns
    -------
    Selection
        ``tft`` with the simulated currents.

    Examples
    --------
    >>> import tftkit
    >>> device = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.2, k=1e-6, lam=0.01, alpha=0.8))
    >>> twin = tftkit.simulate_twin(tftkit.select(device), tftkit.Transistor(vt=0.5, m=2.0, k=1e-6))
    >>> round(tftkit.extract(twin)["vt"], 1)
    0.5
    """
    random = np.random.default_rng(seed)
    twins = {
        curve: replace(curve, i_d=Instrument().read(transistor.current(curve.vgs, curve.vds), random), i_g=None)
        for curve in dict.fromkeys([tft.transfer, *tft.device.sweeps])
    }
    device = replace(tft.device, sweeps=tuple(twins[curve] for curve in tft.device.sweeps), simulated=True)
    return replace(tft, device=device, transfer=twins[tft.transfer], output=tft.output and twins[tft.output])
