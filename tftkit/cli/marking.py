"""The command for marking by hand."""

from pathlib import Path

import click

from .instructor import FOLDER, graded_folder, say


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[JUPYTER OPTIONS]")
def mark(folder: Path, options: tuple[str, ...]) -> None:
    """Mark written answers, and overrule automatic scores. The CSVs and feedback pages follow as you go.

    Jupyter's options, such as --port 8890 or --no-browser, follow DIR. The keys Q, W, E, R, T and Y reuse lines of
    your earlier comments. Among the figures, a blue frame marks what the student added.
    """
    graded = graded_folder(folder)
    from tftkit.grading.marking.server import open_marking

    open_marking(graded, options, say)


COMMANDS = (mark,)
