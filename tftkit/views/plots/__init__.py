"""The kit's figures: `axes` has the style, `curves` draws measurements, `steps` has a figure for each step,
`lab_figures` has those of a lab report, and `circuits` and `comparisons` those of the optional notebooks."""

# ruff: noqa: F401  (the lessons import these names from here)
from .axes import (
    COLOURS,
    GREY,
    MARKERS,
    QUANTITIES,
    LaidOutFigure,
    draw_points,
    label,
    lay_out,
    legend,
    new_axes,
    panels,
    shades,
    title,
)
from .circuits import plot_hold_times, plot_inverter, plot_load_line, plot_models
from .curves import Model, draw_curves, draw_residuals, plot_fit
from .lab_figures import plot_mobility, plot_spread, plot_thresholds
from .steps import (
    plot_knee,
    plot_lambda_by_window,
    plot_lines,
    plot_output_residuals,
    plot_points,
    plot_predictions,
    plot_ratio,
    plot_root_lines,
    plot_saturated_part,
    plot_transfer_fit,
)
