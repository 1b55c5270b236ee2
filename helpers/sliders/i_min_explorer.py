"""The Imin explorer: drag the cut-off, and watch the fit and its parameters move."""

import warnings
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes

from ..errors import KitError
from ..methods import extract
from ..methods.contacts import NAMES, model_with_rs
from ..methods.numerics import above_i_min, named, transconductance
from ..methods.selection import Selection
from ..model import id_over_gm_with_rs
from ..plots import COLOURS, GREY, MARKERS, draw_points, label, legend, title
from ..result import Result
from ..units import describe, engineering
from .live_figure import Devices, Explorer, as_selections, device_chooser

METHODS = ("stepwise", "two-step", "h-function", "implicit")
OWN = "your function"
SCAN_POINTS = 20
OwnFit = Callable[[Any, Any, float], Any]


def explore_i_min(devices: Devices, fit: OwnFit | None = None, method: str | None = None) -> "IMinExplorer":
    """Show the explorer for a device or a list of devices.

    ``fit`` adds your own function to the methods: ``fit(vgs, i_d, i_min)`` returning (vt, m) or
    (k, vt, m, rs). ``method`` is the one to start on: yours if given, else "stepwise".
    """
    explorer = IMinExplorer(as_selections(devices), fit, method)
    explorer.show()
    return explorer


class IMinExplorer(Explorer):
    """``result`` is the fit at the slider's position, or None where there is none."""

    def __init__(self, tfts: list[Selection], fit: OwnFit | None = None, method: str | None = None) -> None:
        methods = [OWN, *METHODS] if fit else list(METHODS)
        if method not in (None, *methods):
            raise KitError(f"the explorer has no method '{method}'; choose from {', '.join(methods)}")
        self._tfts, self._own_fit, self._rebuilding = tfts, fit, False
        self.result: Result | None = None
        self.device = device_chooser(tfts)
        self.method = widgets.Dropdown(options=methods, value=method or methods[0], description="Method")
        self.slider = widgets.FloatLogSlider(
            min=-30, max=3, step=0.05, description="Imin", readout=False, layout={"width": "604px", "max_width": "80%"}
        )
        self.readout = widgets.Label()
        super().__init__([self.device, self.method], [self.slider, self.readout])
        self._change_device()
        self.device.observe(self._change_device, "value")
        self.method.observe(self._rebuild, "value")
        self.slider.observe(self._step, "value")

    @property
    def _tft(self) -> Selection:
        return self._tfts[self.device.value]

    @property
    def _sign(self) -> int:
        return 1 if self._tft.polarity == "n" else -1

    def _fit(self, i_min: float) -> Result | str:
        """The fit, or why there is none."""
        curve = self._tft.transfer
        try:
            with warnings.catch_warnings(action="ignore"):
                if self._own_fit is None or self.method.value != OWN:
                    return extract(self._tft, self.method.value, i_min)
                points = len(curve.i_d[above_i_min(curve.i_d, i_min)])
                found = [float(number) for number in self._own_fit(curve.vgs.copy(), curve.i_d.copy(), i_min)]
                if len(found) not in (2, 4):
                    return "Your function should return (vt, m) or (k, vt, m, rs)."
                values = named(NAMES if len(found) == 4 else ("vt", "m"), found)
                if not np.isfinite(found).all():
                    return "Your function returned NaN or infinity at this Imin."
                drawable = len(found) == 4 and values["k"] > 0 and values["m"] > 0
                result = Result(OWN, values, points=points, n_type_model=model_with_rs(**values) if drawable else None)
                return result if self._sign > 0 else result.for_p_type()
        except KitError as error:
            return f"No fit here: {error}."
        except NotImplementedError:
            return "Your function is not written yet. Write it, then run this cell again."
        except Exception as error:  # a student's function may raise anything
            return f"The fit stopped with {type(error).__name__}: {error}"

    def _change_device(self, _: object = None) -> None:
        current = self._tft.transfer.i_d
        top = np.log10(current.max())
        floor = np.log10(np.percentile(np.abs(current[current != 0]), 10))
        self._rebuilding = True
        self.slider.min, self.slider.max = -30, 3  # so that no step below is out of range
        self.slider.value = max(self._tft.i_min, 10 ** (top - 9))
        self.slider.min = np.floor(min(max(floor, top - 9), np.log10(self.slider.value)))
        self.slider.max = np.ceil(20 * top) / 20
        self._rebuilding = False
        self._rebuild()

    def _rebuild(self, _: object = None) -> None:
        """Draw all that stays still while the slider moves."""
        live, curve = self.live, self._tft.transfer
        colour = COLOURS[self.device.value % len(COLOURS)]
        cut_offs = np.logspace(self.slider.min, self.slider.max - 0.1, SCAN_POINTS)
        scan = [(i_min, fit) for i_min in cut_offs if isinstance(fit := self._fit(i_min), Result)]
        # λ is left out: it comes from the output curve, which Imin does not cut.
        names = [n for n in ("vt", "m", "k", "rs", "alpha") if any(f.values.get(n) is not None for _, f in scan)]
        transfer, ratio, *others = live.reset(2 if names else 1, 3 if len(names) > 2 else 2)

        gm = transconductance(curve.vgs, curve.i_d)[1]
        self._ratio = curve.i_d / np.where(gm == 0, np.nan, gm)
        self._kept, self._models = [], []
        for ax, y in ((transfer, np.abs(curve.i_d)), (ratio, self._ratio)):
            draw_points(ax, self._sign * curve.vgs, y, GREY, label="dropped")
            self._kept.append(live.moving_line(ax, color=colour, label="kept", **MARKERS))
            self._models.append(live.moving_line(ax, color="black", linewidth=1.1, label="fit"))
        self._cut = live.moving_line(transfer, color="black", linestyle="--", linewidth=0.9, label="Imin")
        label(transfer, "vgs", "|$I_D$| (A)", log=True)
        label(ratio, "vgs", "id_over_gm" if self._sign > 0 else "|$I_D/g_m$| (V)")
        transfer.set_ylim(10**self.slider.min / 10, 10**self.slider.max * 3)
        height = np.nanmedian(np.abs(self._ratio[-5:]))
        ratio.set_ylim(-0.3 * height, 1.4 * height)
        title(transfer, self._tft.title)
        legend(transfer, "lower right" if self._sign > 0 else "lower left")

        self._markers = {}
        for ax, name in zip(others, names, strict=False):
            self._draw_scan(ax, name, scan, colour)
            upright = live.moving_line(ax, color="black", linestyle="--", linewidth=0.9)
            dot = live.moving_line(ax, color=colour, marker="o", markeredgecolor="black", markersize=7)
            self._markers[name] = (upright, dot, ax.get_ylim())
        for spare in others[len(names) :]:
            spare.remove()
        self._step()

    def _draw_scan(self, ax: Axes, name: str, scan: list[tuple[float, Result]], colour: str) -> None:
        cut_offs = [i_min for i_min, _ in scan]
        values = np.array([fit.values[name] for _, fit in scan], dtype=float)
        errors = np.array([fit.errors[name] or 0 for _, fit in scan])
        ax.plot(cut_offs, values, color=colour)
        ax.fill_between(cut_offs, values - errors, values + errors, color=colour, alpha=0.2, linewidth=0)
        low, high = np.nanpercentile(values, [10, 90])  # a wild fit in the noise must not flatten the rest
        margin = 0.3 * (high - low) + 0.01 * abs(high) or 1.0
        ax.set(xscale="log", xlim=(10**self.slider.min, 10**self.slider.max), ylim=(low - margin, high + margin))
        symbol, unit = describe(name)
        label(ax, "i_min", f"{symbol} ({unit})" if unit else symbol)

    def _step(self, _: object = None) -> None:
        if self._rebuilding:
            return
        i_min, curve = self.slider.value, self._tft.transfer
        outcome = self._fit(i_min)
        self.result = fit = outcome if isinstance(outcome, Result) else None
        vgs, kept = self._sign * curve.vgs, above_i_min(curve.i_d, i_min, at_least=0)
        self._kept[0].set_data(vgs[kept], curve.i_d[kept])
        self._kept[1].set_data(vgs[kept], self._ratio[kept])
        self._cut.set_data(vgs[[0, -1]], [i_min, i_min])
        for line in self._models:
            line.set_data([], [])
        if fit and fit["m"] > 0:
            current = np.abs(fit.current(vgs, self._sign * curve.vds)) if fit.n_type_model else np.zeros_like(vgs)
            ratio = id_over_gm_with_rs(curve.vgs, current, self._sign * fit["vt"], fit["m"], fit.values.get("rs") or 0)
            self._models[0].set_data(vgs, current)
            self._models[1].set_data(vgs, np.where(ratio > 0, ratio, np.nan))
        for name, (upright, dot, limits) in self._markers.items():
            upright.set_data([i_min, i_min], limits)
            dot.set_data([i_min], [fit[name] if fit and fit.values.get(name) is not None else np.nan])
        self.live.refresh()

        self.readout.value = engineering(i_min, "A", 2)
        if fit is None:
            self.text.value, self.remarks.value = f"<b>{escape(str(outcome))}</b>", ""
            return
        values = (f"<span style='white-space:nowrap'><b>{s}</b> = {escape(text)}</span>" for s, text in fit.rows())
        self.text.value = " &emsp; ".join([*values, f"({len(vgs[kept])} points kept)"])
        self.remarks.value = "<br>".join(f"Warning: {escape(warning)}" for warning in fit.warnings)
