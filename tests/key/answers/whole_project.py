"""Model-written answers to the raw file, the residuals and the whole extraction, and some that once misled a check."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import helpers

from .first_set import add, family


def table(path, **options):
    return np.loadtxt(path, **{"delimiter": ";", "skiprows": 4, **options})


def by_hand(path):
    rows = [line.split(";") for line in Path(path).read_text().splitlines()[4:]]
    return [float(row[1]) for row in rows], [float(row[3]) / 1e6 for row in rows]


add(
    "load_sweep",
    {
        "loadtxt": lambda path: (table(path)[:, 1], table(path)[:, 3] * 1e-6),
        "columns": lambda path: (table(path, usecols=(1, 3)) * [1, 1e-6]).T,
        "by hand": by_hand,
    },
    {
        "microamperes": lambda path: table(path, usecols=(1, 3), unpack=True),
        "column": lambda path: (table(path)[:, 1], table(path)[:, 2] * 1e-6),
        "delimiter": lambda path: table(path, delimiter=","),
        "header": lambda path: table(path, skiprows=3),
        "length": lambda path: (table(path, skiprows=5, usecols=(1, 3)) * [1, 1e-6]).T,
    },
)


def with_rms(percent, summary=lambda r: np.sqrt(np.mean(r**2))):
    return percent, summary(percent)


add(
    "residuals",
    {
        "plain": lambda a, b: with_rms(100 * (a - b) / a.max()),
        "norm": lambda a, b: with_rms((a - b) / max(a) * 100, lambda r: np.linalg.norm(r) / len(r) ** 0.5),
        "dict": lambda a, b: dict(zip(("rms", "percent"), with_rms(100 * (a - b) / a.max())[::-1], strict=True)),
    },
    {
        "sign": lambda a, b: with_rms(100 * (b - a) / a.max()),
        "fraction": lambda a, b: with_rms((a - b) / a.max()),
        "model-maximum": lambda a, b: with_rms(100 * (a - b) / b.max()),
        "not-rms": lambda a, b: with_rms(100 * (a - b) / a.max(), np.std),
    },
)


def chained(transfer, output, share=0.02, rounds=3, fitted_knee=True, flat_from=0.75, i_min=None, vds_min=None):
    """Without ``flat_from``, λ's window starts a little beyond the overdrive."""
    curve = transfer
    for _ in range(rounds + 1):
        low = i_min or share * curve.i_d.max()
        vt, m = helpers.fit_vt_m(curve.vgs, curve.i_d, low)
        start = flat_from * output.vds.max() if flat_from else min(1.3 * (output.bias - vt), 0.9 * output.vds.max())
        (lam,) = helpers.fit_lambda(output.vds, output.i_d, start if vds_min is None else vds_min)
        (k,) = helpers.fit_k(curve.vgs, curve.i_d, transfer.bias, vt, m, lam, low)
        (alpha,) = helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)
        curve = transfer.take((alpha if fitted_knee else 1) * (transfer.vgs - vt) <= transfer.bias)
    return vt, m, k, lam, alpha


add(
    "extract_parameters",
    {
        "refitted": lambda *a: chained(*a),
        "low cut-off": lambda *a: chained(*a, share=0.005, flat_from=None),
        "one refit": lambda *a: chained(*a, share=0.1, rounds=1, fitted_knee=False),
    },
    {
        "not-saturated": lambda *a: chained(*a, rounds=0),
        "own-cut-off": lambda *a: chained(*a, i_min=1e-7),
        "own-window": lambda *a: chained(*a, vds_min=10),
        "swapped": lambda *a: np.array(chained(*a))[[0, 1, 3, 2, 4]],
    },
)


def legend_reversed(ax, curves):
    family(ax, curves, legend=False)
    ax.legend([f"{curve.bias} V" for curve in reversed(curves)])


def median_of_all(vgs, i_d, vds, vt, m, lam, i_min):
    return np.nanmedian(i_d / (vgs - vt) ** m) / (1 + lam * vds)


add(
    "fit_k",
    {"top point": lambda v, i, d, vt, m, lam, low: np.median((i / (v - vt) ** m)[-15:]) / (1 + lam * d)},
    {"noise-floor median": median_of_all},
)
add(
    "plot_output",
    {
        "stray pyplot": lambda ax, curves: (family(ax, curves), plt.grid(), plt.show()),
        "pyplot": lambda ax, curves: (family(ax, curves, legend=False), plt.legend()),
    },
    {"legend-order": legend_reversed},
)
