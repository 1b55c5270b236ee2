"""A student's function leaves the caller's figures alone."""

import matplotlib.pyplot as plt
import pytest

from tftkit.views.quiet import quiet


@pytest.fixture(params=["agg", "svg"], ids=["set aside", "left open, as a window is"])
def backend(request):
    earlier = plt.get_backend()
    plt.close("all")
    plt.switch_backend(request.param)
    yield
    plt.close("all")
    plt.switch_backend(earlier)


@pytest.mark.parametrize("ending", [lambda: None, lambda: plt.close("all")])
def test_open_figures_survive_and_the_current_one_stays_current(backend, ending):
    first, second = plt.figure(), plt.figure()
    plt.figure(first)
    with quiet():
        plt.plot([1, 2])
        plt.figure()
        ending()
    assert plt.gcf() is first and not first.axes and not second.axes
    assert {plt.figure(number) for number in plt.get_fignums()} == {first, second}
