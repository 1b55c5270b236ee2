"""`tftkit grade`: rebuild, run and mark every notebook that is new or has changed since the last run."""

import contextlib
import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from threading import Event

import nbformat
from nbgrader.api import Gradebook
from tqdm import tqdm

from helpers.errors import KitError
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import SETTINGS_FILE, recorded_students, write_atomically
from tftkit.grading.gradebook.marks import defuse_markdown, enrol, save_marks
from tftkit.grading.intake.uploads import Upload
from tftkit.grading.running.execution import GuardedExecute
from tftkit.grading.running.jobs import Job, basis_of, jobs_for, shared_stems, work_in
from tftkit.grading.running.kernels import Kernels
from tftkit.grading.running.promises import disagreements_in
from tftkit.work.rebuild import MISSING

from .running import sandbox

AnswerCounts = dict[str, dict[str, int]]  # by student and notebook


@contextlib.contextmanager
def sole_use(out: Path) -> Iterator[None]:
    """Lock the folder against a second run.

    SQLite's lock works on every system and ends with its process. If grading is refused, the new files are removed.
    """
    made = [path for path in (out / ".lock", out, *out.parents) if not path.exists()]
    out.mkdir(parents=True, exist_ok=True)
    try:
        with contextlib.closing(sqlite3.connect(out / ".lock", timeout=1)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                made = []
                raise KitError(f"{out}: another tftkit is grading into this folder") from None
            yield
    except KitError:
        with contextlib.suppress(OSError):
            for path in made:
                if path.is_dir():
                    path.rmdir()
                else:
                    path.unlink()
        raise


def refuse_a_hub_folder(out: Path) -> None:
    has_work = (out / SETTINGS_FILE).exists() and (out / "submitted").exists()
    if has_work and "notebooks" not in CourseFolder(out).settings:
        raise KitError(f"{out}: holds work that nbgrader collected; grade into another folder")


def _execute(course: CourseFolder, batch: list[Job], private: tuple[Path, ...], stopping: Event) -> list[Job]:
    """The notebooks of a batch are one student's, and may share a sandbox."""
    with contextlib.closing(Kernels(course, private, several=sum(job.handed_in for job in batch) > 1)) as kernels:
        for job in batch:
            if stopping.is_set():
                return []
            executor = GuardedExecute()
            executor.course, executor.kernels = course, kernels
            executor.preprocess(job.notebook, {"nbgrader": {"student": job.student, "notebook": job.stem}})
    return batch


def _batches(pending: list[Job], place: int, students: int, workers: int) -> list[list[Job]]:
    """A student's notebooks make one batch. In the last round they are split, so that no worker is left idle."""
    last_round = students % workers
    parts = workers // last_round if place >= students - last_round else 1
    return [pending[start::parts] for start in range(min(parts, len(pending)))]


def _write_notebook(course: CourseFolder, step: str, job: Job) -> None:
    write_atomically(course.notebook_path(step, job.student, job.stem), nbformat.v4.writes(job.notebook))


def _save(course: CourseFolder, gradebook: Gradebook, job: Job) -> None:
    record = save_marks(course, gradebook, job.student, job.stem, job.notebook)
    record.disagreements = disagreements_in(job.notebook)
    defuse_markdown(job.notebook, course.releases[job.stem])
    if job.handed_in:
        _write_notebook(course, "autograded", job)
    else:
        course.notebook_path("autograded", job.student, job.stem).unlink(missing_ok=True)
    record.fingerprint, record.shared_with = job.fingerprint, job.shared_with
    record.basis = basis_of(course, job.student)
    course.save_record(job.student, job.stem, record)


def _everyone(course: CourseFolder, uploads: Sequence[Upload]) -> list[Upload]:
    """Add the students of earlier runs, since a changed course concerns them too. The groups' leads come first."""
    earlier = recorded_students(course.root) - {upload.student for upload in uploads}
    return sorted([*uploads, *map(Upload, sorted(earlier))], key=lambda upload: bool(upload.shared_with))


def _pending_jobs(
    course: CourseFolder, upload: Upload, stems: Sequence[str], brought: AnswerCounts, regrade: bool
) -> list[Job]:
    """Store the student's new notebooks, count their answers in ``brought``, and return what must be graded."""
    new = work_in(course, upload, stems) if upload.paths else {}
    brought[upload.student] = {stem: work.answered for stem, work in new.items() if MISSING not in work.notes}
    shared = shared_stems(course, upload.student, brought.get(upload.shared_with, {}))
    pending = list(jobs_for(course, upload, new, shared, regrade))
    for job in pending:  # all are stored before any runs, since a notebook uses the earlier ones
        if job.handed_in and job.is_new:
            _write_notebook(course, "submitted", job)
    return pending


def grade(
    course: CourseFolder,
    uploads: Sequence[Upload],
    stems: Sequence[str],
    jobs: int | None,
    report: Callable[[str], None],
    regrade: bool = False,
) -> int:
    """Grade the uploads and return how many notebooks were run. Kernels run side by side; one thread writes marks.

    With ``regrade``, all work is run again, also that of earlier runs. Marks given by hand stay.
    """
    refuse_a_hub_folder(course.root)
    if not sandbox.isolated():
        report(sandbox.NOT_ISOLATED)
    course.settings["notebooks"] = sorted({*course.settings.get("notebooks", []), *stems} & course.releases.keys())
    course.save_settings()
    uploads = _everyone(course, uploads)
    brought: AnswerCounts = {}
    jobs = jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    private = tuple({path.parent for upload in uploads for path in upload.paths})
    running: set[Future[list[Job]]] = set()
    graded, stopping = 0, Event()
    total = len(uploads) * len(course.settings["notebooks"])
    progress = tqdm(total=total, desc="Grading", unit=" notebooks", mininterval=1)
    with progress, course.gradebook() as gradebook, ThreadPoolExecutor(jobs) as pool:

        def save_finished(down_to: int) -> None:
            nonlocal graded
            while len(running) > down_to:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    running.remove(future)
                    for job in future.result():
                        _save(course, gradebook, job)
                        graded += job.handed_in
                        progress.update()

        try:
            for place, upload in enumerate(uploads):
                enrol(gradebook, upload.student)
                pending = _pending_jobs(course, upload, stems, brought, regrade)
                progress.update(len(course.settings["notebooks"]) - len(pending))
                for batch in _batches(pending, place, len(uploads), jobs):
                    running.add(pool.submit(_execute, course, batch, private, stopping))
                    save_finished(down_to=jobs)  # a short queue keeps memory flat
            save_finished(down_to=0)
        finally:
            stopping.set()
            pool.shutdown(cancel_futures=True)
    if course.settings.pop("regrading", None):
        course.save_settings()
    return graded
