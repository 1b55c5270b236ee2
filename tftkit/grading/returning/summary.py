"""What the class summary says: how each exercise and question went, and how the marks are spread."""

import re
import statistics
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import takewhile

from tftkit.grading.gradebook.results import Item, NotebookResult, totals, waiting_in
from tftkit.grading.gradebook.standing import Standing
from tftkit.work.running import modules_lacking

BANDS = 10
SENTENCE_END = re.compile(r"(?<=[.!?]) ")


@dataclass(frozen=True)
class Disagreement:
    """An exercise whose grade is lower than the student's own check promised."""

    student: str
    stem: str
    item: Item
    cause: str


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
        automatic = item.mark.points if item.automatic is None else item.automatic
        if not item.touched:
            self.slips["Not attempted."] += 1
        elif item.message and (item.slip or automatic < item.most):
            self._count_slip(item.message)

    def _count_slip(self, message: str) -> None:
        """Messages with the same first sentence are one slip. It is worded with the sentences that they all share."""
        sentences = SENTENCE_END.split(message)
        for known in self.slips:
            pairs = zip(SENTENCE_END.split(known), sentences, strict=False)
            if shared := [sentence for sentence, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]:
                count = self.slips.pop(known)
                self.slips[" ".join(shared)] = count + 1
                return
        self.slips[message] = 1


@dataclass
class Summary:
    tallies: dict[tuple[str, str], Tally] = field(default_factory=dict)
    marks: list[float] = field(default_factory=list)  # for the assignment, of those who handed any of it in
    most: float = 0
    absent: list[str] = field(default_factory=list)
    waiting: int = 0
    standings: dict[str, Standing] = field(default_factory=dict)  # by student
    overrules: list[tuple[str, str, Item]] = field(default_factory=list)  # with the student and the notebook
    missing_libraries: dict[str, list[Disagreement]] = field(default_factory=dict)  # by the name that is imported
    other_disagreements: list[Disagreement] = field(default_factory=list)

    def add(self, student: str, notebooks: list[NotebookResult], standing: Standing | None = None) -> None:
        self.waiting += waiting_in(notebooks)
        required = [notebook for notebook in notebooks if not notebook.optional]
        points, self.most = totals(required)
        if standing:
            points, self.standings[student] = standing.total, standing
        if any(notebook.handed_in for notebook in required):
            self.marks.append(points)
        if not any(notebook.handed_in for notebook in notebooks):
            self.absent.append(student)
        for notebook in notebooks:
            for item in notebook.items:
                if item.automatic is not None and not item.shared:
                    self.overrules.append((student, notebook.stem, item))
                if item.lacking:
                    continue
                if notebook.handed_in and not notebook.shared_with and (item.touched or not notebook.optional):
                    empty = Tally(item.name, item.title, item.written, notebook.optional, item.most)
                    self.tallies.setdefault((notebook.stem, item.name), empty).add(item)

    def add_disagreements(self, student: str, notebook: NotebookResult, causes: Mapping[str, str]) -> None:
        """``causes`` is by test cell. A group's disagreements are listed once, under its lead."""
        for item in notebook.items:
            cause = causes.get(item.cell)
            if not cause or notebook.shared_with:
                continue
            disagreement = Disagreement(student, notebook.stem, item, cause)
            if libraries := modules_lacking([cause]):
                self.missing_libraries.setdefault(libraries[0], []).append(disagreement)
            else:
                self.other_disagreements.append(disagreement)

    def worst_first(self, optional: bool, written: bool | None = None) -> list[Tally]:
        chosen = [t for t in self.tallies.values() if t.optional == optional and written in (None, t.written)]
        return sorted(chosen, key=lambda tally: (tally.mean is None, tally.mean))

    @property
    def median(self) -> float:
        return round(statistics.median(self.marks), 2)

    @property
    def bands(self) -> list[int]:
        """How many students have each tenth of the points; the last band includes full marks."""
        counts = Counter(min(int(BANDS * max(mark, 0) / self.most + 1e-9), BANDS - 1) for mark in self.marks)
        return [counts[band] for band in range(BANDS)]
