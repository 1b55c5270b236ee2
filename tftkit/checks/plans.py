"""Judge a plan of measurements by the log that it leaves on a probe station.

The rules are no wider in the hidden test. So a plan that only just avoids the compliance on the practice stations may
reach it on an unseen one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from helpers.model import Array

from .answers import Mistake

if TYPE_CHECKING:
    from tftkit.simulation.probe_station import Measurement, ProbeStation

# The rules that the exercise states.
LARGEST_SHIFT = 0.2  # V
SHORTEST_INTEGRATION = 0.05  # s
ON_STATE = 8.0  # V of VGS
LOW_GATE, HIGH_GATE, LARGEST_STEP = 4.0, 12.0, 1.0  # V

TYPICAL_V_FB = -0.5  # V: stress is judged on this wafer, so that a plan gets the same verdict on every station
ROUNDING = 1e-6  # V


def inspect_plan(station: ProbeStation) -> None:
    """Raise a `Mistake` for the first rule that the sweeps break."""
    log = station.log
    if not log:
        raise Mistake(
            "no-sweeps",
            "`measure_wafer` takes no sweep on the station that it is given. Call `transfer` and `output` of its "
            "argument, not of another station in the notebook.",
        )
    _inspect_stress(station)
    _inspect_compliance(log, station.compliance)
    _inspect_lengths(log)
    _inspect_transfer_curves(log)


def _device(length: float) -> str:
    return f"the {length * 1e6:g} µm transistor"


def _inspect_stress(station: ProbeStation) -> None:
    typical = replace(station.reveal(), v_fb=TYPICAL_V_FB)
    for length in sorted({entry.length for entry in station.log}):
        entries = [entry for entry in station.log if entry.length == length]
        vgs = np.concatenate([entry.sweep.vgs for entry in entries])
        seconds = np.concatenate([np.full(len(e.sweep), station.settling + e.integration) for e in entries])
        shift = typical.threshold_shifts(vgs, seconds)[-1]
        if shift > LARGEST_SHIFT:
            raise Mistake(
                "stress",
                f"Your plan stresses {_device(length)} too much, with VGS up to {vgs.max():.3g} V. On a typical wafer "
                f"that shifts Vt by {shift:.3f} V, and the limit is {LARGEST_SHIFT:g} V. Lower the highest VGS, or "
                "spend less time there.",
            )


def _inspect_compliance(log: Sequence[Measurement], compliance: float) -> None:
    for entry in log:
        if clipped := np.count_nonzero(entry.sweep.i_d >= compliance):
            raise Mistake(
                "compliance",
                f"On {_device(entry.length)}, {clipped} reading(s) of your {entry.kind} sweep reach the compliance. "
                "They show the instrument's limit, not the transistor's current. Lower the highest VGS.",
            )


def _careful(entries: Sequence[Measurement]) -> list[Measurement]:
    return [entry for entry in entries if entry.integration >= SHORTEST_INTEGRATION]


def _too_noisy(entries: Sequence[Measurement]) -> Mistake:
    quick = max(entry.integration for entry in entries if entry.integration < SHORTEST_INTEGRATION)
    return Mistake(
        "noisy",
        f"A sweep that you need has an integration time of only {quick:g} s, so its readings are noisy. Use at least "
        f"{SHORTEST_INTEGRATION:g} s. Four times as long halves the noise.",
    )


def _inspect_lengths(log: Sequence[Measurement]) -> None:
    if len({entry.length for entry in log}) < 2:
        raise Mistake(
            "one-device",
            f"All your sweeps are on {_device(log[0].length)}. One length cannot tell the contacts from the film, so "
            "share the budget between at least two lengths.",
        )
    on = [entry for entry in log if np.any((entry.sweep.vgs >= ON_STATE - ROUNDING) & (entry.sweep.vds > 0))]
    if len({entry.length for entry in on}) < 2:
        raise Mistake(
            "range",
            f"Fewer than two of your transistors are measured at a VGS of {ON_STATE:g} V or more, with VDS above 0. "
            "The contacts show only where the current is large.",
        )
    if len({entry.length for entry in _careful(on)}) < 2:
        raise _too_noisy(on)


def _gate_voltages(entries: Sequence[Measurement], saturated: bool) -> list[Array]:
    """For each transistor whose transfer sweeps cover the range, their distinct gate voltages in rising order."""
    found = []
    for length in {entry.length for entry in entries}:
        sweeps = [entry.sweep for entry in entries if entry.length == length]
        vgs = np.unique(np.concatenate([s.vgs[s.vgs <= s.vds + ROUNDING] if saturated else s.vgs for s in sweeps]))
        if vgs.size and vgs[0] <= LOW_GATE + ROUNDING and vgs[-1] >= HIGH_GATE - ROUNDING:
            found.append(vgs)
    return found


def _finest_step(entries: Sequence[Measurement]) -> float:
    """The largest step of VGS within the range, on the best saturated curve. It is infinite if there is none."""
    steps = [np.inf]
    for vgs in _gate_voltages(entries, saturated=True):
        in_range = (vgs[1:] > LOW_GATE + ROUNDING) & (vgs[:-1] < HIGH_GATE - ROUNDING)
        steps.append(np.diff(vgs)[in_range].max())
    return min(steps)


def _inspect_transfer_curves(log: Sequence[Measurement]) -> None:
    transfers = [entry for entry in log if entry.kind == "transfer"]
    span = f"VGS = {LOW_GATE:g} to {HIGH_GATE:g} V"
    if not _gate_voltages(transfers, saturated=False):
        raise Mistake("range", f"None of your transfer curves covers {span}. Vt and m need that much of the curve.")
    step = _finest_step(transfers)
    if np.isinf(step):
        raise Mistake(
            "unsaturated",
            f"None of your transfer curves is sure to be saturated from {span}. The power law holds only in "
            "saturation, so take one with VDS at least as high as its highest VGS.",
        )
    if step > LARGEST_STEP + ROUNDING:
        raise Mistake(
            "coarse",
            f"Your finest saturated transfer curve has steps of up to {step:.3g} V. That is too coarse for a good gm. "
            f"Use steps of {LARGEST_STEP:g} V or less from {span}.",
        )
    if _finest_step(_careful(transfers)) > LARGEST_STEP + ROUNDING:
        raise _too_noisy(transfers)
