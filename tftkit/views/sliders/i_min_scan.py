"""One method on one device, at every position of the Imin slider. Each outcome is fitted once."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from helpers.errors import KitError
from helpers.model import id_over_gm_with_rs
from helpers.numerics import above_i_min
from helpers.result import Result
from helpers.uncertainty import noise_of
from tftkit.analysis.curves.selection import Selection
from tftkit.analysis.extraction import extract

from .own_fit import LONGEST_CALL, OWN, OwnFit, fit_with
from .scene import numbers, thinned
from .time_limit import TooSlow

STEPS_A_DECADE = 20
LINE_POINTS = 50
CLEAR_MISFIT = 2  # times the noise
PRECISE_BUT_WRONG = (
    "The misfit is more than twice the noise: the model does not follow all the kept points. "
    "So a value can be wrong by more than its ±."
)


def slider_positions(tft: Selection) -> list[float]:
    """Round currents in A, from the noise floor to just above the largest one, with the device's own Imin."""
    current = tft.transfer.i_d
    top = np.log10(current.max())
    floor = np.floor(max(np.log10(np.percentile(np.abs(current[current != 0]), 10)), top - 9))
    steps = np.arange(STEPS_A_DECADE * min(floor, np.floor(top) - 1), STEPS_A_DECADE * top + 1)
    return sorted({float(f"{10 ** (step / STEPS_A_DECADE):.2g}") for step in steps} | {tft.i_min or 10.0**floor})


def _agreement(fit: Result) -> list[tuple[str, str]]:
    """The noise and the misfit as texts, as far as the fit knows them."""
    shares = {"noise": fit.noise, "misfit": fit.misfit}
    return [(name, f"{100 * share:.2f} %") for name, share in shares.items() if share is not None]


def _has_clear_misfit(fit: Result) -> bool:
    return fit.misfit is not None and fit.noise is not None and fit.misfit > CLEAR_MISFIT * fit.noise


class Scan:
    def __init__(self, tft: Selection, method: str, own: OwnFit | None = None) -> None:
        self.tft, self.method = tft, method
        self._own = own if method == OWN else None
        self.sign = 1 if tft.polarity == "n" else -1
        self.line = tft.transfer.take(thinned(len(tft.transfer), LINE_POINTS))  # where models are drawn
        self._outcomes: dict[Any, Result | str] = {}
        self._frames: dict[Any, dict[str, Any]] = {}
        self._given_up = ""
        self._reading_noise = np.sqrt(noise_of(tft.transfer.vgs, tft.transfer.i_d)[1])

    def key(self, i_min: float) -> Any:
        """A value that is equal for two cut-offs if they give the same outcome."""
        if self.method == "two-step":  # the only method of the kit that uses Imin for more than choosing points
            return ("Imin", i_min)
        current = self.tft.transfer.i_d
        if np.any(np.abs(current - i_min) < 6 * self._reading_noise):
            return ("Imin", i_min)  # noise could move a reading across Imin, and the errors allow for that
        start = above_i_min(current, i_min, at_least=0).start
        if self._own:  # it may also keep a spike that comes before the start
            return start, int(np.sum(current > i_min))
        return start

    def has(self, i_min: float) -> bool:
        return bool(self._given_up) or self.key(i_min) in self._outcomes

    def outcome(self, i_min: float) -> Result | str:
        """The fit, or why there is none."""
        if (key := self.key(i_min)) not in self._outcomes:
            self._outcomes[key] = self._given_up or self._fit(i_min)
        return self._outcomes[key]

    def result(self, i_min: float) -> Result | None:
        found = self.outcome(i_min)
        return replace(found, i_min=i_min) if isinstance(found, Result) else None

    def _fit(self, i_min: float) -> Result | str:
        try:
            above_i_min(self.tft.transfer.i_d, i_min)
        except KitError:
            return "There is no fit here, because too few points are above Imin. Move Imin down."
        try:
            with warnings.catch_warnings(action="ignore"):
                if self._own is None:
                    return extract(self.tft, self.method, i_min)
                result = fit_with(self._own, self.tft.transfer, i_min)
                return result if self.sign > 0 else result.for_p_type()
        except KitError as error:
            return f"There is no fit here: {error}."
        except NotImplementedError:
            self._given_up = "Your function is not written yet. Write it, then run this cell again."
        except TooSlow:
            self._given_up = f"Your function was stopped after {LONGEST_CALL:g} s. Is there a loop that never ends?"
        except (Exception, SystemExit) as error:  # a student's function may raise anything
            return f"The fit stopped with {type(error).__name__}: {str(error)[:200]}"
        return self._given_up

    def frame(self, i_min: float) -> dict[str, Any]:
        """The outcome as the browser shows it: its text, its values, and the lines for each panel."""
        if (key := self.key(i_min)) not in self._frames:
            self._frames[key] = self._frame(self.outcome(i_min))
        return self._frames[key]

    def _frame(self, fit: Result | str) -> dict[str, Any]:
        if isinstance(fit, str):
            return {"message": fit, "rows": [], "agreement": [], "values": {}, "lines": {}, "remarks": []}
        remarks = list(fit.notes) if self._own else []
        if _has_clear_misfit(fit):
            remarks.append(f"{self.method}: {PRECISE_BUT_WRONG}")
        remarks += [f"Warning: {warning}" for warning in fit.warnings]
        return {
            "message": "",
            "rows": fit.rows(),
            "agreement": _agreement(fit),
            "values": dict(fit.values),
            "lines": self._lines(fit),
            "remarks": remarks,
        }

    def _lines(self, fit: Result) -> dict[str, Any]:
        if not fit["m"] > 0:
            return {}
        vgs, vds = self.sign * self.line.vgs, self.sign * self.line.vds
        with np.errstate(all="ignore"):
            current = np.abs(fit.current(vgs, vds)) if fit.n_type_model else np.zeros_like(vgs)
        ratio = id_over_gm_with_rs(self.line.vgs, current, self.sign * fit["vt"], fit["m"], fit.values.get("rs") or 0)
        lines = {"ratio": ratio, "curve": current} if fit.n_type_model else {"ratio": ratio}
        return {panel: numbers(np.where(y > 0, y, np.nan)) for panel, y in lines.items()}
