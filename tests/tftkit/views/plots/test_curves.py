import numpy as np
import pytest
from matplotlib.figure import Figure

from helpers import Device, Sweep
from tftkit import Transistor, extract, select, simulate_device
from tftkit.views.plots import plot_fit


@pytest.mark.parametrize(("direction", "sign"), [("forward", 1), ("reverse", -1)])
def test_the_other_direction_hides_neither_the_fitted_points_nor_the_model(direction, sign):
    there = simulate_device(Transistor(vt=1.0, m=2.0, k=1e-6)).transfers[-1]
    back = Sweep("back", there.vgs[::-1], there.vds, 0.995 * there.i_d[::-1])
    device = Device("dual", (there, back))
    if sign < 0:
        device = device.mirrored()
    figure = plot_fit(device, extract(select(device, direction=direction)), Figure())
    lines = {line.get_label(): line for line in figure.axes[0].lines}
    other, fitted = lines["other direction"], lines[device.sweeps[0].bias_text]
    (model,) = (line for line in lines.values() if line.get_linestyle() == "-")
    assert np.array_equal(np.abs(other.get_ydata()), np.abs((back if direction == "forward" else there).i_d))
    assert other.get_zorder() < fitted.get_zorder() < lines["left out"].get_zorder() < model.get_zorder()
    assert other.get_markersize() > fitted.get_markersize()
