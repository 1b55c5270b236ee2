"""A transistor with two gates: the swept one is its gate, and each bias of the other is a run.

If both gates change together, the first is the gate. If neither is clearly swept, the gate is the one with more steps,
or else the one with the larger voltage. Both cases give a warning. A table that sweeps each gate in turn is refused.
"""

import numpy as np

from helpers.errors import KitError
from helpers.model import Array

LEAST_STEP = 0.005  # V; a smaller change is the noise of a measured voltage
MOST_BIASES = 8  # a gate with fewer values is stepped, even if it is in the inner loop


def choose_gate(voltages: dict[str, Array], currents: int) -> tuple[str, str | None, list[str]]:
    """Return the names of the gate and of the other gate, and warnings. The other is None if they move together.

    ``voltages`` has the two columns by name, and ``currents`` counts the table's columns of drain current.
    """
    moves = {name: np.abs(np.diff(values)) > LEAST_STEP for name, values in voltages.items()}

    def activity(name: str) -> tuple[int, int]:
        levels = 1 + np.count_nonzero(np.diff(np.sort(voltages[name])) > LEAST_STEP)
        return min(int(levels), MOST_BIASES), int(moves[name].sum())

    def swept_alone(name: str, other: str) -> bool:
        alone = moves[name] & ~moves[other]
        return bool(np.any(alone[1:] & alone[:-1]))

    gate, other = sorted(voltages, key=activity, reverse=True)
    together = moves[other].any() and np.array_equal(moves[gate], moves[other])
    if (together and currents > 1) or (swept_alone(gate, other) and swept_alone(other, gate)):
        raise KitError(f"both {gate} and {other} are swept; put the sweeps of each gate in a file of their own")
    if together:
        return gate, None, [f"{gate} and {other} change together. {gate} is taken as the gate voltage."]
    if not moves[gate].any():  # one output curve; a grounded gate is not the one that turns the device on
        gate, other = sorted(voltages, key=lambda name: -np.nan_to_num(np.abs(voltages[name])).max())
    if not moves[gate].any() or (activity(gate)[0] < MOST_BIASES and moves[other].any()):
        return gate, other, [f"Neither {gate} nor {other} is clearly swept. {gate} is taken as the gate voltage."]
    if not moves[other].any() and abs(held := voltages[other][0]) > LEAST_STEP:
        return gate, other, [f"The other gate is biased ({other} = {held:.3g} V), which shifts Vt."]
    return gate, other, []
