"""Say which of the values from a student's script should not be trusted."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from helpers.errors import KitError
from helpers.result import Result
from helpers.stepwise import ALPHA_SEARCH, fit_alpha
from helpers.units import engineering
from tftkit.analysis.curves.diagnostics import outside_physical_range
from tftkit.analysis.curves.selection import Selection

Values = dict[str, Any]
POOR_RMS = 10  # % of the largest current
SAME_ALPHA = 0.1  # valid ways of fitting α differ by less than this share
HIGHER_I_MIN = 3  # Rs is fitted again with an Imin that is this many times higher
STEADY_RS = 0.3  # and it should then move by less than this share


def cautions(
    tft: Selection, first: Values, rms: float, second: Values | None, part_2: Callable[[Selection], Values]
) -> list[str]:
    """Cautions about the measurement, about Part 1's values (``first``) and about Part 2's (``second``)."""
    found = list(tft.warnings)
    of_first = _unphysical(first) + _about_alpha(tft, first)
    if rms > POOR_RMS:
        of_first.append(f"The model misses the measurements by {rms:.0f} %, so it does not describe this device.")
    found += [f"Part 1: {text}" for text in of_first]
    if second:
        found += [f"Part 2: {text}" for text in _unphysical(second) + _about_rs(tft, second["rs"], part_2)]
    return found


def _unphysical(values: Values) -> list[str]:
    found = [text for name, text in outside_physical_range(Result("", values)).items() if name not in ("k", "rs")]
    if values["k"] <= 0:
        found.append("K is not positive, which is unphysical.")
    return found


def _about_alpha(tft: Selection, values: Values) -> list[str]:
    """The range that the student searches is unknown, so their α is compared with the best one of a wide search."""
    alpha, output = values["alpha"], tft.output
    if alpha is None or output is None:
        return []
    try:
        best = fit_alpha(output.vds, output.i_d, output.bias, *(values[n] for n in ("vt", "m", "k", "lam")))["alpha"]
    except KitError:
        return ["α means nothing here, because the output curve is below the fitted Vt."]
    low, high = ALPHA_SEARCH
    if not 1.01 * low < best < 0.99 * high:
        return [f"α is not determined. A search from {low:g} to {high:g} ends at the edge of that range."]
    if abs(alpha / best - 1) > SAME_ALPHA:
        advice = "The search in fit_alpha may have stopped at the edge of its range."
        return [f"α = {best:.3g} fits the output curve better than your α = {alpha:.3g}. {advice}"]
    if alpha * (output.bias - values["vt"]) > output.vds.max():
        return [f"α = {alpha:.3g} puts the knee beyond the largest measured VDS, so α is only a rough value."]
    return []


def _about_rs(tft: Selection, rs: float, part_2: Callable[[Selection], Values]) -> list[str]:
    if rs < 0:
        return ["Rs is negative, which is unphysical. This curve does not give a contact resistance."]
    higher = HIGHER_I_MIN * tft.i_min
    if higher > 0.5 * tft.transfer.i_d.max():
        return []
    try:
        other = float(part_2(replace(tft, i_min=higher))["rs"])
    except Exception:  # the student's fit may fail in any way on fewer points, and that says nothing about Rs
        return []
    if abs(other - rs) <= STEADY_RS * rs:
        return []
    return [f"Rs is poorly determined. With Imin = {engineering(higher, 'A')} it is {engineering(other, 'Ω')}."]
