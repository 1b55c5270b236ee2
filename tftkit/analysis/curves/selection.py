"""Choose what to fit: the saturated transfer points, Imin, the output curve and its flat part."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from helpers.device import Device, Polarity, Sweep
from helpers.errors import KitError
from helpers.model import drain_current
from helpers.numerics import MIN_POINTS, above_i_min, lower_envelope
from tftkit.option_names import option

from .behaviour import SMALLEST_ON_CURRENT, doubts_about_off_state, is_on_throughout, require_a_transistor
from .cleaning import REVERSED_SIGN, Direction, clean, hysteresis
from .diagnostics import doubts_about_curves, gate_leakage
from .direct_fit import fit_directly, fit_square_law
from .source_voltage import seen_from, source_voltage
from .sources import DeviceOrFiles, as_device

BRIEF_OUTPUT_VGS = 7.0  # V
I_MIN_FRACTION = 0.02  # of the largest saturated current: clear of the subthreshold tail
LINEAR_I_MIN = 0.1  # of a linear curve, which passes 2 % while still in its tail
CLEAR_OF_TAIL = 10  # Imin over the current that still flows at threshold
HIGHEST_I_MIN = 0.25  # of the largest saturated current: as far as a tail may raise Imin
FEWEST_GATE_VOLTAGES = 3  # of output curves that stand in for a transfer curve
NO_LAMBDA = "λ is not fitted and α is only rough"
NOT_SATURATED = "is not saturated, so m and K are not those of the saturation law"
LATEST_KNEE = 0.85  # share of the VDS range by which a curve must saturate
OTHER_CURVE = "For λ and α the course's method prefers the output curve"
CUT_AT = 0.9  # VDSAT/VDS where a transfer curve that passes its knee is cut: that knee is round and only estimated
KNEE_MARGIN = 0.2  # share of the saturated stretch left out: real knees are rounder than the model's


class SuggestedCurrent(float):
    """An Imin that `select` chose. Its type tells it from an equal number that a user sets with ``replace``."""


@dataclass(frozen=True, eq=False)
class Selection:
    """A device, cleaned and as n-type, with the parts of it that the methods fit. `select` makes one.

    Parameters
    ----------
    device : Device
        The cleaned device.
    transfer : Sweep
        The transfer curve at the highest VDS, cut where it leaves saturation.
    i_min : float
        Points with a current below this (A) are left out.
    output : Sweep or None
        The output curve for λ and α.
    vds_min : float or None
        The drain voltage (V) from which ``output`` is saturated.
    polarity : {"n", "p"}
        The type of the real device.
    warnings : tuple of str
        What the user should know about the curves.
    saturated : bool
        False if too few points are saturated. ``transfer`` is then the whole curve.
    hysteresis : float or None
        The shift (V) between the two directions of a dual sweep.
    vt, alpha : float
        The first estimates of Vt (V) and α, which placed the cut.
    doubts : tuple of str
        Those of the warnings that make any fit doubtful.
    from_outputs : bool
        True if no transfer curve was measured, so that one was read off the output curves.
    suggested_i_min : float or None
        The Imin (A) that `select` chooses by default. See `given_i_min`.
    notes : tuple of str
        Routine remarks on the choice of the output curve.

    Examples
    --------
    >>> import tftkit
    >>> from dataclasses import replace
    >>> device = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.2, k=1e-6, lam=0.01, alpha=0.8))
    >>> tft = replace(tftkit.select(device), i_min=5e-6)
    >>> tftkit.extract(tft, "implicit").i_min
    5e-06
    """

    device: Device
    transfer: Sweep
    i_min: float
    output: Sweep | None = None
    vds_min: float | None = None
    polarity: Polarity = "n"
    warnings: tuple[str, ...] = ()
    saturated: bool = True
    hysteresis: float | None = None
    vt: float | None = None
    alpha: float = 1.0
    doubts: tuple[str, ...] = ()
    from_outputs: bool = False
    suggested_i_min: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def given_i_min(self) -> float | None:
        """The Imin (A) that a user or a manifest asked for. It is None if ``i_min`` is only `select`'s suggestion."""
        if isinstance(self.i_min, SuggestedCurrent) and self.i_min == self.suggested_i_min:
            return None
        return self.i_min

    @property
    def measured(self) -> tuple[Sweep, ...]:
        """The curves that were measured."""
        return tuple(self.device.outputs) if self.from_outputs else self.device.sweeps

    @property
    def sweep(self) -> float:
        """The width in V of the whole gate sweep, of which ``transfer`` is a part."""
        return float(np.ptp((self.device.transfers or [self.transfer])[-1].vgs))

    @property
    def sign(self) -> int:
        """1 for an n-type device and −1 for a p-type one. Multiply a voltage by it to get its real sign."""
        return 1 if self.polarity == "n" else -1

    @property
    def name(self) -> str:
        return self.device.name

    @property
    def title(self) -> str:
        return self.device.title


def select(
    device: DeviceOrFiles,
    i_min: float | None = None,
    output_vgs: float | None = BRIEF_OUTPUT_VGS,
    vds_min: float | None = None,
    direction: Direction = "forward",
) -> Selection:
    """Clean a device, and choose the curves and the points to fit.

    A point of the transfer curve is saturated if α (VGS − Vt) ≤ VDS. The Vt for this test comes from a model that
    holds on both sides of the knee, so it does not depend on a later fit. All voltages and currents are those of the
    n-type mirror image.

    Parameters
    ----------
    device : Device, or a path or list of paths
        The device, or the file, files or folder that hold its measurements.
    i_min : float, optional
        The current (A) below which points are left out. Every method of `extract` then uses it. The default is
        2 % of the largest saturated current, or more if noise or the subthreshold tail reaches that far.
    output_vgs : float or None
        The usable output curve nearest to this gate voltage (V) gives λ and α, with a warning if it is at another.
        The default is the course's 7 V. None prefers that curve too, but another one then gets only a note.
    vds_min : float, optional
        That curve counts as saturated from this drain voltage (V). By default it is found from the knee.
    direction : {"forward", "reverse"}
        Which half of a dual sweep to keep.

    Returns
    -------
    Selection
        The cleaned device, with what was chosen.

    Examples
    --------
    >>> import tftkit
    >>> device = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.2, k=1e-6, lam=0.01, alpha=0.8))
    >>> tft = tftkit.select(device, i_min=2e-6)
    >>> tft.transfer.bias, tft.output.bias, tft.i_min
    (15.0, 7.0, 2e-06)
    """
    device = as_device(device)
    cleaned = clean(device, direction)
    warnings, from_outputs = cleaned.warnings + doubts_about_curves(cleaned), not cleaned.transfers
    try:
        whole = _curve_to_fit(cleaned, device.polarity)
    except KitError as error:
        _refuse_a_lifted_source(device, direction)
        raise KitError(f"{error}. {' '.join(warnings)}" if warnings else error) from None
    doubts = gate_leakage(cleaned)
    if from_outputs:
        cleaned = replace(cleaned, sweeps=(*cleaned.sweeps, whole))
        bias = f"|VDS| = {whole.bias:.3g} V"
        warnings += (f"There is no transfer curve, so one is read off the output curves at {bias}.",)
    else:
        doubts += doubts_about_off_state(whole, device.polarity)

    always_on = is_on_throughout(whole)
    foot = fit_square_law(whole)["vt"] if always_on else _foot(whole)
    wanted = BRIEF_OUTPUT_VGS if output_vgs is None else output_vgs
    output, knee, output_warnings = _choose_output(cleaned, whole, foot, wanted)
    notes = tuple(text for text in output_warnings if output_vgs is None and text.startswith(OTHER_CURVE))
    output_warnings = tuple(text for text in output_warnings if text not in notes)
    if always_on:
        chosen = _choose_transfer(cleaned, whole, foot, 1.0, tail=0.0)
    else:
        vt, alpha = _threshold(whole, foot, output, knee)
        chosen = _choose_transfer(cleaned, whole, vt, alpha, tail=_size_at(whole, min(vt, foot)))
    if output and knee and vds_min is None:
        start = knee + KNEE_MARGIN * (output.vds[-1] - knee)
        vds_min = float(output.vds[min(np.searchsorted(output.vds, start), len(output) - MIN_POINTS)])
    if i_min is not None:
        above_i_min(chosen.transfer.i_d, i_min)
    return replace(
        chosen,
        i_min=SuggestedCurrent(chosen.i_min) if i_min is None else float(i_min),
        suggested_i_min=chosen.i_min,
        output=output,
        vds_min=vds_min,
        polarity=device.polarity,
        warnings=tuple(dict.fromkeys(doubts + warnings + chosen.warnings + output_warnings)),
        hysteresis=hysteresis(device),
        doubts=doubts,
        from_outputs=from_outputs,
        notes=notes,
    )


def as_selection(source: Selection | DeviceOrFiles) -> Selection:
    """The selection itself, or what `select` chooses from a device or its files."""
    return source if isinstance(source, Selection) else select(source, output_vgs=None)


def _curve_to_fit(cleaned: Device, polarity: Polarity) -> Sweep:
    """The whole transfer curve that Vt will come from. It is refused if it is no transistor's."""
    whole = _main_transfer(cleaned) if cleaned.transfers else _across_outputs(cleaned)
    require_a_transistor(whole, polarity, REVERSED_SIGN in cleaned.warnings)
    return whole


def _refuse_a_lifted_source(device: Device, direction: Direction) -> None:
    """Name the source's voltage, if the curves show one and are a transistor's when they are measured from it."""
    if (source := source_voltage(device)) is None:
        return
    moved = seen_from(device, source)
    try:
        _curve_to_fit(clean(moved, direction), moved.polarity)
    except KitError:
        return
    raise KitError(
        f"the current vanishes at a drain voltage of about {source:g} V instead of 0 V, so the source seems to be at "
        f"that voltage. Seen from there, these are the curves of a transistor of {moved.polarity}-type. "
        f"If so, give its voltage with {option('vs', source)}"
    ) from None


def _main_transfer(device: Device) -> Sweep:
    """The transfer curve at the highest VDS."""
    curve = device.transfers[-1]
    if len(curve) < MIN_POINTS:
        raise KitError(f"too few points: the transfer curve has {len(curve)}")
    return curve


def _across_outputs(device: Device) -> Sweep:
    """A transfer curve with a point from each output curve, at the highest VDS that most of them reach."""
    vds = float(np.quantile([curve.vds[-1] for curve in device.outputs], 0.25, method="lower"))
    curves = [curve for curve in device.outputs if curve.vds[-1] >= vds]
    i_d = np.array([np.interp(vds, curve.vds, curve.i_d) for curve in curves])
    on = int(np.sum(np.abs(i_d) > max(SMALLEST_ON_CURRENT, 1e-3 * np.abs(i_d).max())))
    if on < FEWEST_GATE_VOLTAGES:
        raise KitError(
            "there is no transfer curve (ID against VGS). Without one, Vt and m need output curves that conduct at "
            f"{FEWEST_GATE_VOLTAGES} gate voltages or more, and these do at {on}"
        )
    return Sweep("across the output curves", np.array([curve.bias for curve in curves]), np.full(len(i_d), vds), i_d)


def _foot(curve: Sweep) -> float:
    """Where the steepest chord of √ID meets zero (V). A tail, a leak or a bend at the top hardly moves it."""
    rising = lower_envelope(curve.i_d)
    upper = np.geomspace(1e-3, 1, 31) * rising[-1]
    root, upper = np.sqrt(np.maximum(rising, 0)), np.sqrt(np.maximum(upper, 0))
    return float(np.max(2 * np.interp(upper / 2, root, curve.vgs) - np.interp(upper, root, curve.vgs)))


def _threshold(curve: Sweep, foot: float, output: Sweep | None, knee: float | None) -> tuple[float, float]:
    """First estimates of Vt (V) and α, from the part of the transfer curve around its knee.

    Vt may differ from the ``foot`` by half of the gate range in which the curve is saturated.
    """

    def alpha_at(vt: float) -> float:
        return knee / max(output.bias - vt, (output.bias - foot) / 2) if output and knee else 1.0

    stretch = curve.bias / alpha_at(foot)
    last = max(np.searchsorted(curve.vgs, foot + 2 * stretch), np.searchsorted(curve.vgs, foot) + MIN_POINTS)
    near = curve.take(slice(last))
    near = near.take(above_i_min(near.i_d, _default_i_min(near, _size_at(curve, foot)), at_least=0))
    leeway = min(stretch, curve.vgs[-1] - foot) / 2
    if len(near) < MIN_POINTS or leeway < 1e-4:
        return foot, alpha_at(foot)
    near = near.take(slice(None, None, 1 + len(near) // 200))
    vt = fit_directly(near, alpha_at, foot, (foot - leeway, foot + leeway), (1.5, 3.5))["vt"]
    return vt, alpha_at(vt)


def noise_ceiling(curve: Sweep) -> float:
    """The current (A) up to which noise still makes a transfer curve fall here and there."""
    falls = np.flatnonzero(curve.i_d[2:] <= curve.i_d[:-2])
    early = falls[curve.i_d[falls] < 0.3 * curve.i_d.max()]
    return float(np.abs(curve.i_d[early[-1] : early[-1] + 3]).max()) if len(early) else 0.0


def _size_at(curve: Sweep, vgs: float) -> float:
    return abs(float(np.interp(vgs, curve.vgs, curve.i_d)))


def _default_i_min(curve: Sweep, tail: float) -> float:
    """An Imin (A) above the subthreshold tail and the noise, but low enough to leave points to fit."""
    top = np.abs(curve.i_d).max()
    wanted = max(min(CLEAR_OF_TAIL * tail, HIGHEST_I_MIN * top), 1.05 * noise_ceiling(curve))
    room = 0.9 * curve.i_d[-MIN_POINTS - 2 :].min()
    return float(f"{max(I_MIN_FRACTION * top, min(wanted, room)):.2g}")


def _choose_transfer(device: Device, whole: Sweep, vt: float, alpha: float, tail: float) -> Selection:
    """The saturated points if enough of them stand clear of the ``tail`` current (A), and else the whole curve."""
    least_top = min(CLEAR_OF_TAIL * tail / HIGHEST_I_MIN, HIGHEST_I_MIN * whole.i_d.max())
    for assumed in (alpha, min(alpha, 1.0)):
        vdsat = assumed * (whole.vgs - vt)
        saturated = vdsat <= whole.vds * (1 if np.all(vdsat <= whole.vds) else CUT_AT)
        on = whole.i_d[saturated & (whole.vgs > vt)]
        if saturated.all() or (len(on) >= 2 * MIN_POINTS and on[-1] > least_top):
            transfer = whole.take(saturated)
            return Selection(device, transfer, _default_i_min(transfer, tail), vt=vt, alpha=assumed)
    advice = "Measure one with |VDS| above |VGS − Vt|."
    warning = f"The transfer curve at |VDS| = {whole.bias:.3g} V {NOT_SATURATED}. {advice}"
    i_min = _default_i_min(whole, max(tail, LINEAR_I_MIN * whole.i_d.max() / CLEAR_OF_TAIL))
    return Selection(device, whole, i_min, warnings=(warning,), saturated=False, vt=vt, alpha=alpha)


def _knee(curve: Sweep) -> float | None:
    """VDSAT (V) from the shape of an output curve alone, or None if the curve does not saturate."""
    curve = curve.take(slice(None, None, 1 + len(curve) // 400))  # enough for a knee, and it bounds the memory
    knees = np.linspace(0.01, 1, 100) * curve.vds[-1]
    shapes = drain_current(1.0, curve.vds / knees[:, None], vt=0.0, m=1.0, k=1.0, lam=0.0, alpha=1.0)
    designs = np.stack([shapes, shapes * curve.vds], axis=-1)
    lines = np.linalg.pinv(designs) @ curve.i_d
    misfits = np.sum(((designs @ lines[..., None])[..., 0] - curve.i_d) ** 2, axis=1)
    heights, slopes = lines.T
    flat = (heights > 0) & (slopes * curve.vds[-1] < 2 * heights)  # else the "saturated" part is nearly a resistor
    best = float(knees[np.argmin(np.where(flat, misfits, np.inf))])
    return best if flat.any() and best <= LATEST_KNEE * curve.vds[-1] else None


def _choose_output(
    device: Device, transfer: Sweep, vt: float, wanted: float
) -> tuple[Sweep | None, float | None, tuple[str, ...]]:
    """The output curve nearest to VGS = ``wanted`` that is well on and saturates, with its knee (V) and warnings."""
    usable = [
        curve
        for curve in device.outputs
        if len(curve) >= MIN_POINTS
        and curve.bias > vt
        and curve.vds[-1] > 0
        and curve.i_d[-1] > 0.5 * I_MIN_FRACTION * transfer.i_d.max()
    ]
    if not usable:
        off = ("No output curve is well above threshold, so λ and α are not fitted.",)
        return None, None, off if device.outputs else ()
    usable.sort(key=lambda curve: (abs(curve.bias - wanted), -curve.bias))
    output, knee = next(((c, knee) for c in usable if (knee := _knee(c))), (usable[0], None))
    warnings = []
    if abs(output.bias - wanted) > 0.01:
        instead = f"There is no usable one, so the {output.bias:.4g} V curve is used."
        warnings.append(f"{OTHER_CURVE} at |VGS| = {wanted:g} V. {instead}")
    if knee is None:
        warnings.append(f"The output curves are not saturated, so {NO_LAMBDA}.")
    return output, knee, tuple(warnings)
