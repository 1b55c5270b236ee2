import os
import sys
from collections import Counter

import matplotlib
import pytest
from hypothesis import HealthCheck, Phase, settings

from tftkit.cli import main

sys.modules.setdefault("rfc3987_syntax", None)  # as in the command's own process: it takes 2 s to import
matplotlib.use("agg")
os.environ.pop("TFTKIT_DATA", None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the kernels that tests start side by side
settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The slow files start first, so that the workers finish together."""
    items.sort(key=lambda item: ("test_stock_nbgrader" not in item.nodeid, "tests/tftkit/" not in item.nodeid))


def pytest_terminal_summary(terminalreporter, config):
    """Say in one line what did not run."""
    reasons = Counter(
        report.longrepr[2].removeprefix("Skipped: ") for report in terminalreporter.stats.get("skipped", [])
    )
    parts = [f"{count} because {reason}" for reason, count in reasons.most_common()]
    if config.getoption("markexpr") == "not slow":
        parts.append("the slow tests, which `python run.py test -m slow` runs")
    if parts:
        terminalreporter.write_line(f"Skipped: {'; '.join(parts)}.")


@pytest.fixture
def tftkit(capsys):
    """Run the command in this process; returns what it printed, as `.out` and `.err`."""

    def call(*arguments, status=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert (stopped.value.code or 0) == status, printed
        if status == 2:
            assert printed.out == "" and printed.err.splitlines()[-1].startswith("tftkit: ")
        return printed

    return call
