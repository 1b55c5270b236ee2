"""`tftkit grade`: rebuild, run and mark every notebook that is new or has changed since the last run."""

import contextlib
import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from threading import Event

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from tqdm import tqdm

from helpers.errors import KitError

from ..checks.report import METADATA_KEY
from . import sandbox
from .course_folder import CourseFolder, digest, write_atomically
from .execution import GuardedExecute
from .kernels import Kernels
from .marks import defuse_markdown, enrol, save_marks
from .rebuild import MISSING, rebuild_all
from .uploads import Upload, read_upload


@dataclass(frozen=True)
class Job:
    student: str
    stem: str
    notebook: NotebookNode
    fingerprint: str
    handed_in: bool


def choose_notebooks(names: Sequence[str], stems: Sequence[str]) -> list[str]:
    """By stem, file name or number; all of them if none is named."""
    chosen = set()
    for name in names:
        found = [stem for stem in stems if Path(name).stem in (stem, stem[:2], stem[:2].lstrip("0"))]
        if not found:
            raise KitError(f"there is no notebook '{name}'; choose from {', '.join(stems)}")
        chosen.update(found)
    return sorted(chosen or stems)


@contextlib.contextmanager
def sole_use(out: Path) -> Iterator[None]:
    """A lock that works on every system and dies with its process."""
    out.mkdir(parents=True, exist_ok=True)
    with contextlib.closing(sqlite3.connect(out / ".lock", timeout=1)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise KitError(f"{out}: another tftkit is grading into this folder") from None
        yield


def _jobs(course: CourseFolder, upload: Upload, stems: Sequence[str]) -> Iterator[Job]:
    contents, seeds = read_upload(upload), course.settings["seeds"]
    rebuilt = rebuild_all(contents.files, contents.problems, course.releases)
    for stem in stems:
        notebook, notes, record = rebuilt[stem].notebook, rebuilt[stem].notes, course.record(upload.student, stem)
        if record and not upload.paths:
            continue  # on the roster, and graded from an earlier batch
        if seeds and upload.student not in seeds:
            notes.append("not on the roster: graded on the shared devices")
        notebook.metadata[METADATA_KEY] = {"notes": notes}
        fingerprint = digest(notebook, course.settings["staged"], course.settings["limits"], seeds.get(upload.student))
        if not record or record.fingerprint != fingerprint:
            yield Job(upload.student, stem, notebook, fingerprint, handed_in=MISSING not in notes)


def _execute(course: CourseFolder, batch: list[Job], private: tuple[Path, ...], stopping: Event) -> list[Job]:
    """The notebooks of a batch are one student's, and may share a sandbox."""
    with contextlib.closing(Kernels(course, private, several=sum(job.handed_in for job in batch) > 1)) as kernels:
        for job in batch:
            if stopping.is_set():
                return []
            if job.handed_in:
                write_atomically(course.notebook_path("submitted", job.student, job.stem), _as_json(job.notebook))
            executor = GuardedExecute()
            executor.course, executor.kernels = course, kernels
            executor.preprocess(job.notebook, {"nbgrader": {"student": job.student, "notebook": job.stem}})
    return batch


def _batches(pending: list[Job], place: int, students: int, workers: int) -> list[list[Job]]:
    """One batch for a student, except in the last round, whose students share out the workers that would idle."""
    last_round = students % workers
    parts = workers // last_round if place >= students - last_round else 1
    return [pending[start::parts] for start in range(min(parts, len(pending)))]


def _as_json(notebook: NotebookNode) -> str:
    return str(nbformat.v4.writes(notebook))


def _save(course: CourseFolder, gradebook: Gradebook, job: Job) -> None:
    record = save_marks(course, gradebook, job.student, job.stem, job.notebook)
    defuse_markdown(job.notebook, course.releases[job.stem])
    if not job.handed_in:
        for step in ("submitted", "autograded"):
            course.notebook_path(step, job.student, job.stem).unlink(missing_ok=True)
    else:
        write_atomically(course.notebook_path("autograded", job.student, job.stem), _as_json(job.notebook))
    record.fingerprint = job.fingerprint
    course.save_record(job.student, job.stem, record)


def grade(
    course: CourseFolder,
    uploads: Sequence[Upload],
    stems: Sequence[str],
    jobs: int | None,
    report: Callable[[str], None],
) -> int:
    """Returns how many notebooks were graded. Kernels run side by side; this thread alone writes marks."""
    if "notebooks" not in course.settings and (course.root / "submitted").exists():
        raise KitError(f"{course.root}: holds work that nbgrader collected; grade into another folder")
    if not sandbox.isolated():
        report(sandbox.NOT_ISOLATED)
    course.settings["notebooks"] = sorted({*course.settings.get("notebooks", []), *stems})
    course.save_settings()
    jobs = jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    private = tuple({path.parent for upload in uploads for path in upload.paths})
    running: set[Future[list[Job]]] = set()
    graded, stopping = 0, Event()
    with (
        course.gradebook() as gradebook,
        ThreadPoolExecutor(jobs) as pool,
        tqdm(total=len(uploads) * len(stems), desc="Grading", unit=" notebooks", mininterval=1) as progress,
    ):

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
                pending = list(_jobs(course, upload, stems))
                progress.update(len(stems) - len(pending))
                for batch in _batches(pending, place, len(uploads), jobs):
                    running.add(pool.submit(_execute, course, batch, private, stopping))
                    save_finished(down_to=jobs)  # a short queue keeps memory flat
            save_finished(down_to=0)
        finally:
            stopping.set()
            pool.shutdown(cancel_futures=True)
    return graded
