"""The command that takes marks back to Moodle or Canvas."""

from pathlib import Path

import click

from .fitting import ANY_PATH
from .instructor import ADJUSTMENTS, FOLDER, RECORDS, REPORTS, files_in, graded_folder, say
from .outputs import refuse_to_replace
from .student import PART


@click.command("return")
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--worksheet", type=ANY_PATH, required=True, metavar="CSV", help="Moodle's grading worksheet or Canvas's gradebook."
)
@click.option("--out", type=FOLDER, required=True, metavar="OUT", help="For worksheet.csv and feedback.zip.")
@PART
@click.option("--column", metavar="TITLE", help="On Canvas, the assignment's title or number.")
def return_(folder: Path, worksheet: Path, out: Path, part: int | None, column: str | None) -> None:
    """Fill in the marks and zip the feedback, for Moodle or Canvas.

    The sheet keeps its encoding, delimiter and decimal mark. Of several assignments in Canvas's export, it takes the
    one whose title has "TFT", "transistor" or the part's number. For Moodle, a mark is cut to the sheet's maximum.
    """
    inputs = [worksheet, *files_in(folder, *RECORDS, *REPORTS, ADJUSTMENTS)]
    refuse_to_replace([out / "worksheet.csv", out / "feedback.zip"], inputs)
    course = graded_folder(folder)
    from tftkit.grading.returning.lms import return_marks

    click.echo(return_marks(course, worksheet, out, part, column, say))


COMMANDS = (return_,)
