"""Make a course folder from the masters, or update one.

Everything is built in a temporary folder first, so a refusal changes nothing.
"""

import contextlib
import json
import shutil
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from helpers.errors import KitError
from tftkit.authoring.autotests import refuse_autotests_of_the_devices, templates_of
from tftkit.authoring.key import check_files, key_digest, load_key, write_checks
from tftkit.authoring.own_data import import_data
from tftkit.authoring.questions import questions_in
from tftkit.authoring.reference import compute_reference
from tftkit.authoring.staging import ASSIGNMENT, exercise_names, points_that_disagree, read_masters, stage
from tftkit.checks.stored import BESIDE_DATA
from tftkit.notebook_files import cell_digest, read_notebook, role
from tftkit.package import PACKAGES

from .changes import bring_into_step, describe_changes, points_in_gradebook
from .files import FORMAT, SETTINGS_FILE, UNFINISHED, digest, read_settings, write_atomically, write_settings

NBGRADER_CONFIG = """\
from pathlib import Path

from tftkit.grading.nbgrader_config import configure

configure(get_config(), Path(__file__).parent)

# Your own settings go below. tftkit never rewrites this file.
"""


def _settings_of(root: Path, data: Path | None, seeds: Mapping[str, int] | None) -> dict[str, Any]:
    if not (root / SETTINGS_FILE).exists():
        for name in ("gradebook.db", "source", "submitted", "grades.csv"):
            if (root / name).exists():
                raise KitError(f"{root}: already holds {name} that tftkit did not make; choose another folder")
        return {}
    settings = read_settings(root)
    for option, given, before in (("--data", data, "own_data"), ("--roster", seeds, "seeds")):
        if not given and settings.get(before):
            raise KitError(f"{root}: was set up with {option}; give it again, or choose another folder")
    return settings


def _released(root: Path) -> dict[str, NotebookNode]:
    """The folder's released notebooks that can still be read, by stem."""
    found = {}
    for path in sorted((root / "release" / ASSIGNMENT).glob("*.ipynb")):
        with contextlib.suppress(KitError):
            found[path.stem] = read_notebook(path)
    return found


def _is_whole(root: Path, stems: list[str]) -> bool:
    needed = [root / "source" / ASSIGNMENT / f"{stem}.ipynb" for stem in stems] + [root / "devices" / "course.json"]
    return all(path.exists() for path in needed) and list(_released(root)) == stems


def update_folder(
    kit: Path,
    root: Path,
    data: Path | None,
    seeds: Mapping[str, int] | None,
    limits: Mapping[str, int],
    report: Callable[[str], None],
) -> None:
    """Stage the course again if the masters, the devices, the key or the kit's code have changed."""
    settings, masters = _settings_of(root, data, seeds), read_masters(kit)
    points = points_in_gradebook(root.resolve() / "gradebook.db") if "staged" in settings else None
    code = digest([path.read_text("utf-8") for package in PACKAGES for path in sorted(package.rglob("*.py"))])
    with tempfile.TemporaryDirectory() as scratch:
        devices, fresh = Path(scratch, "data"), Path(scratch, "course")
        import_data(data or kit / "data", devices)
        measurements = {path.name: path.read_text("latin-1") for path in devices.iterdir()}
        staged = digest(masters, code, key_digest(kit), measurements, templates_of(kit).read_bytes().hex())
        if (data or seeds) and (staged, bool(seeds)) != (settings.get("staged"), bool(settings.get("seeds"))):
            refuse_autotests_of_the_devices(masters, kit, None if seeds else devices)
        if staged != settings.get("staged") or not _is_whole(root, list(masters)):
            _build(fresh, kit, masters, devices, data)
            before = _released(root)
            changes = [] if points is None else describe_changes(points, before, _released(fresh))
            given = {cell_digest(cell) for old in before.values() for cell in old.cells if role(cell) == "given"}
            settings["earlier_cells"] = " ".join(sorted(given.union(settings.get("earlier_cells", "").split())))
            if changes and "notebooks" in settings:
                settings["regrading"] = True
            _install(fresh, root, settings, is_new=points is None)
            for change in changes:
                report(f"Changed: {change}.")
            for warning in points_that_disagree(masters) + _guides_without_ticks(masters):
                report(f"Warning: {warning}.")
    settings |= {"format": FORMAT, "staged": staged, "own_data": bool(data), "seeds": seeds or {}}
    write_settings(root, settings | {"limits": limits, "kit": str(kit.resolve())})


def _guides_without_ticks(masters: Mapping[str, NotebookNode]) -> list[str]:
    return [
        f"{stem}.ipynb: the marking guide of cell {question.name} has no items to tick, "
        f"as it has no clauses that add up to {question.most:g} point(s)"
        for stem, master in masters.items()
        for question in questions_in(stem, master)
        if question.guide.strip() and not question.points
    ]


def _build(fresh: Path, kit: Path, masters: Mapping[str, NotebookNode], devices: Path, shown_as: Path | None) -> None:
    names = exercise_names(masters)
    reference = compute_reference(devices, names, shown_as, kit)
    write_checks(check_files(load_key(kit), names, devices), devices / BESIDE_DATA)
    stage(fresh, masters, reference, devices, kit)
    write_atomically(fresh / "devices" / "course.json", json.dumps(reference))
    guide = []
    for stem, master in masters.items():
        for question in questions_in(stem, master):
            heading = f"## {stem}\n\n### {question.title} ({question.most:g} points)"
            scheme = f"**Marking guide.** {question.guide.strip()}" if question.guide.strip() else ""
            parts = [heading, question.text.strip(), question.model_answer.strip(), scheme]
            guide.append("\n\n".join(filter(None, parts)))
    write_atomically(fresh / "marking-guide.md", "\n\n".join(guide) + "\n")


def _install(fresh: Path, root: Path, settings: Mapping[str, Any], is_new: bool) -> None:
    """Copy the fresh course into ``root``. If this is cut short, `report` refuses and the next `grade` finishes it."""
    state = {} if is_new else {"staged": UNFINISHED}
    write_settings(root, {**settings, "format": FORMAT, **state})
    if is_new:
        shutil.copyfile(fresh / "gradebook.db", root / "gradebook.db")
    else:
        bring_into_step(root.resolve() / "gradebook.db", fresh / "gradebook.db")
    for folder in (f"source/{ASSIGNMENT}", f"release/{ASSIGNMENT}", "devices"):
        shutil.rmtree(root / folder, ignore_errors=True)
        shutil.copytree(fresh / folder, root / folder)
    shutil.copyfile(fresh / "marking-guide.md", root / "marking-guide.md")
    if not (root / "nbgrader_config.py").exists():
        write_atomically(root / "nbgrader_config.py", NBGRADER_CONFIG)
