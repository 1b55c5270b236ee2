"""A normal nbgrader course folder, and what the kit keeps beside it: settings, devices and records."""

import json
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.api import Gradebook

from helpers.errors import KitError
from tftkit.authoring.course_devices import write_course_devices
from tftkit.authoring.key import check_files, load_key, write_checks
from tftkit.authoring.reference import Reference, compute_reference
from tftkit.authoring.staging import ASSIGNMENT, COURSE_ID, exercise_names
from tftkit.checks.stored import BESIDE_DATA
from tftkit.notebook_files import read_notebook, role

from .changes import points_in_gradebook, points_in_notebooks
from .copying import KitSource, kit_source
from .files import UNFINISHED, digest, read_json, read_settings, write_atomically, write_settings
from .preparing import update_folder


@dataclass(frozen=True)
class Limits:
    """A cell may take ``seconds``, and a whole notebook four times as long."""

    seconds: int
    memory_mb: int


@dataclass
class Record:
    """The facts about one student's notebook for which the gradebook has no place.

    ``fingerprint`` identifies what was graded; it is empty while the marks are being saved. ``changed``
    names the cells whose text is no longer the one that was marked.
    """

    fingerprint: str = ""
    notes: list[str] = field(default_factory=list)
    messages: dict[str, str] = field(default_factory=dict)  # by test cell
    slips: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)  # by answer cell
    changed: list[str] = field(default_factory=list)
    copies: list[dict[str, str]] = field(default_factory=list)  # of the kit's source: origin, theirs, ours
    basis: str = ""  # identifies the course, limits and devices that it was graded on
    shared_with: str = ""  # the member of the student's group under whose id this notebook is graded and marked
    disagreements: dict[str, str] = field(default_factory=dict)  # by test cell: why it is below the visible check


class CourseFolder:
    """A folder that `tftkit grade` or `tftkit course` made."""

    _devices_lock = threading.Lock()

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.settings = read_settings(root)

    @classmethod
    def prepare(
        cls,
        kit: Path,
        root: Path,
        data: Path | None,
        seeds: Mapping[str, int] | None,
        limits: Limits,
        report: Callable[[str], None] = lambda text: None,
    ) -> "CourseFolder":
        """Make or update the folder, and report what changed. No mark is lost, and a refusal writes nothing."""
        update_folder(kit, root, data, seeds, asdict(limits), report)
        return cls(root)

    def verify(self) -> "CourseFolder":
        """Refuse a folder whose marks could come out wrong."""
        in_gradebook = points_in_gradebook(self.root / "gradebook.db")
        if self.settings.get("staged", UNFINISHED) == UNFINISHED or in_gradebook != points_in_notebooks(self.releases):
            raise KitError(
                f"{self.root}: its notebooks do not match its gradebook, as after an interrupted update. "
                "The marks are safe: run `tftkit grade` (or `tftkit course`) on it again."
            )
        if self.settings.get("regrading"):
            raise KitError(f"{self.root}: grading stopped halfway through a changed course. Run `tftkit grade` again.")
        return self

    @property
    def earlier_cells(self) -> list[str]:
        """Digests of the given cells of earlier versions of this course."""
        return str(self.settings.get("earlier_cells", "")).split()

    @property
    def graded_stems(self) -> list[str]:
        return [stem for stem in self.releases if stem in (self.settings.get("notebooks") or self.releases)]

    def save_settings(self) -> None:
        write_settings(self.root, self.settings)

    @property
    def limits(self) -> Limits:
        return Limits(**self.settings["limits"])

    @cached_property
    def sources(self) -> dict[str, NotebookNode]:
        """The staged masters, by stem."""
        return self._notebooks("source")

    @cached_property
    def releases(self) -> dict[str, NotebookNode]:
        """The notebooks as students got them, by stem."""
        return self._notebooks("release")

    @cached_property
    def kit_source(self) -> KitSource:
        """The kit's code that a student could copy from a handout."""
        lessons = [
            cell.source
            for source in self.sources.values()
            for cell in source.cells
            if role(cell) in ("given", "answer") and cell.cell_type == "code"
        ]
        return kit_source(tuple(lessons), load_key(Path(self.settings["kit"])).PRINTED)

    def _notebooks(self, step: str) -> dict[str, NotebookNode]:
        return {path.stem: read_notebook(path) for path in sorted((self.root / step / ASSIGNMENT).glob("*.ipynb"))}

    def gradebook(self) -> Gradebook:
        """Open the gradebook. It waits for another writer, such as Formgrader, instead of failing."""
        return Gradebook(f"sqlite:///{self.root / 'gradebook.db'}?timeout=60", COURSE_ID)

    def notebook_path(self, step: str, student: str, stem: str) -> Path:
        return self.root / step / student / ASSIGNMENT / f"{stem}.ipynb"

    def author(self, student: str, stem: str) -> str:
        """Whose notebook counts for this student: their own, or that of their group's lead."""
        record = self.record(student, stem)
        return record.shared_with if record and record.shared_with else student

    def work_path(self, student: str, stem: str) -> Path:
        """The submitted notebook that counts for this student: their own, or their group's."""
        return self.notebook_path("submitted", self.author(student, stem), stem)

    def devices_of(self, student: str) -> tuple[Path, Reference]:
        """The data folder and the reference parameters against which this student is graded."""
        seed, kit = self.settings["seeds"].get(student), Path(self.settings["kit"])
        if seed is None:
            folder, reference = self.root / "source" / ASSIGNMENT / "data", self.root / "devices" / "course.json"
        else:
            folder = self.root / "devices" / digest(seed)
            reference = folder.with_suffix(".json")
        with self._devices_lock:
            if seed is not None and not reference.exists():
                write_course_devices(folder, seed, varied=True)
                parameters = compute_reference(folder, exercise_names(self.sources), kit=kit)
                write_atomically(reference, json.dumps(parameters))
            if not (folder / BESIDE_DATA).exists():  # a student's own devices, or a folder of release 1.0
                files = check_files(load_key(kit), exercise_names(self.sources), folder, practice=seed is None)
                write_checks(files, folder / ".partial")
                (folder / ".partial").rename(folder / BESIDE_DATA)
        return folder, json.loads(reference.read_text())

    def record(self, student: str, stem: str) -> Record | None:
        path = self.root / "records" / student / f"{stem}.json"
        return Record(**read_json(path)) if path.exists() else None

    def upload_notes(self, student: str) -> list[str]:
        """The notes on a student's uploads as a whole, such as which files were not used."""
        return list(dict.fromkeys(note for notes in self._upload_notes(student).values() for note in notes))

    def save_upload_notes(self, student: str, stems: Sequence[str], notes: list[str]) -> None:
        by_stem = self._upload_notes(student) | dict.fromkeys(stems, notes)
        write_atomically(self.root / "records" / student / "uploads.json", json.dumps(by_stem))

    def _upload_notes(self, student: str) -> dict[str, list[str]]:
        path = self.root / "records" / student / "uploads.json"
        return read_json(path) if path.exists() else {}

    def other_pictures(self, student: str) -> list[Path]:
        """PNG and JPEG files that a student handed in, and that no answer refers to."""
        return sorted((self.root / "pictures" / student).glob("*.*"))

    def save_record(self, student: str, stem: str, record: Record) -> None:
        write_atomically(self.root / "records" / student / f"{stem}.json", json.dumps(asdict(record)))
