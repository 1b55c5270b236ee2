"""The one command that downloads."""

from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def fetch(folder: Path) -> None:
    """Download six measured IGZO transistors into DIR, with their licence."""
    from tftkit.project.measured import DEVICES, fetch_measured, remember

    downloaded = fetch_measured(folder)
    remember(folder)
    done = f"Downloaded {downloaded} file(s)" if downloaded else "Nothing to download"
    credit = "measured by A. Biswas at the University of Stuttgart (MIT licence)"
    click.echo(f"{done}: {folder} holds {len(DEVICES)} IGZO transistors, {credit}.")


COMMANDS = (fetch,)
