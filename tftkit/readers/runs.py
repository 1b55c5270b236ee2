"""Several runs in one file: list them, and choose among them.

The user must choose among runs that repeat a curve. Runs that complement each other are used together. Of several body
biases, 0 V is used.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from helpers.device import Device
from helpers.errors import KitError
from tftkit.option_names import option

ALL = "all"
BIASED_BODY = re.compile(r"VB=(?!0$)\S+$")  # in a run's name


class SeveralRuns(KitError):
    """The file holds the same curves more than once, and the user must choose."""

    def __init__(self, message: str, runs: list[str]) -> None:
        super().__init__(message)
        self.runs = runs


def body_run(voltage: float) -> str:
    """The name of the run that has this voltage (V) from body to source."""
    return f"VB={round(voltage, 2) + 0:g}"


def _body_warnings(runs: list[str]) -> tuple[str, ...]:
    biased = dict.fromkeys(found[0] for run in runs if (found := BIASED_BODY.search(run)))
    return tuple(f"The body is biased ({bias} V), which shifts Vt." for bias in biased)


def choose_runs(device: Device, wanted: Sequence[str]) -> Device:
    """Keep the runs named or numbered in ``wanted``. Without a choice, keep all only if they complement each other."""
    runs = device.runs
    numbers = set(wanted) - set(runs)  # a run's name comes before another run's number
    chosen = [run for number, run in enumerate(runs, 1) if run in wanted or str(number) in numbers or ALL in wanted]
    warnings: tuple[str, ...] = ()
    if len(runs) == 1:
        sweeps = tuple(replace(sweep, run="") for sweep in device.sweeps)
        return replace(device, sweeps=sweeps, warnings=device.warnings + _body_warnings(runs))
    if not chosen:
        candidates = [run for run in runs if not BIASED_BODY.search(run)] or runs
        curves = [{(s.kind, round(s.bias, 2)) for s in device.sweeps if s.run == run} for run in candidates]
        repeats_a_curve = sum(map(len, curves)) > len(set().union(*curves))
        if repeats_a_curve or (wanted and len(candidates) == len(runs)):
            listed = ", ".join(f"{number} '{run}'" for number, run in enumerate(runs, 1))
            raise SeveralRuns(
                f"holds {len(runs)} runs; choose one by number or name with {option('run')}: {listed}", runs
            )
        chosen = candidates
        used = "all are used together" if chosen == runs else f"only {', '.join(chosen)} is used"
        warnings = (f"A file holds the runs {', '.join(runs)}: {used}. Choose another with {option('run')}.",)
    if ALL not in wanted:
        warnings += _body_warnings(chosen)
    sweeps = tuple(sweep for sweep in device.sweeps if sweep.run in chosen)
    return replace(device, sweeps=sweeps, warnings=device.warnings + warnings)
