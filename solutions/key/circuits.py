"""Notebook 15: the model below threshold, an inverter, and a pixel."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from helpers.model import Array
from tftkit.authoring.slips import acts_like, on_error, turns_into
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Backdrop, Exercise, Trial
from tftkit.simulation.models import LEAK_KNEE, all_region_current

from .common import known
from .trials import part_1_trial

NAMES = ("vt", "m", "k", "lam", "alpha", "swing", "i_off")
Current = Callable[[Any, Any], Any]


def _trial(kind: int, random: np.random.Generator) -> Trial:
    trial = part_1_trial(kind, random)
    more = {"swing": random.uniform(0.15, 0.4), "i_off": 10 ** random.uniform(-13, -11.5), "vdd": 8.0 + 2 * (kind % 3)}
    return replace(trial, known={**trial.known, **more, "vt": abs(trial.known["vt"]) + 0.5})


def _transistor(trial: Trial) -> forms.GivenModel:
    return forms.GivenModel(tuple(known(trial, *NAMES).values()))


def _model_arguments(trial: Trial) -> Arguments:
    """Transfer curves at two drain voltages."""
    vds, vgs = np.meshgrid([0.08, 5.0], trial.known["vt"] + np.linspace(-4, 7, 34), indexing="ij")
    return {"vgs": vgs.ravel(), "vds": vds.ravel(), **known(trial, *NAMES)}


def _model(
    vgs: Array,
    vds: Array,
    vt: float,
    m: float,
    k: float,
    lam: float,
    alpha: float,
    swing: float,
    i_off: float,
    **slip: Any,
) -> Array:
    """The model, with one part replaced."""
    s = m * swing / np.log(10)
    a, b = (slip.get("outer", s) * np.logaddexp(0, x / s) for x in (vgs - vt, vgs - vt - vds / alpha))
    return k * a ** slip.get("power", m - 2) * (a**2 - b**2) * (1 + lam * vds) + i_off * slip.get(
        "leak", np.tanh(vds / LEAK_KNEE)
    )


def _inverter_arguments(trial: Trial) -> Arguments:
    current, vdd = _transistor(trial), trial.known["vdd"]
    r_load = float(vdd / 2 / current(trial.known["vt"] + 1.2, vdd / 2))
    return {"current": current, "vin": np.linspace(0, vdd, 41), "vdd": vdd, "r_load": r_load}


def _solve(current: Current, vin: Array, vdd: float, r_load: float) -> Array:
    low, high = np.zeros_like(vin), np.full_like(vin, vdd)
    for _ in range(50):
        middle = (low + high) / 2
        too_low = middle < vdd - r_load * current(vin, middle)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return middle


def _characteristic(trial: Trial) -> Arguments:
    a = _inverter_arguments(trial)
    vin = np.linspace(0, a["vdd"], 601)
    return {"vin": vin, "vout": _solve(**{**a, "vin": vin})}


def _levels(vin: Array, vout: Array, slope: Array | None = None, shift: tuple[int, int] = (0, 0)) -> tuple[float, ...]:
    """(gain, VIL, VOH, VIH, VOL)."""
    slope = np.gradient(vout, vin) if slope is None else slope
    first, last = np.flatnonzero(slope <= -1)[[0, -1]] + shift
    return -slope.min(), vin[first], vout[first], vin[last], vout[last]


def _margins(vin: Array, vout: Array, **how: Any) -> tuple[float, ...]:
    gain, v_il, v_oh, v_ih, v_ol = _levels(vin, vout, **how)
    return gain, v_il - v_ol, v_oh - v_ih


def _from_levels(margins: Callable[..., tuple[float, float]]) -> Callable[[Array, Array], tuple[float, ...]]:
    return lambda vin, vout: (_levels(vin, vout)[0], *margins(vout, *_levels(vin, vout)[1:]))


def _pixel_arguments(trial: Trial) -> Arguments:
    """The pixel droops so far that its leak changes on the way."""
    v_off = trial.known["vt"] - (0.3 if trial.known["alpha"] < 1 else 0.8)
    return {"current": _transistor(trial), "v_off": v_off, "v_pixel": 0.3, "droop": 0.26, "c": 1e-12 * trial.known["m"]}


def _hold(current: Current, v_off: float, v_pixel: float, droop: float, c: float, points: int = 400) -> float:
    v = np.linspace(v_pixel - droop, v_pixel, points)
    return float(np.trapezoid(c / current(v_off, v), v))


def _hold_by_sum(current: Current, v_off: float, v_pixel: float, droop: float, c: float, start: int) -> float:
    v = np.linspace(v_pixel - droop, v_pixel, 101)[start:][:100]
    return float(np.sum(c / current(v_off, v)) * droop / 100)


EXERCISES = [
    Exercise(
        "smooth_current",
        _model_arguments,
        methods=[all_region_current],
        floor=(1e-18, 1e-4),
        trial=_trial,
        uses_course_devices=False,
        slips=[
            acts_like(
                "softness",
                "The current below threshold has the wrong slope. Use s = m S/ln 10, where ln is the natural "
                "logarithm, `np.log`.",
                lambda **a: _model(**{**a, "swing": a["swing"] / a["m"]}),
                lambda **a: _model(**{**a, "swing": a["swing"] * np.log(10)}),
                lambda **a: _model(**{**a, "swing": a["swing"] * np.log(10) / a["m"]}),
            ),
            acts_like(
                "no-leak",
                "The leak is missing, or it lacks its tanh. Add `i_off * np.tanh(vds / 0.05)`.",
                partial(_model, leak=0.0),
                partial(_model, leak=1.0),
            ),
            acts_like(
                "exponent",
                "The exponent of a should be m − 2, because the factor a² − b² already has the power 2.",
                lambda **a: _model(**a, power=a["m"]),
            ),
            acts_like("outer-factor", "The factor s in front of the logarithm is missing.", partial(_model, outer=1.0)),
            acts_like(
                "no-alpha",
                "Check α. In the formula for b, VDS must be divided by α.",
                lambda **a: _model(**{**a, "alpha": 1.0}),
                lambda **a: _model(**{**a, "alpha": 1 / a["alpha"]}),
            ),
            acts_like("no-lambda", "The factor (1 + λ VDS) is missing.", lambda **a: _model(**{**a, "lam": 0.0})),
        ],
        hints=(
            "Work out s first, then a and b, then the current.",
            "f(u) is `s * np.logaddexp(0, u / s)`, and `np.log` is the natural logarithm.",
        ),
    ),
    Exercise(
        "inverter_output",
        _inverter_arguments,
        methods=[_solve],
        floor=(5e-3, 0.0),
        trial=_trial,
        uses_course_devices=False,
        backdrop=lambda a, right: Backdrop(a["vin"], right, ("Vin (V)", "Vout (V)"), data_name="the solved circuit"),
        slips=[
            acts_like(
                "not-solved",
                "The current is calculated at VDS = VDD. But the transistor's VDS is Vout, so you must solve the "
                "equation for Vout.",
                lambda current, vin, vdd, r_load: vdd - r_load * current(vin, vdd),
                lambda current, vin, vdd, r_load: np.maximum(vdd - r_load * current(vin, vdd), 0),
            ),
            acts_like(
                "arguments",
                "`current` takes the gate voltage first, then the drain voltage.",
                lambda current, **a: _solve(lambda gate, drain: current(drain, gate), **a),
            ),
            turns_into(
                "drop",
                "This is the voltage across the resistor. Subtract it from VDD to get Vout.",
                lambda y, a: a["vdd"] - y,
            ),
            turns_into(
                "current", "This is the current. Return the output voltage.", lambda y, a: (a["vdd"] - y) / a["r_load"]
            ),
        ],
        hints=(
            "Guess a Vout, and calculate VDD − R × current(Vin, Vout). If the result is above your guess, the "
            "guess was too low.",
            "Vout lies between 0 and VDD. Test the middle of that interval, and keep the half that holds the "
            "solution. Repeat this 50 times.",
        ),
    ),
    Exercise(
        "gain_and_margins",
        _characteristic,
        methods=[
            _margins,
            partial(_margins, shift=(-1, 1)),
            lambda vin, vout: _margins(vin, vout, slope=np.diff(vout) / np.diff(vin)),
            lambda vin, vout: _margins(vin, vout, slope=CubicSpline(vin, vout)(vin, 1)),
        ],
        returns=("gain", "nm_low", "nm_high"),
        floor=((0.0, 0.02, 0.02), (0.02, 0.0, 0.0)),
        trial=_trial,
        uses_course_devices=False,
        errors={
            "index 0 is out of bounds|zero-size": on_error(
                "no-points",
                "Your test for the steep part seems to find no points. The slope dVout/dVin is negative, so look "
                "for slopes below −1.",
            )
        },
        slips=[
            turns_into(
                "sign",
                "The gain should be positive. It is the magnitude of the steepest slope.",
                lambda y, a: y * [-1, 1, 1],
            ),
            acts_like(
                "rails",
                "VOH and VOL are taken from the ends of the curve. Take them from the two points where the slope is"
                " −1.",
                _from_levels(lambda vout, v_il, v_oh, v_ih, v_ol: (v_il - vout[-1], vout[0] - v_ih)),
            ),
            acts_like(
                "levels",
                "These are VIL and VIH themselves. The margins are VIL − VOL and VOH − VIH.",
                _from_levels(lambda vout, v_il, v_oh, v_ih, v_ol: (v_il, v_ih)),
            ),
        ],
        hints=(
            "`np.gradient(vout, vin)` is the slope. `np.flatnonzero(slope <= -1)` lists the points of the steep part.",
            "The first of those points is (VIL, VOH), and the last is (VIH, VOL).",
        ),
    ),
    Exercise(
        "hold_time",
        _pixel_arguments,
        methods=[_hold, partial(_hold, points=15), partial(_hold_by_sum, start=0), partial(_hold_by_sum, start=1)],
        returns=("the hold time",),
        floor=(0.0, 0.01),
        trial=_trial,
        uses_course_devices=False,
        slips=[
            acts_like(
                "constant-leak",
                "The current is treated as constant. It falls as the pixel's voltage falls, so you must integrate.",
                lambda current, v_off, v_pixel, droop, c: c * droop / current(v_off, v_pixel),
            ),
            acts_like(
                "arguments",
                "`current` takes the gate voltage first, then the drain voltage.",
                lambda current, **a: _hold(lambda gate, drain: current(drain, gate), **a),
            ),
            turns_into(
                "sign", "The time is negative: integrate from the lower voltage to the higher.", lambda y, a: -y
            ),
            turns_into(
                "no-capacitance",
                "The capacitance is missing. Integrate `c` divided by the current.",
                lambda y, a: y / a["c"],
            ),
        ],
        hints=(
            "Make about a hundred voltages from `v_pixel - droop` to `v_pixel`, and calculate the current at each.",
            "`np.trapezoid(y, x)` integrates y over x.",
        ),
    ),
]
