"""Commands for instructors."""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from helpers.errors import KitError
from tftkit.course import kit_folder

from .fitting import ANY_PATH, together
from .outputs import measurement_files_below, refuse_to_replace
from .student import PART

if TYPE_CHECKING:
    from tftkit.grading.gradebook.course_folder import CourseFolder

FOLDER = click.Path(file_okay=False, path_type=Path)
# What a graded folder holds: the reports, the records that they are made from, and the rest that grading writes.
REPORTS = ("grades.csv", "details.csv", "summary.html", "similar-code.html", "feedback")
RECORDS = ("gradebook.db", "tftkit.json", "people.json")
STAGED = (
    "marking-guide.md",
    "source/tft",
    "release/tft",
    "devices",
    "submitted",
    "autograded",
    "records",
    "pictures",
    "ticks",
)
ADJUSTMENTS = "adjustments.csv"  # the instructor's own file


def checkout() -> Path:
    """Find the folder with the masters. It is the working folder, or the one that the kit is installed from."""
    for folder in (Path.cwd(), kit_folder()):
        if any((folder / "solutions").glob("*.ipynb")) and find_spec("tftkit.authoring"):
            return folder
    raise KitError(f"{Path.cwd()}: no solutions/ folder here. Run this command in a clone of the course kit.")


def files_in(folder: Path, *names: str) -> list[Path]:
    """The files of these names in a folder. The name of a subfolder stands for all the files in it."""
    files = []
    for path in (folder / name for name in names):
        if path.is_dir():
            files += [file for file in path.rglob("*") if file.is_file()]
        else:
            files.append(path)
    return files


def graded_folder(folder: Path) -> "CourseFolder":
    """Open a graded folder, for a command that writes its reports again."""
    checkout()
    from tftkit.grading.gradebook.adjustments import adjustments_in
    from tftkit.grading.gradebook.course_folder import CourseFolder

    refuse_to_replace(files_in(folder, *REPORTS), files_in(folder, *RECORDS, ADJUSTMENTS))
    graded = CourseFolder(folder).verify()
    adjustments_in(graded)  # a bad row is refused before anything is written
    return graded


def guard_course_folder(kit: Path, out: Path, data: Path | None, *other_inputs: Path | None) -> None:
    """Refuse to make or update a course folder if that would replace one of the inputs."""
    inputs = [*measurement_files_below(data or kit / "data"), *(kit / "solutions").glob("*.ipynb"), out / ADJUSTMENTS]
    refuse_to_replace(files_in(out, *REPORTS, *RECORDS, *STAGED), [*inputs, *other_inputs])


@click.command()
def release() -> None:
    """Regenerate notebooks/, the checks' data and the reference parameters from solutions/."""
    kit = checkout()
    from tftkit.authoring.release import release as run

    click.echo(f"Released {len(run(kit))} notebooks to {kit / 'notebooks'}")


def say(text: str) -> None:
    click.echo(text, err=True)


device_options = together(
    click.option("--data", type=FOLDER, metavar="DIR", help="Your own measurements, in place of data/."),
    click.option(
        "--roster",
        type=ANY_PATH,
        metavar="CSV",
        help="Own simulated devices for each id. The column is titled id, student id, student, "
        "ID number, SIS User ID or username.",
    ),
)
limit_options = together(
    click.option("--timeout", type=click.IntRange(1), default=30, show_default=True, help="Seconds for a cell."),
    click.option("--memory", type=click.IntRange(500), default=2048, show_default=True, help="MB for a kernel."),
)
NOTEBOOK = click.option(
    "--notebook", multiple=True, metavar="NAME", help="Only this notebook, by name or number; may be repeated."
)
late_options = together(
    click.option(
        "--due",
        metavar="TIME",
        help="Such as '2027-03-01 17:00' or '2027-03-01 17:00+01:00'. A date alone means the end of that day. "
        "It is remembered; 'none' removes it and the penalty.",
    ),
    click.option(
        "--late-per-day",
        type=float,
        metavar="PERCENT",
        help="Take this share of the points earned for each started day. It is remembered; 0 removes it.",
    ),
)


def chosen_stems(kit: Path, names: tuple[str, ...], part: int | None) -> list[str]:
    from tftkit.notebook_files import choose_notebooks, in_part

    in_course = [path.stem for path in sorted((kit / "solutions").glob("*.ipynb")) if in_part(path.stem, part)]
    return choose_notebooks(names, in_course)


def roster_seeds(kit: Path, data: Path | None, roster: Path | None, may_create_secret: bool) -> dict[str, int] | None:
    if roster is None:
        return None
    if data:
        raise KitError("--roster gives each student simulated devices, so it cannot go with --data")
    from tftkit.authoring.roster import course_secret, read_roster, student_seed

    students, secret = read_roster(roster), course_secret(kit, may_create_secret)
    return {student: student_seed(secret, student) for student in students}


@click.command()
@click.option("--out", type=FOLDER, required=True, metavar="DIR")
@device_options
@PART
@NOTEBOOK
def handout(
    out: Path, data: Path | None, roster: Path | None, part: int | None = None, notebook: tuple[str, ...] = ()
) -> None:
    """Make the zip that students get: no solutions, no hidden tests."""
    kit = checkout()
    from tftkit.authoring.handout import FOLDER as ZIP_NAME
    from tftkit.authoring.handout import make_handouts
    from tftkit.authoring.roster import SECRET_FILE, read_roster

    names = read_roster(roster) if roster else [ZIP_NAME]
    inputs = [roster, *measurement_files_below(data or kit / "data"), *(kit / "solutions").glob("*.ipynb")]
    refuse_to_replace([out / f"{name}.zip" for name in names], inputs)
    stems = chosen_stems(kit, notebook, part) if notebook else []
    seeds = roster_seeds(kit, data, roster, may_create_secret=True)
    zips = make_handouts(kit, out, data, seeds, say, part, notebooks=stems)
    if roster:
        click.echo(f"Wrote {len(zips)} zips to {out}. Keep {SECRET_FILE} safe for grading.")
    else:
        click.echo(f"Wrote {zips[0]}")


@click.command()
@click.argument("submissions", type=ANY_PATH)
@click.option("--out", type=FOLDER, required=True, metavar="DIR", help="Use the same folder again to regrade.")
@NOTEBOOK
@device_options
@PART
@click.option("--class-list", type=ANY_PATH, metavar="CSV", help="Who is who, and in which group.")
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Notebooks at a time. Default: one for each core.")
@click.option("--regrade", is_flag=True, help="Run all work again, changed or not. Your own marks stay.")
@late_options
@limit_options
def grade(
    submissions: Path,
    out: Path,
    notebook: tuple[str, ...],
    data: Path | None,
    roster: Path | None,
    jobs: int | None,
    timeout: int,
    memory: int,
    part: int | None = None,
    class_list: Path | None = None,
    regrade: bool = False,
    due: str | None = None,
    late_per_day: float | None = None,
) -> None:
    """Grade a folder or zip per student, or a Moodle or Canvas download, with nbgrader.

    Beside the marks and feedback, it writes similar-code.html, which shows code that matches the kit's own, and
    marking-guide.md, whose figures are for the shared devices. Notebooks run with the student's own earlier functions
    and Imin, so you see the numbers that they saw. No mark depends on that.
    """
    kit = checkout()
    from tftkit.authoring.roster import read_roster
    from tftkit.grading import run
    from tftkit.grading.gradebook.adjustments import check_adjustments, create_adjustments
    from tftkit.grading.gradebook.course_folder import CourseFolder, Limits
    from tftkit.grading.gradebook.files import recorded_students
    from tftkit.grading.gradebook.lateness import read_due, set_deadline
    from tftkit.grading.gradebook.results import waiting_answers
    from tftkit.grading.gradebook.standing import remember_first_part
    from tftkit.grading.gradebook.ticks import keeping_ticks
    from tftkit.grading.intake.people import opened_uploads, remember
    from tftkit.grading.late_uploads import remember_lateness
    from tftkit.grading.returning.reports import write_reports

    stems = chosen_stems(kit, notebook, part)
    due = None if due is None else read_due(due)
    if late_per_day is not None and not 0 <= late_per_day <= 100:
        raise KitError(f"--late-per-day: {late_per_day:g} is not a percentage from 0 to 100")
    seeds = roster_seeds(kit, data, roster, may_create_secret=False)
    run.refuse_a_hub_folder(out)
    guard_course_folder(kit, out, data, roster, class_list, *files_in(submissions.parent, submissions.name))
    with (
        opened_uploads(submissions, out, read_roster(roster) if roster else None, class_list, report=say) as uploads,
        run.sole_use(out),
    ):
        check_adjustments(out, recorded_students(out) | {upload.student for upload in uploads})
        with keeping_ticks(out):
            folder = CourseFolder.prepare(kit, out, data, seeds, Limits(timeout, memory), say)
        create_adjustments(out)
        remember_first_part(folder, stems)
        set_deadline(folder, stems, due, late_per_day)
        remember(out, uploads, stems)
        graded = run.grade(folder, uploads, stems, jobs, say, regrade=regrade)
        remember_lateness(folder, uploads, stems, say)
        rows = write_reports(folder)
    click.echo(f"Graded {graded} new or changed notebooks. {out / 'grades.csv'} has {len(rows)} students.")
    if noted := sum(bool(row["note"]) for row in rows):
        click.echo(f"{noted} of them have a note: see {out / 'summary.html'}")
    if waiting := waiting_answers(folder):
        click.echo(f"{waiting} written answers wait for you: tftkit mark {out}")


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[JUPYTERLAB OPTIONS]")
def formgrader(folder: Path, options: tuple[str, ...]) -> None:
    """Mark written answers in Formgrader. The CSVs and feedback pages follow as you go."""
    graded = graded_folder(folder)
    from tftkit.grading.marking.formgrader import open_formgrader

    open_formgrader(graded, options, say)


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
def report(folder: Path) -> None:
    """Write the CSVs and feedback pages again from a course folder's gradebook."""
    graded = graded_folder(folder)
    from tftkit.grading.returning.reports import write_reports

    click.echo(f"{folder / 'grades.csv'} has {len(write_reports(graded))} students.")


@click.command()
@click.option("--out", type=FOLDER, required=True, metavar="DIR")
@device_options
@limit_options
def course(out: Path, data: Path | None, roster: Path | None, timeout: int, memory: int) -> None:
    """Make a course folder for nbgrader's own commands, as on a JupyterHub."""
    kit = checkout()
    from tftkit.authoring.project_sheet import release_on_hub
    from tftkit.grading.gradebook.course_folder import CourseFolder, Limits
    from tftkit.grading.gradebook.ticks import keeping_ticks
    from tftkit.grading.running import sandbox

    guard_course_folder(kit, out, data, roster)
    seeds = roster_seeds(kit, data, roster, may_create_secret=False)
    with keeping_ticks(out):
        CourseFolder.prepare(kit, out, data, seeds, Limits(timeout, memory), say)
    release_on_hub(kit, out)
    if not sandbox.isolated():
        say(sandbox.NOT_ISOLATED)
    click.echo(f"In {out}, go on with: nbgrader release_assignment tft")


COMMANDS = (release, handout, grade, formgrader, report, course)
