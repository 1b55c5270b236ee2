"""A second set of model-written answers, written from the student notebooks. The checks were then mended on it."""

import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, curve_fit, least_squares, minimize_scalar
from scipy.stats import linregress

import helpers

from . import right, wrong

# Exercise 1.1


@right("plot_transfer")
def transfer_markers_in_microamps(ax, vgs, i_d):
    ax.plot(vgs, i_d * 1e6, "o", markersize=3)
    ax.set_xlabel("VGS (V)")
    ax.set_ylabel("ID (µA)")


@right("plot_transfer")
def transfer_scatter_in_amps(ax, vgs, i_d):
    ax.scatter(vgs, i_d, s=8)
    ax.set(xlabel="Gate voltage [V]", ylabel="Drain current [A]", title="Transfer curve")
    return ax


@right("plot_transfer")
def transfer_mathtext_with_zero_line(ax, vgs, i_d):
    ax.axhline(0, color="grey", linewidth=0.5)
    ax.plot(vgs, i_d / 1e-6, ".-", label="measured")
    ax.set_xlabel(r"$V_{GS}$ (V)")
    ax.set_ylabel(r"$I_D$ ($\mu$A)")
    ax.grid(True)
    ax.legend()


@right("plot_transfer")
def transfer_lists_with_slash_units(ax, vgs, i_d):
    lines = ax.plot(list(vgs), [1e6 * current for current in i_d], "x")
    ax.set_xlabel("Vgs / V")
    ax.set_ylabel("Id / uA")
    return lines


@wrong("plot_transfer", "units")  # scaled to microamps but labelled amps
def transfer_scaled_but_labelled_amps(ax, vgs, i_d):
    ax.plot(vgs, i_d * 1e6, "o")
    ax.set(xlabel="VGS (V)", ylabel="ID (A)")


@wrong("plot_transfer", "swapped")  # x and y swapped
def transfer_arguments_swapped(ax, vgs, i_d):
    ax.plot(i_d, vgs, "o")
    ax.set(xlabel="VGS (V)", ylabel="ID (A)")


@wrong("plot_transfer", "labels")  # labels have no units
def transfer_labels_without_units(ax, vgs, i_d):
    ax.plot(vgs, i_d, "o")
    ax.set(xlabel="Gate voltage", ylabel="Drain current")


@wrong("plot_transfer", "data")  # plotted against the point index
def transfer_against_index(ax, vgs, i_d):
    ax.plot(i_d * 1e6, "o")
    ax.set(xlabel="VGS (V)", ylabel="ID (uA)")


@wrong("plot_transfer", "units")  # multiplied by 1e-6 to get microamps
def transfer_scaled_the_wrong_way(ax, vgs, i_d):
    ax.plot(vgs, i_d * 1e-6, "o")
    ax.set(xlabel="VGS (V)", ylabel="ID (µA)")


# Exercise 1.2


@right("plot_transfer_log")
def log_plot_with_set_yscale(ax, vgs, i_d):
    ax.plot(vgs, np.abs(i_d), "o", markersize=3)
    ax.set_yscale("log")
    ax.set_xlabel("VGS (V)")
    ax.set_ylabel("|ID| (A)")


@right("plot_transfer_log")
def log_plot_semilogy_in_microamps(ax, vgs, i_d):
    ax.semilogy(vgs, abs(i_d) * 1e6, ".")
    ax.set_xlabel(r"$V_\mathrm{GS}$ [V]")
    ax.set_ylabel(r"$|I_\mathrm{D}|$ [$\mu$A]")


@right("plot_transfer_log")
def log_plot_scatter(ax, vgs, i_d):
    ax.scatter(vgs, np.fabs(i_d), s=6)
    ax.set(yscale="log", xlabel="Gate voltage (V)", ylabel="Drain current magnitude (A), log scale")
    return ax


@right("plot_transfer_log")
def log_plot_reusing_the_linear_one(ax, vgs, i_d):
    transfer_markers_in_microamps(ax, vgs, np.abs(i_d))
    ax.set_yscale("log")
    ax.grid(True, which="both", alpha=0.3)


@wrong("plot_transfer_log", "no-magnitude")  # no magnitude taken
def log_plot_without_abs(ax, vgs, i_d):
    ax.semilogy(vgs, i_d, "o")
    ax.set(xlabel="VGS (V)", ylabel="ID (A)")


@wrong("plot_transfer_log", "scale")  # axis left linear
def log_plot_left_linear(ax, vgs, i_d):
    ax.plot(vgs, np.abs(i_d), "o")
    ax.set(xlabel="VGS (V)", ylabel="|ID| (A)")


@wrong("plot_transfer_log", "scale")  # logarithmic x axis instead of y
def log_plot_on_the_voltage_axis(ax, vgs, i_d):
    ax.plot(vgs, np.abs(i_d), "o")
    ax.set(xscale="log", xlabel="VGS (V)", ylabel="|ID| (A)")


@wrong("plot_transfer_log", "log-of-data")  # log10 of the data on a linear axis labelled amps
def log_plot_of_log10_values(ax, vgs, i_d):
    ax.plot(vgs, np.log10(np.abs(i_d)), "o")
    ax.set(xlabel="VGS (V)", ylabel="|ID| (A)")


@wrong("plot_transfer_log", "units")  # labelled microamps but left in amps
def log_plot_unscaled_microamps(ax, vgs, i_d):
    ax.semilogy(vgs, np.abs(i_d), "o")
    ax.set(xlabel="VGS (V)", ylabel="|ID| (µA)")


# Exercise 1.3


@right("plot_output")
def output_labelled_loop(ax, curves):
    for curve in curves:
        ax.plot(curve.vds, curve.i_d * 1e6, "o", markersize=3, label=f"VGS = {curve.bias:g} V")
    ax.set_xlabel("VDS (V)")
    ax.set_ylabel("ID (µA)")
    ax.legend()


@right("plot_output")
def output_legend_from_a_list(ax, curves):
    for i in range(len(curves)):
        ax.plot(curves[i].vds, curves[i].i_d, ".-")
    ax.legend(["Vg = " + str(curve.bias) + " V" for curve in curves])
    ax.set(xlabel="Drain voltage [V]", ylabel="Drain current [A]")


@right("plot_output")
def output_scatter_highest_first(ax, curves):
    for curve in sorted(curves, key=lambda c: -c.bias):
        ax.scatter(curve.vds, curve.i_d / 1e-6, s=6, label=f"{curve.bias:.2f} V")
    ax.legend(title="$V_{GS}$")
    ax.set(xlabel="$V_{DS}$ (V)", ylabel=r"$I_D$ ($\mu$A)")
    return ax


@right("plot_output")
def output_handles_in_milliamps(ax, curves):
    handles = [ax.plot(c.vds, c.i_d * 1e3, "s", markersize=2)[0] for c in curves]
    ax.legend(handles, [f"$V_{{GS}}$={c.vgs[0]:g}V" for c in curves], fontsize=7)
    ax.set(xlabel="Vds (V)", ylabel="Id (mA)")


@wrong("plot_output", "legend")  # legend never drawn
def output_without_legend(ax, curves):
    for curve in curves:
        ax.plot(curve.vds, curve.i_d, "o", label=f"VGS = {curve.bias:g} V")
    ax.set(xlabel="VDS (V)", ylabel="ID (A)")


@wrong("plot_output", "legend-text")  # label lacks the f prefix
def output_label_not_an_f_string(ax, curves):
    for curve in curves:
        ax.plot(curve.vds, curve.i_d, "o", label="VGS = {curve.bias:g} V")
    ax.set(xlabel="VDS (V)", ylabel="ID (A)")
    ax.legend()


@wrong("plot_output", "missing-curves")  # return inside the loop draws only the first curve
def output_returns_early(ax, curves):
    for curve in curves:
        ax.plot(curve.vds, curve.i_d, "o", label=f"VGS = {curve.bias:g} V")
        ax.set(xlabel="VDS (V)", ylabel="ID (A)")
        ax.legend()
        return


@wrong("plot_output", "data")  # plotted against vgs instead of vds
def output_against_gate_voltage(ax, curves):
    for curve in curves:
        ax.plot(curve.vgs, curve.i_d, "o", label=f"VGS = {curve.bias:g} V")
    ax.set(xlabel="VDS (V)", ylabel="ID (A)")
    ax.legend()


@wrong("plot_output", "legend-text")  # legend gives the curve index, not its gate voltage
def output_legend_counts_curves(ax, curves):
    for i, curve in enumerate(curves):
        ax.plot(curve.vds, curve.i_d, "o", label=f"VGS = {i} V")
    ax.set(xlabel="VDS (V)", ylabel="ID (A)")
    ax.legend()


# Exercise 2.1


@right("gm_model")
def gm_power_rule(vgs, k, vt, m):
    return m * k * (vgs - vt) ** (m - 1)


@right("gm_model")
def gm_from_the_current(vgs, k, vt, m):
    return m * helpers.saturation_current(vgs, k, vt, m) / (vgs - vt)


@right("gm_model")
def gm_as_a_list(vgs, k, vt, m):
    return [k * m * math.pow(v - vt, m - 1) for v in vgs]


@right("gm_model")
def gm_by_a_tiny_centred_step(vgs, k, vt, m):
    h = 1e-6
    return (helpers.saturation_current(vgs + h, k, vt, m) - helpers.saturation_current(vgs - h, k, vt, m)) / (2 * h)


@wrong("gm_model", "factor")  # factor m missing
def gm_without_factor_m(vgs, k, vt, m):
    return k * (vgs - vt) ** (m - 1)


@wrong("gm_model", "exponent")  # exponent not lowered
def gm_keeps_the_exponent(vgs, k, vt, m):
    return m * k * (vgs - vt) ** m


@wrong("gm_model", "brackets")  # no brackets around m - 1
def gm_exponent_without_brackets(vgs, k, vt, m):
    return m * k * (vgs - vt) ** m - 1


@wrong("gm_model", "overdrive")  # threshold not subtracted
def gm_ignores_threshold(vgs, k, vt, m):
    return m * k * vgs ** (m - 1)


@wrong("gm_model", "square-law")  # square law assumed
def gm_of_a_square_law(vgs, k, vt, m):
    return 2 * k * (vgs - vt)


# Exercise 2.2


@right("id_over_gm_model")
def ratio_cancelled(vgs, vt, m):
    return (vgs - vt) / m


@right("id_over_gm_model")
def ratio_with_unit_k(vgs, vt, m):
    return (vgs - vt) ** m / gm_power_rule(vgs, 1.0, vt, m)


@right("id_over_gm_model")
def ratio_as_a_polynomial(vgs, vt, m):
    return np.polyval([1 / m, -vt / m], vgs)


@right("id_over_gm_model")
def ratio_appended_in_a_loop(vgs, vt, m):
    ratios = []
    for v in vgs:
        overdrive = v - vt
        ratios.append(overdrive / m)
    return ratios


@wrong("id_over_gm_model", "inverted")  # upside down: gm over ID
def ratio_upside_down(vgs, vt, m):
    return m / (vgs - vt)


@wrong("id_over_gm_model", "brackets")  # no brackets around the overdrive
def ratio_without_brackets(vgs, vt, m):
    return vgs - vt / m


@wrong("id_over_gm_model", "factor")  # multiplied by m
def ratio_times_m(vgs, vt, m):
    return (vgs - vt) * m


@wrong("id_over_gm_model", "factor")  # divided by m - 1
def ratio_over_m_minus_one(vgs, vt, m):
    return (vgs - vt) / (m - 1)


@wrong("id_over_gm_model", "overdrive")  # threshold added
def ratio_adds_threshold(vgs, vt, m):
    return (vgs + vt) / m


# Exercise 2.3


@right("transconductance")
def derivative_by_gradient(vgs, i_d):
    return vgs, np.gradient(i_d, vgs)


@right("transconductance")
def derivative_at_midpoints(vgs, i_d):
    return 0.5 * (vgs[1:] + vgs[:-1]), np.diff(i_d) / np.diff(vgs)


@right("transconductance")
def derivative_backward_in_lists(vgs, i_d):
    voltages, slopes = [], []
    for i in range(1, len(vgs)):
        voltages.append(vgs[i])
        slopes.append((i_d[i] - i_d[i - 1]) / (vgs[i] - vgs[i - 1]))
    return [voltages, slopes]


@right("transconductance")
def derivative_of_a_spline(vgs, i_d):
    inner = vgs[1:-1]
    return inner, CubicSpline(vgs, i_d)(inner, 1)


@wrong("transconductance", "step")  # not divided by the voltage step
def derivative_per_point(vgs, i_d):
    return vgs, np.gradient(i_d)


@wrong("transconductance", "step")  # voltage step typed in
def derivative_with_typed_step(vgs, i_d):
    return vgs, np.gradient(i_d, 0.1)


@wrong("transconductance", "lengths")  # arrays of unequal length
def derivative_one_value_short(vgs, i_d):
    return vgs, np.diff(i_d) / np.diff(vgs)


@wrong("transconductance", "two-steps")  # centred difference over one step instead of two
def derivative_twice_too_large(vgs, i_d):
    return vgs[1:-1], (i_d[2:] - i_d[:-2]) / (vgs[1] - vgs[0])


@wrong("transconductance", "swapped")  # gm and voltages returned in the wrong order
def derivative_returned_first(vgs, i_d):
    return np.gradient(i_d, vgs), vgs


# Exercise 3.1


def _ratio_line(vgs, i_d, i_min):
    v, gm = helpers.transconductance(vgs, i_d)
    kept = helpers.above_i_min(i_d, i_min)
    return np.polyfit(v[kept], i_d[kept] / gm[kept], 1)


@right("fit_vt_m")
def vt_m_by_polyfit(vgs, i_d, i_min):
    slope, intercept = _ratio_line(vgs, i_d, i_min)
    return -intercept / slope, 1 / slope


@right("fit_vt_m")
def vt_m_by_linregress_at_midpoints(vgs, i_d, i_min):
    v, current = (vgs[1:] + vgs[:-1]) / 2, (i_d[1:] + i_d[:-1]) / 2
    gm = np.diff(i_d) / np.diff(vgs)
    on = current > i_min
    line = linregress(v[on], current[on] / gm[on])
    return [float(-line.intercept / line.slope), float(1 / line.slope)]


@right("fit_vt_m")
def vt_m_by_curve_fit_of_log_derivative(vgs, i_d, i_min):
    on = i_d > i_min
    ratio = 1 / np.gradient(np.log(i_d[on]), vgs[on])
    best, _ = curve_fit(lambda v, vt, m: (v - vt) / m, vgs[on][1:-1], ratio[1:-1], p0=[0.5, 2])
    return best


@right("fit_vt_m")
def vt_m_by_loop_and_normal_equations(vgs, i_d, i_min):
    xs, ys = [], []
    for i in range(1, len(vgs) - 1):
        if i_d[i] > i_min:
            gm = (i_d[i + 1] - i_d[i - 1]) / (vgs[i + 1] - vgs[i - 1])
            xs.append(vgs[i])
            ys.append(i_d[i] / gm)
    x_mean, y_mean = sum(xs) / len(xs), sum(ys) / len(ys)
    m = sum((x - x_mean) ** 2 for x in xs) / sum((x - x_mean) * y for x, y in zip(xs, ys, strict=True))
    return x_mean - m * y_mean, m


@wrong("fit_vt_m", "intercept-sign")  # sign of vt lost
def vt_m_sign_lost(vgs, i_d, i_min):
    slope, intercept = _ratio_line(vgs, i_d, i_min)
    return intercept / slope, 1 / slope


@wrong("fit_vt_m", "slope-as-m")  # slope returned as m
def vt_m_slope_not_inverted(vgs, i_d, i_min):
    slope, intercept = _ratio_line(vgs, i_d, i_min)
    return -intercept / slope, slope


@wrong("fit_vt_m", "swapped")  # m and vt returned in the wrong order
def vt_m_swapped(vgs, i_d, i_min):
    slope, intercept = _ratio_line(vgs, i_d, i_min)
    return 1 / slope, -intercept / slope


@wrong("fit_vt_m", "noise-floor")  # cut-off applied to the voltage instead of the current
def vt_m_masks_the_voltage(vgs, i_d, i_min):
    v, gm = helpers.transconductance(vgs, i_d)
    kept = v > i_min
    slope, intercept = np.polyfit(v[kept], i_d[kept] / gm[kept], 1)
    return -intercept / slope, 1 / slope


@wrong("fit_vt_m", "step")  # gradient without the voltage step
def vt_m_gradient_per_point(vgs, i_d, i_min):
    kept = i_d > i_min
    slope, intercept = np.polyfit(vgs[kept], i_d[kept] / np.gradient(i_d)[kept], 1)
    return -intercept / slope, 1 / slope


# Exercise 4.1


@right("fit_lambda")
def lambda_by_polyfit(vds, i_d, vds_min):
    saturated = vds >= vds_min
    slope, intercept = np.polyfit(vds[saturated], i_d[saturated], 1)
    return slope / intercept


@right("fit_lambda")
def lambda_by_linregress_and_early_voltage(vds, i_d, vds_min):
    points = [(v, i) for v, i in zip(vds, i_d, strict=True) if v >= vds_min]
    line = linregress([p[0] for p in points], [p[1] for p in points])
    early_voltage = line.intercept / line.slope
    return float(1 / early_voltage)


@right("fit_lambda")
def lambda_by_scaled_curve_fit(vds, i_d, vds_min):
    keep = np.where(vds >= vds_min)
    best, _ = curve_fit(lambda v, i_0, lam: i_0 * (1 + lam * v), vds[keep], i_d[keep] / i_d.max(), p0=[1, 0.01])
    return best[1]


@right("fit_lambda")
def lambda_by_log_residuals(vds, i_d, vds_min):
    v, log_i = vds[vds >= vds_min], np.log(i_d[vds >= vds_min])
    return least_squares(lambda p: p[0] + np.log1p(p[1] * v) - log_i, [log_i[0], 0.0]).x[1]


@wrong("fit_lambda", "bare-slope")  # slope returned as lambda
def lambda_is_the_slope(vds, i_d, vds_min):
    return np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)[0]


@wrong("fit_lambda", "inverted")  # polyfit coefficients unpacked in the wrong order
def lambda_coefficients_swapped(vds, i_d, vds_min):
    intercept, slope = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return slope / intercept


@wrong("fit_lambda", "through-knee")  # whole curve fitted
def lambda_from_every_point(vds, i_d, vds_min):
    slope, intercept = np.polyfit(vds, i_d, 1)
    return slope / intercept


@wrong("fit_lambda", "not-intercept")  # slope divided by the mean current instead of the intercept
def lambda_relative_to_mean_current(vds, i_d, vds_min):
    keep = vds >= vds_min
    return np.polyfit(vds[keep], i_d[keep], 1)[0] / i_d[keep].mean()


@wrong("fit_lambda", "through-knee")  # mask keeps the points below vds_min
def lambda_from_below_the_knee(vds, i_d, vds_min):
    line = linregress(vds[vds <= vds_min], i_d[vds <= vds_min])
    return line.slope / line.intercept


# Exercise 5.1


@right("fit_k")
def k_by_median_ratio(vgs, i_d, vds, vt, m, lam, i_min):
    kept = helpers.above_i_min(i_d, i_min)
    return np.median(i_d[kept] / helpers.saturation_current(vgs[kept], 1.0, vt, m)) / (1 + lam * vds)


@right("fit_k")
def k_by_sums_in_a_loop(vgs, i_d, vds, vt, m, lam, i_min):
    sum_xy = sum_xx = 0.0
    for v, y in zip(vgs, i_d, strict=True):
        if y > i_min:
            x = (v - vt) ** m * (1 + lam * vds)
            sum_xy += x * y
            sum_xx += x * x
    return sum_xy / sum_xx


@right("fit_k")
def k_by_mean_logarithm(vgs, i_d, vds, vt, m, lam, i_min):
    on = i_d > i_min
    return math.exp(np.mean(np.log(i_d[on]) - m * np.log(vgs[on] - vt)) - math.log(1 + lam * vds))


@right("fit_k")
def k_by_curve_fit_in_microamps(vgs, i_d, vds, vt, m, lam, i_min):
    on = i_d > i_min
    (k,), _ = curve_fit(lambda v, k: k * (v - vt) ** m * (1 + lam * vds), vgs[on], i_d[on] * 1e6, p0=[1.0])
    return k * 1e-6


@wrong("fit_k", "lambda-left-in")  # channel-length factor left in
def k_without_lambda(vgs, i_d, vds, vt, m, lam, i_min):
    on = i_d > i_min
    return np.mean(i_d[on] / (vgs[on] - vt) ** m)


@wrong("fit_k", "lambda-inverted")  # multiplied by the channel-length factor
def k_lambda_factor_outside_brackets(vgs, i_d, vds, vt, m, lam, i_min):
    on = i_d > i_min
    return np.mean(i_d[on] / (vgs[on] - vt) ** m * (1 + lam * vds))


@wrong("fit_k", "square-law")  # square law assumed
def k_of_a_square_law(vgs, i_d, vds, vt, m, lam, i_min):
    on = i_d > i_min
    return np.median(i_d[on] / ((vgs[on] - vt) ** 2 * (1 + lam * vds)))


@wrong("fit_k", "noise-floor")  # cut-off ignored
def k_from_every_point(vgs, i_d, vds, vt, m, lam, i_min):
    return np.mean(i_d / ((vgs - vt) ** m * (1 + lam * vds)))


@wrong("fit_k", "units")  # left in microamps
def k_left_in_microamps(vgs, i_d, vds, vt, m, lam, i_min):
    on = i_d > i_min
    x, y = (vgs[on] - vt) ** m * (1 + lam * vds), i_d[on] * 1e6
    return x @ y / (x @ x)


# Exercise 6.1


def _share(x):
    x = np.minimum(x, 1)
    return x * (2 - x)


@right("fit_alpha")
def alpha_by_curve_fit_of_the_share(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    share = i_d / (k * u**m * (1 + lam * vds))
    (alpha,), _ = curve_fit(lambda v, alpha: _share(v / (alpha * u)), vds, share, p0=[1.0])
    return alpha


@right("fit_alpha")
def alpha_by_algebra(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    share = i_d / (k * u**m * (1 + lam * vds))
    below = (share > 0.2) & (share < 0.8)
    return float(np.median(vds[below] / (u * (1 - np.sqrt(1 - share[below])))))


@right("fit_alpha")
def alpha_by_scalar_minimiser(vds, i_d, vgs, vt, m, k, lam):
    def cost(alpha):
        return np.sum(((helpers.drain_current(vgs, vds, vt, m, k, lam, alpha) - i_d) / i_d.max()) ** 2)

    return minimize_scalar(cost, bounds=(0.05, 5), method="bounded").x


@right("fit_alpha")
def alpha_by_grid_search(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    alphas = np.arange(0.1, 3, 0.002)
    errors = [np.sum((k * u**m * (1 + lam * vds) * _share(vds / (a * u)) - i_d) ** 2) for a in alphas]
    return alphas[np.argmin(errors)]


@wrong("fit_alpha", "stuck")  # unscaled fit returns its starting value
def alpha_fitted_in_amps(vds, i_d, vgs, vt, m, k, lam):
    def model(v, alpha):
        return helpers.drain_current(vgs, v, vt, m, k, lam, alpha)

    return curve_fit(model, vds, i_d, p0=[1.0], bounds=(0, 10))[0][0]


@wrong("fit_alpha", "no-saturation")  # parabola not clipped at the knee
def alpha_parabola_unclipped(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt

    def model(v, alpha):
        x = v / (alpha * u)
        return x * (2 - x)

    return curve_fit(model, vds, i_d / (k * u**m * (1 + lam * vds)), p0=[1.0])[0][0]


@wrong("fit_alpha", "vdsat")  # knee voltage returned instead of alpha
def alpha_is_the_knee_voltage(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    return curve_fit(lambda v, knee: _share(v / knee), vds, i_d / (k * u**m * (1 + lam * vds)), p0=[u])[0][0]


@wrong("fit_alpha", "overdrive")  # knee scaled by vgs instead of the overdrive
def alpha_relative_to_gate_voltage(vds, i_d, vgs, vt, m, k, lam):
    share = i_d / (k * (vgs - vt) ** m * (1 + lam * vds))
    return curve_fit(lambda v, alpha: _share(v / (alpha * vgs)), vds, share, p0=[1.0])[0][0]


@wrong("fit_alpha", "other-root")  # wrong root of the quadratic
def alpha_from_the_other_root(vds, i_d, vgs, vt, m, k, lam):
    u = vgs - vt
    share = i_d / (k * u**m * (1 + lam * vds))
    below = (share > 0.2) & (share < 0.8)
    return np.median(vds[below] / (u * (1 + np.sqrt(1 - share[below]))))


# Exercise 7.1


@right("drain_current")
def current_by_clipping(vgs, vds, vt, m, k, lam, alpha):
    u = np.maximum(vgs - vt, 0)
    x = np.minimum(vds / np.maximum(alpha * u, 1e-12), 1)
    return k * u**m * x * (2 - x) * (1 + lam * vds)


@right("drain_current")
def current_by_if_in_a_loop(vgs, vds, vt, m, k, lam, alpha):
    currents = []
    for gate, drain in zip(vgs, vds, strict=True):
        u = gate - vt
        if u <= 0:
            currents.append(0)
        elif drain < alpha * u:
            x = drain / (alpha * u)
            currents.append(k * u**m * x * (2 - x) * (1 + lam * drain))
        else:
            currents.append(k * u**m * (1 + lam * drain))
    return currents


@right("drain_current")
def current_by_masks_and_beta(vgs, vds, vt, m, k, lam, alpha):
    result = np.zeros(len(vgs))
    on = vgs > vt
    u = vgs[on] - vt
    beta = 2 * k * u ** (m - 2) / alpha
    v = np.minimum(vds[on], alpha * u)
    result[on] = beta * (u - v / (2 * alpha)) * v
    return result * (1 + lam * vds)


@right("drain_current")
def current_by_select(vgs, vds, vt, m, k, lam, alpha):
    with np.errstate(all="ignore"):
        x = vds / (alpha * (vgs - vt))
        saturated = helpers.saturation_current(vgs, k, vt, m) * (1 + lam * vds)
        return np.select([vgs <= vt, x < 1], [0.0, saturated * (1 - (1 - x) ** 2)], default=saturated)


@wrong("drain_current", "no-cut-off")  # nan in the off region
def current_without_off_region(vgs, vds, vt, m, k, lam, alpha):
    u = vgs - vt
    return k * u**m * _share(vds / (alpha * u)) * (1 + lam * vds)


@wrong("drain_current", "one-region")  # parabola not clipped at the knee
def current_falls_beyond_the_knee(vgs, vds, vt, m, k, lam, alpha):
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * x * (2 - x) * (1 + lam * vds)


@wrong("drain_current", "no-lambda")  # lambda only in saturation
def current_jumps_at_the_knee(vgs, vds, vt, m, k, lam, alpha):
    u = np.maximum(vgs - vt, 0)
    x = vds / np.maximum(alpha * u, 1e-12)
    return k * u**m * np.where(x < 1, x * (2 - x), 1 + lam * vds)


@wrong("drain_current", "no-alpha")  # alpha left out
def current_with_textbook_knee(vgs, vds, vt, m, k, lam, alpha):
    u = np.maximum(vgs - vt, 0)
    return k * u**m * _share(vds / np.maximum(u, 1e-12)) * (1 + lam * vds)


@wrong("drain_current", "no-cut-off")  # magnitude of the overdrive conducts below threshold
def current_with_absolute_overdrive(vgs, vds, vt, m, k, lam, alpha):
    u = np.abs(vgs - vt)
    return k * u**m * _share(vds / np.maximum(alpha * u, 1e-12)) * (1 + lam * vds)


# Exercise 8.1


@right("current_with_rs")
def solved_by_bisection(vgs, k, vt, m, rs):
    low, high = np.zeros(len(vgs)), helpers.saturation_current(vgs, k, vt, m)
    for _ in range(50):
        middle = (low + high) / 2
        too_low = middle < helpers.saturation_current(vgs - rs * middle, k, vt, m)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return middle


@right("current_with_rs")
def solved_by_brentq_into_a_list(vgs, k, vt, m, rs):
    def mismatch(i, u):
        return i - k * max(u - rs * i, 0) ** m

    return [brentq(mismatch, 0, 2 * k * u**m, args=(u,), xtol=1e-20) if u > 0 else 0.0 for u in vgs - vt]


@right("current_with_rs")
def solved_by_newton_on_the_overdrive(vgs, k, vt, m, rs):
    u = np.clip(vgs - vt, 0, None)
    w = u
    for _ in range(60):
        w = w - (w + rs * k * w**m - u) / (1 + m * rs * k * w ** (m - 1))
    return k * w**m


@right("current_with_rs")
def solved_by_inverting_a_table(vgs, k, vt, m, rs):
    w = np.geomspace(1e-9, max(np.max(vgs) - vt, 1), 50000)
    current = k * w**m
    return np.interp(vgs, vt + w + rs * current, current, left=0)


@wrong("current_with_rs", "not-solved")  # one substitution instead of a solution
def solved_in_one_substitution(vgs, k, vt, m, rs):
    first = helpers.saturation_current(vgs, k, vt, m)
    return helpers.saturation_current(vgs - rs * first, k, vt, m)


@wrong("current_with_rs", "unconverged")  # fixed-point iteration diverges at large rs
def solved_by_plain_iteration(vgs, k, vt, m, rs):
    current = np.zeros(len(vgs))
    for _ in range(100):
        current = k * np.maximum(vgs - rs * current - vt, 0) ** m
    return current


@wrong("current_with_rs", "wrong-half")  # bisection keeps the wrong half
def solved_keeping_the_wrong_half(vgs, k, vt, m, rs):
    low, high = np.zeros(len(vgs)), helpers.saturation_current(vgs, k, vt, m)
    for _ in range(50):
        middle = (low + high) / 2
        too_low = middle > helpers.saturation_current(vgs - rs * middle, k, vt, m)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return middle


@wrong("current_with_rs", "rs-sign")  # drop across rs added instead of subtracted
def solved_with_the_drop_added(vgs, k, vt, m, rs):
    low, high = np.zeros(len(vgs)), helpers.saturation_current(vgs, k, vt, m)
    for _ in range(50):
        middle = (low + high) / 2
        too_low = middle < helpers.saturation_current(vgs + rs * middle, k, vt, m)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return middle


@wrong("current_with_rs", "rs-zero")  # bracket divides by rs and fails at zero
def solved_with_a_bracket_over_rs(vgs, k, vt, m, rs):
    low, high = np.zeros(len(vgs)), np.maximum(vgs - vt, 0) / rs
    for _ in range(60):
        middle = (low + high) / 2
        too_low = middle < k * np.maximum(vgs - rs * middle - vt, 0) ** m
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return middle


# Exercise 8.2


def _voltage_fit(vgs, i_d, i_min):
    on = helpers.above_i_min(i_d, i_min)
    top = i_d[on].max()
    best, _ = curve_fit(lambda i, vt, a, b, m: vt + a * i + b * i ** (1 / m), i_d[on] / top, vgs[on], p0=[0, 0.1, 5, 2])
    return (*best, top)


@right("fit_rs")
def rs_by_scaled_voltage_fit(vgs, i_d, i_min):
    vt, a, b, m, top = _voltage_fit(vgs, i_d, i_min)
    return top / b**m, vt, m, a / top


@right("fit_rs")
def rs_by_log_current_residuals(vgs, i_d, i_min):
    on = i_d > i_min
    vt, m = helpers.fit_vt_m(vgs, i_d, i_min)
    (k,) = helpers.fit_k(vgs, i_d, 0.0, vt, m, 0.0, i_min)

    def residuals(p):
        model = helpers.current_with_rs(vgs[on], np.exp(p[0]), p[1], p[2], p[3] * 1e3)
        return np.log(np.maximum(model, 1e-30) / i_d[on])

    p = least_squares(residuals, [np.log(k), vt, m, 0.5], bounds=([-np.inf, -np.inf, 1, 0], np.inf)).x
    return [np.exp(p[0]), p[1], p[2], p[3] * 1e3]


@right("fit_rs")
def rs_by_linear_current_residuals(vgs, i_d, i_min):
    on, top = i_d > i_min, i_d.max()

    def model(v, vt, a, b, m):
        return solved_by_bisection(v, top / b**m, vt, m, a / top) / top

    bounds = ([-np.inf, 0, 0.1, 1], [np.inf, np.inf, np.inf, 6])
    (vt, a, b, m), _ = curve_fit(model, vgs[on], i_d[on] / top, p0=[0, 0.1, 5, 2], bounds=bounds)
    return np.array([top / b**m, vt, m, a / top])


@right("fit_rs")
def rs_by_regression_at_each_m(vgs, i_d, i_min):
    v, i = vgs[i_d > i_min], i_d[i_d > i_min] * 1e6

    def regress(m):
        columns = np.column_stack([np.ones_like(i), i, i ** (1 / m)])
        coefficients = np.linalg.lstsq(columns, v, rcond=None)[0]
        return np.sum((columns @ coefficients - v) ** 2), coefficients

    m = minimize_scalar(lambda m: regress(m)[0], bounds=(1.2, 5), method="bounded").x
    vt, megaohms, b = regress(m)[1]
    return 1e-6 * b**-m, vt, m, megaohms * 1e6


@wrong("fit_rs", "scale-not-undone")  # rs not scaled back
def rs_left_in_volts(vgs, i_d, i_min):
    vt, a, b, m, top = _voltage_fit(vgs, i_d, i_min)
    return top / b**m, vt, m, a


@wrong("fit_rs", "scale-not-undone")  # k scaled back with 1/m instead of m
def rs_with_k_from_the_wrong_power(vgs, i_d, i_min):
    vt, a, b, m, top = _voltage_fit(vgs, i_d, i_min)
    return top / b ** (1 / m), vt, m, a / top


@wrong("fit_rs", "swapped")  # results returned in the wrong order
def rs_returned_in_fit_order(vgs, i_d, i_min):
    vt, a, b, m, top = _voltage_fit(vgs, i_d, i_min)
    return vt, a / top, top / b**m, m


@wrong("fit_rs", "two-step")  # m held at its Part 1 value
def rs_with_m_held(vgs, i_d, i_min):
    _, m = helpers.fit_vt_m(vgs, i_d, i_min)
    on, top = i_d > i_min, i_d.max()
    (vt, a, b), _ = curve_fit(lambda i, vt, a, b: vt + a * i + b * i ** (1 / m), i_d[on] / top, vgs[on], p0=[0, 0.1, 5])
    return top / b**m, vt, m, a / top


@wrong("fit_rs", "noise-floor")  # cut-off ignored, every positive current fitted
def rs_from_every_positive_current(vgs, i_d, i_min):
    vt, a, b, m, top = _voltage_fit(vgs, i_d, 0)
    return top / b**m, vt, m, a / top


# Exercise 9.1


@right("fit_lambda_rs")
def inner_lambda_by_polyfit(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    slope, intercept = np.polyfit(v - (rs + rd) * i, i / (vgs - rs * i - vt) ** m, 1)
    return slope / intercept


@right("fit_lambda_rs")
def inner_lambda_by_the_part_1_helper(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    keep = vds >= vds_min
    inner = (vds - (rs + rd) * i_d)[keep]
    (lam,) = helpers.fit_lambda(inner, (i_d / (vgs - rs * i_d - vt) ** m)[keep], inner.min())
    return lam


@right("fit_lambda_rs")
def inner_lambda_by_lists_and_linregress(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    xs, ys = [], []
    for v, i in zip(vds, i_d, strict=True):
        if v >= vds_min:
            source, drain = rs * i, v - rd * i
            xs.append(drain - source)
            ys.append(i / (vgs - source - vt) ** m)
    line = linregress(xs, ys)
    return float(line.slope / line.intercept)


@right("fit_lambda_rs")
def inner_lambda_by_log_residuals(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    target = np.log(i) - m * np.log(vgs - rs * i - vt)
    return least_squares(lambda p: p[0] + np.log1p(p[1] * (v - (rs + rd) * i)) - target, [target[0], 0.0]).x[1]


@wrong("fit_lambda_rs", "no-source-drop")  # only the drain voltage corrected
def inner_lambda_without_gate_correction(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    slope, intercept = np.polyfit(v - (rs + rd) * i, i / (vgs - vt) ** m, 1)
    return slope / intercept


@wrong("fit_lambda_rs", "rd-in-gate")  # both resistances taken from the gate voltage
def inner_lambda_with_rd_at_the_gate(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    drop = (rs + rd) * i
    slope, intercept = np.polyfit(v - drop, i / (vgs - drop - vt) ** m, 1)
    return slope / intercept


@wrong("fit_lambda_rs", "drop-sign")  # drops added instead of subtracted
def inner_lambda_with_drops_added(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    slope, intercept = np.polyfit(v + (rs + rd) * i, i / (vgs + rs * i - vt) ** m, 1)
    return slope / intercept


@wrong("fit_lambda_rs", "through-knee")  # whole curve fitted
def inner_lambda_from_every_point(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    slope, intercept = np.polyfit(vds - (rs + rd) * i_d, i_d / (vgs - rs * i_d - vt) ** m, 1)
    return slope / intercept


@wrong("fit_lambda_rs", "bare-slope")  # slope returned as lambda
def inner_lambda_is_the_slope(vds, i_d, vgs, vt, m, rs, rd, vds_min):
    v, i = vds[vds >= vds_min], i_d[vds >= vds_min]
    return linregress(v - (rs + rd) * i, i / (vgs - rs * i - vt) ** m).slope


# Exercise 10.1


@right("scan_i_min")
def scan_by_appending(fit, vgs, i_d, i_mins):
    rows = []
    for i_min in i_mins:
        try:
            rows.append(list(fit(vgs, i_d, i_min)))
        except ValueError:
            rows.append([np.nan] * 4)
    return np.array(rows)


@right("scan_i_min")
def scan_into_a_prefilled_array(fit, vgs, i_d, i_mins):
    table = np.full((len(i_mins), 4), np.nan)
    for row, i_min in enumerate(i_mins):
        try:
            k, vt, m, rs = fit(vgs, i_d, i_min)
        except ValueError:
            continue
        table[row] = k, vt, m, rs
    return table


@right("scan_i_min")
def scan_as_a_list_of_tuples(fit, vgs, i_d, i_mins):
    def attempt(i_min):
        try:
            return tuple(fit(vgs, i_d, i_min))
        except ValueError:
            return (math.nan,) * 4

    return [attempt(i_min) for i_min in i_mins]


@right("scan_i_min")
def scan_column_by_column(fit, vgs, i_d, i_mins):
    ks, vts, ms, resistances = [], [], [], []
    for i_min in i_mins:
        try:
            k, vt, m, rs = fit(vgs, i_d, i_min)
        except ValueError:
            k = vt = m = rs = float("nan")
        ks.append(k)
        vts.append(vt)
        ms.append(m)
        resistances.append(rs)
    return np.column_stack([ks, vts, ms, resistances])


@wrong("scan_i_min", "rows-missing")  # failed rows dropped
def scan_skips_failures(fit, vgs, i_d, i_mins):
    rows = []
    for i_min in i_mins:
        try:
            rows.append(list(fit(vgs, i_d, i_min)))
        except ValueError:
            continue
    return np.array(rows)


@wrong("scan_i_min", "not-nan")  # failed rows left as zeros
def scan_leaves_zeros(fit, vgs, i_d, i_mins):
    table = np.zeros((len(i_mins), 4))
    for row, i_min in enumerate(i_mins):
        try:
            table[row] = list(fit(vgs, i_d, i_min))
        except ValueError:
            continue
    return table


@wrong("scan_i_min", "stops-early")  # try around the whole loop stops at the first failure
def scan_stops_at_a_failure(fit, vgs, i_d, i_mins):
    table = np.full((len(i_mins), 4), np.nan)
    try:
        for row, i_min in enumerate(i_mins):
            table[row] = list(fit(vgs, i_d, i_min))
    except ValueError:
        pass
    return table


@wrong("scan_i_min", "not-nan")  # failed row repeats the previous result
def scan_repeats_a_stale_row(fit, vgs, i_d, i_mins):
    rows, result = [], [np.nan] * 4
    for i_min in i_mins:
        try:
            result = list(fit(vgs, i_d, i_min))
        except ValueError as error:
            print("No fit:", error)
        rows.append(result)
    return np.array(rows)


@wrong("scan_i_min", "transposed")  # rows and columns transposed
def scan_transposed(fit, vgs, i_d, i_mins):
    return scan_by_appending(fit, vgs, i_d, i_mins).T
