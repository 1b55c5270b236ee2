"""Time and peak memory: one file of 10 000 and 100 000 points, and a folder of 100 and 1000 devices."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from tests.tftkit.readers.layouts import DEVICE, TRUTH
from tftkit import extract, read_device, simulate_device, to_kit_csv
from tftkit.cli.batch import fit_folder


def one_file(points, folder):
    half = {"vgs": np.linspace(-3, 7, points // 2), "vds": np.linspace(0, 15, points // 2)}
    device = simulate_device(TRUTH, transfer_vds=[10], output_vgs=[7], **half)
    (folder / "long.csv").write_text(to_kit_csv(device))
    return lambda: [extract(read_device(folder / "long.csv"))["m"]]


def many_files(devices, folder):
    for number in range(devices):
        (folder / f"d{number}.csv").write_text(to_kit_csv(DEVICE))
    return lambda: [row["m"] for row in fit_folder(folder, "stepwise", None, "forward", {})]


def measure(prepare, size):
    with tempfile.TemporaryDirectory() as scratch:
        work = prepare(size, Path(scratch))
        start = time.perf_counter()
        np.testing.assert_allclose(work(), TRUTH.m, atol=0.05)
        seconds = time.perf_counter() - start
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    for prepare, size in ((one_file, 10_000), (many_files, 100)):
        small, large = measure(prepare, size), measure(prepare, 10 * size)
        print(f"{prepare.__name__}: {small[0]:.2f} s to {large[0]:.2f} s, ratio {large[0] / small[0]:.1f};", end=" ")
        print(f"{small[1]:.1f} MB to {large[1]:.1f} MB, ratio {large[1] / small[1]:.1f}")
