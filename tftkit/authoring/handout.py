"""The zip that students get: the kit without its masters, key, hidden tests and reference parameters."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from nbformat import NotebookNode

from tftkit.checks.stored import BESIDE_DATA
from tftkit.notebook_files import in_part
from tftkit.package import INSTRUCTORS_ONLY, PACKAGES
from tftkit.work import blanks

from .autotests import refuse_autotests_of_the_devices
from .course_devices import write_course_devices
from .key import RELEASED_CHECKS, check_files, load_key
from .own_data import import_data, name_the_output_curves, remarks_on
from .project_sheet import LINKED_PAGES, PROJECT_SHEET, sheet_of
from .reference import compute_reference
from .release import student_notebooks
from .short_lab import lab_stems, marked_as_left_out, notebook_for_lab, page_for_lab, remarks_on_lab
from .staging import exercise_names, points_that_disagree, read_masters

FOLDER = "tft-course"
SOURCES = (".py", ".js", ".css", ".txt", ".toml", ".pyi", ".typed")
LEFT_OUT = (*INSTRUCTORS_ONLY, "bundled")
TOP_FILES = {name: name for name in ("run.py", "pyproject.toml", "environment.yml", "LICENSE")}
TOP_FILES["README.md"] = "docs/student-guide.md"
STUDENT_PAGES = (*LINKED_PAGES, "docs/troubleshooting.md")
LINK_TO_A_PAGE = re.compile(r"\]\(([\w-]+\.md)")


def _as_readme(guide: str) -> str:
    """The guide moves from docs/ to the top of the handout, so its links must lead back into docs/."""
    return LINK_TO_A_PAGE.sub(r"](docs/\1", guide)


def _kit_files(
    kit: Path, masters: Mapping[str, NotebookNode], part: int | None, lab: Sequence[str] = ()
) -> dict[str, bytes]:
    """All that every student gets, by its path in the handout."""
    notebooks = student_notebooks(masters, kit=kit)
    given = {name: text for name, text in notebooks.items() if in_part(name, part)}
    if lab:
        given = {f"{stem}.ipynb": notebook_for_lab(stem, notebooks[f"{stem}.ipynb"], lab) for stem in lab}
        notebooks |= {name: marked_as_left_out(text) for name, text in notebooks.items() if name not in given}
    checks = check_files(load_key(kit), exercise_names(masters), kit / "data") | blanks.as_file(notebooks)
    files = {f"notebooks/{name}": text.encode() for name, text in given.items()}
    files |= {f"{RELEASED_CHECKS.as_posix()}/{name}": text.encode() for name, text in checks.items()}
    files |= {name: (kit / source).read_bytes() for name, source in TOP_FILES.items()}
    files["README.md"] = _as_readme(files["README.md"].decode()).encode()
    files |= {page: sheet_of(kit, page).read_bytes() for page in STUDENT_PAGES}
    if lab:
        files |= {page: page_for_lab(files[page].decode(), lab).encode() for page in ("README.md", PROJECT_SHEET)}
    for package in PACKAGES:
        for path in sorted(package.rglob("*.*")):
            if path.suffix in SOURCES and (relative := path.relative_to(package)).parts[0] not in LEFT_OUT:
                files[f"{package.name}/{relative.as_posix()}"] = path.read_bytes()
    return files


def make_handouts(
    kit: Path,
    out: Path,
    data: Path | None,
    seeds: Mapping[str, int] | None,
    report: Callable[[str], None],
    part: int | None = None,
    notebooks: Sequence[str] = (),
) -> list[Path]:
    """Write one zip, or with ``seeds`` one per student. Nothing is written if the data cannot support an exercise.

    ``notebooks`` names those of a short lab, by number or by stem.
    """
    masters = read_masters(kit)
    lab = lab_stems(notebooks, list(masters), part)
    names = exercise_names(masters)
    with tempfile.TemporaryDirectory() as scratch:
        folders = {FOLDER: Path(scratch, "data") if data else kit / "data"}
        if data:
            import_data(data, folders[FOLDER])
        compute_reference(folders[FOLDER], names, shown_as=data, kit=kit)
        if data or seeds:
            refuse_autotests_of_the_devices(masters, kit, None if seeds else folders[FOLDER])
        for remark in remarks_on(folders[FOLDER]) + points_that_disagree(masters) + remarks_on_lab(lab):
            report(remark)
        if data:
            name_the_output_curves(folders[FOLDER])
        if seeds:
            folders = {student: Path(scratch, str(seed)) for student, seed in seeds.items()}
            for student, seed in seeds.items():
                write_course_devices(folders[student], seed, varied=True)
        files = _kit_files(kit, masters, part, lab)
        out.mkdir(parents=True, exist_ok=True)
        for name, folder in folders.items():
            own = {f"data/{path.name}": path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}
            if data or seeds:
                checks = check_files(load_key(kit), names, folder)
                own |= {f"data/{BESIDE_DATA}/{file}": text.encode() for file, text in checks.items()}
            with zipfile.ZipFile(out / f"{name}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for inside, content in (files | own).items():
                    archive.writestr(f"{FOLDER}/{inside}", content)
        return [out / f"{name}.zip" for name in folders]
