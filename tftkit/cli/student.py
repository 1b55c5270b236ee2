"""Commands for students."""

import os
import re
import shutil
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

import click

from helpers.errors import KitError
from tftkit.course import kit_folder

from .fitting import ANY_PATH, NEW_FILE
from .outputs import refuse_to_replace

if TYPE_CHECKING:
    from tftkit.student.progress import Work

PART = click.option("--part", type=click.IntRange(1, 2), metavar="1|2", help="Only notebooks 01–07, or only 08.")
STUDENT_FILES = (
    ("notebooks", "*.ipynb"),
    ("data", "*.*"),
    ("data/checks", "*.json"),
    ("docs", "project-sheet.md"),
    ("docs", "glossary.md"),
)


def working_folder(given: Path | None) -> Path:
    """The folder that holds the student's notebooks/: the one given, this one, its parent, or the checkout."""
    checkout = [] if kit_folder().name == "bundled" else [kit_folder()]
    for folder in [given] if given else [Path.cwd(), Path.cwd().parent, *checkout]:
        if any((folder / "notebooks").glob("*.ipynb")):
            return folder.resolve()
    if given and not given.exists():
        raise KitError(f"{given}: no such folder")
    raise KitError(f"{given or Path.cwd()}: no notebooks/ folder here. Make one with: tftkit init DIR")


def expected_stems(work: "Work", part: int | None) -> list[str]:
    """The notebooks of this part. One that a short lab left out counts only if the student has it all the same."""
    from tftkit.notebook_files import in_part
    from tftkit.project.short_lab import left_out

    absent = {stem for stem in left_out(work.blanks) if not work.notebooks[stem].name}
    stems = [stem for stem in work.notebooks if in_part(stem, part) and stem not in absent]
    if not stems:
        raise KitError(f"your lab has no notebook of Part {part}. Leave out --part.")
    return stems


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]")
@click.option("--instructor", is_flag=True, help="Show nbgrader's panels, such as Create Assignment, to edit masters.")
def lab(arguments: tuple[str, ...], instructor: bool = False) -> None:
    """Open JupyterLab on the first notebook."""
    from tftkit.student.lab import start_jupyterlab

    given = None
    if arguments and not arguments[0].startswith("-"):
        given, arguments = Path(arguments[0]), arguments[1:]
    folder = working_folder(given)
    first = min((folder / "notebooks").glob("*.ipynb"))
    start_jupyterlab(folder, f"/lab/tree/notebooks/{quote(first.name)}", arguments, instructor)


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Copy the notebooks, data, project sheet and glossary into DIR. Files that are already there are kept."""
    copied = kept = 0
    for part, pattern in STUDENT_FILES:
        for source in sorted((kit_folder() / part).glob(pattern)):
            target = folder / part / source.name
            target.parent.mkdir(parents=True, exist_ok=True)
            if os.path.lexists(target):
                kept += 1
            else:
                shutil.copyfile(source, target)
                copied += 1
    click.echo(f"Copied {copied} files and kept {kept} that were there. Start with: tftkit lab {folder}")


@click.command()
@click.argument("arguments", nargs=-1, metavar="[DIR] [NUMBER]...")
@PART
def check(arguments: tuple[str, ...], part: int | None = None) -> None:
    """Run the visible checks of your saved notebooks, or of those with these numbers, and show your points."""
    from tftkit.notebook_files import choose_notebooks, is_optional
    from tftkit.project.short_lab import left_out
    from tftkit.student.progress import check_work, read_work

    given = None
    if arguments and (Path(arguments[0]).is_dir() or not re.match(r"(notebooks.)?\d", arguments[0])):
        given, arguments = Path(arguments[0]), arguments[1:]
    work = read_work(working_folder(given))
    stems = choose_notebooks(arguments, expected_stems(work, part))
    if not arguments and not left_out(work.blanks):
        stems = [stem for stem in stems if not is_optional(stem) or work.notebooks[stem].answered]
    symbols = {"right": "✓", "written": "✓", "wrong": "✗", "not attempted": "○"}
    required = []
    for stem, lines in check_work(work, stems):
        title = f"{stem} (optional)" if is_optional(stem) else stem
        name = work.notebooks[stem].name
        click.echo(title if name in ("", f"{stem}.ipynb") else f"{title}, from {name}")
        for line in lines:
            if line.status == "note":
                click.echo(f"  ! {line.message}")
                continue
            points = f"{line.points:g} of {line.most:g} points"
            if line.is_question:
                points = f"{line.most:g} points, for your instructor to mark"
            why = f". {line.message}" if line.status == "wrong" else ""
            click.echo(f"  {symbols[line.status]} {line.name}: {line.status} ({points}){why}")
        if not is_optional(stem):
            required += lines
    for name in work.unused:
        click.echo(f"! Not used: {name}")
    if required:
        exercises, statuses = [line for line in required if not line.is_question], [line.status for line in required]
        earned, most = sum(line.points for line in exercises), sum(line.most for line in exercises)
        scope = f"Part {part}" if part else "Assignment"
        if arguments:
            scope = "These notebooks"
        counts = ", ".join(f"{statuses.count(status)} {status}" for status in symbols)
        click.echo(f"{scope}: {counts}. By these checks, {earned:g} of {most:g} automatic points.")


@click.command()
@click.argument("folder", metavar="[DIR]", required=False, type=ANY_PATH)
@click.option("--out", type=NEW_FILE, metavar="ZIP", help="Default: submission.zip.")
@PART
def submit(folder: Path | None, out: Path | None, part: int | None = None) -> None:
    """Zip your saved notebooks, their pictures and your script for upload, and warn of anything unanswered."""
    from tftkit.notebook_files import in_part, is_optional
    from tftkit.project import EarlierWork
    from tftkit.project.script import FILE, is_edited, write_script
    from tftkit.project.script_trial import warning_about
    from tftkit.student.progress import notebook_paths, pack, read_work
    from tftkit.work.rebuild import MISSING

    work = read_work(working_folder(folder))
    script = work.folder / FILE
    refuse_to_replace([script, out], [*notebook_paths(work.folder), *work.pictures])
    if out and os.path.lexists(out):
        raise KitError(f"{out}: exists already; choose another name")
    warnings = [f"the grader will not use {name}" for name in work.unused]
    for stem in expected_stems(work, part):
        found = work.notebooks[stem]
        if not (is_optional(stem) and MISSING in found.notes):
            warnings += [f"{stem}: {note}" for note in found.notes]
            if not is_optional(stem) and found.name and (names := work.unanswered(stem)):
                warnings.append(f"{found.name} has unanswered exercises or questions: {', '.join(names)}")
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    other_part = {name for stem, found in work.notebooks.items() if not in_part(stem, part) for name in found.copies}
    paths = [path for path in notebook_paths(work.folder) if path.name not in other_part]
    if script.exists() and is_edited(script):
        click.echo(f"Warning: {FILE} holds edits of yours, so it is handed in as it is.", err=True)
    else:
        write_script(EarlierWork(work.folder / "notebooks"), script)
    if problem := warning_about(script, work.folder):
        click.echo(f"Warning: {problem}", err=True)
    click.echo(f"Upload {pack(work.folder, out, [*paths, *work.pictures, script])}")


COMMANDS = (lab, init, check, submit)
