"""The command that writes a student's script."""

import sys
from pathlib import Path

import click

from .fitting import ANY_PATH, NEW_FILE
from .outputs import refuse_to_replace
from .student import working_folder


@click.command()
@click.argument("folder", metavar="[DIR]", required=False, type=ANY_PATH)
@click.option("--out", type=NEW_FILE, metavar="FILE", help="Default: my_extraction.py.")
def script(folder: Path | None, out: Path | None) -> None:
    """Write your own functions, from your saved notebooks, as a script that fits any measurement."""
    from tftkit.project import EarlierWork
    from tftkit.project.script import FILE, write_script
    from tftkit.project.script_trial import warning_about

    folder = working_folder(folder)
    out = out or folder / FILE
    refuse_to_replace([out], (folder / "notebooks").glob("*.ipynb"))
    for name, whose in write_script(EarlierWork(folder / "notebooks"), out).items():
        click.echo(f"  {name}: {whose}")
    click.echo(f"Wrote {out}. Run it with: {sys.executable} {out.name} FILE...")
    if warning := warning_about(out, folder):
        click.echo(f"Warning: {warning}", err=True)


COMMANDS = (script,)
