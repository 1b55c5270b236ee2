"""Find each student's notebook files in a folder, a zip, or an LMS's bulk download."""

import io
import os
import re
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from helpers.errors import KitError

from .ages import Timestamp, rank_by_age
from .person import Person

MB = 1_000_000
MOST_NOTEBOOK = 50 * MB
MOST_UNPACKED = 200 * MB  # for one student
MOST_BULK = 5000 * MB
MOST_ENTRIES = 50_000
OTHER_ARCHIVES = (".7z", ".rar", ".gz", ".tgz", ".tar")  # recognised as a student's upload, but not read
NOTEBOOKS = (".ipynb", ".ipynb.json", ".ipynb.txt")  # browsers add the last two
PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp")
GENERATED = "my_extraction.py"  # by `tftkit submit`, from the notebooks
MANY_FILES = 4  # unused in one folder, which is then named in their place
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, OSError, ValueError)

MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<number>\d+))?_assignsubmission_")  # no number: the default group
CANVAS = re.compile(  # name_[LATE_]user_attachment_file; in anonymous grading, anon_… stands for name and user
    r"(?:(?=(?:LATE_)?anon_)|(?P<name>\w+?)_)(?:LATE_|late_)?(?P<number>\d+|anon_[^\W_]+)"
    r"_(?:(?P<attachment>\d+)_.|(?:text|link)\.html$)"
)


@dataclass
class Upload:
    """One student's files and folders. ``aliases`` are their number and name in the LMS, if it came from one."""

    student: str
    aliases: tuple[str, ...] = ()
    paths: list[Path] = field(default_factory=list)
    shared_with: str = ""  # the member of the student's group who has the group's paths
    notes: list[str] = field(default_factory=list)
    person: Person | None = None  # what `people.remember` stores
    attachments: dict[str, int] = field(default_factory=dict)  # Canvas's numbers, by the number of a notebook


def _hidden(name: str) -> bool:
    litter = name.lower() in ("thumbs.db", "desktop.ini", "icon\r") or name.endswith("Zone.Identifier")
    return litter or name.startswith((".", "~$", "__MACOSX", "__pycache__"))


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


def find_uploads(submissions: Path, scratch: Path, report: Callable[[str], None] = lambda _: None) -> list[Upload]:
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
            else:
                report(f"{file_name(path)} was not used: it is not a student's folder, zip or notebook")
    if not uploads:
        raise KitError(f"{submissions}: holds no folder or zip of a student")
    return sorted(uploads.values(), key=lambda upload: upload.student)


def _visible(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not _hidden(path.name)]


def file_name(path: Path) -> str:
    return unicodedata.normalize("NFC", os.fsencode(path.name).decode(errors="replace"))


def lms_name(path: Path) -> re.Match[str] | None:
    """The parts of a name that Moodle or Canvas gave; the match's ``re`` tells which of them."""
    return MOODLE.match(file_name(path)) or (CANVAS.match(file_name(path)) if path.is_file() else None)


def attachment_number(path: Path) -> int:
    """Canvas's, which rises with each file that it receives; 0 for any other file."""
    found = lms_name(path)
    return int(found.groupdict().get("attachment") or 0) if found else 0


def _owner(path: Path) -> Upload | None:
    name = file_name(path)
    if found := lms_name(path):
        aliases = tuple(filter(None, (found["number"], found["name"])))
        return Upload("_".join(reversed(aliases)), aliases)
    if path.is_dir():
        return Upload(name)
    is_work = name.lower().endswith((".zip", *NOTEBOOKS, *OTHER_ARCHIVES))
    return Upload(re.sub(r"(?i)(\.tar|\.ipynb)?\.\w+$", "", name)) if is_work else None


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
            self.problems.append(
                f"{name} refused: past the limit of {MOST_NOTEBOOK // MB} MB a notebook or {MOST_UNPACKED // MB} "
                "MB in all"
            )
        else:
            self.room -= size
            self.files.append((name, source.read(size)))

    def _add_zip(self, name: str, source: IO[bytes], depth: int) -> None:
        files, pictures, unused = list(self.files), dict(self.pictures), list(self.unused)
        try:
            if depth > 2:
                raise KitError("zips are nested too deeply")
            with zipfile.ZipFile(source) as archive:
                for path, member in _checked_members(archive, MOST_UNPACKED):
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
            self.problems.append(
                f"{name} refused: {error}" if isinstance(error, KitError) else f"{name} is a corrupt zip"
            )


def _wanted(name: str) -> bool:
    """No code but the notebooks': a submitted helpers/ or scipy.py is never seen by the kernel."""
    return name.lower().endswith((*NOTEBOOKS, *PICTURES, ".zip"))


def _named_files(tops: list[Path]) -> dict[str, Path]:
    """Each file by its path within the upload, led by the upload's own name only where two would be alike."""
    found = []
    for top in tops:
        if top.is_file():
            found.append((top.name, top, top))
        for parent, folders, names in os.walk(top):
            folders[:] = sorted(name for name in folders if not _hidden(name))
            paths = [Path(parent, name) for name in sorted(names) if not _hidden(name)]
            found += [(path.relative_to(top).as_posix(), top, path) for path in paths]
    counts, named = Counter(name for name, _, _ in found), dict[str, Path]()
    for name, top, path in found:
        name = os.fsencode(f"{top.name}/{name}" if counts[name] > 1 and top != path else name).decode(errors="replace")
        while name in named:  # the same name in two downloads
            name = f"again/{name}"
        named[name] = path
    return named


def _summarised(unused: list[str], notebooks: list[str]) -> list[str]:
    """A folder of many files and no notebook is one entry. An archive is always named: it may hold the work."""
    names = [PurePosixPath(name) for name in unused if not name.endswith(GENERATED)]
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
    """Such as "04", going by the files' names alone."""
    names = [name.rsplit("/")[-1] for name, _ in read_upload(Upload("", paths=paths)).files]
    return {found[-1] for name in names if (found := re.findall(r"(?<!\d)(\d\d)_[a-z]", name))}
