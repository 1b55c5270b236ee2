import matplotlib.pyplot as plt
import numpy as np

from tftkit.views.plots import plot_hold_times, plot_inverter


def test_an_endless_hold_time_is_drawn_above_every_other_and_named():
    v_off = np.array([-1.0, 0.0, 1.0])
    plot_hold_times(v_off, {"Part 1": [np.inf, np.inf, 1e-6], "smooth": [0.04, 1e-3, 1e-7]}, frame=1 / 60)
    ax = plt.gca()
    drawn = ax.lines[0].get_ydata()
    assert np.isfinite(drawn).all() and 0.04 < drawn[0] == drawn[1] <= ax.get_ylim()[1] and drawn[2] == 1e-6
    assert [text.get_text() for text in ax.texts] == ["for ever"]
    plt.close("all")


def test_a_model_keeps_its_look_between_figures():
    x, lines = np.array([0.0, 1.0]), {"Part 1": [2.0, 1.0], "smooth": [3.0, 1.0]}
    looks = []
    for draw in (lambda: plot_hold_times(x, lines, 1.5), lambda: plot_inverter(x, lines, (0.2, 0.8))):
        draw()
        looks.append([(line.get_color(), line.get_linestyle()) for line in plt.gcf().axes[0].lines[:2]])
        plt.close("all")
    assert looks[0] == looks[1] and looks[0][0] != looks[0][1]
