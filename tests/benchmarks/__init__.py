"""Benchmarks: each prints ratios measured in one run. Start one with ``python -m tests.benchmarks.NAME``."""

import time

import numpy as np


def median_seconds(contestants, rounds, clock=time.perf_counter):
    """Take turns, so that a busy moment hits all alike. ``contestants`` maps names to functions of the round."""
    seconds = {name: [] for name in contestants}
    for round_number in range(rounds):
        for name, function in contestants.items():
            start = clock()
            function(round_number)
            seconds[name].append(clock() - start)
    return {name: float(np.median(times)) for name, times in seconds.items()}
