"""Released functions of the views and of a student's progress that the kit no longer uses itself."""

import functools
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tftkit.student.progress import Line, check_work, open_answers, read_work
from tftkit.views.quiet import quiet
from tftkit.work import blanks
from tftkit.work.rebuild import MISSING, rebuild, recognise


def quietly(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        with quiet():
            return function(*arguments, **options)

    return call


def unanswered(notebook: Any, releases: Mapping[str, Any] | None = None) -> list[str]:
    """The exercises and questions that are still as released, or gone."""
    releases = releases or blanks.load(Path.cwd())
    stem = recognise("", notebook, releases)
    return open_answers(rebuild(notebook, releases[stem]).notebook if stem else notebook)


def check_all(folder: Path) -> Iterator[tuple[Path, list[Line]]]:
    """Check each notebook that is in the folder."""
    work = read_work(folder)
    for stem, lines in check_work(work, [stem for stem, found in work.notebooks.items() if MISSING not in found.notes]):
        yield folder / "notebooks" / (work.notebooks[stem].name or f"{stem}.ipynb"), lines
