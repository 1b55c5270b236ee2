"""List the files of a zip that nobody has checked, and refuse one that is too large or leads outside itself."""

import contextlib
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from helpers.errors import KitError

MB = 1_000_000
MOST_ENTRIES = 50_000
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, OSError, ValueError)


def is_litter(name: str) -> bool:
    """Whether an operating system or an editor made this file, rather than the student."""
    litter = name.lower() in ("thumbs.db", "desktop.ini", "icon\r") or name.endswith("Zone.Identifier")
    return litter or name.startswith((".", "~$", "__MACOSX", "__pycache__"))


def checked_members(archive: zipfile.ZipFile, limit: int) -> list[tuple[PurePosixPath, zipfile.ZipInfo]]:
    """Each file with its path. The declared sizes can be trusted, since zipfile never unpacks more than that."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > limit or len(members) > MOST_ENTRIES:
        raise KitError(f"it unpacks past the limit of {limit // MB} MB or {MOST_ENTRIES} files")
    files = []
    for member in members:
        path = PurePosixPath(_member_name(member).replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or re.match("[A-Za-z]:", str(path)):
            raise KitError(f"the path {str(path)[:60]} leads outside it")
        if path.parts and not member.is_dir() and not any(map(is_litter, path.parts)):
            files.append((path, member))
    return files


def _member_name(member: zipfile.ZipInfo) -> str:
    if not member.flag_bits & 0x800:  # not marked as UTF-8, though it often is
        with contextlib.suppress(UnicodeError):
            return member.filename.encode("cp437").decode()
    return member.filename
