"""Released names of the readers and the command line that the kit no longer uses itself."""

from pathlib import Path

from tftkit.cli.outputs import refuse_to_replace


def refuse_to_overwrite(target: Path | None, files: tuple[Path, ...]) -> None:
    refuse_to_replace([target], files)
