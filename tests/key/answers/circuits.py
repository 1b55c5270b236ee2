"""Model-written answers for notebook 15."""

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import log_expit

import tftkit

from .first_set import add


def smooth(vgs, vds, vt, m, k, lam, alpha, swing, i_off, soft=lambda x: np.logaddexp(0, x), less=2):
    s = m * swing / np.log(10)
    a, b = s * soft((vgs - vt) / s), s * soft((vgs - vt - vds / alpha) / s)
    return k * a ** (m - less) * (a - b) * (a + b) * (1 + lam * vds) + i_off * np.tanh(20 * vds)


add(
    "smooth_current",
    {
        "logaddexp": lambda *a: smooth(*a),
        "log1p": lambda *a: smooth(*a, soft=lambda x: np.log1p(np.exp(x))),
        "logistic": lambda *a: list(smooth(*a, soft=lambda x: -log_expit(-x))),
    },
    {
        "softness": lambda *a: smooth(*a[:7], a[7] * np.log(10), a[8]),
        "no-leak": lambda *a: smooth(*a[:8], 0),
        "exponent": lambda *a: smooth(*a, less=0),
        "no-alpha": lambda *a: smooth(*a[:6], 1, *a[7:]),
        "ready-made": lambda *a: tftkit.all_region_current(*a),
    },
)


def by_root_finder(current, vin, vdd, r_load):
    return np.array([brentq(lambda out, v=v: vdd - r_load * current(v, out) - out, 0, vdd) for v in vin])


def on_a_grid(current, vin, vdd, r_load):
    out = np.linspace(0, vdd, 2001)
    return [np.interp(vdd, out + r_load * current(v, out), out) for v in vin]


def by_halving(current, vin, vdd, r_load):
    out, step = np.zeros_like(vin), vdd
    while (step := step / 2) > 1e-6:
        out += step * (out + step + r_load * current(vin, out + step) < vdd)
    return out


add(
    "inverter_output",
    {"brentq": by_root_finder, "grid": on_a_grid, "halving": lambda *a: by_halving(*a)},
    {
        "not-solved": lambda f, v, vdd, r: vdd - r * f(v, vdd),
        "arguments": lambda f, *a: by_halving(lambda g, d: f(d, g), *a),
        "drop": lambda *a: a[2] - by_halving(*a),
        "current": lambda f, v, *a: f(v, by_halving(f, v, *a)),
    },
)


def levels(vin, vout):
    slope = np.gradient(vout, vin)
    steep = np.where(slope < -1)[0]
    return abs(slope).max(), vin[steep[0]], vout[steep[0]], vin[steep[-1]], vout[steep[-1]]


def margins(vin, vout):
    gain, v_il, v_oh, v_ih, v_ol = levels(vin, vout)
    return np.array([gain, v_il - v_ol, v_oh - v_ih])


def by_turned_square(vin, vout):
    middle = np.argmin(np.diff(vout))
    high, low = np.argmax((vin + vout)[:middle]), middle + np.argmin((vin + vout)[middle:])
    return -np.min(np.diff(vout) / np.diff(vin)), vin[high] - vout[low], vout[high] - vin[low]


add(
    "gain_and_margins",
    {
        "gradient": lambda *a: margins(*a),
        "extremes of the sum": by_turned_square,
        "dict": lambda *a: dict(zip(("gain", "NM_low", "NM_high"), margins(*a), strict=True)),
    },
    {
        "sign": lambda *a: margins(*a) * [-1, 1, 1],
        "swapped": lambda *a: margins(*a)[[0, 2, 1]],
        "rails": lambda i, o: (levels(i, o)[0], levels(i, o)[1] - o.min(), o.max() - levels(i, o)[3]),
        "levels": lambda *a: np.array(levels(*a))[[0, 1, 3]],
    },
)


def by_quadrature(current, v_off, v_pixel, droop, c):
    return c * quad(lambda v: 1 / current(v_off, v), v_pixel - droop, v_pixel)[0]


def by_an_ode(current, v_off, v_pixel, droop, c):
    return c * solve_ivp(lambda v, t: [-1 / current(v_off, v)], (v_pixel, v_pixel - droop), [0], rtol=1e-6).y[0, -1]


add(
    "hold_time",
    {
        "quad": lambda *a: by_quadrature(*a),
        "ode": by_an_ode,
        "mean": lambda f, g, v, droop, c: c * droop * np.mean(1 / f(g, np.linspace(v - droop, v, 200))),
    },
    {
        "constant-leak": lambda f, g, v, droop, c: c * droop / f(g, v),
        "sign": lambda *a: -by_quadrature(*a),
        "no-capacitance": lambda *a: by_quadrature(*a[:-1], 1),
        "units": lambda *a: 1e3 * by_quadrature(*a),
    },
)
