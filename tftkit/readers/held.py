"""Give each curve the voltages that no column holds: from its heading, the user, the settings, the text or the name.

The text may say ``VDS = 10 V``, ``Vgs=800m``, ``VG = 3, 4, 5 V`` or ``VG = 3 to 5 in 1 step``. A name may say
``Vd=10V``, ``transfer-40V`` or ``Vd-20``. Where a name's hyphen may not be a minus sign, the voltage takes the
current's sign, with a warning. A source or body voltage that only the text states is not applied, but is named in a
warning.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from helpers.device import Sweep
from helpers.errors import KitError
from tftkit.option_names import option

from .blocks import Block
from .hints import HELD, Hints, StatedBias, bias_in_name
from .runs import body_run
from .scans import Scan
from .series import stated_series

OTHER_TERMINAL = re.compile(
    r"(?i)\bv_?(?:(?P<source>s|source)|bs|subs?|bulk|body) ?= ?[-+]?(?=[\d.,]{0,9}[1-9])\d+(?:[.,]\d+)?(?: ?m?v\b)?"
)


@dataclass
class Curve:
    """The sweeps in one column of currents. ``missing`` lists which of "vgs", "vds" and "vb" have no column."""

    sweeps: list[Sweep]
    missing: list[str]
    block: Block
    heading: StatedBias | None  # as in "Id (Vg = 5 V)"
    source: float  # V on the source terminal
    scans: list[Scan] = field(default_factory=list)  # one for each sweep
    run: str = ""  # as its column names it


def _ask_for_a_list(role: str) -> str:
    return f"give {option(role)} a list with a value for each curve, in their order, such as {option(role, [2, 4])}"


class WrongCount(KitError):
    """The values given for ``role`` do not go evenly into the ``curves`` that lack it."""

    def __init__(self, role: str, curves: int, dual: bool = False) -> None:
        how = ", swept there and back" if dual else ""
        if curves == 1:
            super().__init__(f"it has one curve{how}; give one value with {option(role)}")
        else:
            super().__init__(f"it has {curves} curves{how}; {_ask_for_a_list(role)}")
        self.role, self.curves = role, curves


def fill_held(curves: list[Curve], remarks: list[str], name: str, hints: Hints) -> list[str]:
    """Complete the curves' sweeps in place, and return the warnings. ``remarks`` is all the table's text."""
    warnings: list[str] = []
    for role in HELD:
        lacking = []
        for curve in (curve for curve in curves if role in curve.missing):
            if curve.heading and curve.heading.role == role:
                _set(curve, role, [curve.heading.against(curve.source)] * len(curve.sweeps))
            else:
                lacking.append(curve)
        if not any(curve.sweeps for curve in lacking):
            continue
        if role in hints.held:
            hints.used.add(role)
            _assign_given(lacking, role, hints)
            continue
        elsewhere = [stated_series(" ; ".join(remarks), role), stated_series(hints.context, role)]
        groups = _by_block(lacking)
        stacked = len({id(group[0].block) for group in groups}) > 1
        for group in groups:
            above = group[0].block.remarks
            own = [series for line in above if (series := stated_series(line, role))][-1:] if stacked else []
            _assign_stated(group, role, [*own, stated_series(" ; ".join(above), role), *elsewhere], name, warnings)
    if any(hints.held.get("vb", ())) and (lacking := [curve for curve in curves if "vb" in curve.missing]):
        _assign_given(lacking, "vb", hints)
    return warnings + _other_terminals(curves, " ; ".join([*remarks, hints.context]))


def _other_terminals(curves: list[Curve], text: str) -> list[str]:
    """Warn of text that gives a source or body voltage. It is not applied, as "Vs" can also be a step."""
    warnings = []
    for found in OTHER_TERMINAL.finditer(text):
        if found["source"] and not any(curve.source for curve in curves):
            warnings.append(
                f"The text states {found[0]}. If that is the source's voltage, give it with {option('vs')}."
            )
        elif not found["source"] and all("vb" in curve.missing for curve in curves):
            warnings.append(f"The text states {found[0]}. A biased body shifts Vt.")
    return list(dict.fromkeys(warnings))[:3]


def _by_block(curves: list[Curve]) -> list[list[Curve]]:
    groups = (list(group) for _, group in groupby(curves, key=lambda curve: (id(curve.block), curve.run)))
    return [group for group in groups if any(curve.sweeps for curve in group)]


def _assign_stated(
    curves: list[Curve], role: str, stated: list[list[list[StatedBias]]], name: str, warnings: list[str]
) -> None:
    """Take the voltage from the nearest text that states it only once, or else from the file's name."""
    source = curves[0].source
    several = KitError(f"its text states several {HELD[role]} voltages; {_ask_for_a_list(role)}")
    if series := next((statements[0] for statements in stated if len(statements) == 1), None):
        try:
            return _assign(curves, role, [bias.against(source) for bias in series])
        except WrongCount:
            if len(series) > 1:
                raise several from None
            raise
    bias = bias_in_name(name, role)
    if bias is None and any(stated):
        raise several
    if bias is None:
        raise KitError(f"the {HELD[role]} voltage is in neither the file nor its name; give it with {option(role)}")
    if not bias.signed:
        current = next(sweep.i_d for curve in curves for sweep in curve.sweeps)
        bias = replace(bias, value=math.copysign(bias.value, current[np.abs(current).argmax()]) + 0.0)
        warnings.append(f"{role.upper()} = {bias.value:g} V is taken from the file's name, with the current's sign.")
    _assign(curves, role, [bias.against(source)])


def _assign_given(curves: list[Curve], role: str, hints: Hints) -> None:
    """Assign the user's or the instrument's values. They are one for all curves, or a list for the table or a block."""
    values = hints.held[role]
    if len(values) == 1:
        for curve in curves:
            _assign([curve], role, values)
        return
    groups = _by_block(curves)
    if len(groups) > 1 and len(values) != len(groups[0]) and len(groups[0][0].sweeps) % len(values):
        groups = [curves]
    for group in groups:
        aborted = role in hints.recorded and len(group) > 1  # a run may stop before its last step
        _assign(group, role, values[: len(group)] if aborted else values)


def _assign(curves: list[Curve], role: str, values: Sequence[float]) -> None:
    """Give one value to each column of currents. A single column's sweeps are shared equally among the values."""
    if len(curves) > 1:
        if len(values) != len(curves):
            raise _wrong_count(role, len(curves))
        for curve, value in zip(curves, values, strict=True):
            _set(curve, role, [value] * len(curve.sweeps))
        return
    sweeps = curves[0].sweeps
    if len(values) > 1 and sweeps:
        share, left_over = divmod(len(sweeps), len(values))
        returns = _returns(sweeps)
        if left_over or any(index % share == 0 for index in returns):
            raise _wrong_count(role, len(sweeps) - len(returns), bool(returns))
    _set(curves[0], role, np.repeat(values, len(sweeps) // len(values)).tolist())


def _wrong_count(role: str, curves: int, dual: bool = False) -> KitError:
    if role == "vb":
        return KitError(f"the steps of the body voltage in its settings do not match its curves, which number {curves}")
    return WrongCount(role, curves, dual)


def _returns(sweeps: list[Sweep]) -> set[int]:
    """Find the return sweeps. Each shares the turning point of the sweep before it, or retraces its current."""
    found: set[int] = set()
    for index, (out, back) in enumerate(pairwise(sweeps), 1):
        there, home = out.swept, back.swept
        turns = (there[-1] - there[0]) * (home[-1] - home[0]) < 0
        shares_turn = abs(home[0] - there[-1]) > 0.002 * np.ptp(there)
        retraces = math.isclose(np.abs(out.i_d).max(), np.abs(back.i_d).max(), rel_tol=0.05)
        if turns and (shares_turn or retraces) and index - 1 not in found:
            found.add(index)
    return found


def _set(curve: Curve, role: str, values: list[float]) -> None:
    for index, (sweep, value) in enumerate(zip(curve.sweeps, values, strict=True)):
        if role == "vb":
            curve.sweeps[index] = replace(sweep, run=f"{sweep.run} {body_run(value)}".strip())
        else:
            held = np.full(len(sweep), value)
            curve.sweeps[index] = replace(sweep, vgs=held) if role == "vgs" else replace(sweep, vds=held)
