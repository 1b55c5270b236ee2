"""Released names of the analysis and the export that the kit no longer uses itself."""

from helpers.result import Result
from tftkit.analysis.curves.diagnostics import outside_physical_range
from tftkit.circuits.equations import ENDS, SHARP

OVERDRIVE = ENDS | SHARP
POOR_FIT = 0.10


def doubts_about_parameters(result: Result) -> tuple[str, ...]:
    """What can be said of a result without its device. The verdict has taken its place."""
    doubts = list(outside_physical_range(result).values())
    if (error := result.fit_error) is not None and error > POOR_FIT:
        doubts.append(f"The model fits poorly: its error is {100 * error:.0f} % of the largest current.")
    return tuple(doubts)
