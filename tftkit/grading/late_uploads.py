"""Keep what a download tells of lateness, for the notebooks that were just graded."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from .gradebook.course_folder import CourseFolder
from .gradebook.files import digest
from .gradebook.lateness import HandIn, deadline_of, delay, hand_ins_of, save_hand_ins
from .gradebook.results import NotebookResult, student_results
from .intake.contents import notebook_numbers
from .intake.uploads import Upload


def remember_lateness(
    course: CourseFolder, uploads: Sequence[Upload], stems: Sequence[str], report: Callable[[str], None]
) -> None:
    """Store each student's lateness, and name those whose penalty cannot be worked out."""
    by_student = {upload.student: upload for upload in uploads}
    late_by_unknown, without_time = [], []
    for student, notebooks in student_results(course, stems):
        handed_in = [notebook for notebook in notebooks if notebook.handed_in and not notebook.optional]
        hand_ins = hand_ins_of(course, student)
        upload = by_student.get(student, Upload(student))
        upload = by_student.get(upload.shared_with, upload)
        if upload.paths and _tells_of_lateness(upload):
            hand_ins |= _brought_by(course, upload, handed_in, hand_ins)
            save_hand_ins(course, student, hand_ins)
        stems_with_penalty = [n.stem for n in handed_in if deadline_of(course, n.stem).percent_per_day]
        if any(stem not in hand_ins for stem in stems_with_penalty):
            without_time.append(student)
        elif any(delay(hand_ins[stem], deadline_of(course, stem)) is None for stem in stems_with_penalty):
            late_by_unknown.append(student)
    if late_by_unknown:
        names = ", ".join(late_by_unknown)
        report(f"Late by an unknown time, so --late-per-day takes nothing off; use adjustments.csv for: {names}")
    if without_time:
        report(
            f"The time of handing in is not known for {len(without_time)} student(s), so they get no late penalty. "
            "With Moodle, give its grading worksheet as --class-list."
        )


def _tells_of_lateness(upload: Upload) -> bool:
    """A Canvas file always does, since it is named LATE if it is late. Moodle does only through its worksheet."""
    return bool(upload.late or upload.submitted or upload.late_by is not None or upload.attachments)


def _brought_by(
    course: CourseFolder, upload: Upload, notebooks: list[NotebookResult], before: dict[str, HandIn]
) -> dict[str, HandIn]:
    """The notebooks to which this upload's time applies.

    Unchanged work keeps its earlier time if the upload does not hold it, or holds it only beside work that is due at
    another time, as when Part 1 comes along with Part 2.
    """
    submitted = upload.submitted.isoformat() if upload.submitted else ""
    told = HandIn(upload.late, submitted, upload.late_by.total_seconds() if upload.late_by else None)
    dues = {notebook.stem: deadline_of(course, notebook.stem).due for notebook in notebooks}
    last_due = dues[max(dues)] if dues else ""
    held = notebook_numbers(upload.paths) if before else set()
    brought = {}
    for notebook in notebooks:
        stem, work = notebook.stem, digest([item.answer for item in notebook.items if item.attempted])
        unchanged = stem in before and before[stem].work == work
        is_left_out = bool(held) and stem[:2] not in held
        if not (unchanged and (is_left_out or dues[stem] != last_due)):
            brought[stem] = replace(told, work=work)
    return brought
