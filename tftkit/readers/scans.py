"""Scans that repeat a curve within one table become runs.

- A curve that is repeated after an empty line, a line of text or a new header is named by the line above it if those
  lines differ, and otherwise ``scan 1``, ``scan 2`` and so on.
- A curve that is repeated under another number in a column such as ``cycle`` is named ``cycle 1`` and so on.
- A word beside the columns' names, as in ``Id before``, names the run. Columns without one are the run ``unnamed``. A
  lone ``Id something`` beside ``Id`` is left out with a warning, unless it has its own voltage column.
- Curves side by side are named by a row of titles, such as ``Before, , After``.

A return sweep, a continuation and a curve at another bias start no new run. Neither does a repeat with nothing to set
it apart. ``Id forward`` and ``Id reverse`` are one dual sweep. This has been tried on simulated files only.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from helpers.device import Sweep


@dataclass(frozen=True)
class Scan:
    """Readings that the file sets apart. ``line`` is where they start, and ``title`` is their heading, if any."""

    line: int
    title: str


def run_name(text: str) -> str:
    """Keep the words of a heading, so that they can be typed as a run's name."""
    words = re.findall(r"[\w=.+°-]+", re.sub(r"(?<=\w) ?= ?(?=[\w+-])", "=", text))
    return " ".join(word.strip("=_") for word in words if word.strip("=.+-_"))


def _repeats(sweep: Sweep, earlier: Sweep) -> bool:
    """Whether it is the same curve again. The return of a dual sweep is not, and neither is a continuation."""
    if (sweep.run, sweep.kind) != (earlier.run, earlier.kind) or abs(sweep.bias - earlier.bias) > 0.005:
        return False
    new, old = sweep.swept, earlier.swept
    overlap = min(new.max(), old.max()) - max(new.min(), old.min())
    return bool((new[-1] - new[0]) * (old[-1] - old[0]) > 0 and overlap > min(np.ptp(new), np.ptp(old)) / 2)


def with_scans_as_runs(sweeps: list[Sweep], scans: list[Scan]) -> list[Sweep]:
    """``scans`` has the scan of each sweep. A scan joins the first run that has none of its curves yet."""
    by_scan = defaultdict(list)
    for sweep, scan in zip(sweeps, scans, strict=True):
        by_scan[scan].append(sweep)
    runs: list[list[Sweep]] = []
    titles, run_of = [], {}
    for scan, own in by_scan.items():
        free = (n for n, run in enumerate(runs) if not any(_repeats(new, old) for new in own for old in run))
        run_of[scan] = next(free, len(runs))
        if run_of[scan] == len(runs):
            runs.append([])
            titles.append(run_name(scan.title))
        runs[run_of[scan]] += own
    if len(runs) < 2:
        return sweeps
    if len(set(titles)) < len(titles) or not all(re.search(r"[^\W\d]", title) and len(title) <= 40 for title in titles):
        titles = [f"scan {number}" for number in range(1, len(runs) + 1)]
    return [
        replace(sweep, run=f"{titles[run_of[scan]]} {sweep.run}".strip())
        for sweep, scan in zip(sweeps, scans, strict=True)
    ]
