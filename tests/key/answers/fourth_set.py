"""A fourth set of model-written answers. Each wrong one states its true cause.

The checks have been mended on this set, so it is no independent measure of them.
The slips' names were added afterwards; "wrong" means that the key knows no slip for it.
"""

# ruff: noqa: B018, B023, B905  (as a student would write)
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq, curve_fit, minimize_scalar
from scipy.stats import linregress

import helpers

from . import registry

FOURTH_SET = []
right, wrong = registry(FOURTH_SET)


def _label(ax, x, y):
    ax.set_xlabel(x)
    ax.set_ylabel(y)


# 1.1
@wrong("plot_transfer", "units")
def transfer_milli_called_micro(ax, vgs, i_d):
    """Multiplies by 1e3 but labels the axis in microamperes."""
    ax.plot(vgs, i_d * 1e3, "o")
    _label(ax, "VGS (V)", "ID (uA)")


@wrong("plot_transfer", "data")
def transfer_without_x(ax, vgs, i_d):
    """Leaves vgs out, so plots against the point number."""
    ax.plot(i_d, "o")
    _label(ax, "VGS (V)", "ID (A)")


@wrong("plot_transfer", "error")
def transfer_pyplot_method_names(ax, vgs, i_d):
    """Calls ax.xlabel, which does not exist."""
    ax.plot(vgs, i_d, "o")
    ax.xlabel("VGS (V)")
    ax.ylabel("ID (A)")


@wrong("plot_transfer", "labels")
def transfer_labels_exchanged(ax, vgs, i_d):
    """Puts each label on the other axis."""
    ax.plot(vgs, i_d, "o")
    _label(ax, "ID (A)", "VGS (V)")


@wrong("plot_transfer", "empty")
def transfer_own_figure(ax, vgs, i_d):
    """Draws on a new figure."""
    fig, ax = plt.subplots()
    ax.plot(vgs, i_d, "o")
    _label(ax, "VGS (V)", "ID (A)")


@right("plot_transfer")
def transfer_scatter_brackets(ax, vgs, i_d):
    ax.scatter(vgs, i_d / 1e-6, s=8)
    ax.set(xlabel="Gate voltage [V]", ylabel="Drain current [µA]")


@right("plot_transfer")
def transfer_mathtext(ax, vgs, i_d):
    ax.plot(vgs, [i * 1e6 for i in i_d], "k.")
    _label(ax, r"$V_{GS}$ (V)", r"$I_D$ ($\mu$A)")
    ax.grid(True)


# 1.2
@wrong("plot_transfer_log", "scale")
def log_on_the_voltage(ax, vgs, i_d):
    """Makes the voltage axis logarithmic instead of the current axis."""
    ax.semilogx(vgs, np.abs(i_d), "o")
    _label(ax, "VGS (V)", "|ID| (A)")


@wrong("plot_transfer_log", "log-of-data")
def log_taken_twice(ax, vgs, i_d):
    """Takes log10 of the data and also uses a logarithmic axis."""
    ax.semilogy(vgs, np.log10(np.abs(i_d)), "o")
    _label(ax, "VGS (V)", "|ID| (A)")


@wrong("plot_transfer_log", "no-magnitude")
def log_drops_negatives(ax, vgs, i_d):
    """Drops negative readings instead of taking their magnitude."""
    ax.semilogy(vgs[i_d > 0], i_d[i_d > 0], "o")
    _label(ax, "VGS (V)", "ID (A)")


@wrong("plot_transfer_log", "data")
def log_abs_of_voltage_too(ax, vgs, i_d):
    """Takes the magnitude of the gate voltage too."""
    ax.semilogy(abs(vgs), abs(i_d), "o")
    _label(ax, "VGS (V)", "|ID| (A)")


@wrong("plot_transfer_log", "units")
def log_label_left_in_micro(ax, vgs, i_d):
    """Plots amperes under a label in microamperes."""
    ax.semilogy(vgs, abs(i_d), "o")
    _label(ax, "VGS (V)", "|ID| (µA)")


@right("plot_transfer_log")
def log_by_semilogy(ax, vgs, i_d):
    ax.semilogy(vgs, abs(i_d), "s", ms=2)
    _label(ax, "VGS / V", "|ID| / A")


@right("plot_transfer_log")
def log_by_set(ax, vgs, i_d):
    ax.scatter(vgs, np.fabs(i_d) * 1e6)
    ax.set(yscale="log", xlabel="Gate-source voltage (V)", ylabel="Drain current magnitude (uA)")


# 1.3
@wrong("plot_output", "legend-text")
def output_label_without_f(ax, curves):
    """Forgets the f of the f-string."""
    for curve in curves:
        ax.plot(curve.vds, curve.i_d, "o", label="VGS = {curve.bias:g} V")
    _label(ax, "VDS (V)", "ID (A)")
    ax.legend()


@wrong("plot_output", "data")
def output_against_gate(ax, curves):
    """Plots against vgs instead of vds."""
    for c in curves:
        ax.plot(c.vgs, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _label(ax, "VDS (V)", "ID (A)")
    ax.legend()


@wrong("plot_output", "missing-curves")
def output_returns_in_loop(ax, curves):
    """Returns inside the loop, after the first curve."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
        _label(ax, "VDS (V)", "ID (A)")
        ax.legend()
        return ax


@wrong("plot_output", "legend")
def output_legend_not_called(ax, curves):
    """Writes ax.legend without brackets."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _label(ax, "VDS (V)", "ID (A)")
    ax.legend


@wrong("plot_output", "labels")
def output_axis_called_gate(ax, curves):
    """Labels the drain-voltage axis VGS."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    _label(ax, "VGS (V)", "ID (A)")
    ax.legend()


@right("plot_output")
def output_legend_from_list(ax, curves):
    for c in curves:
        ax.plot(c.vds, c.i_d * 1e6, ".")
    ax.legend([f"{c.bias:g} V" for c in curves], title="VGS")
    _label(ax, "VDS (V)", "ID (µA)")


@right("plot_output")
def output_scatter_highest_first(ax, curves):
    for c in reversed(curves):
        ax.scatter(c.vds, c.i_d, s=5, label="Vgs=" + str(c.bias) + "V")
    _label(ax, "Drain voltage (V)", "Drain current (A)")
    ax.legend(fontsize=7, ncols=2)


# 1.4
@wrong("load_sweep", "column")
def load_point_column(path):
    """Takes the point number as the gate voltage."""
    t = np.loadtxt(path, delimiter=";", skiprows=4)
    return t[:, 0], t[:, 3] * 1e-6


@wrong("load_sweep", "factor-ten")
def load_ten_e_minus_six(path):
    """Writes 10e-6 for micro, ten times too large."""
    t = np.loadtxt(path, delimiter=";", skiprows=4)
    return t[:, 1], t[:, 3] * 10e-6


@wrong("load_sweep", "length")
def load_skips_five(path):
    """Skips the first row of data."""
    t = np.loadtxt(path, delimiter=";", skiprows=5)
    return t[:, 1], t[:, 3] * 1e-6


@wrong("load_sweep", "delimiter")
def load_with_commas(path):
    """Uses a comma as the delimiter."""
    t = np.loadtxt(path, delimiter=",", skiprows=4)
    return t[:, 1], t[:, 3] * 1e-6


@wrong("load_sweep", "length")
def load_rows_for_columns(path):
    """Takes rows instead of columns."""
    t = np.loadtxt(path, delimiter=";", skiprows=4)
    return t[1], t[3] * 1e-6


@wrong("load_sweep", "wrong")
def load_magnitudes(path):
    """Removes the sign of the currents."""
    t = np.loadtxt(path, delimiter=";", skiprows=4)
    return t[:, 1], np.abs(t[:, 3]) * 1e-6


@right("load_sweep")
def load_by_hand(path):
    with open(path) as f:
        rows = [line.split(";") for line in f.readlines()[4:] if line.strip()]
    return np.array([float(r[1]) for r in rows]), np.array([float(r[3]) / 1e6 for r in rows])


@right("load_sweep")
def load_by_genfromtxt(path):
    v, i = np.genfromtxt(path, delimiter=";", skip_header=4, usecols=(1, 3), unpack=True)
    return v, i / 1e6


# 2.1
@wrong("gm_model", "brackets")
def gm_exponent_unbracketed(vgs, k, vt, m):
    """Omits the brackets around m - 1."""
    return m * k * (vgs - vt) ** m - 1


@wrong("gm_model", "caret")
def gm_with_caret(vgs, k, vt, m):
    """Uses ^ for a power."""
    return m * k * (vgs - vt) ^ (m - 1)


@wrong("gm_model", "wrong")
def gm_factor_lowered(vgs, k, vt, m):
    """Brings down m - 1 instead of m."""
    return (m - 1) * k * (vgs - vt) ** (m - 1)


@wrong("gm_model", "wrong")
def gm_k_inside_power(vgs, k, vt, m):
    """Raises K to the power too."""
    return m * (k * (vgs - vt)) ** (m - 1)


@wrong("gm_model", "integral")
def gm_integrated(vgs, k, vt, m):
    """Integrates instead of differentiating."""
    return k * (vgs - vt) ** (m + 1) / (m + 1)


@right("gm_model")
def gm_from_the_current(vgs, k, vt, m):
    return m * helpers.saturation_current(vgs, k=k, vt=vt, m=m) / (vgs - vt)


@right("gm_model")
def gm_by_comprehension(vgs, k, vt, m):
    return [k * m * pow(v - vt, m - 1) for v in vgs]


# 2.2
@wrong("id_over_gm_model", "brackets")
def ratio_unbracketed(vgs, vt, m):
    """Divides only vt by m."""
    return vgs - vt / m


@wrong("id_over_gm_model", "inverted")
def ratio_upside_down(vgs, vt, m):
    """Returns gm/ID."""
    return m / (vgs - vt)


@wrong("id_over_gm_model", "wrong")
def ratio_denominator_unbracketed(vgs, vt, m):
    """Multiplies by the power in gm instead of dividing, for lack of brackets."""
    return (vgs - vt) ** m / m * (vgs - vt) ** (m - 1)


@wrong("id_over_gm_model", "square-law")
def ratio_square_law(vgs, vt, m):
    """Divides by 2 instead of m."""
    return (vgs - vt) / 2


@right("id_over_gm_model")
def ratio_with_unit_k(vgs, vt, m):
    return helpers.saturation_current(vgs, 1.0, vt, m) / helpers.gm_model(vgs, 1.0, vt, m)


@right("id_over_gm_model")
def ratio_as_polynomial(vgs, vt, m):
    return np.polyval([1 / m, -vt / m], vgs)


# 2.3
@wrong("transconductance", "step")
def derivative_fixed_step(vgs, i_d):
    """Assumes a step of 0.1 V."""
    return vgs, np.gradient(i_d, 0.1)


@wrong("transconductance", "inverted")
def derivative_arguments_exchanged(vgs, i_d):
    """Differentiates voltage with respect to current."""
    return vgs, np.gradient(vgs, i_d)


@wrong("transconductance", "lengths")
def derivative_one_short(vgs, i_d):
    """Returns arrays of different lengths."""
    return vgs, np.diff(i_d) / np.diff(vgs)


@wrong("transconductance", "two-steps")
def derivative_centred_one_step(vgs, i_d):
    """Divides a two-step difference by one step."""
    return vgs[1:-1], (i_d[2:] - i_d[:-2]) / (vgs[1] - vgs[0])


@wrong("transconductance", "error")
def derivative_loop_overruns(vgs, i_d):
    """Indexes past the end of the array."""
    return vgs[1:], [(i_d[n + 1] - i_d[n - 1]) / (vgs[n + 1] - vgs[n - 1]) for n in range(1, len(vgs))]


@wrong("transconductance", "units")
def derivative_in_microsiemens(vgs, i_d):
    """Returns gm in uA/V."""
    return vgs, np.gradient(i_d * 1e6, vgs)


@right("transconductance")
def derivative_at_midpoints(vgs, i_d):
    return (vgs[1:] + vgs[:-1]) / 2, np.diff(i_d) / np.diff(vgs)


@right("transconductance")
def derivative_by_loop(vgs, i_d):
    v, gm = [], []
    for n in range(1, len(vgs) - 1):
        v.append(vgs[n])
        gm.append((i_d[n + 1] - i_d[n - 1]) / (vgs[n + 1] - vgs[n - 1]))
    return np.array(v), np.array(gm)


# 3.1
def _line(vgs, i_d, i_min):
    kept = helpers.above_i_min(i_d, i_min)
    return np.polyfit(vgs[kept], i_d[kept] / np.gradient(i_d, vgs)[kept], 1)


@wrong("fit_vt_m", "intercept-as-vt")
def vt_is_minus_intercept(vgs, i_d, i_min):
    """Does not divide the intercept by the slope."""
    a, b = _line(vgs, i_d, i_min)
    return -b, 1 / a


@wrong("fit_vt_m", "intercept-as-vt")
def vt_times_slope(vgs, i_d, i_min):
    """Divides the intercept by m instead of multiplying."""
    a, b = _line(vgs, i_d, i_min)
    m = 1 / a
    return -b / m, m


@wrong("fit_vt_m", "square-law")
def vt_m_rounded_exponent(vgs, i_d, i_min):
    """Rounds m to a whole number."""
    a, b = _line(vgs, i_d, i_min)
    return -b / a, round(1 / a)


@wrong("fit_vt_m", "wrong")
def vt_as_magnitude(vgs, i_d, i_min):
    """Takes the magnitude of Vt, which fails for a negative threshold."""
    a, b = _line(vgs, i_d, i_min)
    return abs(b / a), 1 / a


@wrong("fit_vt_m", "coefficients-swapped")
def vt_m_coefficients_exchanged(vgs, i_d, i_min):
    """Unpacks polyfit as intercept, slope."""
    intercept, slope = _line(vgs, i_d, i_min)
    return -intercept / slope, 1 / slope


@wrong("fit_vt_m", "gm-cut-off")
def vt_m_cut_on_gm(vgs, i_d, i_min):
    """Applies the cut-off to gm instead of the current."""
    gm = np.gradient(i_d, vgs)
    kept = gm > i_min
    a, b = np.polyfit(vgs[kept], i_d[kept] / gm[kept], 1)
    return -b / a, 1 / a


@wrong("fit_vt_m", "lengths")
def vt_m_gm_not_masked(vgs, i_d, i_min):
    """Masks the current but not gm, so the shapes differ."""
    gm, kept = np.gradient(i_d, vgs), i_d > i_min
    a, b = np.polyfit(vgs[kept], i_d[kept] / gm, 1)
    return -b / a, 1 / a


@wrong("fit_vt_m", "step")
def vt_m_gradient_without_step(vgs, i_d, i_min):
    """Calls np.gradient without the voltages."""
    gm, kept = np.gradient(i_d), helpers.above_i_min(i_d, i_min)
    a, b = np.polyfit(vgs[kept], i_d[kept] / gm[kept], 1)
    return -b / a, 1 / a


@wrong("fit_vt_m", "gamma")
def vt_m_returns_gamma(vgs, i_d, i_min):
    """Returns m - 2 instead of m."""
    a, b = _line(vgs, i_d, i_min)
    return -b / a, 1 / a - 2


@right("fit_vt_m")
def vt_m_by_linregress(vgs, i_d, i_min):
    v, gm = helpers.transconductance(vgs, i_d)
    kept = helpers.above_i_min(i_d, i_min)
    fit = linregress(v[kept], i_d[kept] / gm[kept])
    return -fit.intercept / fit.slope, 1 / fit.slope


@right("fit_vt_m")
def vt_m_by_curve_fit(vgs, i_d, i_min):
    gm, kept = np.gradient(i_d, vgs), helpers.above_i_min(i_d, i_min)
    best, _ = curve_fit(lambda v, vt, m: (v - vt) / m, vgs[kept][:-1], (i_d[kept] / gm[kept])[:-1], p0=[0, 2])
    return best


@right("fit_vt_m")
def vt_m_by_covariance(vgs, i_d, i_min):
    kept = i_d > i_min
    x, y = vgs[kept], i_d[kept] / np.gradient(i_d, vgs)[kept]
    m = np.var(x) / np.mean((x - x.mean()) * (y - y.mean()))
    return [x.mean() - m * y.mean(), m]


# 3.2
@wrong("plot_line_fit", "times-m")
def line_fit_m_as_slope(ax, vgs, ratio, vt, m):
    """Multiplies by m instead of dividing."""
    ax.plot(vgs, ratio, "o", vgs, m * (vgs - vt), "-")
    _label(ax, "VGS (V)", "ID/gm (V)")


@wrong("plot_line_fit", "labels")
def line_fit_in_amperes(ax, vgs, ratio, vt, m):
    """Gives ID/gm the unit A."""
    ax.plot(vgs, ratio, "o", vgs, (vgs - vt) / m, "-")
    _label(ax, "VGS (V)", "ID/gm (A)")


@wrong("plot_line_fit", "line")
def line_fit_refitted(ax, vgs, ratio, vt, m):
    """Draws a new fit through all points instead of the given model."""
    ax.plot(vgs, ratio, "o", vgs, np.polyval(np.polyfit(vgs, ratio, 1), vgs), "-")
    _label(ax, "VGS (V)", "ID/gm (V)")


@wrong("plot_line_fit", "style")
def line_fit_styles_exchanged(ax, vgs, ratio, vt, m):
    """Draws the data as a line and the model as markers."""
    ax.plot(vgs, ratio, "-", vgs, (vgs - vt) / m, "o")
    _label(ax, "VGS (V)", "ID/gm (V)")


@right("plot_line_fit")
def line_fit_two_points(ax, vgs, ratio, vt, m):
    ax.scatter(vgs, ratio, s=6)
    ax.plot([vt, vgs.max()], [0, (vgs.max() - vt) / m], "r--")
    _label(ax, "VGS (V)", "ID/gm (V)")


@right("plot_line_fit")
def line_fit_by_axline(ax, vgs, ratio, vt, m):
    ax.plot(vgs, ratio, "x")
    ax.axline((vt, 0), slope=1 / m, color="k")
    _label(ax, "$V_{GS}$ [V]", "$I_D/g_m$ [V]")


# 4.1
@wrong("fit_lambda", "inverted")
def lambda_early_voltage(vds, i_d, vds_min):
    """Returns intercept over slope, the Early voltage."""
    a, b = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return b / a


@wrong("fit_lambda", "not-intercept")
def lambda_over_mean_current(vds, i_d, vds_min):
    """Divides the slope by the mean current instead of the intercept."""
    kept = vds >= vds_min
    return np.polyfit(vds[kept], i_d[kept], 1)[0] / i_d[kept].mean()


@wrong("fit_lambda", "through-knee")
def lambda_below_the_limit(vds, i_d, vds_min):
    """Keeps the points below vds_min."""
    a, b = np.polyfit(vds[vds <= vds_min], i_d[vds <= vds_min], 1)
    return a / b


@wrong("fit_lambda", "limit-as-index")
def lambda_limit_as_index(vds, i_d, vds_min):
    """Uses vds_min as an array index."""
    a, b = np.polyfit(vds[int(vds_min) :], i_d[int(vds_min) :], 1)
    return a / b


@wrong("fit_lambda", "error")
def lambda_masks_current(vds, i_d, vds_min):
    """Compares the current with vds_min, so no points are left."""
    a, b = np.polyfit(vds[i_d >= vds_min], i_d[i_d >= vds_min], 1)
    return a / b


@wrong("fit_lambda", "sign")
def lambda_negative(vds, i_d, vds_min):
    """Adds a minus sign, copied from the threshold formula."""
    a, b = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return -a / b


@wrong("fit_lambda", "no-return")
def lambda_printed(vds, i_d, vds_min):
    """Prints the result instead of returning it."""
    a, b = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    print(a / b)


@wrong("fit_lambda", "wrong")
def lambda_two_decimals(vds, i_d, vds_min):
    """Rounds the result to two decimal places."""
    a, b = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return round(a / b, 2)


@right("fit_lambda")
def lambda_by_lstsq(vds, i_d, vds_min):
    kept = vds >= vds_min
    a, b = np.linalg.lstsq(np.column_stack([vds[kept], np.ones(kept.sum())]), i_d[kept], rcond=None)[0]
    return a / b


@right("fit_lambda")
def lambda_by_curve_fit(vds, i_d, vds_min):
    kept = vds >= vds_min
    return curve_fit(lambda v, i0, lam: i0 * (1 + lam * v), vds[kept], i_d[kept] / i_d.max(), p0=[1, 0.01])[0][1]


@right("fit_lambda")
def lambda_from_pairs(vds, i_d, vds_min):
    x, y = zip(*[(v, i) for v, i in zip(vds, i_d) if v >= vds_min])
    fit = linregress(x, y)
    return fit.slope / fit.intercept


# 5.1
@wrong("fit_k", "wrong")
def k_lambda_times_gate(vgs, i_d, vds, vt, m, lam, i_min):
    """Uses vgs in the channel-length factor."""
    s = i_d > i_min
    return np.mean(i_d[s] / ((vgs[s] - vt) ** m * (1 + lam * vgs[s])))


@wrong("fit_k", "lambda-inverted")
def k_denominator_unbracketed(vgs, i_d, vds, vt, m, lam, i_min):
    """Multiplies by 1 + lam*vds instead of dividing, for lack of brackets."""
    s = i_d > i_min
    return np.mean(i_d[s] / (vgs[s] - vt) ** m * (1 + lam * vds))


@wrong("fit_k", "squared-sum")
def k_square_of_sum(vgs, i_d, vds, vt, m, lam, i_min):
    """Divides by the square of the sum instead of the sum of squares."""
    s = i_d > i_min
    x = (vgs[s] - vt) ** m * (1 + lam * vds)
    return np.sum(x * i_d[s]) / np.sum(x) ** 2


@wrong("fit_k", "error")
def k_indexes_vds(vgs, i_d, vds, vt, m, lam, i_min):
    """Indexes the single number vds."""
    s = i_d > i_min
    return np.mean(i_d[s] / ((vgs[s] - vt) ** m * (1 + lam * vds[s])))


@wrong("fit_k", "return-count")
def k_not_averaged(vgs, i_d, vds, vt, m, lam, i_min):
    """Returns the array of ratios."""
    s = i_d > i_min
    return i_d[s] / ((vgs[s] - vt) ** m * (1 + lam * vds))


@wrong("fit_k", "wrong")
def k_textbook_half(vgs, i_d, vds, vt, m, lam, i_min):
    """Includes the textbook factor of one half in x."""
    s = i_d > i_min
    return np.median(i_d[s] / (0.5 * (vgs[s] - vt) ** m * (1 + lam * vds)))


@wrong("fit_k", "count")
def k_count_of_all_points(vgs, i_d, vds, vt, m, lam, i_min):
    """Divides the sum of the kept ratios by the number of all points."""
    s = i_d > i_min
    return np.sum(i_d[s] / ((vgs[s] - vt) ** m * (1 + lam * vds))) / len(vgs)


@wrong("fit_k", "noise-floor")
def k_of_every_point(vgs, i_d, vds, vt, m, lam, i_min):
    """Ignores i_min, so negative overdrives give nan."""
    return np.mean(i_d / ((vgs - vt) ** m * (1 + lam * vds)))


@right("fit_k")
def k_by_loop(vgs, i_d, vds, vt, m, lam, i_min):
    ks = [i / (v - vt) ** m / (1 + lam * vds) for v, i in zip(vgs, i_d) if i > i_min and v > vt]
    return sum(ks) / len(ks)


@right("fit_k")
def k_by_dot_products(vgs, i_d, vds, vt, m, lam, i_min):
    s = helpers.above_i_min(i_d, i_min)
    x = helpers.saturation_current(vgs[s], 1, vt, m) * (1 + lam * vds)
    return x @ i_d[s] / (x @ x)


@right("fit_k")
def k_by_curve_fit(vgs, i_d, vds, vt, m, lam, i_min):
    s = i_d > i_min
    return curve_fit(lambda v, k: k * (v - vt) ** m * (1 + lam * vds), vgs[s], i_d[s] * 1e6)[0][0] / 1e6


# 6.1
def _shape(x):
    x = np.minimum(x, 1)
    return x * (2 - x)


@wrong("fit_alpha", "no-saturation")
def alpha_never_clipped(vds, i_d, vgs, vt, m, k, lam):
    """Does not limit x to 1."""
    u = vgs - vt
    y = i_d / (k * u**m * (1 + lam * vds))
    return curve_fit(lambda v, a: v / (a * u) * (2 - v / (a * u)), vds, y, p0=[1])[0][0]


@wrong("fit_alpha", "no-saturation")
def alpha_clips_the_result(vds, i_d, vgs, vt, m, k, lam):
    """Limits x*(2-x) to 1 instead of x."""
    u = vgs - vt
    y = i_d / (k * u**m * (1 + lam * vds))
    return curve_fit(lambda v, a: np.minimum(v / (a * u) * (2 - v / (a * u)), 1), vds, y, p0=[1])[0][0]


@wrong("fit_alpha", "stuck")
def alpha_x_unbracketed(vds, i_d, vgs, vt, m, k, lam):
    """Writes vds / alpha * u, which multiplies by the overdrive."""
    u = vgs - vt
    return curve_fit(lambda v, a: _shape(v / a * u), vds, i_d / (k * u**m * (1 + lam * vds)), p0=[1])[0][0]


@wrong("fit_alpha", "overdrive")
def alpha_knee_from_gate(vds, i_d, vgs, vt, m, k, lam):
    """Uses vgs instead of the overdrive in x."""
    y = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    return curve_fit(lambda v, a: _shape(v / (a * vgs)), vds, y, p0=[1])[0][0]


@wrong("fit_alpha", "scales-differ")
def alpha_fits_raw_current(vds, i_d, vgs, vt, m, k, lam):
    """Fits the normalised shape to the current in amperes."""
    return curve_fit(lambda v, a: _shape(v / (a * (vgs - vt))), vds, i_d, p0=[1])[0][0]


@wrong("fit_alpha", "scales-differ")
def alpha_parameters_first(vds, i_d, vgs, vt, m, k, lam):
    """Defines the model as (alpha, vds) instead of (vds, alpha)."""
    u = vgs - vt
    return curve_fit(lambda a, v: _shape(v / (a * u)), vds, i_d / (k * u**m * (1 + lam * vds)), p0=[1])[0][0]


@wrong("fit_alpha", "scalar-only")
def alpha_builtin_min(vds, i_d, vgs, vt, m, k, lam):
    """Uses Python's min on an array."""

    def model(v, a):
        x = min(v / (a * (vgs - vt)), 1)
        return x * (2 - x)

    return curve_fit(model, vds, i_d / (k * (vgs - vt) ** m * (1 + lam * vds)), p0=[1])[0][0]


@wrong("fit_alpha", "scales-differ")
def alpha_is_the_variance(vds, i_d, vgs, vt, m, k, lam):
    """Returns the covariance instead of the parameter."""
    u = vgs - vt
    _, best = curve_fit(lambda v, a: _shape(v / (a * u)), vds, i_d / (k * u**m * (1 + lam * vds)), p0=[1])
    return best[0][0]


@right("fit_alpha")
def alpha_by_grid(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    y = i_d / (k * u**m * (1 + lam * vds))
    errors = {a: np.sum((y - _shape(vds / (a * u))) ** 2) for a in np.arange(0.1, 4, 0.002)}
    return min(errors, key=errors.get)


@right("fit_alpha")
def alpha_by_scalar_search(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    y = i_d / (k * u**m * (1 + lam * vds))
    return minimize_scalar(lambda a: np.sum((y - _shape(vds / a / u)) ** 2), bounds=(0.05, 5), method="bounded").x


@right("fit_alpha")
def alpha_from_fitted_knee(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    (knee,), _ = curve_fit(lambda v, knee: _shape(v / knee), vds, i_d / (k * u**m * (1 + lam * vds)), p0=[u])
    return knee / u


# 7.1
@wrong("drain_current", "no-cut-off")
def model_abs_overdrive(vgs, vds, vt, m, k, lam, alpha):
    """Takes the magnitude of the overdrive, so current flows when off."""
    u = np.abs(vgs - vt)
    return k * u**m * _shape(vds / np.maximum(alpha * u, 1e-12)) * (1 + lam * vds)


@wrong("drain_current", "no-cut-off")
def model_nan_times_mask(vgs, vds, vt, m, k, lam, alpha):
    """Multiplies by a mask, which leaves nan in the off region."""
    u = vgs - vt
    return (u > 0) * k * u**m * _shape(vds / np.maximum(alpha * u, 1e-12)) * (1 + lam * vds)


@wrong("drain_current", "wrong")
def model_np_max(vgs, vds, vt, m, k, lam, alpha):
    """Uses np.max for np.maximum, so every point gets the largest overdrive."""
    u = np.max(vgs - vt, 0)
    return k * u**m * _shape(vds / np.maximum(alpha * u, 1e-12)) * (1 + lam * vds)


@wrong("drain_current", "no-lambda")
def model_lambda_only_saturated(vgs, vds, vt, m, k, lam, alpha):
    """Leaves out channel-length modulation below the knee."""
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * np.where(x < 1, x * (2 - x), 1 + lam * vds)


@wrong("drain_current", "triode-shape")
def model_one_minus_x(vgs, vds, vt, m, k, lam, alpha):
    """Writes x*(1 - x/2), half of the right shape."""
    u = np.maximum(vgs - vt, 0)
    x = np.minimum(vds / np.maximum(alpha * u, 1e-12), 1)
    return k * u**m * x * (1 - x / 2) * (1 + lam * vds)


@wrong("drain_current", "no-alpha")
def model_knee_without_alpha(vgs, vds, vt, m, k, lam, alpha):
    """Switches to saturation at vds = u instead of alpha*u."""
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * np.where(vds < u, x * (2 - x), 1) * (1 + lam * vds)


@right("drain_current")
def model_point_by_point(vgs, vds, vt, m, k, lam, alpha):
    out = np.zeros(len(vgs))
    for n, (g, d) in enumerate(zip(vgs, vds)):
        if g > vt:
            x = min(d / (alpha * (g - vt)), 1)
            out[n] = k * (g - vt) ** m * x * (2 - x) * (1 + lam * d)
    return out


@right("drain_current")
def model_by_select(vgs, vds, vt, m, k, lam, alpha):
    u = np.clip(vgs - vt, 1e-12, None)
    x, top = vds / (alpha * u), k * u**m * (1 + lam * vds)
    return np.select([vgs <= vt, x < 1], [0.0, top * x * (2 - x)], top)


# 7.2
@wrong("choose_i_min", "too-high")
def i_min_two_tenths(i_d):
    """Writes 0.2 for 2 %."""
    return 0.2 * i_d.max()


@wrong("choose_i_min", "too-low")
def i_min_percentile(i_d):
    """Takes the second percentile instead of 2 % of the largest current."""
    return np.percentile(i_d, 2)


@wrong("choose_i_min", "typed-in")
def i_min_only_the_share(i_d):
    """Returns the share, not a current."""
    return 0.02


@wrong("choose_i_min", "nothing-left")
def i_min_argmax(i_d):
    """Uses the index of the largest current."""
    return 0.02 * np.argmax(i_d)


@wrong("choose_i_min", "error")
def i_min_max_not_called(i_d):
    """Forgets the brackets of max."""
    return 0.02 * i_d.max


@right("choose_i_min")
def i_min_twentieth(i_d):
    return max(i_d) / 20


@right("choose_i_min")
def i_min_one_per_cent(i_d):
    return float(np.abs(i_d).max()) * 1e-2


# 7.3
@wrong("saturated_points", "reversed")
def saturated_reversed(vgs, vds, vt):
    """Reverses the inequality."""
    return 1.3 * (vgs - vt) >= vds


@wrong("saturated_points", "margin-reversed")
def saturated_margin_on_drain(vgs, vds, vt):
    """Puts the margin on the wrong side."""
    return vgs - vt <= 1.3 * vds


@wrong("saturated_points", "not-a-mask")
def saturated_voltages(vgs, vds, vt):
    """Returns the voltages instead of a mask."""
    return vgs[1.3 * (vgs - vt) <= vds]


@wrong("saturated_points", "scalar-only")
def saturated_python_and(vgs, vds, vt):
    """Joins two arrays with 'and'."""
    return vgs > vt and 1.3 * (vgs - vt) <= vds


@wrong("saturated_points", "wrong")
def saturated_threshold_added(vgs, vds, vt):
    """Adds the threshold instead of subtracting it."""
    return 1.3 * (vgs + vt) <= vds


@right("saturated_points")
def saturated_by_limit(vgs, vds, vt):
    return (vgs > vt) & (vgs <= vt + vds / 1.3)


@right("saturated_points")
def saturated_as_list(vgs, vds, vt):
    return [bool(1.25 * (v - vt) <= vds) for v in vgs]


# 7.4
def _saturated_fit(transfer, share=0.02):
    vt, m = helpers.fit_vt_m(transfer.vgs, transfer.i_d, share * transfer.i_d.max())
    part = transfer.take(1.3 * (transfer.vgs - vt) <= transfer.bias)
    i_min = share * part.i_d.max()
    vt, m = helpers.fit_vt_m(part.vgs, part.i_d, i_min)
    return part, i_min, vt, m


@wrong("extract_parameters", "swapped")
def chain_in_fitting_order(transfer, output):
    """Returns lam before k."""
    t, i_min, vt, m = _saturated_fit(transfer)
    lam = helpers.fit_lambda(output.vds, output.i_d, output.vds.max() * 2 / 3)["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)["k"]
    return vt, m, lam, k, helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)["alpha"]


@wrong("extract_parameters", "wrong")
def chain_from_first_third(transfer, output):
    """Starts the lambda fit at one third of the sweep instead of two thirds."""
    t, i_min, vt, m = _saturated_fit(transfer)
    lam = helpers.fit_lambda(output.vds, output.i_d, output.vds.max() / 3)["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)["k"]
    return vt, m, k, lam, helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)["alpha"]


@wrong("extract_parameters", "wrong")
def chain_alpha_with_transfer_bias(transfer, output):
    """Gives fit_alpha the transfer curve's bias as the gate voltage."""
    t, i_min, vt, m = _saturated_fit(transfer)
    lam = helpers.fit_lambda(output.vds, output.i_d, output.vds.max() * 2 / 3)["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)["k"]
    return vt, m, k, lam, helpers.fit_alpha(output.vds, output.i_d, t.bias, vt, m, k, lam)["alpha"]


@wrong("extract_parameters", "not-saturated")
def chain_take_discarded(transfer, output):
    """Discards the result of take, so unsaturated points are fitted."""
    t = transfer
    vt, m = helpers.fit_vt_m(t.vgs, t.i_d, 0.02 * t.i_d.max())
    t.take(1.3 * (t.vgs - vt) <= t.bias)
    i_min = 0.02 * t.i_d.max()
    vt, m = helpers.fit_vt_m(t.vgs, t.i_d, i_min)
    lam = helpers.fit_lambda(output.vds, output.i_d, output.vds.max() * 2 / 3)["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)["k"]
    return vt, m, k, lam, helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)["alpha"]


@wrong("extract_parameters", "own-window")
def chain_limit_is_an_index(transfer, output):
    """Passes an index as vds_min."""
    t, i_min, vt, m = _saturated_fit(transfer)
    lam = helpers.fit_lambda(output.vds, output.i_d, 2 * len(output.vds) // 3)["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)["k"]
    return vt, m, k, lam, helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)["alpha"]


@right("extract_parameters")
def chain_by_index(transfer, output):
    t, i_min, vt, m = _saturated_fit(transfer, 0.03)
    lam = helpers.fit_lambda(output.vds, output.i_d, output.vds[2 * len(output.vds) // 3])["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.vds[0], vt, m, lam, i_min)["k"]
    return [vt, m, k, lam, helpers.fit_alpha(output.vds, output.i_d, output.vgs[0], vt, m, k, lam)["alpha"]]


@right("extract_parameters")
def chain_by_quantile(transfer, output):
    t, i_min, vt, m = _saturated_fit(transfer, 0.05)
    lam = helpers.fit_lambda(output.vds, output.i_d, np.quantile(output.vds, 2 / 3))["lam"]
    k = helpers.fit_k(t.vgs, t.i_d, t.bias, vt, m, lam, i_min)["k"]
    return vt, m, k, lam, helpers.fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)["alpha"]


# 7.5
@wrong("plot_model", "units")
def overlay_model_left_in_amperes(ax, curves, model):
    """Scales the data to microamperes but not the model."""
    for c in curves:
        ax.plot(c.vds, c.i_d * 1e6, "o", label=f"VGS = {c.bias:g} V")
        ax.plot(c.vds, model(c.vgs, c.vds))
    _label(ax, "VDS (V)", "ID (uA)")
    ax.legend()


@wrong("plot_model", "arguments")
def overlay_voltages_exchanged(ax, curves, model):
    """Calls model(vds, vgs)."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
        ax.plot(c.vds, model(c.vds, c.vgs))
    _label(ax, "VDS (V)", "ID (A)")
    ax.legend()


@wrong("plot_model", "missing-lines")
def overlay_last_model_only(ax, curves, model):
    """Draws the model outside the loop, for the last curve only."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o", label=f"VGS = {c.bias:g} V")
    ax.plot(c.vds, model(c.vgs, c.vds))
    _label(ax, "VDS (V)", "ID (A)")
    ax.legend()


@wrong("plot_model", "legend-order")
def overlay_legend_out_of_step(ax, curves, model):
    """Gives legend one label per curve for two lines per curve, so labels name the wrong lines."""
    for c in curves:
        ax.plot(c.vds, c.i_d, "o")
        ax.plot(c.vds, model(c.vgs, c.vds))
    _label(ax, "VDS (V)", "ID (A)")
    ax.legend([f"VGS = {c.bias:g} V" for c in curves])


@right("plot_model")
def overlay_fine_grid(ax, curves, model):
    for n, c in enumerate(curves):
        fine = np.linspace(c.vds.min(), c.vds.max(), 200)
        ax.scatter(c.vds, c.i_d * 1e6, s=5, color=f"C{n}")
        ax.plot(fine, model(np.full(200, c.bias), fine) * 1e6, color=f"C{n}", label=f"VGS = {c.bias:g} V")
    _label(ax, "VDS (V)", "ID (µA)")
    ax.legend()


@right("plot_model")
def overlay_black_lines(ax, curves, model):
    for c in curves:
        ax.plot(c.vds, c.i_d, ".", label=f"$V_{{GS}}$ = {c.bias:.2f} V")
    for n, c in enumerate(curves):
        ax.plot(c.vds, model(c.vgs, c.vds), "k-", label="model" if n == 0 else None)
    _label(ax, "Drain voltage (V)", "Drain current (A)")
    ax.legend()


# 7.6
@wrong("residuals", "not-rms")
def residuals_standard_deviation(measured, modelled):
    """Uses the standard deviation for the rms."""
    r = 100 * (measured - modelled) / measured.max()
    return r, np.std(r)


@wrong("residuals", "own-current")
def residuals_of_each_point(measured, modelled):
    """Divides by each current instead of the largest."""
    r = 100 * (measured - modelled) / measured
    return r, np.sqrt(np.mean(r**2))


@wrong("residuals", "wrong")
def residuals_squared_after_mean(measured, modelled):
    """Squares the mean instead of the residuals."""
    r = 100 * (measured - modelled) / measured.max()
    return r, np.sqrt(np.mean(r) ** 2)


@wrong("residuals", "model-maximum")
def residuals_of_largest_model(measured, modelled):
    """Divides by the largest modelled current."""
    r = 100 * (measured - modelled) / modelled.max()
    return r, np.sqrt(np.mean(r**2))


@wrong("residuals", "wrong")
def residuals_rms_as_fraction(measured, modelled):
    """Leaves the rms as a fraction."""
    r = (measured - modelled) / measured.max()
    return 100 * r, np.sqrt(np.mean(r**2))


@right("residuals")
def residuals_by_norm(measured, modelled):
    r = np.subtract(measured, modelled) / np.max(measured) * 100
    return r, np.linalg.norm(r) / len(r) ** 0.5


@right("residuals")
def residuals_plain_python(measured, modelled):
    r = [100 * (a - b) / max(measured) for a, b in zip(measured, modelled)]
    return np.array(r), (sum(x * x for x in r) / len(r)) ** 0.5


# 7.7
@wrong("plot_residuals", "units")
def pattern_per_cent_twice(ax, vgs, percent):
    """Multiplies the percentages by 100 again."""
    ax.plot(vgs, 100 * percent, "o")
    _label(ax, "VGS (V)", "Residual (%)")


@wrong("plot_residuals", "magnitude")
def pattern_magnitudes(ax, vgs, percent):
    """Plots the magnitudes, which hides the signs."""
    ax.plot(vgs, abs(percent), "o")
    _label(ax, "VGS (V)", "Residual (%)")


@wrong("plot_residuals", "labels")
def pattern_labelled_amperes(ax, vgs, percent):
    """Labels the percentages as amperes."""
    ax.plot(vgs, percent, "o")
    _label(ax, "VGS (V)", "Residual (A)")


@wrong("plot_residuals", "scale")
def pattern_on_log_axis(ax, vgs, percent):
    """Uses a logarithmic axis, which hides negative residuals."""
    ax.semilogy(vgs, percent, "o")
    _label(ax, "VGS (V)", "Residual (%)")


@right("plot_residuals")
def pattern_by_stem(ax, vgs, percent):
    ax.stem(vgs, percent)
    _label(ax, "VGS (V)", "Residual (% of largest current)")


@right("plot_residuals")
def pattern_zero_line_first(ax, vgs, percent):
    ax.axhline(0, color="grey")
    ax.scatter(vgs, percent, marker="+")
    _label(ax, "Gate voltage [V]", "Error [%]")


# 8.1
def _bisect(right_side, high, steps=60):
    low = np.zeros_like(high)
    for _ in range(steps):
        middle = (low + high) / 2
        too_low = middle < right_side(middle)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return middle


@wrong("current_with_rs", "not-solved")
def solve_one_correction(vgs, k, vt, m, rs):
    """Substitutes the ideal current once instead of solving."""
    ideal = k * np.maximum(vgs - vt, 0) ** m
    return k * np.maximum(vgs - rs * ideal - vt, 0) ** m


@wrong("current_with_rs", "few-halvings")
def solve_five_halvings(vgs, k, vt, m, rs):
    """Stops after five halvings."""
    return _bisect(lambda i: k * np.maximum(vgs - rs * i - vt, 0) ** m, k * np.maximum(vgs - vt, 0) ** m, 5)


@wrong("current_with_rs", "no-rs")
def solve_drop_added(vgs, k, vt, m, rs):
    """Adds the drop across Rs instead of subtracting it."""
    return _bisect(lambda i: k * np.maximum(vgs + rs * i - vt, 0) ** m, k * np.maximum(vgs - vt, 0) ** m)


@wrong("current_with_rs", "rs-twice")
def solve_both_contacts(vgs, k, vt, m, rs):
    """Counts the resistance twice."""
    return _bisect(lambda i: k * np.maximum(vgs - 2 * rs * i - vt, 0) ** m, k * np.maximum(vgs - vt, 0) ** m)


@wrong("current_with_rs", "rs-zero")
def solve_bracket_over_rs(vgs, k, vt, m, rs):
    """Uses overdrive/Rs as the upper limit, which fails for Rs = 0."""
    return _bisect(lambda i: k * np.maximum(vgs - rs * i - vt, 0) ** m, np.maximum(vgs - vt, 0) / rs)


@wrong("current_with_rs", "unconverged")
def solve_fixed_point(vgs, k, vt, m, rs):
    """Uses plain fixed-point iteration, which oscillates for a large Rs."""
    i = np.zeros(len(vgs))
    for _ in range(50):
        i = k * np.maximum(vgs - rs * i - vt, 0) ** m
    return i


@wrong("current_with_rs", "no-cut-off")
def solve_limit_unclipped(vgs, k, vt, m, rs):
    """Does not clip the overdrive in the upper limit, so gives nan below threshold."""
    return _bisect(lambda i: k * np.maximum(vgs - rs * i - vt, 0) ** m, k * (vgs - vt) ** m)


@right("current_with_rs")
def solve_by_brentq(vgs, k, vt, m, rs):
    out = np.zeros(len(vgs))
    for n, v in enumerate(vgs):
        if v > vt:
            out[n] = brentq(lambda i: i - k * max(v - vt - rs * i, 0) ** m, 0, 2 * k * (v - vt) ** m, xtol=1e-24)
    return out


@right("current_with_rs")
def solve_for_inner_overdrive(vgs, k, vt, m, rs):
    u = np.maximum(vgs - vt, 0.0)
    return k * _bisect(lambda w: u - rs * k * w**m, u) ** m


# 8.2
def _four(vgs, i_d, i_min):
    s = helpers.above_i_min(i_d, i_min)
    top = i_d[s].max()
    best, _ = curve_fit(lambda i, vt, a, b, m: vt + a * i + b * i ** (1 / m), i_d[s] / top, vgs[s], p0=[0, 0.1, 5, 2])
    return (*best, top)


@wrong("fit_rs", "scale-not-undone")
def rs_left_as_voltage(vgs, i_d, i_min):
    """Returns a instead of a/Imax."""
    vt, a, b, m, top = _four(vgs, i_d, i_min)
    return top / b**m, vt, m, a


@wrong("fit_rs", "scale-not-undone")
def rs_k_with_root(vgs, i_d, i_min):
    """Uses b**(1/m) instead of b**m in K."""
    vt, a, b, m, top = _four(vgs, i_d, i_min)
    return top / b ** (1 / m), vt, m, a / top


@wrong("fit_rs", "scale-not-undone")
def rs_k_whole_ratio_raised(vgs, i_d, i_min):
    """Raises Imax to the power m too."""
    vt, a, b, m, top = _four(vgs, i_d, i_min)
    return (top / b) ** m, vt, m, a / top


@wrong("fit_rs", "scale-not-undone")
def rs_in_kilohms(vgs, i_d, i_min):
    """Returns Rs in kilohms."""
    vt, a, b, m, top = _four(vgs, i_d, i_min)
    return top / b**m, vt, m, a / top / 1e3


@wrong("fit_rs", "swapped")
def rs_order_of_part_1(vgs, i_d, i_min):
    """Returns vt, m, k, rs."""
    vt, a, b, m, top = _four(vgs, i_d, i_min)
    return vt, m, top / b**m, a / top


@wrong("fit_rs", "noise-floor")
def rs_keeps_all_positive(vgs, i_d, i_min):
    """Keeps the currents above zero instead of above i_min."""
    vt, a, b, m, top = _four(vgs, i_d, 0)
    return top / b**m, vt, m, a / top


@wrong("fit_rs", "wrong")
def rs_exponent_unbracketed(vgs, i_d, i_min):
    """Writes i**1/m for i**(1/m)."""
    s, top = i_d > i_min, i_d.max()
    vt, a, b, m = curve_fit(lambda i, vt, a, b, m: vt + a * i + b * i**1 / m, i_d[s] / top, vgs[s], [0, 0.1, 5, 2])[0]
    return top / b**m, vt, m, a / top


@wrong("fit_rs", "vt-bounded")
def rs_all_bounded_positive(vgs, i_d, i_min):
    """Bounds every parameter at zero, which forbids a negative Vt."""
    s, top = i_d > i_min, i_d.max()
    vt, a, b, m = curve_fit(
        lambda i, vt, a, b, m: vt + a * i + b * i ** (1 / m),
        i_d[s] / top,
        vgs[s],
        p0=[0, 0.1, 5, 2],
        bounds=(0, np.inf),
    )[0]
    return top / b**m, vt, m, a / top


@right("fit_rs")
def rs_fits_inverse_exponent(vgs, i_d, i_min):
    s, top = i_d > i_min, i_d.max()
    vt, a, b, p = curve_fit(lambda i, vt, a, b, p: vt + a * i + b * i**p, i_d[s] / top, vgs[s], [0, 0.1, 5, 0.5])[0]
    return np.array([top * b ** (-1 / p), vt, 1 / p, a / top])


@right("fit_rs")
def rs_by_search_over_m(vgs, i_d, i_min):
    s, top = helpers.above_i_min(i_d, i_min), i_d.max()
    i = i_d[s] / top

    def linear(m):
        columns = np.column_stack([np.ones_like(i), i, i ** (1 / m)])
        best = np.linalg.lstsq(columns, vgs[s], rcond=None)[0]
        return best, np.sum((columns @ best - vgs[s]) ** 2)

    m = minimize_scalar(lambda m: linear(m)[1], bounds=(1.2, 6), method="bounded").x
    vt, a, b = linear(m)[0]
    return top / b**m, vt, m, a / top


@right("fit_rs")
def rs_through_a_dict(vgs, i_d, i_min):
    p = dict(zip(["vt", "a", "b", "m", "top"], _four(vgs, i_d, i_min)))
    return [p["top"] / p["b"] ** p["m"], p["vt"], p["m"], p["a"] / p["top"]]
