"""Model-written answers for notebooks 11 to 13."""

import numpy as np
from scipy.integrate import cumulative_simpson, cumulative_trapezoid, simpson
from scipy.stats import linregress
from sklearn.metrics import r2_score

import tftkit

from .first_set import add


def h(vgs, i_d):
    return cumulative_trapezoid(i_d, vgs, initial=0) / i_d


add(
    "h_function",
    {
        "trapezoid": lambda *a: h(*a),
        "simpson": lambda v, i: cumulative_simpson(i, x=v, initial=0) / i,
        "loop": lambda v, i: [np.trapezoid(i[: n + 1], v[: n + 1]) / i[n] for n in range(len(v))],
    },
    {
        "not-divided": lambda v, i: h(v, i) * i,
        "step": lambda v, i: cumulative_trapezoid(i, initial=0) / i,
        "not-running": lambda v, i: np.trapezoid(i, v) / i,
        "lengths": lambda v, i: cumulative_trapezoid(i, v) / i,
    },
)


def h_line(vgs, i_d, i_min, fit=lambda x, y: np.polyfit(x, y, 1), function=h):
    slope, intercept = fit(vgs[i_d > i_min], function(vgs, i_d)[i_d > i_min])[:2]
    return np.array([-intercept / slope, 1 / slope - 2])


add(
    "fit_vt_gamma",
    {
        "polyfit": lambda *a: h_line(*a),
        "linregress": lambda *a: tuple(h_line(*a, fit=linregress)),
        "rectangles": lambda *a: h_line(*a, function=lambda v, i: np.cumsum(i) * (v[1] - v[0]) / i),
    },
    {
        "gamma": lambda *a: h_line(*a) + [0, 2],
        "intercept-sign": lambda *a: h_line(*a) * [-1, 1],
        "cut-first": lambda v, i, low: h_line(v[i > low], i[i > low], low),
        "swapped": lambda *a: h_line(*a)[::-1],
    },
)


def crossing(lengths, resistances):
    return np.polyfit(*np.polyfit(lengths, resistances, 1), 1)[::-1] * [1, -1]


def narrowest(lengths, resistances):
    grid = np.linspace(-2e-6, 3e-6, 5001)
    lines = np.array([np.polyval(np.polyfit(lengths, column, 1), grid) for column in resistances.T])
    best = lines.std(axis=0).argmin()
    return lines[:, best].mean(), grid[best]


def one_system(lengths, resistances):
    slopes, intercepts = np.polyfit(lengths * 1e6, resistances, 1)
    r_ext, delta_l = np.linalg.lstsq(np.c_[slopes**0, -slopes], intercepts)[0]
    return {"r_ext": r_ext, "delta_l": delta_l * 1e-6}


add(
    "external_resistance",
    {"two fits": lambda *a: crossing(*a), "narrowest": narrowest, "one system": one_system},
    {
        "sign": lambda *a: crossing(*a) * [1, -1],
        "swapped": lambda *a: crossing(*a)[::-1],
        "units": lambda *a: crossing(*a) * [1, 1e6],
        "plain-intercept": lambda *a: (np.polyfit(*a, 1)[1].mean(), crossing(*a)[1]),
    },
)
add(
    "two_device_resistance",
    {
        "formula": lambda a, r, b, s: (b * r - a * s) / (b - a),
        "through r": lambda a, r, b, s: r - a * (s - r) / (b - a),
        "lines": lambda a, r, b, s: np.polyfit([a, b], [r, s], 1)[1],
    },
    {
        "sign": lambda a, r, b, s: (b * r - a * s) / (a - b),
        "pairing": lambda a, r, b, s: (b * s - a * r) / (b - a),
        "channel": lambda a, r, b, s: (s - r) / (b - a),
        "ready-made": lambda *a: tftkit.two_device_resistance(*a),
    },
)
add(
    "r_squared",
    {
        "sums": lambda t, p: 1 - sum((t - p) ** 2) / sum((t - t.mean()) ** 2),
        "variance": lambda t, p: 1 - np.mean((t - p) ** 2) / np.var(t),
        "library": lambda t, p: r2_score(t, p),
    },
    {
        "complement": lambda t, p: 1 - r2_score(t, p),
        "correlation": lambda t, p: linregress(t, p).rvalue ** 2,
        "roles": lambda t, p: r2_score(p, t),
        "not-centred": lambda t, p: 1 - sum((t - p) ** 2) / sum(t**2),
    },
)
add(
    "area_error",
    {
        "trapezoid": lambda v, a, b: 100 * abs(np.trapezoid(a - b, v)) / np.trapezoid(b, v),
        "simpson": lambda v, a, b: 100 * abs(simpson(a, x=v) / simpson(b, x=v) - 1),
        "sum": lambda v, a, b: 100 * abs(a.sum() - b.sum()) / b.sum(),
    },
    {
        "fraction": lambda v, a, b: abs(np.trapezoid(a - b, v)) / np.trapezoid(b, v),
        "sign": lambda v, a, b: 100 * np.trapezoid(a - b, v) / np.trapezoid(b, v),
        "roles": lambda v, a, b: 100 * abs(np.trapezoid(a - b, v)) / np.trapezoid(a, v),
        "area-between": lambda v, a, b: 100 * np.trapezoid(abs(a - b), v) / np.trapezoid(b, v),
    },
)
