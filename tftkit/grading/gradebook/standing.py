"""A student's final total: the points of their cells, less any late penalty, with the instructor's adjustments."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from tftkit.notebook_files import is_optional

from .adjustments import adjustments_in
from .course_folder import CourseFolder
from .lateness import HandIn, counted, deadline_of, delay, hand_ins_of, in_words, part_of, started_days
from .results import NotebookResult, totals

UNKNOWN_DELAY = "Handed in late, but the download does not tell by how much."


@dataclass(frozen=True)
class Standing:
    earned: float  # the cells' points, with overruled scores and extra credit
    late: str  # one or more sentences, or ""
    late_penalty: float
    adjustments: list[tuple[float, str]]  # (points, reason)
    total: float
    most: float


def first_part(course: CourseFolder) -> int:
    """The part that was graded first in this folder. An adjustment that names no part belongs to it."""
    return int(course.settings.get("first_part") or min(map(part_of, course.graded_stems), default=1))


def remember_first_part(course: CourseFolder, stems: Sequence[str]) -> None:
    """Call this before grading ``stems``, so that no adjustment moves to another part after it was returned."""
    required = [stem for stem in course.settings.get("notebooks") or stems if not is_optional(stem)]
    if required:
        course.settings.setdefault("first_part", min(map(part_of, required)))
        course.save_settings()


def standing_of(course: CourseFolder, student: str, notebooks: list[NotebookResult]) -> Standing:
    """The standing on the required notebooks among these. Each penalty and adjustment belongs to one part only."""
    required = [notebook for notebook in notebooks if not notebook.optional]
    parts = sorted({part_of(notebook.stem) for notebook in required})
    hand_ins = hand_ins_of(course, student)
    rows = [row for row in adjustments_in(course) if row.student == student]
    sentences, adjustments, penalty, total = [], [], 0.0, 0.0
    for part in parts:
        in_part = [notebook for notebook in required if part_of(notebook.stem) == part]
        words, deducted = _late_in_part(course, hand_ins, in_part)
        added = [(row.points, row.reason) for row in rows if (row.part or first_part(course)) == part]
        penalty += deducted
        adjustments += added
        total += max(0.0, totals(in_part)[0] - deducted + sum(points for points, _ in added))  # no part is below 0
        if words:
            sentences.append(f"Part {part}: {words}" if len(parts) > 1 else words)
    earned, most = totals(required)
    return Standing(earned, " ".join(sentences), round(penalty, 2), adjustments, round(total, 2), most)


def _late_in_part(
    course: CourseFolder, hand_ins: dict[str, HandIn], notebooks: list[NotebookResult]
) -> tuple[str, float]:
    """(sentences, penalty) for one part. A penalty in nbgrader's gradebook takes the place of the kit's own."""
    from_nbgrader = [max(0.0, n.nbgrader_penalty) for n in notebooks if n.nbgrader_penalty is not None]
    alike: dict[tuple[timedelta | None, float], list[NotebookResult]] = defaultdict(list)
    handed_in = [notebook for notebook in notebooks if notebook.handed_in]
    for notebook in handed_in:
        deadline = deadline_of(course, notebook.stem)
        late_by = delay(hand_ins.get(notebook.stem, HandIn()), deadline)
        if late_by != timedelta():
            alike[late_by, 0 if from_nbgrader else deadline.percent_per_day].append(notebook)
    sentences, penalty = [], 0.0
    for (late_by, percent_per_day), late in alike.items():
        words, points = _late_work(late_by, percent_per_day, totals(late)[0])
        sentences.append(words if late == handed_in else f"{', '.join(n.stem for n in late)}: {words}")
        penalty += points
    if from_nbgrader:
        penalty = round(min(sum(from_nbgrader), max(0.0, totals(notebooks)[0])), 2)
        if penalty or sentences:
            sentences.append(f"The late penalty in nbgrader's gradebook takes off {counted(penalty, 'point')}.")
    return " ".join(sentences), penalty


def _late_work(late_by: timedelta | None, percent_per_day: float, earned: float) -> tuple[str, float]:
    if late_by is None:
        return UNKNOWN_DELAY + (" No penalty by the day is applied." if percent_per_day else ""), 0.0
    words = f"Handed in {in_words(late_by)} late."
    if not percent_per_day:
        return words, 0.0
    days = started_days(late_by)
    percent = min(100, days * percent_per_day)
    rule = f"{counted(days, 'started day')} at {percent_per_day:g}% a day"
    words += f" The penalty is {percent:g}% of the {counted(earned, 'point')} earned ({rule})."
    return words, round(max(0.0, earned) * percent / 100, 2)
