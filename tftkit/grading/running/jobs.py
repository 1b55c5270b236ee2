"""Decide which of a student's notebooks are to be graded, and from which upload."""

import copy
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from nbformat import NotebookNode

from tftkit.grading.gradebook.course_folder import CourseFolder, digest
from tftkit.grading.intake.uploads import Upload, read_upload
from tftkit.notebook_files import in_part, is_optional, kit_metadata, nbgrader_id, read_notebook, role
from tftkit.package import METADATA_KEY
from tftkit.work.pictures import Pictures, as_plain_picture
from tftkit.work.rebuild import MISSING, Rebuilt, own_cells, rebuild, rebuild_all

OFF_ROSTER = "not on the roster: graded on the shared devices"


@dataclass(frozen=True)
class Job:
    """``is_new`` says that the notebook comes from this run's uploads, not from the folder's copy of earlier ones."""

    student: str
    stem: str
    notebook: NotebookNode
    fingerprint: str
    handed_in: bool
    is_new: bool = True
    shared_with: str = ""


def basis_of(course: CourseFolder, student: str) -> str:
    return digest(course.settings["staged"], course.settings["limits"], course.settings["seeds"].get(student))


def _stored(course: CourseFolder, student: str, stem: str) -> Rebuilt | None:
    """What the student handed in earlier, rebuilt for today's course."""
    path = course.notebook_path("submitted", student, stem)
    if not path.exists():
        return None
    notebook = read_notebook(path)
    rebuilt = rebuild(notebook, course.releases[stem], earlier=course.earlier_cells)
    rebuilt.notes = list(dict.fromkeys([*kit_metadata(notebook).get("notes", []), *rebuilt.notes]))
    return rebuilt


def _differs(new: Rebuilt, old: Rebuilt | None) -> bool:
    def work(notebook: NotebookNode) -> object:
        return own_cells(notebook), {nbgrader_id(c): c.source for c in notebook.cells if role(c) == "written"}

    return old is None or work(new.notebook) != work(old.notebook)


def _keep_pictures(course: CourseFolder, student: str, pictures: Pictures) -> list[str]:
    """Save those that no notebook shows, for the marker. Returns notes."""
    notes = []
    for name in sorted(pictures.files.keys() - pictures.used):
        if picture := as_plain_picture(pictures.files[name]):
            path = course.root / "pictures" / student / (re.sub(r"\W+", "_", name)[-80:] + f".{picture[0]}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(picture[1])
        notes.append(f"{name} " + ("is in no answer; `tftkit mark` shows it" if picture else "is no readable picture"))
    return notes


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
        record = course.record(student, stem)
        if stem not in stems:
            if is_part and new.answered and _differs(new, _stored(course, student, stem)):
                unused.append(f"{new.name} (not in this part)")
        elif new.answered or not (
            record and record.shared_with or (old := _stored(course, student, stem)) and old.answered
        ):
            taken[stem] = new
        elif MISSING not in new.notes:
            notes.append(
                f"{stem}: {'; '.join(new.notes) or 'the new copy is blank'}, so the earlier upload still counts"
            )
    told = {note for stem, new in taken.items() if not is_optional(stem) for note in new.notes}
    notes += [problem for problem in contents.problems if problem not in told]
    notes += _keep_pictures(course, student, pictures) + [f"not used: {', '.join(unused)}"] * bool(unused)
    course.save_upload_notes(student, stems, notes)
    return taken


def jobs_for(course: CourseFolder, upload: Upload, new: dict[str, Rebuilt], shared: Collection[str]) -> Iterator[Job]:
    """Every notebook that is ``new``, ``shared`` with the group, or graded on another course than today's."""
    student, seeds, basis = upload.student, course.settings["seeds"], basis_of(course, upload.student)
    for stem in course.settings["notebooks"]:
        record = course.record(student, stem)
        lead = upload.shared_with if stem in shared else record.shared_with if record and stem not in new else ""
        if stem not in new and record and record.fingerprint and (record.basis, record.shared_with) == (basis, lead):
            continue
        blank = Rebuilt(copy.deepcopy(course.releases[stem]), notes=[MISSING])
        if record and MISSING in record.notes and not lead:
            blank.notes = list(record.notes)  # which say why
        work = blank if lead else new.get(stem) or _stored(course, student, stem) or blank
        notes = list(dict.fromkeys(work.notes + [OFF_ROSTER] * bool(seeds and student not in seeds)))
        work.notebook.metadata[METADATA_KEY] = {**kit_metadata(course.releases[stem]), "notes": notes}
        earlier = [own_cells(its.notebook) for other, its in new.items() if other < stem and work.answered]
        fingerprint = digest(work.notebook, basis, lead, list(filter(None, earlier)))
        if not record or record.fingerprint != fingerprint:
            yield Job(student, stem, work.notebook, fingerprint, MISSING not in notes, stem in new, lead)


def shared_stems(course: CourseFolder, member: str, leads_work: dict[str, int]) -> list[str]:
    """Of the notebooks that the group handed in, by their number of answers, those that count for this member."""
    return [stem for stem, answered in leads_work.items() if answered or not _stored(course, member, stem)]
