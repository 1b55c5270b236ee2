"""Decide which of a student's notebooks are to be graded, and from which upload.

For each notebook the newest upload with answers counts, and within one upload the copy with the most answers.
"""

import copy
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from nbformat import NotebookNode

from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import digest
from tftkit.grading.intake.contents import read_upload
from tftkit.grading.intake.uploads import Upload
from tftkit.notebook_files import in_part, is_optional, kit_metadata, nbgrader_id, parse_plainly, read_notebook, role
from tftkit.package import METADATA_KEY
from tftkit.work.earlier_handouts import LACKING
from tftkit.work.pictures import Pictures, as_plain_picture
from tftkit.work.rebuild import MISSING, Rebuilt, own_cells, rebuild, rebuild_all
from tftkit.work.running import PROMISED

from .promises import library_has_arrived, promises_in

OFF_ROSTER = "not on the roster: graded on the shared devices"


@dataclass(frozen=True)
class Job:
    """One notebook to grade. ``is_new`` says that it comes from this run's uploads, not from an earlier run."""

    student: str
    stem: str
    notebook: NotebookNode
    fingerprint: str
    handed_in: bool
    is_new: bool = True
    shared_with: str = ""


def basis_of(course: CourseFolder, student: str) -> str:
    """A digest of the course, the limits and the devices on which this student is graded."""
    return digest(course.settings["staged"], course.settings["limits"], course.settings["seeds"].get(student))


def _stored(course: CourseFolder, student: str, stem: str) -> Rebuilt | None:
    """What the student handed in earlier, rebuilt for today's course."""
    path = course.notebook_path("submitted", student, stem)
    if not path.exists():
        return None
    notebook = read_notebook(path)
    rebuilt = rebuild(notebook, course.releases[stem], earlier=course.earlier_cells)
    rebuilt.notes = list(dict.fromkeys([*kit_metadata(notebook).get("notes", []), *rebuilt.notes]))
    _keep_promises(rebuilt.notebook, kit_metadata(notebook).get(PROMISED, {}))
    return rebuilt


def _keep_promises(notebook: NotebookNode, promised: dict[str, str]) -> None:
    """A rebuilt notebook has no outputs, so what its checks said goes into its metadata."""
    if promised:
        notebook.metadata[METADATA_KEY] = {**kit_metadata(notebook), PROMISED: promised}


def _differs(new: Rebuilt, old: Rebuilt | None) -> bool:
    def work(notebook: NotebookNode) -> object:
        return own_cells(notebook), {nbgrader_id(c): c.source for c in notebook.cells if role(c) == "written"}

    return old is None or work(new.notebook) != work(old.notebook)


def _keep_pictures(course: CourseFolder, student: str, pictures: Pictures) -> list[str]:
    """Save the pictures that no notebook shows, so that the marker can see them. Returns a note on each."""
    notes = []
    for name in sorted(pictures.files.keys() - pictures.used):
        if picture := as_plain_picture(pictures.files[name]):
            path = course.root / "pictures" / student / (re.sub(r"\W+", "_", name)[-80:] + f".{picture[0]}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(picture[1])
            notes.append(f"{name} is in no answer; `tftkit mark` shows it")
        else:
            notes.append(f"{name} is no readable picture")
    return notes


def _has_earlier_work(course: CourseFolder, student: str, stem: str) -> bool:
    """Whether the student, or their group, answered anything in this notebook in an earlier run."""
    stored = _stored(course, student, stem)
    return course.author(student, stem) != student or bool(stored and stored.answered)


def work_in(course: CourseFolder, upload: Upload, stems: Sequence[str]) -> dict[str, Rebuilt]:
    """The upload's notebooks that count from now on. A missing or blank one never replaces earlier work."""
    student, contents = upload.student, read_upload(upload)
    pictures, unused = Pictures(contents.pictures), list(contents.unused)
    rebuilt = rebuild_all(
        contents.files, contents.problems, course.releases, contents.ages, pictures, course.earlier_cells, unused
    )
    is_part = any(set(stems) == {stem for stem in course.releases if in_part(stem, part)} for part in (1, 2))
    taken, notes = {}, list(upload.notes)
    for stem, new in rebuilt.items():
        if stem not in stems:
            if is_part and new.answered and _differs(new, _stored(course, student, stem)):
                unused.append(f"{new.name} (not in this part)")
        elif new.answered or not _has_earlier_work(course, student, stem):
            taken[stem] = new
            if content := dict(contents.files).get(new.name):
                _keep_promises(new.notebook, promises_in(parse_plainly(content), new.notebook))
        elif MISSING not in new.notes:
            cause = "; ".join(new.notes) or "the new copy is blank"
            notes.append(f"{stem}: {cause}, so the earlier upload still counts")
    told = {note for stem, new in taken.items() if not is_optional(stem) for note in new.notes}
    notes += [problem for problem in contents.problems if problem not in told]
    notes += _keep_pictures(course, student, pictures)
    if unused:
        notes.append(f"not used: {', '.join(unused)}")
    course.save_upload_notes(student, stems, notes)
    return taken


def jobs_for(
    course: CourseFolder, upload: Upload, new: dict[str, Rebuilt], shared: Collection[str], regrade: bool = False
) -> Iterator[Job]:
    """Every notebook that is ``new``, ``shared`` with the group, or graded on another course than today's.

    A notebook that lacked a library is graded again once that is installed. With ``regrade``, every notebook is.
    """
    student, seeds, basis = upload.student, course.settings["seeds"], basis_of(course, upload.student)
    for stem in course.settings["notebooks"]:
        record = course.record(student, stem)
        lead = record.shared_with if record and stem not in new else ""
        if stem in shared:
            lead = upload.shared_with
        is_current = record and record.fingerprint and (record.basis, record.shared_with) == (basis, lead)
        again = regrade or bool(record and library_has_arrived(record.notes))
        if stem not in new and is_current and not again:
            continue
        blank = Rebuilt(copy.deepcopy(course.releases[stem]), notes=[MISSING])
        if record and MISSING in record.notes and not lead:
            blank.notes = list(record.notes)  # they say why it is missing
        work = blank if lead else new.get(stem) or _stored(course, student, stem) or blank
        notes = list(dict.fromkeys(work.notes))
        if seeds and student not in seeds and OFF_ROSTER not in notes:
            notes.append(OFF_ROSTER)
        promised = kit_metadata(work.notebook).get(PROMISED, {})
        work.notebook.metadata[METADATA_KEY] = {**kit_metadata(course.releases[stem]), "notes": notes}
        _keep_promises(work.notebook, promised)
        if work.lacking:
            work.notebook.metadata[METADATA_KEY][LACKING] = work.lacking
        earlier = [own_cells(its.notebook) for other, its in new.items() if other < stem and work.answered]
        fingerprint = digest(work.notebook, basis, lead, list(filter(None, earlier)))
        if again or not record or record.fingerprint != fingerprint:
            yield Job(student, stem, work.notebook, fingerprint, MISSING not in notes, stem in new, lead)


def shared_stems(course: CourseFolder, member: str, leads_work: dict[str, int]) -> list[str]:
    """The group's notebooks that count for this member. ``leads_work`` has the number of answers in each."""
    return [stem for stem, answered in leads_work.items() if answered or not _stored(course, member, stem)]
