"""Time and peak memory of `tftkit grade` on one notebook, for 20 and for 200 students."""

import contextlib
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.tftkit.grading.submissions import RIGHT, STEM, answered, hand_in, table


def measure(students, root):
    """(seconds, peak MB of the grader with its kernels, shared pages counted once)."""
    for number in range(students):
        hand_in(root / "pile", f"s{number:03}", answered(f"# {number}\n{RIGHT}"))
    start, peak = time.perf_counter(), 0
    grader = psutil.Popen(
        [sys.executable, "-m", "tftkit", "grade", root / "pile", "--out", root / "out", "--notebook", STEM]
    )
    while grader.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(
                peak, sum(process.memory_full_info().pss for process in [grader, *grader.children(recursive=True)])
            )
        time.sleep(0.2)
    assert [row["auto_points"] for row in table(root / "out" / "grades.csv")] == ["10"] * students
    return time.perf_counter() - start, peak / 1e6


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        small, large = (measure(students, Path(scratch, str(students))) for students in (20, 200))
    print(f"time: {small[0]:.0f} s and {large[0]:.0f} s, ratio {large[0] / small[0]:.1f}")
    print(f"peak memory: {small[1]:.0f} MB and {large[1]:.0f} MB, ratio {large[1] / small[1]:.2f}")
