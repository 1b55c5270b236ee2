import pytest
from matplotlib.figure import Figure

from tftkit.views.plots.axes import lay_out_exactly, title, write_above


@pytest.mark.parametrize("columns", [2, 3])
def test_a_long_text_above_the_axes_is_whole_and_clear_of_the_title(columns):
    figure, words = Figure(), "K = 1.985 ± 0.028 µA/V^m, Vt = -0.9216 ± 0.0068 V, " * 8
    ax = lay_out_exactly(figure, columns)[0]
    title(ax, "a device")
    write_above(figure, words)
    figure.draw_without_rendering()
    (text,) = figure.texts
    assert text.get_text().split() == words.split()
    assert text.get_window_extent().x1 < figure.bbox.x1
    assert text.get_window_extent().y0 > ax.title.get_window_extent().y1
