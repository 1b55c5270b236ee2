"""A student's pictures, however they were put into a notebook, as plain attachments."""

from __future__ import annotations

import base64
import hashlib
import io
import re
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import TYPE_CHECKING
from urllib.parse import unquote

from PIL import Image, ImageOps

if TYPE_CHECKING:
    from nbformat import NotebookNode

FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp")
LONGEST_SIDE = 1600  # pixels
MOST_PIXELS = 60_000_000
REFERENCE = re.compile(
    r"""!\[[^\]\n]{0,500}\]\(\s*<?(?P<markdown>(?:[^()<>"]|\([^()]*\))+)>?\s*(?:"[^"\n]*"\s*)?\)"""
    r"""|<img\b[^<>]{0,500}?\bsrc\s*=\s*(?P<html>"[^"]*"|'[^']*'|[^\s>]+)[^<>]{0,500}>""",
    re.IGNORECASE,
)


def pictures_in(bundle: Mapping[str, object]) -> dict[str, str]:
    """The PNG and JPEG data of an output or attachment, if it is nothing but base64."""
    found = {kind: bundle.get(kind) for kind in ("image/png", "image/jpeg")}
    return {kind: data for kind, data in found.items() if isinstance(data, str) and re.fullmatch(r"[\w+/=\s]+", data)}


def as_plain_picture(content: bytes) -> tuple[str, bytes] | None:
    """Return "png" or "jpeg", and the picture upright and no larger than a screen. Return None for other content."""
    try:
        image = Image.open(io.BytesIO(content), formats=FORMATS)
        kind = "jpeg" if image.format in ("JPEG", "MPO") else "png"
        if image.width * image.height > MOST_PIXELS:
            return None
        if image.format == kind.upper() and max(image.size) <= LONGEST_SIDE:
            return kind, content
        upright, out = ImageOps.exif_transpose(image).convert("RGB" if kind == "jpeg" else "RGBA"), io.BytesIO()
        upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        upright.save(out, kind)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return kind, out.getvalue()


def file_name(path: str) -> str:
    return PurePosixPath(unquote(path).replace("\\", "/")).name.casefold()


def _decoded(text: object) -> bytes:
    try:
        return base64.b64decode("".join(text) if isinstance(text, str | list) else "")
    except (ValueError, TypeError):
        return b""


class Pictures:
    """The picture files of an upload. ``used`` gathers the names of those that a notebook refers to."""

    def __init__(self, files: Mapping[str, bytes] | None = None) -> None:
        self.files = files or {}
        self.used: set[str] = set()

    def attach(self, text: str, source: NotebookNode, target: NotebookNode, notes: list[str]) -> str:
        """``text`` of the cell ``source``, with each of its pictures made an attachment of ``target``."""
        attachments = source.get("attachments")
        own = attachments if isinstance(attachments, dict) else {}

        def replace(found: re.Match[str]) -> str:
            address = (found["markdown"] or found["html"]).strip().strip("\"'")
            if picture := as_plain_picture(self._content(address, own)):
                kind, content = picture
                name = f"{hashlib.sha256(content).hexdigest()[:12]}.{kind}"
                target.setdefault("attachments", {})[name] = {f"image/{kind}": base64.b64encode(content).decode()}
                return f"![picture](attachment:{name})"
            shown = "a pasted picture" if address.startswith("data:") else re.sub(r"[^\w .:/-]", "", address)[:80]
            notes.append(f"{shown} is not among the files handed in, or is not a PNG, JPEG, GIF, WebP or BMP picture")
            return f"*(missing picture: {shown})*"

        return REFERENCE.sub(replace, text)

    def _content(self, address: str, attachments: Mapping[str, object]) -> bytes:
        if address.startswith("data:"):
            return _decoded(address.partition(",")[2])
        if address.startswith("attachment:"):
            name = address.removeprefix("attachment:")
            bundle = attachments.get(name) or attachments.get(unquote(name))
            return _decoded(next(iter(bundle.values()), "")) if isinstance(bundle, dict) else b""
        names = [name for name in self.files if file_name(name) == file_name(address) and "://" not in address]
        self.used.update(names)
        return self.files[names[-1]] if names else b""
