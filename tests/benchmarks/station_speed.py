"""A probe station's sweep against a plain simulation, and notebook 16 against notebook 08.

``sweep`` or ``notebooks`` as an argument runs only that part.
"""

import sys
import time

import numpy as np

from tests.support import MASTERS
from tftkit import Instrument, ProbeStation, Transistor

from . import median_seconds
from .notebook_speed import answered, run_all

VGS = np.linspace(0, 20, 200)


def compare_sweeps():
    plain = Transistor(vt=0.5, m=2.6, k=2e-8, rs=1e4, rd=1e4, swing=0.1)
    contestants = {
        "plain": lambda seed: Instrument().read(plain.current(VGS, 20), seed),
        "station": lambda seed: ProbeStation(seed).transfer(VGS, 20),  # a new wafer, so its film is tabulated too
    }
    seconds = median_seconds(contestants, rounds=41, clock=time.process_time)
    print(
        f"200 points on a new station: {seconds['station'] * 1e3:.1f} ms of CPU time, "
        f"{seconds['station'] / seconds['plain']:.1f} times a plain Transistor"
    )


def compare_notebooks():
    lessons = {path.stem[:2]: answered(path) for path in MASTERS if path.stem[:2] in ("08", "16")}
    contestants = {number: lambda _, number=number: run_all(lessons[number]) for number in ("08", "16")}
    seconds = median_seconds(contestants, rounds=3)
    print(f"notebook 16: {seconds['16']:.1f} s, {seconds['16'] / seconds['08']:.2f} times notebook 08")


if __name__ == "__main__":
    parts = {"sweep": compare_sweeps, "notebooks": compare_notebooks}
    for name in sys.argv[1:] or parts:
        parts[name]()
