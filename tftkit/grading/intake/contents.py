"""Read the notebooks and pictures of one student's upload into memory, within limits."""

import io
import os
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from helpers.errors import KitError

from .ages import Timestamp, rank_by_age
from .uploads import NOTEBOOKS, OTHER_ARCHIVES, TIMESTAMP, Upload, attachment_number
from .zips import MB, ZIP_ERRORS, checked_members, is_litter

MOST_NOTEBOOK = 50 * MB
MOST_UNPACKED = 200 * MB  # for one student
PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp")
GENERATED = "my_extraction.py"  # `tftkit submit` makes it from the notebooks
MANY_FILES = 4  # a folder with this many unused files is named in their place


@dataclass
class Contents:
    """A student's notebook files and pictures by name, why anything was refused, and what else there was.

    A name leads to the file, as in ``submission-3.zip/04_lambda.ipynb``. In ``ages`` higher is newer.
    """

    files: list[tuple[str, bytes]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    room: int = MOST_UNPACKED
    ages: dict[str, int] = field(default_factory=dict)
    pictures: dict[str, bytes] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    zipped_at: dict[str, Timestamp] = field(default_factory=dict)

    def add(self, name: str, size: int, source: IO[bytes], depth: int = 0) -> None:
        if name.lower().endswith(".zip"):
            self._add_zip(name, source, depth)
        elif name.lower().endswith(PICTURES):  # with room of their own, so that they never crowd out a notebook
            if size > min(MOST_NOTEBOOK, MOST_UNPACKED - sum(map(len, self.pictures.values()))):
                self.unused.append(name)
            else:
                self.pictures[name] = source.read(size)
        elif size > min(MOST_NOTEBOOK, self.room):
            limits = f"{MOST_NOTEBOOK // MB} MB a notebook or {MOST_UNPACKED // MB} MB in all"
            self.problems.append(f"{name} refused: past the limit of {limits}")
        else:
            self.room -= size
            self.files.append((name, source.read(size)))

    def _add_zip(self, name: str, source: IO[bytes], depth: int) -> None:
        files, pictures, unused = list(self.files), dict(self.pictures), list(self.unused)
        try:
            if depth > 2:
                raise KitError("zips are nested too deeply")
            with zipfile.ZipFile(source) as archive:
                for path, member in checked_members(archive, MOST_UNPACKED):
                    self.zipped_at[name] = max(self.zipped_at.get(name, ()), member.date_time)
                    if path.suffix.lower() == ".zip":
                        self.room -= member.file_size
                    if self.room < 0:
                        raise KitError(f"it unpacks past the limit of {MOST_UNPACKED // MB} MB")
                    if _wanted(path.name):
                        self.add(f"{name}/{path}", member.file_size, io.BytesIO(archive.read(member)), depth + 1)
                    else:
                        self.unused.append(f"{name}/{path}")
        except ZIP_ERRORS as error:
            self.files, self.pictures, self.unused = files, pictures, unused
            problem = f"refused: {error}" if isinstance(error, KitError) else "is a corrupt zip"
            self.problems.append(f"{name} {problem}")


def _wanted(name: str) -> bool:
    """Python files are not read, so the kernel never sees a submitted helpers/ or scipy.py."""
    return name.lower().endswith((*NOTEBOOKS, *PICTURES, ".zip"))


def _named_files(tops: list[Path]) -> dict[str, Path]:
    """Each file by its path within the upload. Where two paths are alike, the upload's name is put in front."""
    found = []
    for top in tops:
        if top.is_file():
            found.append((top.name, top, top))
        for parent, folders, names in os.walk(top):
            folders[:] = sorted(name for name in folders if not is_litter(name))
            paths = [Path(parent, name) for name in sorted(names) if not is_litter(name)]
            found += [(path.relative_to(top).as_posix(), top, path) for path in paths]
    counts, named = Counter(name for name, _, _ in found), dict[str, Path]()
    for name, top, path in found:
        if counts[name] > 1 and top != path:
            name = f"{top.name}/{name}"
        name = os.fsencode(name).decode(errors="replace")
        while name in named:  # the same name in two downloads
            name = f"again/{name}"
        named[name] = path
    return named


def _summarised(unused: list[str], notebooks: list[str]) -> list[str]:
    """Shorten the list of unused files.

    A folder with many files and no notebook becomes one entry. An archive is always named, since it may hold the work.
    """
    names = [PurePosixPath(name) for name in unused if not name.endswith((GENERATED, TIMESTAMP))]
    with_work = {folder for name in notebooks for folder in PurePosixPath(name).parents}
    counts = Counter(folder for name in names for folder in name.parents[:-1] if folder not in with_work)
    entries = []
    for name in names:
        full = [folder for folder in name.parents if counts[folder] >= MANY_FILES]
        alone = not full or name.suffix.lower() in OTHER_ARCHIVES
        entries.append(str(name) if alone else f"{full[-1]}/ ({counts[full[-1]]} files)")
    return list(dict.fromkeys(entries))


def read_upload(upload: Upload) -> Contents:
    contents, named = Contents(), _named_files(upload.paths)
    for name, path in named.items():
        linked = path.is_symlink() and path not in upload.paths  # a link could lead to a master
        if path.suffix.lower() in OTHER_ARCHIVES:
            contents.problems.append(f"{name} refused: only zip archives are read")
        elif linked or not _wanted(name) or not path.is_file():
            contents.unused.append(name)
        else:
            try:
                with open(path, "rb") as source:
                    contents.add(name, path.stat().st_size, source)
            except OSError as error:
                contents.problems.append(f"{name} cannot be read ({error.strerror})")
    notebooks = [name for name, _ in contents.files]
    attachments = {name: attachment_number(path) for name, path in named.items() if path in upload.paths}
    contents.ages = rank_by_age([*notebooks, *contents.pictures], attachments, contents.zipped_at)
    contents.unused = _summarised(contents.unused, notebooks)
    return contents


def notebook_numbers(paths: list[Path]) -> set[str]:
    """The numbers of the notebooks in these files, such as "04", judged by the files' names alone."""
    names = [name.rsplit("/")[-1] for name, _ in read_upload(Upload("", paths=paths)).files]
    return {found[-1] for name in names if (found := re.findall(r"(?<!\d)(\d\d)_[a-z]", name))}
