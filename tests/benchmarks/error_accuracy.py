"""Stated errors against the scatter of repeated measurements, from one end of the Imin slider to the other."""

import numpy as np

from tests.helpers.scatter import DEVICES, METHODS, ratios, repeats
from tftkit import extract, select, simulate_device
from tftkit.views.sliders.i_min_scan import slider_positions

REPEATS = 24
CASES = [("tail", 1e-3, 0.1), ("contacts", 1e-3, 0.1), ("spliced", 5e-3, 0.2), ("contacts", 3e-4, 0.05)]


def summary(found):
    """``found`` has a (place, parameter, ratio) for each fitted value."""
    stated = [row for row in found if row[2] is not None]
    sizes = np.array([ratio for _, _, ratio in stated])
    outside = [f"{place} {name} {ratio:.2f}" for place, name, ratio in stated if not 0.5 <= ratio <= 2]
    low, middle, high = np.percentile(sizes, [5, 50, 95])
    counts = f"{len(stated)} of {len(found)} values have an error, {len(outside)} outside a factor of two"
    return "\n    ".join([f"{counts}; ratio {middle:.2f} ({low:.2f}–{high:.2f})", *outside])


def along_the_slider(method):
    for name, noise, step in CASES:
        curves = repeats(DEVICES[name], REPEATS, noise, step)
        positions = slider_positions(select(simulate_device(DEVICES[name])))
        for i_min in positions[:-20:16] + positions[-20::4]:  # the windows change fastest at the top
            for parameter, ratio in ratios(method, curves, i_min).items():
                yield f"{name}, {step} V, Imin {i_min:.2g}:", parameter, ratio


def by_default(method):
    def fit(device, _, i_min):
        return extract(device, method, i_min)

    for name, truth in DEVICES.items():
        devices = [simulate_device(truth, seed=seed) for seed in range(REPEATS)]
        for parameter, ratio in ratios(fit, [(device, None) for device in devices], None).items():
            yield f"{name}:", parameter, ratio


if __name__ == "__main__":
    for name, method in METHODS.items():
        print(f"{name}, along the slider:", summary(list(along_the_slider(method))), flush=True)
    for name in ("stepwise", "implicit", "global", "umem", "all-region"):
        print(f"{name}, by `extract`:", summary(list(by_default(name))), flush=True)
