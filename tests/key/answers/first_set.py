"""Model-written answers, written with the checks: right ones by several routes, and the known slips."""

from collections import namedtuple

import helpers.plots
import matplotlib.pyplot as plt
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, curve_fit, least_squares, minimize_scalar
from scipy.stats import linregress

import helpers
import tftkit
from tftkit.views import plots

from . import right, wrong


def add(exercise, routes, slips):
    """Register short answers: right ones by route, wrong ones by the slip that should be named."""
    for register, functions in ((lambda _: right(exercise), routes), (lambda slip: wrong(exercise, slip), slips)):
        for name, function in functions.items():
            function.__name__ = f"{exercise}[{name}]"
            register(name.split()[0])(function)


def drawn(ax, x, y, xlabel="VGS (V)", ylabel="ID (A)", how="plot"):
    getattr(ax, how)(x, y)
    ax.set(xlabel=xlabel, ylabel=ylabel)


def with_pyplot(ax, vgs, i_d):
    plt.plot(vgs, 1e3 * i_d, ".")
    plt.xlabel("Gate voltage [V]")
    plt.ylabel("Drain current [mA]")


def family(ax, curves, legend=True, x="vds", how="plot", xlabel="VDS (V)", scale=1):
    for curve in curves:
        getattr(ax, how)(getattr(curve, x), curve.i_d * scale, label=f"VGS = {curve.bias} V")
    ax.set(xlabel=xlabel, ylabel="ID (A)" if scale == 1 else "ID / uA")
    if legend:
        ax.legend()


add(
    "plot_transfer",
    {
        "amperes": lambda ax, v, i: drawn(ax, v, i),
        "scatter": lambda ax, v, i: drawn(ax, v, i * 1e6, "$V_{GS}$ (V)", r"$I_D$ ($\mu$A)", "scatter"),
        "pyplot": with_pyplot,
        "made current": lambda ax, v, i: (plt.sca(ax), with_pyplot(ax, v, i)),
    },
    {
        "swapped": lambda ax, v, i: drawn(ax, i, v),
        "units": lambda ax, v, i: drawn(ax, v, i, ylabel="ID (µA)"),
        "labels": lambda ax, v, i: drawn(ax, v, i, "VGS", "ID"),
        "scale": lambda ax, v, i: drawn(ax, v, i, how="semilogy"),
        "empty": lambda ax, v, i: drawn(plt.subplots()[1], v, i),
    },
)
add(
    "plot_transfer_log",
    {
        "semilogy": lambda ax, v, i: drawn(ax, v, abs(i), how="semilogy"),
        "markers": lambda ax, v, i: (drawn(ax, v, np.sqrt(i**2), how="scatter"), ax.set_yscale("log")),
        "nanoamperes": lambda ax, v, i: drawn(ax, v, abs(i) * 1e9, ylabel="|ID| [nA]", how="semilogy"),
    },
    {
        "no-magnitude": lambda ax, v, i: drawn(ax, v[i > 0], i[i > 0], how="semilogy"),
        "scale linear": lambda ax, v, i: drawn(ax, v, abs(i)),
        "scale loglog": lambda ax, v, i: drawn(ax, v, abs(i), how="loglog"),
        "log-of-data": lambda ax, v, i: drawn(ax, v, np.log10(abs(i))),
        "labels": lambda ax, v, i: drawn(ax, v, abs(i), "VDS (V)", how="semilogy"),
    },
)
add(
    "plot_output",
    {
        "lines": lambda ax, curves: family(ax, curves),
        "scatter": lambda ax, curves: family(ax, curves, how="scatter", scale=1e6),
        "reversed": lambda ax, curves: family(ax, curves[::-1], xlabel="Drain voltage in volts"),
    },
    {
        "missing-curves": lambda ax, curves: family(ax, curves[-1:]),
        "legend": lambda ax, curves: family(ax, curves, legend=False),
        "data": lambda ax, curves: family(ax, curves, x="vgs"),
        "labels": lambda ax, curves: family(ax, curves, xlabel="VGS (V)"),
        "ready-made": lambda ax, curves: plots.draw_curves(ax, curves, "red"),
    },
)
add(
    "gm_model",
    {
        "power rule": lambda v, k, vt, m: m * k * (v - vt) ** (m - 1),
        "from the current": lambda v, k, vt, m: list(m * helpers.saturation_current(v, k, vt, m) / (v - vt)),
        "numeric": lambda v, k, vt, m: k * ((v + 1e-6 - vt) ** m - (v - 1e-6 - vt) ** m) / 2e-6,
    },
    {
        "caret": lambda v, k, vt, m: m * k * (v - vt) ^ (m - 1),
        "factor": lambda v, k, vt, m: k * (v - vt) ** (m - 1),
        "exponent": lambda v, k, vt, m: m * k * (v - vt) ** m,
        "square-law": lambda v, k, vt, m: 2 * k * (v - vt),
        "overdrive": lambda v, k, vt, m: m * k * v ** (m - 1),
        "units": lambda v, k, vt, m: 1e6 * m * k * (v - vt) ** (m - 1),
        "ready-made": lambda *arguments: helpers.gm_model(*arguments),
    },
)
add(
    "id_over_gm_model",
    {
        "line": lambda v, vt, m: (v - vt) / m,
        "ratio": lambda v, vt, m: (v - vt) ** m / (m * (v - vt) ** (m - 1)),
        "tuple": lambda v, vt, m: tuple(max(x - vt, 0) / m for x in v),
    },
    {
        "inverted": lambda v, vt, m: m / (v - vt),
        "factor": lambda v, vt, m: m * (v - vt),
        "square-law": lambda v, vt, m: (v - vt) / 2,
        "brackets": lambda v, vt, m: v - vt / m,
        "no-return": lambda v, vt, m: print((v - vt) / m),
    },
)
add(
    "transconductance",
    {
        "centred": lambda v, i: (v, np.gradient(i, v)),
        "backward": lambda v, i: [v[1:], np.diff(i) / np.diff(v)],
        "padded": lambda v, i: np.array([v, np.r_[np.nan, np.diff(i) / np.diff(v)]]),
        "spline": lambda v, i: {"gm": CubicSpline(v, i)(v, 1), "v": v},
    },
    {
        "lengths": lambda v, i: (v, np.diff(i) / np.diff(v)),
        "swapped": lambda v, i: (np.gradient(i, v), v),
        "step": lambda v, i: (v, np.gradient(i)),
        "step typed": lambda v, i: (v[1:], np.diff(i) / 0.1),
        "units": lambda v, i: (v, np.gradient(i * 1e6, v)),
        "ratio": lambda v, i: (v, i / v),
        "ready-made": lambda v, i: helpers.transconductance(v, i),
    },
)


def ratio_line(vgs, i_d, i_min):
    kept = i_d > i_min
    return np.polyfit(vgs[kept], (i_d / np.gradient(i_d, vgs))[kept], 1)


def vt_and_m(slope, intercept):
    return -intercept / slope, 1 / slope


def papers_listing(vgs, i_d, i_min):
    first = np.where(i_d > i_min)[0][0]
    fit = linregress(vgs[first + 1 :], i_d[first + 1 :] / (np.diff(i_d[first:]) / np.diff(vgs[first:])))
    return namedtuple("Fit", "vt m")(*vt_and_m(fit.slope, fit.intercept))


def power_law(vgs, i_d, i_min, scale=np.log, **options):
    kept = i_d > i_min

    def model(v, vt, m, k):
        return scale(k * 1e-6 * np.maximum(v - vt, 1e-9) ** m)

    start = [vgs[kept][0] - 1, 2.0, 1e6 * i_d.max() / 60]
    return curve_fit(model, vgs[kept], scale(i_d[kept]), start, maxfev=20000, **options)[0][:2]


def unscaled_and_bounded(vgs, i_d, i_min):
    kept = i_d > i_min
    model = lambda v, vt, m: i_d[-1] * (np.maximum(v - vt, 0) / (vgs[-1] - vt)) ** m  # noqa: E731
    return curve_fit(model, vgs[kept], i_d[kept], [0.0, 2.0], bounds=([-5, 1], [5, 5]))[0]


def square_root_plot(vgs, i_d, i_min):
    slope, intercept = np.polyfit(vgs[i_d > i_min], np.sqrt(i_d[i_d > i_min]), 1)
    return -intercept / slope, 2


add(
    "fit_vt_m",
    {
        "polyfit": lambda *a: vt_and_m(*ratio_line(*a)),
        "backward linregress": papers_listing,
        "logarithmic residuals": lambda *a: power_law(*a),
        "linear residuals": lambda *a: power_law(*a, scale=np.asarray),
        "dict": lambda *a: dict(zip(("m", "Vt"), vt_and_m(*ratio_line(*a))[::-1], strict=True)),
    },
    {
        "slope-as-m": lambda *a: (vt_and_m(*ratio_line(*a))[0], ratio_line(*a)[0]),
        "intercept-sign": lambda *a: vt_and_m(*ratio_line(*a) * [1, -1]),
        "intercept-as-vt": lambda *a: (ratio_line(*a)[1], 1 / ratio_line(*a)[0]),
        "swapped": lambda *a: vt_and_m(*ratio_line(*a))[::-1],
        "square-law": square_root_plot,
        "noise-floor": lambda v, i, i_min: vt_and_m(*ratio_line(v, i, -1)),
        "noise-floor positive": lambda v, i, i_min: vt_and_m(*ratio_line(v, i, 0)),
        "lengths": lambda v, i, i_min: vt_and_m(*np.polyfit(v, i / (np.diff(i) / np.diff(v)), 1)),
        "not-unpacked": lambda v, i, low: helpers.transconductance(v, i)[i > low],
        "own-cut-off": lambda v, i, i_min: vt_and_m(*ratio_line(v, i, 1e-7)),
        "stuck": unscaled_and_bounded,
        "typed-in": lambda *a: (1.131, 2.176),
        "ready-made": lambda *a: helpers.fit_vt_m(*a),
        "ready-made device": lambda v, i, i_min: list(
            tftkit.extract(helpers.Device("x", (helpers.Sweep("t", v, 30, i),)), i_min=i_min).values.values()
        )[:2],
    },
)


def output_line(vds, i_d, vds_min):
    return np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)


def lambda_by_curve_fit(vds, i_d, vds_min, **options):
    kept = vds > vds_min
    return curve_fit(lambda v, i0, lam: i0 * (1 + lam * v), vds[kept], i_d[kept], [i_d[-1], 0.01], **options)[0][1:]


add(
    "fit_lambda",
    {
        "polyfit": lambda *a: np.divide(*output_line(*a)),
        "linregress": lambda v, i, low: np.divide(*linregress(v[v >= low], i[v >= low])[:2]),
        "curve_fit": lambda *a: lambda_by_curve_fit(*a),
        "early voltage": lambda *a: [-1 / np.roots(output_line(*a))[0]],
    },
    {
        "bare-slope": lambda *a: output_line(*a)[0],
        "through-knee": lambda v, i, low: np.divide(*output_line(v, i, 0)),
        "inverted": lambda *a: np.divide(*output_line(*a)[::-1]),
        "not-intercept": lambda v, i, low: output_line(v, i, low)[0] / i[-1],
        "return-count": lambda *a: output_line(*a),
        "typed-in": lambda *a: 0.00602,
        "ready-made": lambda *a: helpers.fit_lambda(*a)["lam"],
    },
)


def k_by(average, vgs, i_d, vds, vt, m, lam, i_min):
    kept = i_d > i_min
    return average(i_d[kept] / (vgs[kept] - vt) ** m) / (1 + lam * vds)


def k_by_curve_fit(vgs, i_d, vds, vt, m, lam, i_min):
    kept = helpers.above_i_min(i_d, i_min)
    return curve_fit(lambda v, k: helpers.saturation_current(v, k, vt, m) * (1 + lam * vds), vgs[kept], i_d[kept])[0]


add(
    "fit_k",
    {
        "mean": lambda *a: k_by(np.mean, *a),
        "logarithms": lambda *a: k_by(lambda ratios: 10 ** np.log10(ratios).mean(), *a),
        "curve_fit": k_by_curve_fit,
    },
    {
        "lambda-left-in": lambda v, i, d, vt, m, lam, low: k_by(np.mean, v, i, 0, vt, m, lam, low),
        "lambda-inverted": lambda v, i, d, vt, m, lam, low: k_by(np.mean, v, i, 0, vt, m, 0, low) * (1 + lam * d),
        "square-law": lambda v, i, d, vt, m, lam, low: k_by(np.median, v, i, d, vt, 2, lam, low),
        "noise-floor": lambda v, i, d, vt, m, lam, low: k_by(np.mean, v, i, d, vt, m, lam, -1),
        "units": lambda *a: 1e6 * k_by(np.mean, *a),
        "ready-made": lambda *a: helpers.fit_k(*a),
    },
)


def alpha_by_curve_fit(vds, i_d, vgs, vt, m, k, lam, start=1.0, scale=None, **options):
    scale = scale or i_d.max()
    model = lambda v, alpha: helpers.drain_current(vgs, v, vt, m, k, lam, alpha) / scale  # noqa: E731
    return curve_fit(model, vds, i_d / scale, [start], **options)[0][0]


def alpha_by_algebra(vds, i_d, vgs, vt, m, k, lam):
    share = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    kept = (share > 0.2) & (share < 0.8)
    return np.mean(vds[kept] / (vgs - vt) / (1 - np.sqrt(1 - share[kept])))


def alpha_by_search(vds, i_d, vgs, *known):
    misfit = lambda alpha: np.abs(helpers.drain_current(vgs, vds, *known, alpha) - i_d).sum()  # noqa: E731
    return minimize_scalar(misfit, bounds=(0.1, 3)).x


add(
    "fit_alpha",
    {
        "curve_fit": lambda *a: alpha_by_curve_fit(*a),
        "algebra": lambda *a: alpha_by_algebra(*a),
        "search": alpha_by_search,
    },
    {
        "vdsat": lambda *a: alpha_by_curve_fit(*a) * (a[2] - a[3]),
        "overdrive": lambda *a: alpha_by_curve_fit(*a) * (a[2] - a[3]) / a[2],
        "capped": lambda *a: min(alpha_by_algebra(*a), 1),
        "stuck": lambda *a: alpha_by_curve_fit(*a, start=0.5, scale=1, bounds=(0, 3)),
        "scales-differ": lambda d, i, *a: alpha_by_curve_fit(d, i / i.max(), *a),
        "no-lambda": lambda *a: alpha_by_curve_fit(*a[:-1], 0),
        "ready-made": lambda *a: helpers.fit_alpha(*a),
    },
)


def piecewise(vgs, vds, vt, m, k, lam, alpha, knee=None, cut=np.maximum):
    u = cut(vgs - vt, 0)
    x = vds / (alpha * u)
    return k * u**m * np.where(vds < (knee or alpha) * u, x * (2 - x), 1) * (1 + lam * vds)


def one_point(vgs, vds, vt, m, k, lam, alpha):
    if vgs <= vt:
        return 0
    u = vgs - vt
    if vds >= alpha * u:
        return k * u**m * (1 + lam * vds)
    return 2 * k * u ** (m - 2) / alpha * (u - vds / (2 * alpha)) * vds * (1 + lam * vds)


add(
    "drain_current",
    {
        "where": lambda *a: piecewise(*a),
        "loop": lambda vgs, vds, *p: [one_point(g, d, *p) for g, d in zip(vgs, vds, strict=True)],
        "clip": lambda g, d, vt, m, k, lam, alpha: (
            helpers.saturation_current(g, k, vt, m)
            * (1 - (1 - np.clip(d / np.maximum(alpha * (g - vt), 1e-12), 0, 1)) ** 2)
            * (1 + lam * d)
        ),
    },
    {
        "no-cut-off": lambda *a: piecewise(*a, cut=lambda u, zero: u),
        "no-cut-off mirror": lambda *a: piecewise(*a, cut=lambda u, zero: abs(u)),
        "no-alpha": lambda *a: piecewise(*a[:-1], 1),
        "no-alpha switch": lambda *a: piecewise(*a, knee=1),
        "no-lambda": lambda *a: piecewise(*a[:-2], 0, a[-1]),
        "square-law": lambda g, d, vt, m, *p: piecewise(g, d, vt, 2, *p),
        "scalar-only": lambda *a: one_point(*a),
        "ready-made": lambda *a: helpers.drain_current(*a),
    },
)


def by_root_finder(vgs, k, vt, m, rs):
    def solve(u):
        return brentq(lambda i: k * max(u - rs * i, 0) ** m - i, 0, k * u**m * 1.001, xtol=1e-20) if u > 0 else 0

    return [solve(v - vt) for v in vgs]


def by_substitution(vgs, k, vt, m, rs, times, damping=1.0):
    current = np.zeros_like(vgs)
    for _ in range(times):
        current += damping * (k * np.maximum(vgs - rs * current - vt, 0) ** m - current)
    return current


def by_inverting(vgs, k, vt, m, rs):
    inner = np.linspace(0, 30, 30001)
    return k * np.interp(vgs - vt, inner + rs * k * inner**m, inner) ** m


add(
    "current_with_rs",
    {
        "brentq": by_root_finder,
        "damped": lambda *a: by_substitution(*a, 300, 0.1),
        "inverted table": lambda *a: by_inverting(*a),
    },
    {
        "not-solved": lambda *a: by_substitution(*a, 2),
        "not-solved measured": lambda v, k, vt, m, rs: k * np.maximum(v - rs * MEASURED[: len(v)] - vt, 0) ** m,
        "not-solved global": lambda v, k, vt, m, rs: k * np.maximum(v - rs * MEASURED[:101] - vt, 0) ** m,
        "no-rs": lambda *a: by_substitution(*a, 1),
        "unconverged": lambda *a: by_substitution(*a, 100),
        "square-law": lambda v, k, vt, m, rs: by_inverting(v, k, vt, 2, rs),
        "no-cut-off": lambda v, k, vt, m, rs: by_inverting(abs(v - vt), k, 0, m, rs),
        "ready-made": lambda *a: helpers.current_with_rs(*a),
    },
)
MEASURED = np.pad(tftkit.load_course()[1].transfer.i_d, (0, 100), mode="edge")


def turned_round(vgs, i_d, i_min):
    kept, top = i_d > i_min, i_d.max()
    model = lambda i, vt, a, b, m: vt + a * i + b * i ** (1 / m)  # noqa: E731
    (vt, a, b, m), _ = curve_fit(model, i_d[kept] / top, vgs[kept], [0, 0.1, 5, 2], maxfev=5000)
    return np.array([top / b**m, vt, m, a / top])


def solved_model(vgs, i_d, i_min):
    kept, top = i_d > i_min, i_d.max()
    vt, m = helpers.fit_vt_m(vgs, i_d, i_min)

    def residuals(p):
        return np.log(helpers.current_with_rs(vgs[kept], np.exp(p[0]), p[1], p[2], p[3] / top) / i_d[kept] + 1e-9)

    p = least_squares(residuals, [np.log(top / (vgs[-1] - vt) ** m), vt, m, 0.1], bounds=([-99, -20, 1, 0], 99)).x
    return {"K": np.exp(p[0]), "Vt": p[1], "m": p[2], "Rs": p[3] / top}


def search_over_m(vgs, i_d, i_min, m=None):
    i, v = i_d[i_d > i_min] / i_d.max(), vgs[i_d > i_min]
    fit = lambda m: np.linalg.lstsq(np.c_[i**0, i, i ** (1 / m)], v)  # noqa: E731
    m = m or minimize_scalar(lambda m: fit(m)[1][0], bounds=(1.2, 6)).x
    vt, a, b = fit(m)[0]
    return [i_d.max() / b**m, vt, m, a / i_d.max()]


def unscaled_rs(vgs, i_d, i_min):
    kept = i_d > i_min
    model = lambda v, k, vt, m, rs: k * 1e-6 * np.maximum(v - vt - rs * i_d[kept], 0) ** m  # noqa: E731
    found = curve_fit(
        model, vgs[kept], i_d[kept], [1, 0, 2.3, 1000], bounds=([0, -3, 1, 0], [9, 3, 4, 2000]), gtol=1e-3
    )
    return found[0] * [1e-6, 1, 1, 1]


add(
    "fit_rs",
    {
        "turned round": lambda *a: turned_round(*a),
        "solved model": solved_model,
        "search over m": lambda *a: search_over_m(*a),
    },
    {
        "two-step": lambda *a: search_over_m(*a, m=1 / ratio_line(*a)[0]),
        "swapped": lambda *a: turned_round(*a)[[1, 2, 0, 3]],
        "scale-not-undone": lambda v, i, low: turned_round(v, i / i.max(), low / i.max()),
        "scale-not-undone kilohms": lambda *a: turned_round(*a) * [1, 1, 1, 1e-3],
        "noise-floor": lambda v, i, low: turned_round(v, i, 0),
        "square-law": lambda *a: search_over_m(*a, m=2),
        "stuck": unscaled_rs,
        "ready-made": lambda *a: helpers.fit_implicit(*a),
    },
)


def inner_line(vds, i_d, vgs, vt, m, rs, rd, vds_min, fit=lambda x, y: np.polyfit(x, y, 1)):
    vds, i_d = vds[vds >= vds_min], i_d[vds >= vds_min]
    return fit(vds - (rs + rd) * i_d, i_d / (vgs - rs * i_d - vt) ** m)[:2]


add(
    "fit_lambda_rs",
    {
        "polyfit": lambda *a: np.divide(*inner_line(*a)),
        "linregress": lambda *a: np.divide(*inner_line(*a, fit=linregress)),
        "part 1's fit": lambda *a: inner_line(*a, fit=lambda x, y: list(helpers.fit_lambda(x, y, -99))),
    },
    {
        "no-source-drop at all": lambda *a: np.divide(*output_line(a[0], a[1], a[-1])),
        "no-source-drop": lambda d, i, g, vt, m, rs, rd, low: np.divide(*inner_line(d, i, g, vt, m, 0, rs + rd, low)),
        "rd-in-gate": lambda d, i, g, vt, m, rs, rd, low: np.divide(*inner_line(d, i, g, vt, m, rs + rd, 0, low)),
        "bare-slope": lambda *a: inner_line(*a)[0],
        "through-knee": lambda *a: np.divide(*inner_line(*a[:-1], 0)),
        "ready-made": lambda *a: helpers.fit_lambda_with_rs(*a),
    },
)


def tried(fit, vgs, i_d, i_min, otherwise):
    try:
        return list(fit(vgs, i_d, i_min))
    except ValueError:
        return otherwise


def filled_in(fit, vgs, i_d, i_mins):
    table = np.full((len(i_mins), 4), np.nan)
    for row, i_min in zip(table, i_mins, strict=True):
        row[:] = tried(fit, vgs, i_d, i_min, np.nan)
    return table


NANS = [np.nan] * 4
add(
    "scan_i_min",
    {
        "list": lambda f, v, i, lows: [tried(f, v, i, low, NANS) for low in lows],
        "filled in": lambda *a: filled_in(*a),
        "stacked": lambda f, v, i, lows: np.vstack([tried(f, v, i, low, NANS) for low in lows]),
    },
    {
        "not-caught": lambda f, v, i, lows: [f(v, i, low) for low in lows],
        "not-nan": lambda f, v, i, lows: [tried(f, v, i, low, [0] * 4) for low in lows],
        "rows-missing": lambda f, v, i, lows: [row for low in lows if (row := tried(f, v, i, low, None))],
        "transposed": lambda *a: filled_in(*a).T,
        "one-cut-off": lambda f, v, i, lows: [tried(f, v, i, lows[0], NANS) for _ in lows],
    },
)


def between(vgs, i_d, low, high):
    kept = (i_d > low) & (i_d < high)
    return np.log10(i_d[kept]), vgs[kept]


add(
    "subthreshold_swing",
    {
        "polyfit": lambda *a: np.polyfit(*between(*a), 1)[0],
        "inverse": lambda *a: 1 / linregress(*between(*a)[::-1]).slope,
        "mean slope": lambda *a: np.mean(np.divide(*np.diff(between(*a))[::-1])),
    },
    {
        "inverted": lambda *a: np.polyfit(*between(*a)[::-1], 1)[0],
        "natural-log": lambda *a: np.polyfit(*between(*a), 1)[0] / np.log(10),
        "units": lambda *a: 1e3 * np.polyfit(*between(*a), 1)[0],
        "window": lambda v, i, low, high: np.polyfit(*between(v, i, low, 1), 1)[0],
    },
)
