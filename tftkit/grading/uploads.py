"""Find each student's notebook files in a folder, a zip, or an LMS's bulk download."""

import io
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from helpers.errors import KitError

MB = 1_000_000
MOST_NOTEBOOK = 50 * MB
MOST_UNPACKED = 200 * MB  # for one student
MOST_BULK = 5000 * MB
MOST_ENTRIES = 50_000
OTHER_ARCHIVES = (".7z", ".rar", ".gz", ".tgz", ".tar")  # recognised as a student's upload, but not read
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, OSError, ValueError)

MOODLE = re.compile(r"(?P<name>.+?)_(?P<number>\d+)_assignsubmission_")
CANVAS = re.compile(  # name_[LATE_]user_attachment_file; in anonymous grading, anon_… stands for name and user
    r"(?:(?=(?:LATE_)?anon_)|(?P<name>\w+?)_)(?:LATE_|late_)?(?P<number>\d+|anon_[^\W_]+)"
    r"_(?:\d+_.|(?:text|link)\.html$)"
)


@dataclass
class Upload:
    """One student's files and folders. ``aliases`` are their number and name in the LMS, if it came from one."""

    student: str
    aliases: tuple[str, ...] = ()
    paths: list[Path] = field(default_factory=list)


def _hidden(name: str) -> bool:
    return name.startswith((".", "__MACOSX", "__pycache__")) or name in ("Thumbs.db", "desktop.ini")


def _checked_members(archive: zipfile.ZipFile, limit: int) -> Iterator[tuple[PurePosixPath, zipfile.ZipInfo]]:
    """zipfile never inflates a member past its declared size, so the declared sizes can be trusted."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > limit or len(members) > MOST_ENTRIES:
        raise KitError(f"it unpacks past the limit of {limit // MB} MB or {MOST_ENTRIES} files")
    paths = [PurePosixPath(_member_name(member).replace("\\", "/")) for member in members]
    for path in paths:
        if path.is_absolute() or ".." in path.parts or re.match("[A-Za-z]:", str(path)):
            raise KitError(f"the path {str(path)[:60]} leads outside it")
    for path, member in zip(paths, members, strict=True):
        if path.parts and not member.is_dir() and not any(map(_hidden, path.parts)):
            yield path, member


def _member_name(member: zipfile.ZipInfo) -> str:
    if not member.flag_bits & 0x800:  # not marked as UTF-8, though it often is
        try:
            return member.filename.encode("cp437").decode()
        except UnicodeError:
            pass
    return member.filename


def _unpack_bulk(path: Path, target: Path) -> Path:
    try:
        with zipfile.ZipFile(path) as archive:
            target.mkdir(parents=True)
            for name, member in _checked_members(archive, MOST_BULK):
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as source, open(target / name, "wb") as copy:
                    while chunk := source.read(MB):
                        copy.write(chunk)
    except ZIP_ERRORS as error:
        raise KitError(f"{path}: zip refused: {error}") from None
    return target


def _is_bulk_download(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not _hidden(name)]
    except ZIP_ERRORS:
        return False
    return bool(names) and all(MOODLE.match(name) or "/" not in name and CANVAS.match(name) for name in names)


def find_uploads(submissions: Path, scratch: Path) -> list[Upload]:
    """Bulk downloads are unpacked into ``scratch``; the students' own zips are only ever read in memory."""
    if not submissions.exists():
        raise KitError(f"{submissions}: no such folder or zip")
    folder = submissions if submissions.is_dir() else _unpack_bulk(submissions, scratch / "all")
    entries = _visible(folder)
    if len(entries) == 1 and entries[0].is_dir() and folder != submissions and entries[0].name == submissions.stem:
        entries = _visible(entries[0])  # a folder of submissions, zipped by hand
    if any(re.match(r"\d\d_[a-z_]+\.ipynb$", entry.name) for entry in entries):
        raise KitError(f"{submissions}: holds notebooks; it should hold a folder or a zip for each student")
    uploads: dict[str, Upload] = {}
    for number, entry in enumerate(entries):
        from_lms = MOODLE.match(entry.name) or CANVAS.match(entry.name)
        bulk = not from_lms and entry.suffix.lower() == ".zip" and _is_bulk_download(entry)
        for path in _visible(_unpack_bulk(entry, scratch / str(number))) if bulk else [entry]:
            if upload := _owner(path):
                uploads.setdefault(upload.student, upload).paths.append(path)
    if not uploads:
        raise KitError(f"{submissions}: holds no folder or zip of a student")
    return sorted(uploads.values(), key=lambda upload: upload.student)


def _visible(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not _hidden(path.name)]


def _owner(path: Path) -> Upload | None:
    name = unicodedata.normalize("NFC", os.fsencode(path.name).decode(errors="replace"))
    if found := MOODLE.match(name) or (CANVAS.match(name) if path.is_file() else None):
        aliases = tuple(filter(None, (found["number"], found["name"])))
        return Upload("_".join(reversed(aliases)), aliases)
    if path.is_dir():
        return Upload(name)
    is_work = path.suffix.lower() in (".zip", ".ipynb", *OTHER_ARCHIVES)
    return Upload(re.sub(r"(\.tar)?\.\w+$", "", name)) if is_work else None


@dataclass
class Contents:
    """A student's notebook files by name, and why anything was refused."""

    files: list[tuple[str, bytes]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    room: int = MOST_UNPACKED

    def add(self, name: str, size: int, source: IO[bytes], depth: int = 0) -> None:
        if name.lower().endswith(".zip"):
            self._add_zip(name, source, depth)
        elif size > min(MOST_NOTEBOOK, self.room):
            self.problems.append(
                f"{name} refused: past the limit of {MOST_NOTEBOOK // MB} MB a notebook or {MOST_UNPACKED // MB} "
                "MB in all"
            )
        else:
            self.room -= size
            self.files.append((name, source.read(size)))

    def _add_zip(self, name: str, source: IO[bytes], depth: int) -> None:
        kept = len(self.files)
        try:
            if depth > 2:
                raise KitError("zips are nested too deeply")
            with zipfile.ZipFile(source) as archive:
                for path, member in _checked_members(archive, MOST_UNPACKED):
                    if path.suffix.lower() == ".zip":
                        self.room -= member.file_size
                    if self.room < 0:
                        raise KitError(f"it unpacks past the limit of {MOST_UNPACKED // MB} MB")
                    if _wanted(path.name):
                        self.add(path.name, member.file_size, io.BytesIO(archive.read(member)), depth + 1)
        except ZIP_ERRORS as error:
            del self.files[kept:]
            self.problems.append(
                f"{name} refused: {error}" if isinstance(error, KitError) else f"{name} is a corrupt zip"
            )


def _wanted(name: str) -> bool:
    """Notebooks only: a submitted helpers/ or scipy.py is never seen by the kernel."""
    return name.lower().endswith((".ipynb", ".ipynb.json", ".ipynb.txt", ".zip")) and not _hidden(name)


def read_upload(upload: Upload) -> Contents:
    contents = Contents()
    for top in upload.paths:
        files = [top] if top.is_file() else []
        for parent, folders, names in os.walk(top):
            folders[:] = sorted(name for name in folders if not _hidden(name))
            files += [Path(parent, name) for name in sorted(names)]
        for path in files:
            name = os.fsencode(path.name).decode(errors="replace")
            if path.suffix.lower() in OTHER_ARCHIVES:
                contents.problems.append(f"{name} refused: only zip archives are read")
            elif (
                _wanted(name) and path.is_file() and (path == top or not path.is_symlink())
            ):  # a link could lead to a master
                try:
                    with open(path, "rb") as source:
                        contents.add(name, path.stat().st_size, source)
                except OSError as error:
                    contents.problems.append(f"{name} cannot be read ({error.strerror})")
    return contents
