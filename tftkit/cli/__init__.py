"""The ``tftkit`` command. Each command imports what it needs when it runs, to start quickly."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

import click

from helpers.errors import KitError
from tftkit import __version__
from tftkit.option_names import SPELLING

from .flags import as_flag


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="tftkit %(version)s")
@click.pass_context
def tftkit(context: click.Context) -> None:
    """The TFT course kit: notebooks, parameter extraction and grading."""
    token = SPELLING.set(as_flag)  # while a command runs, messages say --vds and not vds=
    context.call_on_close(lambda: SPELLING.reset(token))


for module in iter_modules(__path__):
    for command in getattr(import_module(f"{__name__}.{module.name}"), "COMMANDS", ()):
        tftkit.add_command(command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. Bad input ends in one line on standard error and exit status 2."""
    sys.exit(run_command(tftkit, "tftkit", arguments))


def run_command(command: click.Command, name: str, arguments: Sequence[str] | None) -> int | None:
    """Run a command under this name, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # λ and Ω, through a Windows pipe too
    try:
        status: int | None = command.main(arguments, name, standalone_mode=False)
        return status
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.Abort:
        return 130
    except click.ClickException as error:
        cause = error.format_message()
    except KitError as error:
        cause = str(error)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    click.echo(f"{name}: {' '.join(cause.splitlines())}", err=True)
    return 2
