"""Commands for students."""

import os
import shutil
from pathlib import Path
from urllib.parse import quote

import click

from helpers.course import kit_folder
from helpers.errors import KitError


def working_folder(given: Path | None) -> Path:
    """The folder that holds the student's notebooks/: the one given, this one, its parent, or the checkout."""
    checkout = [] if kit_folder().name == "bundled" else [kit_folder()]
    for folder in [given] if given else [Path.cwd(), Path.cwd().parent, *checkout]:
        if any((folder / "notebooks").glob("*.ipynb")):
            return folder.resolve()
    raise KitError(f"{given or Path.cwd()}: no notebooks/ folder here. Make one with: tftkit init DIR")


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]")
@click.option("--instructor", is_flag=True, help="Show nbgrader's panels, such as Create Assignment, to edit masters.")
def lab(arguments: tuple[str, ...], instructor: bool = False) -> None:
    """Open JupyterLab on the first notebook."""
    from ..student.lab import start_jupyterlab

    has_folder = bool(arguments) and not arguments[0].startswith("-")
    folder = working_folder(Path(arguments[0]) if has_folder else None)
    first = min((folder / "notebooks").glob("*.ipynb"))
    start_jupyterlab(folder, f"/lab/tree/notebooks/{quote(first.name)}", arguments[has_folder:], instructor)


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Copy the notebooks and data into DIR. Files that are already there are kept."""
    copied = kept = 0
    for part, pattern in (("notebooks", "*.ipynb"), ("data", "*.*")):
        (folder / part).mkdir(parents=True, exist_ok=True)
        for source in sorted((kit_folder() / part).glob(pattern)):
            target = folder / part / source.name
            if os.path.lexists(target):
                kept += 1
            else:
                shutil.copyfile(source, target)
                copied += 1
    click.echo(f"Copied {copied} files and kept {kept} that were there. Start with: tftkit lab {folder}")


@click.command()
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
def check(folder: Path | None) -> None:
    """Run the visible checks of all your saved notebooks, and show your progress."""
    from ..notebook_files import is_optional
    from ..student.progress import check_all

    symbols = {"right": "✓", "written": "✓", "wrong": "✗", "not attempted": "○"}
    statuses = []
    for path, lines in check_all(working_folder(folder)):
        click.echo(path.stem + (" (optional)" if is_optional(path.stem) else ""))
        for line in lines:
            why = f". {line.message}" if line.status == "wrong" else ""
            click.echo(f"  {symbols[line.status]} {line.name}: {line.status}{why}")
        statuses += [] if is_optional(path.stem) else [line.status for line in lines]
    click.echo("Assignment: " + ", ".join(f"{statuses.count(status)} {status}" for status in symbols) + ".")


@click.command()
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), metavar="ZIP", help="Default: submission.zip.")
def submit(folder: Path | None, out: Path | None) -> None:
    """Zip your saved notebooks for upload, and warn of anything unanswered."""
    from ..notebook_files import is_optional, read_notebook
    from ..student.progress import notebook_paths, pack, shown_as, unanswered

    folder = working_folder(folder)
    for path in notebook_paths(folder):
        try:
            notebook = read_notebook(path)
            if (names := [shown_as(name, notebook) for name in unanswered(notebook)]) and not is_optional(path.stem):
                click.echo(f"Warning: {path.name} has unanswered exercises or questions: {', '.join(names)}", err=True)
        except KitError as error:
            click.echo(f"Warning: {error}", err=True)
    present = {path.name[:2] for path in notebook_paths(folder)}
    if absent := [f"{n:02}" for n in range(1, 100) if not is_optional(f"{n:02}") and f"{n:02}" not in present]:
        click.echo(f"Warning: no notebook's name starts with {', '.join(absent)}. Is it missing?", err=True)
    click.echo(f"Upload {pack(folder, out)}")


COMMANDS = (lab, init, check, submit)
