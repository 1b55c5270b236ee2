"""What the class summary says: how each exercise and question went, and how the marks are spread."""

import re
import statistics
from collections import Counter
from dataclasses import dataclass, field

from tftkit.grading.gradebook.results import Item, NotebookResult, totals, waiting_in

BANDS = 10
# Graded folders store a verdict only as its message. Without this ending, one slip reads alike for all students.
DEVICE_COUNT = re.compile(r" It is right on \d+ of the \d+ devices tried\.$")


@dataclass
class Tally:
    """How the class did on one exercise or question."""

    name: str
    title: str
    written: bool
    optional: bool
    most: float
    points: list[float] = field(default_factory=list)
    waiting: int = 0
    slips: Counter[str] = field(default_factory=Counter)

    @property
    def mean(self) -> float | None:
        """As a share of the maximum; None while nothing is marked, or if it carries no points."""
        return statistics.fmean(self.points) / self.most if self.points and self.most else None

    def add(self, item: Item) -> None:
        if item.mark.waiting:
            self.waiting += 1
        else:
            self.points.append(item.mark.points)
        if not item.touched:
            self.slips["Not attempted."] += 1
        elif item.message and (item.slip or item.mark.points < item.most):
            self.slips[DEVICE_COUNT.sub("", item.message)] += 1


@dataclass
class Summary:
    tallies: dict[tuple[str, str], Tally] = field(default_factory=dict)
    marks: list[float] = field(default_factory=list)  # for the assignment, of those who handed any of it in
    most: float = 0
    absent: list[str] = field(default_factory=list)
    waiting: int = 0

    def add(self, student: str, notebooks: list[NotebookResult]) -> None:
        self.waiting += waiting_in(notebooks)
        required = [notebook for notebook in notebooks if not notebook.optional]
        points, self.most = totals(required)
        if any(notebook.handed_in for notebook in required):
            self.marks.append(points)
        if not any(notebook.handed_in for notebook in notebooks):
            self.absent.append(student)
        for notebook in notebooks:
            for item in notebook.items:
                if item.lacking:
                    continue
                if notebook.handed_in and not notebook.shared_with and (item.touched or not notebook.optional):
                    empty = Tally(item.name, item.title, item.written, notebook.optional, item.most)
                    self.tallies.setdefault((notebook.stem, item.name), empty).add(item)

    def worst_first(self, optional: bool, written: bool | None = None) -> list[Tally]:
        chosen = [t for t in self.tallies.values() if t.optional == optional and written in (None, t.written)]
        return sorted(chosen, key=lambda tally: (tally.mean is None, tally.mean))

    @property
    def median(self) -> float:
        return round(statistics.median(self.marks), 2)

    @property
    def bands(self) -> list[int]:
        """How many students have each tenth of the points; the last band includes full marks."""
        counts = Counter(min(int(BANDS * mark / self.most + 1e-9), BANDS - 1) for mark in self.marks)
        return [counts[band] for band in range(BANDS)]
