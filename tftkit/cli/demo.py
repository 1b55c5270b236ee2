"""The command that shows an instructor a graded class."""

import contextlib
import io
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click

from .instructor import FOLDER, checkout, grade, say

LATE_PER_DAY = 10  # per cent


def kit_command() -> list[str]:
    """The words that start this kit. Someone who uses `python run.py` may have no `tftkit` on their PATH."""
    found = shutil.which("tftkit")
    if found and Path(found).parent == Path(sys.executable).parent:
        return ["tftkit"]
    return [sys.executable, "-m", "tftkit"]


def as_typed(*words: str | Path) -> str:
    """A command, quoted for the user's shell."""
    texts = [str(word) for word in words]
    return subprocess.list2cmdline(texts) if os.name == "nt" else shlex.join(texts)


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--lms",
    type=click.Choice(["moodle", "canvas"], case_sensitive=False),
    default="moodle",
    show_default=True,
    help="The system whose files to imitate.",
)
@click.pass_context
def demo(context: click.Context, folder: Path, lms: str) -> None:
    """Make and grade a small, made-up class, to try marking and returning.

    DIR must be new, empty or an untouched earlier demo. Late work loses 10 % a day, if its delay is known.
    """
    kit, program = checkout(), kit_command()  # before grading, which adds to the PATH
    from tftkit.authoring.demo import GRADED, SHEET, UPLOADS, class_files, demo_folder, notebooks_of, read_class

    students = read_class(kit)
    stems, graded, sheet = notebooks_of(students), folder / GRADED, folder / SHEET
    with demo_folder(folder, class_files(kit, students, lms)), contextlib.redirect_stdout(io.StringIO()):
        say(f"Grading a made-up class on {' and '.join(stems)}.")
        context.invoke(
            grade,
            submissions=folder / UPLOADS,
            out=graded,
            notebook=tuple(stems),
            class_list=sheet,
            late_per_day=LATE_PER_DAY,
        )
    lines = [
        f"The class is in {folder / UPLOADS}. Its students are made up, and their answers are model-written.",
        *(f"  {student.name}: {student.work}" for student in students),
        "",
        f"1. See the marks in {graded / 'grades.csv'}, and open these pages in a browser:",
        f"     {(graded / 'summary.html').resolve().as_uri()}",
        *(f"     {page.resolve().as_uri()}" for page in sorted(graded.glob("feedback/*.html"))),
        "2. Mark the written answers. The pages follow as you go, and Ctrl+C ends it:",
        f"     {as_typed(*program, 'mark', graded)}",
        f"3. Fill in the sheet and zip the feedback for {lms.title()}:",
        f"     {as_typed(*program, 'return', graded, '--worksheet', sheet, '--out', folder / 'back')}",
    ]
    click.echo("\n".join(lines))


COMMANDS = (demo,)
