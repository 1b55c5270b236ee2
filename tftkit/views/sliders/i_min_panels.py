"""The Imin explorer's panels: the curve, ID/gm, and each parameter against the cut-off."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from helpers.numerics import above_i_min, transconductance
from helpers.units import engineering
from tftkit.analysis.curves.steadiness import steady_range
from tftkit.views.plots import COLOURS, GREY

from .i_min_scan import Scan
from .scene import INK, Axis, Panel, numbers, parameter_label, shape, thinned

SCANNED = ("vt", "m", "k", "rs", "alpha")  # not λ: it comes from the output curve, which Imin does not cut
STEADY_COLOUR = COLOURS[4]

NO_PLATEAU = (
    "There is no range of Imin in which the parameters are steady. That is common. "
    "Report how much they change with Imin as your uncertainty."
)


def _curve_panels(scan: Scan, positions: Sequence[float]) -> list[Panel]:
    curve = scan.tft.transfer
    shown = curve.take(thinned(len(curve)))
    gm = transconductance(shown.vgs, shown.i_d)[1]
    ratio, vgs = shown.i_d / np.where(gm == 0, np.nan, gm), scan.sign * shown.vgs
    height = float(np.nanmedian(np.abs(ratio[-9:])))
    gate = Axis("VGS (V)", vgs.min() - 0.03 * np.ptp(vgs), vgs.max() + 0.03 * np.ptp(vgs))
    off_side, on_side = ("left", "right") if scan.sign > 0 else ("right", "left")
    current = Axis("|ID| (A)", positions[0] / 5, positions[-1] * 3, log=True)
    return [
        Panel("curve", gate, current, [shape("points", vgs, np.abs(shown.i_d), GREY, "left out")], f"lower {on_side}"),
        Panel(
            "ratio",
            gate,
            Axis("ID/gm (V)" if scan.sign > 0 else "−ID/gm (V)", -0.3 * height, 1.5 * height),
            [shape("points", vgs, ratio, GREY)],
            f"upper {off_side}",
        ),
    ]


def _limits(values: np.ndarray, truth: float | None) -> tuple[float, float]:
    """The range of an axis. It leaves out wild fits in the noise, which would make the other fits look flat."""
    low, high = np.percentile(values, [10, 90])
    usual = list(values[np.abs(values - (low + high) / 2) <= 2 * (high - low) + 1e-3 * abs(high)])
    if truth is not None:
        usual.append(truth)
    margin = 0.06 * np.ptp(usual) + 0.005 * abs(high) or 1.0
    ticks = MaxNLocator(8).tick_values(min(usual) - margin, max(usual) + margin)
    return float(ticks[0]), float(ticks[-1])


def _parameter_panel(
    name: str, scans: Mapping[str, Scan], fitted: Sequence[float], across: Axis, truth: float | None, steady: Any
) -> Panel | None:
    shapes, everything = [], []
    for colour, scan in scans.items():
        fits = [(i_min, fit) for i_min in fitted if (fit := scan.result(i_min)) and fit.values.get(name) is not None]
        if fits:
            x, y, error = np.array([(i_min, fit[name], fit.errors[name] or 0) for i_min, fit in fits]).T
            shapes.append(shape("area", [*x, *x[::-1]], [*(y - error), *(y + error)[::-1]], colour))
            shapes.append(shape("line", x, y, colour))
            everything += [*y]
    if not everything:
        return None
    low, high = _limits(np.array(everything), truth)
    if truth is not None:
        shapes.append(shape("line", [across.low, across.high], [truth, truth], INK, "true", dashed=True))
    if steady:
        shapes.insert(0, shape("area", np.repeat(steady, 2), [low, high, high, low], STEADY_COLOUR))
    return Panel(name, across, Axis(parameter_label(name), low, high), shapes, "lower left")


def build(
    scans: Mapping[str, Scan], positions: Sequence[float], fitted: Sequence[float], truth: Mapping[str, float]
) -> tuple[list[Panel], str]:
    """Return the panels, and a sentence about the steady range.

    ``scans`` are by colour. Their lines go through the cut-offs in ``fitted``.
    """
    first = next(iter(scans.values()))
    fits = [(i_min, first.result(i_min)) for i_min in fitted]
    is_complete = all(map(first.has, positions)) and len(fitted) > len(positions) / 2
    steady = steady_range(first.tft.transfer, fits) if is_complete else None
    across = Axis("Imin (A)", positions[0], positions[-1] * 1.2, log=True)
    panels = [_parameter_panel(name, scans, fitted, across, truth.get(name), steady) for name in SCANNED]
    if steady:
        low, high = (engineering(end, "A", 2) for end in steady)
        words = f"In the shaded range, from {low} to {high}, the parameters are steady: they hardly change with Imin."
    else:
        words = NO_PLATEAU if is_complete and any(panels) else ""
    return _curve_panels(first, positions) + [panel for panel in panels if panel], words


def stops(scan: Scan, positions: Sequence[float]) -> list[dict[str, Any]]:
    """For each position: its value and words, and the first of the drawn points that it keeps."""
    current = scan.tft.transfer.i_d
    starts = [above_i_min(current, i_min, at_least=0).start for i_min in positions]
    drawn = np.searchsorted(thinned(len(current)), starts).tolist()
    return [
        {"value": i_min, "text": engineering(i_min, "A"), "kept": len(current) - start, "first": first}
        for i_min, start, first in zip(positions, starts, drawn, strict=True)
    ]


def layer(scan: Scan, positions: Sequence[float]) -> dict[str, Any]:
    """A scan's frames so far, each once, and which of them belongs to each position."""
    frames = {scan.key(i_min): scan.frame(i_min) for i_min in positions if scan.has(i_min)}
    places = {key: place for place, key in enumerate(frames)}
    at = [places.get(scan.key(i_min)) for i_min in positions]
    return {"name": scan.method, "frames": list(frames.values()), "at": at, "x": numbers(scan.sign * scan.line.vgs)}


def moving_shapes(panel: Panel, scans: Mapping[str, Scan], i_min: float) -> list[dict[str, Any]]:
    """What `canvas.js` adds to a panel at one position, for the still picture."""
    if panel.name in SCANNED:
        shapes = [shape("line", [i_min, i_min], [panel.y.low, panel.y.high], dashed=True)]
        for colour, scan in scans.items():
            if (value := scan.frame(i_min)["values"].get(panel.name)) is not None:
                shapes.append(shape("dot", [i_min], [value], colour))
        return shapes
    colour, first = next(iter(scans.items()))
    points, start = panel.shapes[0], stops(first, [i_min])[0]["first"]
    shapes = [{**points, "x": points["x"][start:], "y": points["y"][start:], "colour": colour, "name": "kept"}]
    for place, scan in enumerate(scans.values()):
        if line := scan.frame(i_min)["lines"].get(panel.name):
            shapes.append(shape("line", scan.sign * scan.line.vgs, np.array(line, float), INK, scan.method, place > 0))
    if panel.name == "curve":
        shapes.append(shape("line", [panel.x.low, panel.x.high], [i_min, i_min], dashed=True))
    return shapes
