"""A third set of model-written answers. Each wrong one states its true cause.

The checks have been mended on this set, so it is no independent measure of them.
The slips' names were added afterwards; "wrong" means that the key knows no slip for it.
"""

# ruff: noqa: B018, B023, B905, SIM105  (as a student would write)
import re

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq, curve_fit

import helpers

from . import registry

THIRD_SET = []
right, wrong = registry(THIRD_SET)


def _labels(ax, x="VGS (V)", y="ID (A)"):
    ax.set_xlabel(x)
    ax.set_ylabel(y)


def _read(path):
    """The file's voltages and currents, and the size in A of its current unit."""
    rows, unit = [], 1.0
    with open(path, encoding="utf-8") as file:
        for line in file:
            try:
                cells = line.replace(",", ".").split(";") if ";" in line else line.replace(",", " ").split()
                row = [float(cell) for cell in cells]
                if len(row) > 1:
                    rows.append(row)
            except ValueError:
                found = re.search(r"(?<![A-Za-z])([munpµμ])A\b", line)
                if found:
                    unit = {"m": 1e-3, "n": 1e-9, "p": 1e-12}.get(found[1], 1e-6)
    return np.array(rows)[:, [1, 3]], unit


def _ratio(vgs, i_d, i_min):
    v, gm = helpers.transconductance(vgs, i_d)
    on = helpers.above_i_min(i_d, i_min)
    return v[on], i_d[on] / gm[on]


def _line(x, y):
    a, b = np.polyfit(x, y, 1)
    return -b / a, 1 / a


def _alpha(vds, y, u):
    def shape(v, alpha):
        x = np.minimum(v / (alpha * u), 1)
        return x * (2 - x)

    return curve_fit(shape, vds, y, p0=[0.8], bounds=(0.01, 10))[0][0]


def _first(t, fraction=0.02, rounds=2):
    i_min = fraction * t.i_d.max()
    vt, m = helpers.fit_vt_m(t.vgs, t.i_d, i_min)
    whole = t
    for _ in range(rounds):
        t = whole.take(whole.vgs - vt <= whole.bias)
        i_min = fraction * t.i_d.max()
        vt, m = helpers.fit_vt_m(t.vgs, t.i_d, i_min)
    return t, i_min, vt, m


def _rest(t, i_min, vt, m, output, vds_min):
    (lam,) = helpers.fit_lambda(output.vds, output.i_d, vds_min)
    (k,) = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)
    (alpha,) = helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)
    return vt, m, k, lam, alpha


def _bisect(f, high, steps=60):
    low = np.zeros_like(high)
    for _ in range(steps):
        middle = (low + high) / 2
        under = middle < f(middle)
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return middle


def _gate_fit(vgs, i_d, i_min):
    on = helpers.above_i_min(i_d, i_min)
    top = i_d[on].max()
    p, _ = curve_fit(
        lambda i, vt, a, b, m: vt + a * i + b * i ** (1 / m), i_d[on] / top, vgs[on], p0=[0, 0.1, 5, 2], maxfev=20000
    )
    return (*p, top)


@wrong("plot_transfer", "units")
def transfer_milliamps_called_micro(ax, vgs, i_d):
    """Cause: The current is multiplied by 1e3 but labelled µA."""
    ax.plot(vgs, i_d * 1e3, "o")
    _labels(ax, y="ID (µA)")


@wrong("plot_transfer", "units")
def transfer_divided_for_micro(ax, vgs, i_d):
    """Cause: The current is multiplied by 1e-6 instead of 1e6."""
    ax.plot(vgs, i_d * 1e-6, "o")
    _labels(ax, y="ID (uA)")


@wrong("plot_transfer", "data")
def transfer_against_index(ax, vgs, i_d):
    """Cause: The voltages are not passed, so x is the point number."""
    ax.plot(i_d, "o")
    _labels(ax)


@wrong("plot_transfer", "swapped")
def transfer_data_swapped(ax, vgs, i_d):
    """Cause: Current is on x and voltage on y, against the labels."""
    ax.plot(i_d, vgs, "o")
    _labels(ax)


@wrong("plot_transfer", "labels")
def transfer_labels_assigned(ax, vgs, i_d):
    """Cause: The labels are assigned to attributes, so none is drawn."""
    ax.plot(vgs, i_d, "o")
    ax.xlabel = "VGS (V)"
    ax.ylabel = "ID (A)"


@wrong("plot_transfer", "error")
def transfer_pyplot_names(ax, vgs, i_d):
    """Cause: An axes has no xlabel method, so it raises."""
    ax.plot(vgs, i_d, "o")
    ax.xlabel("VGS (V)")
    ax.ylabel("ID (A)")


@wrong("plot_transfer", "labels")
def transfer_no_units(ax, vgs, i_d):
    """Cause: The labels have no units, and the current is in µA."""
    ax.plot(vgs, i_d * 1e6, "o")
    _labels(ax, "Gate voltage", "Drain current")


@right("plot_transfer")
def transfer_scatter(ax, vgs, i_d):
    ax.scatter(vgs, i_d * 1e6, s=6)
    _labels(ax, "Gate voltage [V]", "Drain current [uA]")


@right("plot_transfer")
def transfer_mathtext(ax, vgs, i_d):
    ax.plot(vgs, i_d, ".")
    ax.set(xlabel="$V_{GS}$ / V", ylabel="$I_D$ / A")


@wrong("plot_transfer_log", "no-magnitude")
def log_signed(ax, vgs, i_d):
    """Cause: The magnitude is not taken, so negative readings vanish."""
    ax.semilogy(vgs, i_d, "o")
    _labels(ax)


@wrong("plot_transfer_log", "scale")
def log_wrong_axis(ax, vgs, i_d):
    """Cause: The voltage axis is logarithmic instead of the current axis."""
    ax.semilogx(vgs, abs(i_d), "o")
    _labels(ax)


@wrong("plot_transfer_log", "scale")
def log_both_axes(ax, vgs, i_d):
    """Cause: The voltage axis is logarithmic too."""
    ax.loglog(vgs, abs(i_d), "o")
    _labels(ax)


@wrong("plot_transfer_log", "log-of-data")
def log_twice(ax, vgs, i_d):
    """Cause: Logarithms are drawn on an axis that is already logarithmic."""
    ax.semilogy(vgs, np.log10(abs(i_d)), "o")
    _labels(ax)


@wrong("plot_transfer_log", "data")
def log_clipped(ax, vgs, i_d):
    """Cause: Readings below 1 nA are raised to 1 nA, which hides the floor."""
    ax.semilogy(vgs, np.maximum(i_d, 1e-9), "o")
    _labels(ax)


@wrong("plot_transfer_log", "units")
def log_micro_called_amps(ax, vgs, i_d):
    """Cause: The current is in µA but labelled A."""
    ax.semilogy(vgs, abs(i_d) * 1e6, "o")
    _labels(ax)


@wrong("plot_transfer_log", "error")
def log_mask_on_current_only(ax, vgs, i_d):
    """Cause: Only the current is masked, so the lengths differ."""
    ax.semilogy(vgs, i_d[i_d > 0], "o")
    _labels(ax)


@right("plot_transfer_log")
def log_semilogy(ax, vgs, i_d):
    ax.semilogy(vgs, abs(i_d), ".")
    _labels(ax, y="abs(Id) (A)")


@right("plot_transfer_log")
def log_in_microamps(ax, vgs, i_d):
    ax.plot(vgs, np.abs(i_d * 1e6), "o")
    ax.set_yscale("log")
    _labels(ax, y="|ID| (µA)")


@wrong("plot_output", "missing-curves")
def output_last_skipped(ax, curves):
    """Cause: The loop stops one curve short."""
    for c in curves[:-1]:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _labels(ax, "VDS (V)")
    ax.legend()


@wrong("plot_output", "legend-text")
def output_missing_f(ax, curves):
    """Cause: The label is no f-string, so it shows no voltage."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label="VGS = {c.bias:g} V")
    _labels(ax, "VDS (V)")
    ax.legend()


@wrong("plot_output", "legend-text")
def output_index_as_bias(ax, curves):
    """Cause: The legend gives the curve's number instead of its gate voltage."""
    for n, c in enumerate(curves):
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {n} V")
    _labels(ax, "VDS (V)")
    ax.legend()


@wrong("plot_output", "legend")
def output_legend_not_called(ax, curves):
    """Cause: The legend method is named but not called."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _labels(ax, "VDS (V)")
    ax.legend


@wrong("plot_output", "labels")
def output_gate_label(ax, curves):
    """Cause: The drain-voltage axis is labelled as the gate voltage."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _labels(ax)
    ax.legend()


@wrong("plot_output", "legend-order")
def output_legend_reversed(ax, curves):
    """Cause: The legend's entries are in the reverse order of the curves."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o")
    _labels(ax, "VDS (V)")
    ax.legend([f"VGS = {c.bias:g} V" for c in curves[::-1]])


@wrong("plot_output", "data")
def output_against_gate(ax, curves):
    """Cause: The current is drawn against the held gate voltage."""
    for c in curves:
        ax.plot(c.vgs, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _labels(ax, "VDS (V)")
    ax.legend()


@right("plot_output")
def output_legend_list(ax, curves):
    for c in curves:
        ax.plot(c.vds, c.i_d, "o")
    _labels(ax, "VDS (V)")
    ax.legend([f"Vg={c.bias:.2f}V" for c in curves])


@right("plot_output")
def output_legend_title(ax, curves):
    for c in curves:
        ax.plot(c.vds, c.i_d * 1e6, ".", label=f"{c.bias:g} V")
    _labels(ax, "Drain voltage (V)", "Id (uA)")
    ax.legend(title="VGS")


@wrong("load_sweep", "microamperes")
def sweep_unconverted(path):
    """Cause: The current stays in the file's unit."""
    t, unit = _read(path)
    return t[:, 0], t[:, 1]


@wrong("load_sweep", "inverted")
def sweep_converted_backwards(path):
    """Cause: The current is divided by its unit instead of multiplied."""
    t, unit = _read(path)
    return t[:, 0], t[:, 1] / unit


@wrong("load_sweep", "length")
def sweep_first_row_lost(path):
    """Cause: One row too many is skipped."""
    t, unit = _read(path)
    return t[1:, 0], t[1:, 1] * unit


@wrong("load_sweep", "length")
def sweep_rows_for_columns(path):
    """Cause: The first two rows are returned instead of the columns."""
    t, unit = _read(path)
    return t[0], t[1] * unit


@wrong("load_sweep", "wrong")
def sweep_magnitudes(path):
    """Cause: Negative readings lose their sign."""
    t, unit = _read(path)
    return t[:, 0], abs(t[:, 1]) * unit


@wrong("load_sweep", "wrong")
def sweep_whole_table_scaled(path):
    """Cause: The voltages are scaled along with the currents."""
    t, unit = _read(path)
    t = t * unit
    return t[:, 0], t[:, 1]


@wrong("load_sweep", "header")
def sweep_header_not_skipped(path):
    """Cause: The header is read as numbers, which raises."""
    t = np.loadtxt(path, delimiter=",")
    return t[:, 0], t[:, 1]


@right("load_sweep")
def sweep_by_columns(path):
    t, unit = _read(path)
    return t[:, 0], t[:, 1] * unit


@right("load_sweep")
def sweep_by_lists(path):
    t, unit = _read(path)
    return np.array([r[0] for r in t]), np.array([r[1] * unit for r in t])


@wrong("gm_model", "brackets")
def gm_brackets_missing(vgs, k, vt, m):
    """Cause: The 1 is subtracted from the result instead of the exponent."""
    return m * k * (vgs - vt) ** m - 1


@wrong("gm_model", "square-law")
def gm_two_in_front(vgs, k, vt, m):
    """Cause: The square law's 2 stands in place of the factor m."""
    return 2 * k * (vgs - vt) ** (m - 1)


@wrong("gm_model", "square-law")
def gm_exponent_two(vgs, k, vt, m):
    """Cause: The exponent is the example's 2, whatever m is."""
    return m * k * (vgs - vt) ** 2


@wrong("gm_model", "caret")
def gm_caret(vgs, k, vt, m):
    """Cause: The caret is no power, and raises on floats."""
    return m * k * (vgs - vt) ^ (m - 1)


@wrong("gm_model", "wrong")
def gm_k_inside_power(vgs, k, vt, m):
    """Cause: K is raised to the power along with the overdrive."""
    return m * (k * (vgs - vt)) ** (m - 1)


@wrong("gm_model", "wrong")
def gm_one_volt_step(vgs, k, vt, m):
    """Cause: A difference over a whole volt replaces the derivative."""
    return k * ((vgs + 1 - vt) ** m - (vgs - vt) ** m)


@wrong("gm_model", "wrong")
def gm_half_and_plus(vgs, k, vt, m):
    """Cause: A textbook factor of one half is added, and VT has the wrong sign."""
    return 0.5 * m * k * (vgs + vt) ** (m - 1)


@right("gm_model")
def gm_from_current(vgs, k, vt, m):
    return m * helpers.saturation_current(vgs, k, vt, m) / (vgs - vt)


@right("gm_model")
def gm_np_power(vgs, k, vt, m):
    return k * m * np.power(vgs - vt, m - 1)


@wrong("id_over_gm_model", "brackets")
def ratio_brackets_missing(vgs, vt, m):
    """Cause: Only VT is divided by m."""
    return vgs - vt / m


@wrong("id_over_gm_model", "inverted")
def ratio_upside_down(vgs, vt, m):
    """Cause: It returns gm/ID."""
    return m / (vgs - vt)


@wrong("id_over_gm_model", "wrong")
def ratio_floor_division(vgs, vt, m):
    """Cause: Floor division rounds the result down."""
    return (vgs - vt) // m


@wrong("id_over_gm_model", "factor")
def ratio_times_m(vgs, vt, m):
    """Cause: Missing brackets put m in the numerator."""
    return (vgs - vt) ** m / (vgs - vt) ** (m - 1) * m


@wrong("id_over_gm_model", "factor")
def ratio_m_minus_one(vgs, vt, m):
    """Cause: It divides by m - 1 instead of m."""
    return (vgs - vt) / (m - 1)


@wrong("id_over_gm_model", "wrong")
def ratio_example_threshold(vgs, vt, m):
    """Cause: The example's threshold of 1 V is typed in."""
    return (vgs - 1.0) / m


@wrong("id_over_gm_model", "error")
def ratio_k_undefined(vgs, vt, m):
    """Cause: It uses k, which it is not given."""
    return k * (vgs - vt) ** m / (m * k * (vgs - vt) ** (m - 1))  # noqa: F821


@right("id_over_gm_model")
def ratio_dummy_k(vgs, vt, m):
    return helpers.saturation_current(vgs, 1.0, vt, m) / helpers.gm_model(vgs, 1.0, vt, m)


@right("id_over_gm_model")
def ratio_expanded(vgs, vt, m):
    return vgs / m - vt / m


@wrong("transconductance", "step")
def slope_typed_step(vgs, i_d):
    """Cause: A step of 0.1 V is typed in."""
    return vgs, np.gradient(i_d, 0.1)


@right("transconductance")
def slope_at_right_ends(vgs, i_d):
    """Rough, but a valid method: Each difference is placed at its right end, half a step off."""
    return vgs[1:], np.diff(i_d) / np.diff(vgs)


@wrong("transconductance", "two-steps")
def slope_central_over_one_step(vgs, i_d):
    """Cause: A difference across two steps is divided by one."""
    return vgs[1:-1], (i_d[2:] - i_d[:-2]) / (vgs[1] - vgs[0])


@wrong("transconductance", "wrong")
def slope_central_shifted(vgs, i_d):
    """Cause: Central differences are paired with voltages a step too low."""
    return vgs[:-2], (i_d[2:] - i_d[:-2]) / (vgs[2:] - vgs[:-2])


@wrong("transconductance", "voltages")
def slope_midpoint_minus(vgs, i_d):
    """Cause: The midpoints are half differences instead of half sums."""
    return (vgs[1:] - vgs[:-1]) / 2, np.diff(i_d) / np.diff(vgs)


@wrong("transconductance", "wrong")
def slope_rolled(vgs, i_d):
    """Cause: np.roll wraps round, so both end values are slopes across the whole sweep."""
    return vgs, (np.roll(i_d, -1) - np.roll(i_d, 1)) / (2 * (vgs[1] - vgs[0]))


@wrong("transconductance", "wrong")
def slope_rounded(vgs, i_d):
    """Cause: Rounding to six decimals wipes out small values of gm."""
    return vgs, np.round(np.gradient(i_d, vgs), 6)


@right("transconductance")
def slope_two_gradients(vgs, i_d):
    return vgs, np.gradient(i_d) / np.gradient(vgs)


@right("transconductance")
def slope_midpoints(vgs, i_d):
    return vgs[:-1] + np.diff(vgs) / 2, np.diff(i_d) / np.diff(vgs)


@wrong("fit_vt_m", "intercept-as-vt")
def vt_is_minus_intercept(vgs, i_d, i_min):
    """Cause: The intercept is not divided by the slope."""
    a, b = np.polyfit(*_ratio(vgs, i_d, i_min), 1)
    return -b, 1 / a


@wrong("fit_vt_m", "wrong")
def vt_m_two_end_points(vgs, i_d, i_min):
    """Cause: The line goes through only the two noisy end points."""
    v, y = _ratio(vgs, i_d, i_min)
    return _line(v[[0, -1]], y[[0, -1]])


@wrong("fit_vt_m", "square-law")
def vt_m_rounded_exponent(vgs, i_d, i_min):
    """Cause: m is rounded to a whole number."""
    vt, m = _line(*_ratio(vgs, i_d, i_min))
    return vt, round(m)


@wrong("fit_vt_m", "noise-floor")
def vt_m_mask_on_voltage(vgs, i_d, i_min):
    """Cause: The cut-off is compared with the voltage instead of the current."""
    on = vgs > i_min
    return _line(vgs[on], (i_d / np.gradient(i_d, vgs))[on])


@right("fit_vt_m")
def vt_m_forward_difference(vgs, i_d, i_min):
    """Rough, but a valid method: Forward differences are paired with the currents at their left ends."""
    y = i_d[:-1] * np.diff(vgs) / np.diff(i_d)
    on = i_d[:-1] > i_min
    return _line(vgs[:-1][on], y[on])


@wrong("fit_vt_m", "wrong")
def vt_m_first_voltages(vgs, i_d, i_min):
    """Cause: The kept ratios are paired with the first voltages of the sweep."""
    v, y = _ratio(vgs, i_d, i_min)
    return _line(vgs[: len(y)], y)


@wrong("fit_vt_m", "wrong")
def vt_m_sign_and_slope(vgs, i_d, i_min):
    """Cause: VT has the wrong sign, and the slope is returned as m."""
    a, b = np.polyfit(*_ratio(vgs, i_d, i_min), 1)
    return b / a, a


@right("fit_vt_m")
def vt_m_by_roots(vgs, i_d, i_min):
    p = np.polyfit(*_ratio(vgs, i_d, i_min), 1)
    return np.roots(p)[0], 1 / p[0]


@right("fit_vt_m")
def vt_m_by_curve_fit(vgs, i_d, i_min):
    p, _ = curve_fit(lambda v, vt, m: (v - vt) / m, *_ratio(vgs, i_d, i_min), p0=[0, 2])
    return p[0], p[1]


@wrong("fit_lambda", "not-intercept")
def lambda_over_mean_current(vds, i_d, vds_min):
    """Cause: The slope is divided by the mean current instead of the intercept."""
    on = vds >= vds_min
    return np.polyfit(vds[on], i_d[on], 1)[0] / i_d[on].mean()


@wrong("fit_lambda", "wrong")
def lambda_last_two_points(vds, i_d, vds_min):
    """Cause: The line goes through only the last two noisy points."""
    a, b = np.polyfit(vds[-2:], i_d[-2:], 1)
    return a / b


@wrong("fit_lambda", "limit-as-index")
def lambda_limit_as_index(vds, i_d, vds_min):
    """Cause: vds_min is used as an index, so points below the knee enter."""
    a, b = np.polyfit(vds[int(vds_min) :], i_d[int(vds_min) :], 1)
    return a / b


@wrong("fit_lambda", "inverted")
def lambda_negative_early_voltage(vds, i_d, vds_min):
    """Cause: It returns the voltage intercept, which is -1/λ."""
    a, b = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return -b / a


@wrong("fit_lambda", "not-intercept")
def lambda_log_slope(vds, i_d, vds_min):
    """Cause: The slope of ln(ID) is λ/(1 + λ VDS), not λ."""
    on = vds >= vds_min
    return np.polyfit(vds[on], np.log(i_d[on]), 1)[0]


@wrong("fit_lambda", "wrong")
def lambda_two_decimals(vds, i_d, vds_min):
    """Cause: The result is rounded to two decimals."""
    a, b = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return round(a / b, 2)


@wrong("fit_lambda", "through-knee")
def lambda_below_the_knee(vds, i_d, vds_min):
    """Cause: The mask keeps the points below vds_min."""
    a, b = np.polyfit(vds[vds <= vds_min], i_d[vds <= vds_min], 1)
    return a / b


@right("fit_lambda")
def lambda_in_microamps(vds, i_d, vds_min):
    a, b = np.polyfit(vds[vds >= vds_min], 1e6 * i_d[vds >= vds_min], 1)
    return a / b


@right("fit_lambda")
def lambda_by_covariance(vds, i_d, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    a = np.cov(v, i)[0, 1] / np.var(v, ddof=1)
    return a / (i.mean() - a * v.mean())


@wrong("fit_k", "lambda-inverted")
def k_times_modulation(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: It multiplies by 1 + λ VDS instead of dividing."""
    on = i_d > i_min
    return np.mean(i_d[on] / (vgs[on] - vt) ** m * (1 + lam * vds))


@wrong("fit_k", "wrong")
def k_gate_in_modulation(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: The modulation factor uses VGS instead of VDS."""
    on = i_d > i_min
    return np.mean(i_d[on] / ((vgs[on] - vt) ** m * (1 + lam * vgs[on])))


@wrong("fit_k", "wrong")
def k_first_point_only(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: It uses only the first point above the cut-off."""
    on = i_d > i_min
    return (i_d[on] / (vgs[on] - vt) ** m)[0] / (1 + lam * vds)


@wrong("fit_k", "noise-floor")
def k_all_above_threshold(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: It ignores i_min and averages ratios right down to threshold."""
    on = vgs > vt
    return np.mean(i_d[on] / (vgs[on] - vt) ** m) / (1 + lam * vds)


@wrong("fit_k", "wrong")
def k_power_of_mean(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: The mean overdrive is raised to m, instead of each overdrive."""
    on = i_d > i_min
    return i_d[on].mean() / (vgs[on] - vt).mean() ** m / (1 + lam * vds)


@wrong("fit_k", "wrong")
def k_mixed_logarithms(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: A mean of base-10 logarithms is undone with exp."""
    on = i_d > i_min
    return np.exp(np.mean(np.log10(i_d[on] / (vgs[on] - vt) ** m))) / (1 + lam * vds)


@wrong("fit_k", "square-law")
def k_square_law_no_lambda(vgs, i_d, vds, vt, m, lam, i_min):
    """Cause: It uses an exponent of 2 and leaves out 1 + λ VDS."""
    on = i_d > i_min
    return np.median(i_d[on] / (vgs[on] - vt) ** 2)


@right("fit_k")
def k_ratio_of_sums(vgs, i_d, vds, vt, m, lam, i_min):
    on = helpers.above_i_min(i_d, i_min)
    return i_d[on].sum() / ((vgs[on] - vt) ** m).sum() / (1 + lam * vds)


@right("fit_k")
def k_geometric_mean(vgs, i_d, vds, vt, m, lam, i_min):
    on = helpers.above_i_min(i_d, i_min)
    return np.exp(np.mean(np.log(i_d[on] / (vgs[on] - vt) ** m))) / (1 + lam * vds)


@wrong("fit_alpha", "wrong")
def alpha_ninety_per_cent(vds, i_d, vgs, vt, m, k, lam):
    """Cause: The knee is taken at 90 % of the saturated current, where x is 0.68."""
    y = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    return vds[np.argmax(y > 0.9)] / (vgs - vt)


@wrong("fit_alpha", "no-lambda")
def alpha_without_lambda(vds, i_d, vgs, vt, m, k, lam):
    """Cause: The model leaves out 1 + λ VDS."""
    return _alpha(vds, i_d / (k * (vgs - vt) ** m), vgs - vt)


@wrong("fit_alpha", "overdrive")
def alpha_knee_over_gate(vds, i_d, vgs, vt, m, k, lam):
    """Cause: The knee voltage is divided by VGS instead of the overdrive."""
    return _alpha(vds, i_d / (k * (vgs - vt) ** m * (1 + lam * vds)), vgs)


@wrong("fit_alpha", "other-root")
def alpha_other_root(vds, i_d, vgs, vt, m, k, lam):
    """Cause: It takes the root x = 1 + sqrt(1 - y), which lies beyond the knee."""
    y = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    on = (y > 0.2) & (y < 0.8)
    return np.median(vds[on] / (1 + np.sqrt(1 - y[on]))) / (vgs - vt)


@wrong("fit_alpha", "no-saturation")
def alpha_parabola_everywhere(vds, i_d, vgs, vt, m, k, lam):
    """Cause: The parabola is not held at 1 beyond the knee."""
    y = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    z = vds / (vgs - vt)
    return curve_fit(lambda z, a: z / a * (2 - z / a), z, y, p0=[1.0])[0][0]


@wrong("fit_alpha", "capped")
def alpha_coarse_grid(vds, i_d, vgs, vt, m, k, lam):
    """Cause: It tries only steps of 0.1, and none above 1."""
    grid = np.linspace(0.1, 1, 10)
    gate = np.full_like(vds, vgs)
    errors = [np.sum((helpers.drain_current(gate, vds, vt, m, k, lam, a) - i_d) ** 2) for a in grid]
    return grid[np.argmin(errors)]


@wrong("fit_alpha", "not-finite")
def alpha_includes_origin(vds, i_d, vgs, vt, m, k, lam):
    """Cause: The algebra runs over all points, including 0/0 and roots of negative numbers."""
    y = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    return np.mean(vds / (1 - np.sqrt(1 - y))) / (vgs - vt)


@right("fit_alpha")
def alpha_normalised_fit(vds, i_d, vgs, vt, m, k, lam):
    return _alpha(vds, i_d / (k * (vgs - vt) ** m * (1 + lam * vds)), vgs - vt)


@right("fit_alpha")
def alpha_by_algebra(vds, i_d, vgs, vt, m, k, lam):
    y = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    on = (y > 0.2) & (y < 0.8)
    return np.median(vds[on] / (1 - np.sqrt(1 - y[on]))) / (vgs - vt)


@wrong("drain_current", "no-lambda")
def model_lambda_only_saturated(vgs, vds, vt, m, k, lam, alpha):
    """Cause: The factor 1 + λ VDS is missing below the knee."""
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * np.where(x < 1, x * (2 - x), 1 + lam * vds)


@wrong("drain_current", "no-cut-off")
def model_abs_overdrive(vgs, vds, vt, m, k, lam, alpha):
    """Cause: The overdrive's magnitude is used, so the device conducts when off."""
    u = abs(vgs - vt)
    x = np.minimum(vds / np.maximum(alpha * u, 1e-12), 1)
    return k * u**m * x * (2 - x) * (1 + lam * vds)


@wrong("drain_current", "no-alpha")
def model_alpha_on_top(vgs, vds, vt, m, k, lam, alpha):
    """Cause: VDS is multiplied by α instead of divided."""
    u = np.maximum(vgs - vt, 1e-12)
    x = np.minimum(vds / u * alpha, 1)
    return k * u**m * x * (2 - x) * (1 + lam * vds)


@wrong("drain_current", "no-alpha")
def model_textbook_knee(vgs, vds, vt, m, k, lam, alpha):
    """Cause: The regions switch at VDS = u instead of α u."""
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * np.where(vds < u, x * (2 - x), 1) * (1 + lam * vds)


@wrong("drain_current", "one-region")
def model_shape_capped(vgs, vds, vt, m, k, lam, alpha):
    """Cause: The parabola is capped instead of x, so it falls beyond the knee."""
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * np.minimum(x * (2 - x), 1) * (1 + lam * vds)


@wrong("drain_current", "no-cut-off")
def model_nan_times_mask(vgs, vds, vt, m, k, lam, alpha):
    """Cause: The off region is nan, which multiplying by zero does not remove."""
    u = vgs - vt
    x = np.minimum(vds / np.maximum(alpha * u, 1e-12), 1)
    return (u > 0) * k * u**m * x * (2 - x) * (1 + lam * vds)


@wrong("drain_current", "scalar-only")
def model_builtin_max(vgs, vds, vt, m, k, lam, alpha):
    """Cause: Python's max raises on an array."""
    u = max(vgs - vt, 0)
    x = min(vds / (alpha * u), 1)
    return k * u**m * x * (2 - x) * (1 + lam * vds)


@right("drain_current")
def model_point_by_point(vgs, vds, vt, m, k, lam, alpha):
    out = []
    for g, d in zip(vgs, vds):
        x = min(d / (alpha * (g - vt)), 1) if g > vt else 0
        out.append(k * max(g - vt, 0) ** m * x * (2 - x) * (1 + lam * d))
    return np.array(out)


@right("drain_current")
def model_completed_square(vgs, vds, vt, m, k, lam, alpha):
    x = np.clip(vds / np.maximum(alpha * (vgs - vt), 1e-12), 0, 1)
    return helpers.saturation_current(vgs, k, vt, m) * (1 - (1 - x) ** 2) * (1 + lam * vds)


@wrong("extract_parameters", "not-saturated")
def chain_never_cut(transfer, output):
    """Cause: The transfer curve is not cut where it leaves saturation."""
    return _rest(*_first(transfer, rounds=0), output, 0.8 * output.vds.max())


@wrong("extract_parameters", "own-window")
def chain_ten_volts(transfer, output):
    """Cause: vds_min is typed in as 10 V, beyond the end of short sweeps."""
    return _rest(*_first(transfer), output, 10)


@wrong("extract_parameters", "through-knee")
def chain_lambda_from_linear_region(transfer, output):
    """Cause: vds_min is a tenth of the sweep, below the knee."""
    return _rest(*_first(transfer), output, 0.1 * output.vds.max())


@wrong("extract_parameters", "noise-floor")
def chain_cutoff_in_the_noise(transfer, output):
    """Cause: The cut-off is a millionth of the maximum, so subthreshold points enter."""
    return _rest(*_first(transfer, 1e-6), output, 0.8 * output.vds.max())


@wrong("extract_parameters", "own-cut-off")
def chain_typed_cutoff(transfer, output):
    """Cause: A cut-off of 100 nA is typed in, above all the currents of a small device."""
    t, _, _, _ = _first(transfer)
    vt, m = helpers.fit_vt_m(t.vgs, t.i_d, 1e-7)
    return _rest(t, 1e-7, vt, m, output, 0.8 * output.vds.max())


@wrong("extract_parameters", "swapped")
def chain_order_swapped(transfer, output):
    """Cause: K and λ are returned in each other's places."""
    vt, m, k, lam, alpha = _rest(*_first(transfer), output, 0.8 * output.vds.max())
    return vt, m, lam, k, alpha


@wrong("extract_parameters", "wrong")
def chain_alpha_assumed(transfer, output):
    """Cause: α is set to 1 instead of fitted."""
    return (*_rest(*_first(transfer), output, 0.8 * output.vds.max())[:4], 1.0)


@right("extract_parameters")
def chain_knee_from_overdrive(transfer, output):
    t, i_min, vt, m = _first(transfer)
    return _rest(t, i_min, vt, m, output, min(1.2 * (output.bias - vt), 0.85 * output.vds.max()))


@right("extract_parameters")
def chain_second_pass(transfer, output):
    vt, m, k, lam, alpha = _rest(*_first(transfer), output, 0.8 * output.vds.max())
    t = transfer.take(alpha * (transfer.vgs - vt) <= transfer.bias)
    vds_min = min(1.2 * alpha * (output.bias - vt), 0.85 * output.vds.max())
    return _rest(*_first(t, rounds=0), output, vds_min)


@wrong("residuals", "sign")
def residuals_reversed(measured, modelled):
    """Cause: It takes model minus measured."""
    r = 100 * (modelled - measured) / measured.max()
    return r, np.sqrt(np.mean(r**2))


@wrong("residuals", "not-rms")
def residuals_std(measured, modelled):
    """Cause: The standard deviation drops the mean that an rms keeps."""
    r = 100 * (measured - modelled) / measured.max()
    return r, r.std()


@wrong("residuals", "model-maximum")
def residuals_of_model_maximum(measured, modelled):
    """Cause: It divides by the largest modelled current."""
    r = 100 * (measured - modelled) / modelled.max()
    return r, np.sqrt(np.mean(r**2))


@wrong("residuals", "wrong")
def residuals_of_last_point(measured, modelled):
    """Cause: It divides by the last current, which need not be the largest."""
    r = 100 * (measured - modelled) / measured[-1]
    return r, np.sqrt(np.mean(r**2))


@wrong("residuals", "not-rms")
def residuals_square_of_mean(measured, modelled):
    """Cause: The mean is taken before squaring."""
    r = 100 * (measured - modelled) / measured.max()
    return r, np.sqrt(np.mean(r) ** 2)


@wrong("residuals", "wrong")
def residuals_n_outside_root(measured, modelled):
    """Cause: The division by n is outside the square root."""
    r = 100 * (measured - modelled) / measured.max()
    return r, np.sqrt(np.sum(r**2)) / len(r)


@wrong("residuals", "wrong")
def residuals_pointwise_fractions(measured, modelled):
    """Cause: Each is a fraction of its own current, and not in per cent."""
    r = (measured - modelled) / measured
    return r, np.sqrt(np.mean(r**2))


@right("residuals")
def residuals_by_norm(measured, modelled):
    r = (measured - modelled) / max(measured) * 100
    return r, np.linalg.norm(r) / len(r) ** 0.5


@right("residuals")
def residuals_scaled_last(measured, modelled):
    d, scale = measured - modelled, 100 / np.max(measured)
    return d * scale, (d @ d / d.size) ** 0.5 * scale


@wrong("current_with_rs", "not-solved")
def rs_one_correction(vgs, k, vt, m, rs):
    """Cause: The drop is computed once, from the current without resistance."""
    i = helpers.saturation_current(vgs, k, vt, m)
    return helpers.saturation_current(vgs - rs * i, k, vt, m)


@wrong("current_with_rs", "unconverged")
def rs_fixed_point(vgs, k, vt, m, rs):
    """Cause: Plain iteration does not converge at large resistance."""
    i = np.zeros(len(vgs))
    for _ in range(30):
        i = helpers.saturation_current(vgs - rs * i, k, vt, m)
    return i


@wrong("current_with_rs", "few-halvings")
def rs_five_halvings(vgs, k, vt, m, rs):
    """Cause: Five halvings leave an error of several per cent."""
    high = helpers.saturation_current(vgs, k, vt, m)
    return _bisect(lambda i: helpers.saturation_current(vgs - rs * i, k, vt, m), high, 5)


@wrong("current_with_rs", "no-rs")
def rs_drop_added(vgs, k, vt, m, rs):
    """Cause: The drop is added to the gate drive."""
    high = helpers.saturation_current(vgs, k, vt, m)
    return _bisect(lambda i: helpers.saturation_current(vgs + rs * i, k, vt, m), high)


@wrong("current_with_rs", "unconverged")
def rs_typed_bracket(vgs, k, vt, m, rs):
    """Cause: The bracket ends at 10 µA, which caps larger currents."""
    return _bisect(lambda i: helpers.saturation_current(vgs - rs * i, k, vt, m), 1e-5 * (vgs > vt))


@wrong("current_with_rs", "wrong")
def rs_small_signal_formula(vgs, k, vt, m, rs):
    """Cause: The small-signal factor 1/(1 + gm RS) is applied to the whole current."""
    u = np.maximum(vgs - vt, 0)
    return k * u**m / (1 + rs * m * k * u ** (m - 1))


@wrong("current_with_rs", "rs-zero")
def rs_bracket_divides_by_rs(vgs, k, vt, m, rs):
    """Cause: The bracket u/RS is infinite when RS is zero."""
    return _bisect(lambda i: helpers.saturation_current(vgs - rs * i, k, vt, m), np.maximum(vgs - vt, 0) / rs)


@right("current_with_rs")
def rs_bisection(vgs, k, vt, m, rs):
    high = helpers.saturation_current(vgs, k, vt, m)
    return _bisect(lambda i: helpers.saturation_current(vgs - rs * i, k, vt, m), high)


@right("current_with_rs")
def rs_brentq_on_drive(vgs, k, vt, m, rs):
    drive = [brentq(lambda w: w + rs * k * w**m - u, 0, u, xtol=1e-15) if u > 0 else 0.0 for u in vgs - vt]
    return k * np.array(drive) ** m


@wrong("fit_rs", "scale-not-undone")
def four_rs_left_in_volts(vgs, i_d, i_min):
    """Cause: The coefficient a is returned as RS, without dividing by Imax."""
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return top / b**m, vt, m, a


@wrong("fit_rs", "scale-not-undone")
def four_k_root_for_power(vgs, i_d, i_min):
    """Cause: K uses b to the power 1/m instead of m."""
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return top / b ** (1 / m), vt, m, a / top


@wrong("fit_rs", "scale-not-undone")
def four_k_without_imax(vgs, i_d, i_min):
    """Cause: K is not multiplied by Imax."""
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return b**-m, vt, m, a / top


@wrong("fit_rs", "scale-not-undone")
def four_kiloohms(vgs, i_d, i_min):
    """Cause: RS is returned in kΩ."""
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return top / b**m, vt, m, a / top / 1e3


@wrong("fit_rs", "noise-floor")
def four_cutoff_ignored(vgs, i_d, i_min):
    """Cause: All positive currents are fitted, subthreshold and noise included."""
    vt, a, b, m, top = _gate_fit(vgs, i_d, 0)
    return top / b**m, vt, m, a / top


@wrong("fit_rs", "two-step")
def four_exponent_from_part_one(vgs, i_d, i_min):
    """Cause: m is fixed by Part 1's fit, which absorbs most of the resistance."""
    _, m = helpers.fit_vt_m(vgs, i_d, i_min)
    i, top = i_d[i_d > i_min] / i_d.max(), i_d.max()
    (vt, a, b), _ = curve_fit(lambda i, vt, a, b: vt + a * i + b * i ** (1 / m), i, vgs[i_d > i_min])
    return top / b**m, vt, m, a / top


@wrong("fit_rs", "swapped")
def four_order_and_product(vgs, i_d, i_min):
    """Cause: The order is vt, m, k, and a is multiplied by Imax instead of divided."""
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return vt, m, top / b**m, a * top


@right("fit_rs")
def four_voltage_fit(vgs, i_d, i_min):
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return top / b**m, vt, m, a / top


@right("fit_rs")
def four_rs_not_negative(vgs, i_d, i_min):
    vt, a, b, m, top = _gate_fit(vgs, i_d, i_min)
    return (top ** (1 / m) / b) ** m, vt, m, max(a, 0) / top


@wrong("fit_lambda_rs", "no-source-drop")
def inner_gate_drop_forgotten(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    """Cause: Only the drain voltage is corrected, not the gate drive."""
    on = vds >= vds_min
    a, b = np.polyfit((vds - (rs + rd) * i_d)[on], i_d[on], 1)
    return a / b


@wrong("fit_lambda_rs", "rd-in-gate")
def inner_both_drops_on_gate(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    """Cause: The drop across RD is taken from the gate drive too."""
    on = vds >= vds_min
    drop = (rs + rd) * i_d[on]
    a, b = np.polyfit(vds[on] - drop, i_d[on] / (vgs - drop - vt) ** m, 1)
    return a / b


@wrong("fit_lambda_rs", "drain-voltage")
def inner_terminal_drain_voltage(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    """Cause: The line is fitted against the terminal drain voltage."""
    on = vds >= vds_min
    a, b = np.polyfit(vds[on], i_d[on] / (vgs - rs * i_d[on] - vt) ** m, 1)
    return a / b


@right("fit_lambda_rs")
def inner_voltages(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    a, b = np.polyfit(v - i * rs - i * rd, i / (vgs - vt - i * rs) ** m, 1)
    return a / b


@wrong("scan_i_min", "stops-early")
def scan_try_outside_loop(fit, vgs, i_d, i_mins):
    """Cause: The first failure ends the scan, leaving later rows nan."""
    rows = np.full((len(i_mins), 4), np.nan)
    try:
        for n, cut in enumerate(i_mins):
            rows[n] = tuple(fit(vgs, i_d, cut))
    except ValueError:
        pass
    return rows


@wrong("scan_i_min", "not-nan")
def scan_zeros_for_failures(fit, vgs, i_d, i_mins):
    """Cause: A failed fit leaves zeros, which pass for a result."""
    rows = np.zeros((len(i_mins), 4))
    for n, cut in enumerate(i_mins):
        try:
            rows[n] = tuple(fit(vgs, i_d, cut))
        except ValueError:
            pass
    return rows


@wrong("scan_i_min", "not-caught")
def scan_without_try(fit, vgs, i_d, i_mins):
    """Cause: A failed fit is not caught."""
    return np.array([tuple(fit(vgs, i_d, cut)) for cut in i_mins])


@right("scan_i_min")
def scan_prefilled(fit, vgs, i_d, i_mins):
    rows = np.full((len(i_mins), 4), np.nan)
    for n, cut in enumerate(i_mins):
        try:
            rows[n] = tuple(fit(vgs, i_d, cut))
        except ValueError:
            continue
    return rows


@right("h_function")
def h_rectangles(vgs, i_d):
    """Rough, but a valid method: A running sum makes H half a step too large."""
    return np.cumsum(i_d) * (vgs[1] - vgs[0]) / i_d


@wrong("h_function", "step")
def h_no_voltages(vgs, i_d):
    """Cause: The integral assumes steps of 1 V."""
    return cumulative_trapezoid(i_d, initial=0) / i_d


@wrong("h_function", "swapped")
def h_arguments_swapped(vgs, i_d):
    """Cause: The voltage is integrated over the current."""
    return cumulative_trapezoid(vgs, i_d, initial=0) / i_d


@right("h_function")
def h_trapezoids_by_hand(vgs, i_d):
    return np.append(0, np.cumsum((i_d[1:] + i_d[:-1]) / 2 * np.diff(vgs))) / i_d


@wrong("fit_vt_gamma", "gamma")
def gamma_minus_one(vgs, i_d, i_min):
    """Cause: It subtracts 1 from the inverse slope instead of 2."""
    on = i_d > i_min
    vt, n = _line(vgs[on], cumulative_trapezoid(i_d, vgs, initial=0)[on] / i_d[on])
    return vt, n - 1


@wrong("fit_vt_gamma", "cut-first")
def gamma_cut_before_integral(vgs, i_d, i_min):
    """Cause: The integral starts at the cut-off instead of below threshold."""
    v, i = vgs[i_d > i_min], i_d[i_d > i_min]
    vt, n = _line(v, cumulative_trapezoid(i, v, initial=0) / i)
    return vt, n - 2


@wrong("fit_vt_gamma", "wrong")
def gamma_integral_a_step_ahead(vgs, i_d, i_min):
    """Cause: Each integral is paired with the point one step before its end."""
    on = i_d[:-1] > i_min
    vt, n = _line(vgs[:-1][on], cumulative_trapezoid(i_d, vgs)[on] / i_d[:-1][on])
    return vt, n - 2


@right("fit_vt_gamma")
def gamma_from_line(vgs, i_d, i_min):
    on = helpers.above_i_min(i_d, i_min)
    vt, n = _line(vgs[on], cumulative_trapezoid(i_d, vgs, initial=0)[on] / i_d[on])
    return vt, n - 2


@wrong("external_resistance", "sign")
def crossing_sign(lengths, resistances):
    """Cause: ΔL has the wrong sign."""
    a, b = np.polyfit(*np.polyfit(lengths, resistances, 1), 1)
    return b, a


@wrong("external_resistance", "plain-intercept")
def crossing_at_zero_length(lengths, resistances):
    """Cause: The lines are assumed to meet at L = 0."""
    return np.polyfit(lengths, resistances, 1)[1].mean(), 0.0


@wrong("external_resistance", "units")
def crossing_in_micrometres(lengths, resistances):
    """Cause: ΔL is returned in µm."""
    a, b = np.polyfit(*np.polyfit(lengths * 1e6, resistances, 1), 1)
    return b, -a


@right("external_resistance")
def crossing_column_by_column(lengths, resistances):
    lines = np.array([np.polyfit(lengths, column, 1) for column in resistances.T])
    a, b = np.polyfit(lines[:, 0], lines[:, 1], 1)
    return b, -a


@wrong("two_device_resistance", "pairing")
def pair_own_lengths(length_1, total_1, length_2, total_2):
    """Cause: Each resistance is multiplied by its own length instead of the other's."""
    return (total_2 * length_2 - total_1 * length_1) / (length_2 - length_1)


@wrong("two_device_resistance", "channel")
def pair_returns_r(length_1, total_1, length_2, total_2):
    """Cause: It returns the channel's r instead of R_ext."""
    return (total_2 - total_1) / (length_2 - length_1)


@wrong("two_device_resistance", "sign")
def pair_abs_difference(length_1, total_1, length_2, total_2):
    """Cause: The magnitude of the length difference flips the sign when device 1 is longer."""
    return (total_1 * length_2 - total_2 * length_1) / abs(length_2 - length_1)


@right("two_device_resistance")
def pair_by_substitution(length_1, total_1, length_2, total_2):
    return total_1 - length_1 * (total_2 - total_1) / (length_2 - length_1)


@wrong("r_squared", "correlation")
def r2_correlation(true, predicted):
    """Cause: The squared correlation forgives bias and scale errors."""
    return np.corrcoef(true, predicted)[0, 1] ** 2


@wrong("r_squared", "wrong")
def r2_sum_over_variance(true, predicted):
    """Cause: A sum of squares is divided by a mean of squares."""
    return 1 - np.sum((true - predicted) ** 2) / np.var(true)


@wrong("r_squared", "roles")
def r2_predicted_spread(true, predicted):
    """Cause: The denominator is the spread of the predictions."""
    return 1 - np.mean((true - predicted) ** 2) / np.var(predicted)


@right("r_squared")
def r2_by_variance(true, predicted):
    return 1 - np.mean((true - predicted) ** 2) / np.var(true)


@wrong("area_error", "area-between")
def area_between_curves(vgs, modelled, measured):
    """Cause: The magnitude is taken before integrating."""
    return 100 * np.trapezoid(abs(modelled - measured), vgs) / np.trapezoid(measured, vgs)


@wrong("area_error", "fraction")
def area_signed_fraction(vgs, modelled, measured):
    """Cause: The magnitude and the factor of 100 are both missing."""
    return np.trapezoid(modelled, vgs) / np.trapezoid(measured, vgs) - 1


@wrong("area_error", "wrong")
def area_arguments_swapped(vgs, modelled, measured):
    """Cause: The voltage is integrated over the current."""
    return 100 * abs(np.trapezoid(vgs, modelled) / np.trapezoid(vgs, measured) - 1)


@right("area_error")
def area_by_ratio(vgs, modelled, measured):
    return 100 * abs(np.trapezoid(modelled, vgs) / np.trapezoid(measured, vgs) - 1)


@wrong("subthreshold_swing", "natural-log")
def swing_natural_log(vgs, i_d, i_low, i_high):
    """Cause: The natural logarithm gives volts per e-fold."""
    on = (i_d > i_low) & (i_d < i_high)
    return np.polyfit(np.log(i_d[on]), vgs[on], 1)[0]


@wrong("subthreshold_swing", "wrong")
def swing_nominal_decades(vgs, i_d, i_low, i_high):
    """Cause: The kept points' voltage span is divided by the wider span of the limits."""
    on = (i_d > i_low) & (i_d < i_high)
    return np.ptp(vgs[on]) / np.log10(i_high / i_low)


@wrong("subthreshold_swing", "inverted")
def swing_decades_per_volt(vgs, i_d, i_low, i_high):
    """Cause: It returns the slope in decades per volt."""
    on = (i_d > i_low) & (i_d < i_high)
    return np.polyfit(vgs[on], np.log10(i_d[on]), 1)[0]


@right("subthreshold_swing")
def swing_inverse_slope(vgs, i_d, i_low, i_high):
    on = (i_d >= i_low) & (i_d <= i_high)
    return 1 / np.polyfit(vgs[on], np.log10(i_d[on]), 1)[0]
