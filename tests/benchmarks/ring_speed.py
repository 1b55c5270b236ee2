"""A ring of five inverters in ngspice: today's subcircuit against that of release c75377c, in CPU time."""

import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.support import ROOT
from tftkit import extract, load_course, run_ngspice, to_spice

from . import median_seconds

RELEASE = "c75377c"
METHODS = ("all-region", "stepwise", "umem", "implicit")
SUPPLY = 15.0
OLD_EXPORT = """
import pathlib, sys, helpers
device = helpers.load_course()[1].device
for method in sys.argv[1:]:
    pathlib.Path(f"{method}.cir").write_text(helpers.to_spice(helpers.extract(device, method), device))
"""


def released_subcircuits():
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, folder)
        subprocess.run([sys.executable, "-c", OLD_EXPORT, *METHODS], cwd=folder, check=True)  # imports from its cwd
        return {method: Path(folder, f"{method}.cir").read_text() for method in METHODS}


def ngspice_seconds():
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def frequency(time, wave):
    """From the rising crossings of the mean, after the ring has started."""
    time, wave = time[time > time[-1] / 3], wave[time > time[-1] / 3]
    rises = np.flatnonzero((wave[:-1] < wave.mean()) & (wave[1:] >= wave.mean()))
    crossings = [np.interp(wave.mean(), wave[n : n + 2], time[n : n + 2]) for n in rises]
    return 1 / np.mean(np.diff(crossings))


def compare(method, released):
    device = load_course()[1].device
    fit = extract(device, method)
    load = SUPPLY / 3 / float(fit.current(fit["vt"] + 2, 2 * SUPPLY / 3))
    delay = load * device.width * (device.length + 8e-6) * device.ci
    stages = "".join(f"R{n} vdd n{n} {load}\nX{n} n{n} n{(n - 1) % 5} 0 tft\n" for n in range(5))
    ring = f"Vdd vdd 0 {SUPPLY}\n{stages}.ic v(n0)=0"
    subcircuits, waves = {"old": released, "new": to_spice(fit, device)}, {}

    def run(name):
        waves[name] = run_ngspice(subcircuits[name] + ring, f"tran {delay / 20} {40 * delay}", "v(n0)")

    contestants = {name: lambda _, name=name: run(name) for name in subcircuits}
    old, new = median_seconds(contestants, 3, ngspice_seconds).values()
    print(f"{method}: {old / new:.1f} times as fast ({new:.2f} s against {old:.2f} s); ", end="")
    print(f"{frequency(*waves['new']):.5g} Hz against {frequency(*waves['old']):.5g} Hz")


if __name__ == "__main__":
    for method, released in released_subcircuits().items():
        compare(method, released)
