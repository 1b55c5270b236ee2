"""`tftkit return`: fill in Moodle's worksheet or Canvas's gradebook, and zip the feedback as that system takes it."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from helpers.errors import KitError
from tftkit.authoring.roster import plain
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.results import NotebookResult, student_results, totals
from tftkit.grading.gradebook.standing import Standing, standing_of
from tftkit.grading.intake.class_list import ASSIGNMENT, NUMBER, ClassList, read_class_list
from tftkit.grading.intake.matching import Directory
from tftkit.grading.intake.people_file import known_people
from tftkit.grading.intake.person import Person
from tftkit.notebook_files import in_part, is_optional

from .feedback import FeedbackPages
from .scale import scaled_mark

WORKSHEET, FEEDBACK = "worksheet.csv", "feedback.zip"
UPLOAD_ORDER = (
    f"Upload {WORKSHEET} first, and {FEEDBACK} after it. The zip changes the time at which each grade was last "
    "modified, and Moodle then skips the worksheet's rows."
)
Report = Callable[[str], None]


def choose_column(listed: ClassList, wanted: str | None, part: int | None) -> int:
    """The column that takes the marks.

    On Canvas it is the ``wanted`` one, the only assignment, or the only one with this lab and part in its title.
    """
    header, found = listed.sheet.rows[0], list(listed.maxima)
    if listed.system == "Moodle":
        if wanted and plain(wanted) != plain(header[found[0]]):
            raise KitError(f"{listed.sheet.path}: Moodle takes marks in '{header[found[0]]}' only; leave out --column")
        return found[0]
    titles = {column: ASSIGNMENT.findall(header[column])[0] for column in found}
    if wanted:
        exact = [c for c in found if wanted.casefold() in map(str.casefold, (header[c], *titles[c]))]
        found = exact or [c for c in found if wanted.casefold() in header[c].casefold()]
    elif len(found) > 1:
        parts = {c: re.findall(r"(?i)\b(?:part|parte|partie|teil|deel)\W*(\d+)", titles[c][0]) for c in found}
        ours = [c for c in found if re.search(r"(?i)\btft|transistor", titles[c][0])]
        found = [c for c in ours or found if parts[c] == [str(part)]] or [c for c in ours if not parts[c]]
    if len(found) != 1:
        choices = ", ".join(f"'{header[column]}'" for column in listed.maxima)
        raise KitError(f"{listed.sheet.path}: choose the assignment with --column, from {choices}")
    return found[0]


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else None


def _decimal_mark(listed: ClassList, column: int) -> str:
    cells = [listed.maxima[column], *(row[other] for other in listed.maxima for row in listed.sheet.rows)]
    return next((found[1] for cell in cells if (found := re.fullmatch(r"\d+([.,])\d+", cell))), ".")


def _maximum(listed: ClassList, column: int, report: Report) -> float | None:
    title, maximum = listed.sheet.rows[0][column], _number(listed.maxima[column])
    if maximum == 0 or (maximum is None and listed.system == "Moodle"):
        raise KitError(f"{listed.sheet.path}: '{title}' has no maximum above 0; set the assignment to points")
    if maximum is None:
        report(f"{listed.sheet.path} gives no points possible for '{title}', so the marks are not scaled")
    return maximum


def _stems(course: CourseFolder, part: int | None, report: Report) -> list[str]:
    required = [stem for stem in course.releases if in_part(stem, part) and not is_optional(stem)]
    graded = [stem for stem in required if stem in (course.settings.get("notebooks") or required)]
    if not graded:
        raise KitError(f"{course.root}: no notebook of {f'Part {part}' if part else 'the assignment'} is graded yet")
    if left := [stem for stem in required if stem not in graded]:
        report(f"Not graded, and so not counted in the marks or their maximum: {', '.join(left)}")
    return graded


def _warn_of_marks(student: str, notebooks: list[NotebookResult], report: Report) -> None:
    items = [item for notebook in notebooks for item in notebook.items]
    if waiting := [item.title for item in items if item.written and item.mark.waiting]:
        report(f"{student}: unmarked answers (they count as 0), or answers changed since marking: {', '.join(waiting)}")
    for item in items:
        if item.mark.points > item.most:
            report(f"{student}: {item.title} has {item.mark.points:g} points, above its maximum of {item.most:g}")


def _feedback_name(row: Person, person: Person, stems: list[str]) -> str | None:
    """Both systems split the name at "_" and look for numbers, so the student's name must add neither.

    Canvas reads only the numbers. The name is cut to ASCII letters, which are safe however it decodes the zip.
    """
    if row.moodle:
        name = re.sub(r'[_/\\:*?"<>|\x00-\x1f]', " ", row.names[0]).strip(" .~") or "Participant"
        return f"{name}_{row.moodle[0]}_assignsubmission_file/feedback.html"
    attachment = max(person.attachments.get(stem, 0) for stem in stems)
    name = re.sub(r"[^a-z]", "", plain(row.names[0])) or "student"
    return f"{name}_{row.canvas}_{attachment}_feedback.html" if attachment else None


def _sheet_to_upload(listed: ClassList, column: int, filled: list[int]) -> bytes:
    """Canvas imports every cell that differs from its own, also an empty one, so it gets only the new marks."""
    if listed.system == "Moodle":
        return listed.sheet.as_bytes()
    return listed.sheet.excerpt([*listed.headings, *filled], [*listed.identity, column])


def _warn_of_second_penalty(standings: dict[str, Standing], report: Report) -> None:
    if penalised := [student for student, standing in standings.items() if standing.late_penalty]:
        report(
            f"A late penalty is already in the marks of {', '.join(penalised)}. If the course has a late policy in "
            "Canvas's gradebook, Canvas deducts a second one; use only one of the two."
        )


def return_marks(
    course: CourseFolder, worksheet: Path, out: Path, part: int | None, wanted_column: str | None, report: Report
) -> str:
    """Write the sheet and the zip, and return a sentence about them. Nothing is written before both are complete."""
    outputs = [out / name for name in (WORKSHEET, FEEDBACK) if (out / name).exists()]
    if worksheet.exists() and any(map(worksheet.samefile, outputs)):  # also for a caller other than the command
        raise KitError(f"{worksheet}: it would be overwritten; choose another --out")
    results = dict(student_results(course))
    people = [person for person in known_people(course.root, results) if person.id in results]
    group_rows = {person.lead for person in people} - {person.id for person in people if person.listed}
    directory = Directory(person for person in people if person.id not in group_rows)
    listed = read_class_list(worksheet, [name for person in directory.people.values() for name in person.names])
    if listed.sheet.warning:
        report(listed.sheet.warning)
    if not listed.maxima:
        raise KitError(
            f"{worksheet}: neither Moodle's grading worksheet with a maximum grade, nor a Canvas gradebook export "
            "with an assignment"
        )
    column, paired = choose_column(listed, wanted_column, part), directory.pair(listed.people, worksheet)
    if not paired:
        raise KitError(f"{worksheet}: none of its people is graded in {course.root}; grade with it as --class-list")
    stems, maximum = _stems(course, part, report), _maximum(listed, column, report)
    counted = {student: [n for n in notebooks if n.stem in stems] for student, notebooks in results.items()}
    with_work = {s for s in results if any(n.handed_in and course.record(s, n.stem) for n in counted[s])}
    most = totals(next(iter(counted.values())))[1]
    if not most:
        raise KitError(f"{course.root}: {', '.join(stems)} carry no points, so there is nothing to scale")
    decimal_mark, is_moodle = _decimal_mark(listed, column), listed.system == "Moodle"
    left = "the row is left as it was" if is_moodle else "the row is left out, so nothing changes in Canvas"
    filled: list[int] = []
    standings: dict[str, Standing] = {}
    feedback, pages = FeedbackPages(course), 0
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        for place, row in listed.people.items():
            person, before = paired.get(place), listed.sheet.rows[place][column]
            if before.upper() == "EX":
                report(f"{row.id}: is excused; {left}")
                continue
            if not person or person.id not in with_work:
                why = "handed in nothing that could be graded" if person else "matches nobody who was graded"
                report(f"{row.id}: {why}; {left}")
                continue
            _warn_of_marks(person.id, counted[person.id], report)
            standing = standings[person.id] = standing_of(course, person.id, counted[person.id])
            mark = scaled_mark(standing.total, standing.most, maximum, capped=is_moodle)
            if mark < (uncut := scaled_mark(standing.total, standing.most, maximum)):
                report(f"{person.id}: {uncut:g} is cut to the worksheet's maximum of {mark:g}")
            if before.strip("-") and _number(before) != mark:
                report(f"{person.id}: {mark:g} replaces the sheet's {before}")
            listed.sheet.set(place, column, f"{mark:.2f}".replace(".", decimal_mark))
            filled.append(place)
            if name := _feedback_name(row, person, stems):
                shown = [n for n in results[person.id] if n.stem in stems or (n.optional and in_part(n.stem, part))]
                page = feedback.page(person.id, shown, out_of=maximum, capped=is_moodle)
                archive.writestr(name, page.encode(errors="replace"))
                pages += 1
            else:
                report(f"{person.id}: no feedback file, since Canvas needs the number of a file in its download")
    for student in sorted(with_work - group_rows - {person.id for person in paired.values()}):
        report(f"{student}: graded, but matches no row of {worksheet.name}; for a group, grade with --class-list")
    if not is_moodle:
        _warn_of_second_penalty(standings, report)
    out.mkdir(parents=True, exist_ok=True)
    (out / FEEDBACK).write_bytes(zipped.getvalue())
    (out / WORKSHEET).write_bytes(_sheet_to_upload(listed, column, filled))
    written = (
        f"For {listed.system}: {out / WORKSHEET} has {len(filled)} marks out of {maximum or most:g} under "
        f"'{listed.sheet.rows[0][column]}', and {out / FEEDBACK} has {pages} pages."
    )
    return f"{written}\n{UPLOAD_ORDER}" if is_moodle else written
