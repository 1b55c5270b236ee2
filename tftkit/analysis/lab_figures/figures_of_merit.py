"""The figures that a lab reports beside the model: swing, on/off ratio, Vt, mobility and hysteresis."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np

from helpers.device import Device, Polarity, Sweep
from helpers.errors import KitError
from helpers.result import Result
from helpers.units import describe, engineering, format_parameter
from tftkit.analysis.curves.behaviour import is_on_throughout
from tftkit.analysis.curves.cleaning import clean
from tftkit.analysis.curves.selection import Selection, select
from tftkit.analysis.curves.sources import DeviceOrFiles, as_device

from .mobility import effective_gain, fall_after_peak, gain_per_mobility, reliability
from .subthreshold import off_current, steepest_swing
from .textbook_lines import ACROSS_OUTPUTS, DENSE_FAMILY, TextbookLine, linear_line, saturation_line, transfer_curves
from .thresholds import vt_at_current, vt_by_extrapolation, vt_by_second_derivative

THERMAL_SWING = 0.0595  # V/decade at 300 K
CURRENT_PER_SQUARE = 1e-9  # A
UNPACKED = ("swing", "on_off", "mu_sat", "mu_lin", "hysteresis")
FIGURES = (
    *UNPACKED,
    *("off_current", "vt_sat", "vt_lin", "vt_current", "vt_bend"),
    *("mu_sat_vgs", "reliability_sat", "mu_lin_vgs", "reliability_lin", "mu_eff", "mu_eff_vgs"),
)
Found = tuple[float, str]  # a value, and how it was found
Line = Callable[[], TextbookLine]


@dataclass(frozen=True, eq=False, repr=False)
class Figures(Result):
    """The figures of merit. Each has a note, printed beside it, that says how it was found or why it was not.

    The same texts are kept by the figure's name: ``methods`` says how each determined figure was found, and
    ``reasons`` why each other one is not determined. The biases, such as ``mu_sat_vgs``, are in neither.
    """

    methods: Mapping[str, str] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)

    def __iter__(self) -> Iterator[float]:
        return (self[name] for name in UNPACKED)

    def rows(self) -> list[tuple[str, str]]:
        """(symbol, value and remark) for each figure. A bias has no row, because its figure's remark gives it."""
        names = {describe(name)[0]: name for name in self.values}
        rows = []
        for symbol, _, remark in (note.partition(": ") for note in self.notes if note not in self.warnings):
            value = self.values[names[symbol]]
            rows.append((symbol, remark if value is None else f"{format_parameter(names[symbol], value)} ({remark})"))
        return rows

    def _remarks(self) -> list[str]:
        return [f"Warning: {warning}" for warning in self.warnings]


def figures_of_merit(device: Selection | DeviceOrFiles, current_per_square: float = CURRENT_PER_SQUARE) -> Figures:
    """Find the figures that a lab report quotes. They need no fitted model.

    The saturated figures use the highest VDS, if that is at least a quarter of the largest overdrive. The linear
    figures use the lowest VDS, if that is at most half of it. Without a transfer curve, three or more output curves are
    cut across. No mobility is corrected for the contacts or for λ, and noise lifts a peak somewhat.

    - The swing is that of the steepest whole decade that lies a decade clear of the floor.
    - The off-current is the median of the level off state. If the readings there reach zero, it is the larger of the
      deepest negative reading and the upper quartile of the magnitudes. If the current is still falling, it is the last
      reading. In both cases the on/off ratio is a lower bound.
    - The extrapolated Vt is where the steepest tangent of √ID, or of ID, meets the axis. The second derivative's Vt is
      the centre of its peak. VDS/2 is subtracted from both in the linear region. For a power law, the tangent of √ID
      meets the axis (1 − 2/m) of the overdrive beyond the model's Vt.
    - The field-effect mobility is (2L/W Ci)(d√ID/dVGS)² in saturation, and L gm/(W Ci VDS) in the linear region.
    - The effective mobility is L ID/(W Ci VDS (VGS − Vt − VDS/2)), at the top of the linear curve.
    - The reliability factor is [(√ID,top − √ID,0)/VGS,top]² over the square of the peak d√ID/dVGS in saturation, and
      (ID,top − ID,0)/VGS,top over the peak gm in the linear region. Here 0 means VGS = 0.
    - The hysteresis is read at a tenth of the largest current, or else midway through the currents that both directions
      reach.

    The result's ``methods`` and ``reasons`` say, for each figure, how it was found or why it was not.

    Parameters
    ----------
    device : Device, Selection, or a path or list of paths
        The device, or the file, files or folder that hold its measurements.
    current_per_square : float
        ``vt_current`` is the gate voltage at which ID is W/L times this current (A).

    Returns
    -------
    Figures
        A Result in SI units, with real signs. A value is None if the data or the geometry do not give it.

        - ``swing`` (V/decade), ``off_current`` (A) and ``on_off`` come from the transfer curve at the highest VDS.
        - ``vt_sat`` and ``vt_lin`` are Vt (V) by extrapolation, ``vt_current`` is Vt at a constant current, and
          ``vt_bend`` is Vt by the second derivative.
        - ``mu_sat`` and ``mu_lin`` (m²/Vs) are the peak field-effect mobilities, at ``mu_sat_vgs`` and
          ``mu_lin_vgs`` (V). Their reliability factors are ``reliability_sat`` and ``reliability_lin``.
        - ``mu_eff`` (m²/Vs) is the effective mobility, at ``mu_eff_vgs`` (V).
        - ``hysteresis`` (V) is the shift between the two directions of a dual sweep.

    Examples
    --------
    >>> import tftkit
    >>> device = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.0, k=1e-6, swing=0.3))
    >>> figures = tftkit.figures_of_merit(device)
    >>> round(figures["swing"], 1), round(figures["vt_sat"], 1)
    (0.3, 1.0)
    """
    if not 0 < current_per_square < np.inf:
        raise KitError(f"the current per square must be above 0 A, not {current_per_square}")
    report = report_on(device)
    sat, lin = (cache(partial(line, report.device)) for line in (saturation_line, linear_line))
    finders: dict[str, Callable[[], Found]] = {
        "swing": report.swing,
        "on_off": report.on_off,
        "off_current": report.off_current,
        "vt_sat": partial(report.extrapolated, sat),
        "vt_lin": partial(report.extrapolated, lin),
        "vt_current": partial(report.at_current, current_per_square),
        "vt_bend": partial(report.bend, lin, sat),
        "mu_sat": partial(report.field_effect, sat),
        "reliability_sat": partial(report.reliability, sat),
        "mu_lin": partial(report.field_effect, lin),
        "reliability_lin": partial(report.reliability, lin),
        "mu_eff": partial(report.effective, lin),
        "hysteresis": report.hysteresis,
    }
    values: dict[str, float | None] = dict.fromkeys(FIGURES)
    methods, reasons, notes, warnings = {}, {}, [], []
    for name, find in finders.items():
        try:
            values[name], remark = find()
            methods[name] = remark
        except KitError as reason:
            reasons[name] = str(reason)
            remark = f"not determined: {reason}"
        notes.append(f"{describe(name)[0]}: {remark}")

    for name, line in (("mu_sat", sat), ("mu_lin", lin)):
        with suppress(KitError):
            values[f"{name}_vgs"] = report.sign * line().vgs[line().peak]
            warnings += report.kink(name, line())
    if values["mu_eff"] is not None:
        values["mu_eff_vgs"] = report.sign * lin().inside.vgs[-1]
    if (swing := values["swing"]) and swing < THERMAL_SWING and not report.device.simulated:
        warnings.append("The swing is below 60 mV/decade, the limit at room temperature: suspect a leak or noise.")

    # The warnings are among the notes too, since those are what a fit's `as_dict` takes from its figures.
    return Figures(
        "figures of merit",
        values,
        warnings=tuple(warnings),
        notes=(*notes, *warnings),
        methods=methods,
        reasons=reasons,
    )


@dataclass(frozen=True)
class Report:
    """Finds each figure of a cleaned, n-type ``device``, and words it with the real device's signs."""

    device: Device
    polarity: Polarity
    shift: float | None = None  # V between the directions of a dual sweep

    @property
    def sign(self) -> int:
        return 1 if self.polarity == "n" else -1

    def volts(self, name: str, value: float) -> str:
        return f"{name} = {self.sign * value + 0:.3g} V"

    def on_curve(self, curve: Sweep) -> str:
        across = ", across the output curves" if curve.label == ACROSS_OUTPUTS else ""
        return self.volts("VDS", curve.bias) + across

    def swing(self) -> Found:
        curve = transfer_curves(self.device)[-1]
        if (swing := steepest_swing(curve)) is None:
            raise KitError("the current does not span a whole decade, from ten times its lowest readings upwards")
        how = f"steepest decade, {self.on_curve(curve)}"
        if swing < np.median(np.diff(curve.vgs)):
            how += "; the gate step is coarser than this, so the true swing may be steeper"
        return swing, how

    def _off_current(self, curve: Sweep) -> tuple[float, str]:
        """A curve across the output curves has one reading of each. Those that are off show how noisy that one is."""
        off, why_a_bound = off_current(curve)
        if curve.label == ACROSS_OUTPUTS:
            quiet = [output.i_d for output in self.device.outputs if np.abs(output.i_d).max() < 1e-3 * curve.i_d.max()]
            noise = max((-readings.min() for readings in quiet), default=0.0)
            if noise > off:
                return float(noise), "the off-state readings reach or cross zero"
        return off, why_a_bound

    def off_current(self) -> Found:
        curve = transfer_curves(self.device)[-1]
        off, why_a_bound = self._off_current(curve)
        if not off:
            raise KitError("the off state reads exactly zero")
        return off, f"an upper bound: {why_a_bound}" if why_a_bound else self.on_curve(curve)

    def on_off(self) -> Found:
        curve = transfer_curves(self.device)[-1]
        off, _ = self.off_current()
        return curve.i_d.max() / off, ("a lower bound, " if self._off_current(curve)[1] else "") + self.on_curve(curve)

    def extrapolated(self, line: Line) -> Found:
        how = "steepest tangent of √ID" if line().saturated else "tangent of ID at peak gm, less VDS/2"
        vt, curve = vt_by_extrapolation(line()), line().curve
        if is_on_throughout(curve):
            how = "straight line of √ID" if line().saturated else "straight line of ID, less VDS/2"
        beyond = f"; extrapolated {curve.vgs[0] - vt:.3g} V beyond the sweep" if vt < curve.vgs[0] else ""
        return self.sign * vt, f"{how}, {self.on_curve(curve)}{beyond}"

    def at_current(self, per_square: float) -> Found:
        if not (self.device.width and self.device.length):
            raise KitError("it needs W and L")
        curve = transfer_curves(self.device)[0]
        if not self.device.transfers and len(curve) < DENSE_FAMILY:
            raise KitError("it needs a transfer curve")
        vt = vt_at_current(curve, per_square * self.device.width / self.device.length)
        return self.sign * vt, f"|ID| = {engineering(per_square, 'A')} × W/L, {self.on_curve(curve)}"

    def bend(self, linear: Line, saturated: Line) -> Found:
        try:
            line = linear()
            vt, how = vt_by_second_derivative(line), "of ID, less VDS/2"
        except KitError as reason:
            try:
                line = saturated()
            except KitError:
                raise reason from None
            vt, how = vt_by_second_derivative(line), "of √ID"
        return self.sign * vt, f"{how}, {self.on_curve(line.curve)}"

    def field_effect(self, line: Line) -> Found:
        found = line()
        bias = f"{self.volts('VGS', found.vgs[found.peak])}, {self.on_curve(found.curve)}"
        return found.gain[found.peak] / gain_per_mobility(self.device), f"field-effect, at its peak: {bias}"

    def effective(self, line: Line) -> Found:
        found, scale = line(), gain_per_mobility(self.device)
        gain, vt = effective_gain(found)
        bias = f"{self.volts('VGS', found.inside.vgs[-1])}, {self.on_curve(found.curve)}"
        return gain[-1] / scale, f"{bias}, with this curve's own {self.volts('Vt', vt)}"

    def reliability(self, line: Line) -> Found:
        return reliability(line()), f"1 is ideal; up to {self.volts('VGS', line().inside.vgs[-1])}"

    def hysteresis(self) -> Found:
        if self.shift is None:
            raise KitError("no transfer curve was swept both ways through the same currents")
        return self.shift, "between the two directions, at the same current"

    def kink(self, name: str, line: TextbookLine) -> list[str]:
        if not (fall := fall_after_peak(line)):
            return []
        left, start = fall
        rest = f"{100 * left:.0f} % of that"
        with suppress(KitError):
            rest += f", {format_parameter(name, left * line.gain[line.peak] / gain_per_mobility(self.device))},"
        causes = "a kink, the contacts or an early end of saturation" if line.saturated else "a kink or the contacts"
        return [
            f"The {describe(name)[0]} peaks at {self.volts('VGS', line.vgs[line.peak])} and is only {rest} beyond "
            f"{self.volts('VGS', start)}, as {causes} would make it. Quote the curve, not its peak alone."
        ]


def report_on(device: Selection | DeviceOrFiles) -> Report:
    """The `Report` on a device. Output curves alone need no selection, which might refuse them."""
    if isinstance(device, Selection):
        return Report(replace(device.device, sweeps=device.measured), device.polarity, device.hysteresis)
    device = as_device(device)
    if device.transfers:
        return report_on(select(device))
    return Report(clean(device), device.polarity)
