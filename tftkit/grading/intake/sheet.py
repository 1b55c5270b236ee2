"""A CSV file that is written back byte for byte, except for the cells that were set or left out."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from helpers.errors import KitError
from tftkit.readers.text import read_bytes

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950, 874, 850)),
    "mac_roman",
)
DELIMITERS = ",;\t|:"


def _encoding(content: bytes, names: Iterable[str]) -> tuple[str, bool]:
    """The file's encoding, and whether that is sure. Of the code pages, the one that spells most known names wins."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding, True
    if content.count(0) > len(content) / 5:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be", True
    known, scores = " ".join(names).casefold(), {}
    for encoding in ("utf-8", *CODE_PAGES):
        text = content.decode(encoding, errors="ignore")
        if text.encode(encoding, errors="ignore") != content:  # not every byte is valid in this encoding
            continue
        if encoding == "utf-8":
            return encoding, True
        words = set(re.findall(r"\w{2,}", text.casefold()))
        scores[encoding] = sum(word in known for word in words if not word.isascii())
    return max(scores, key=scores.__getitem__), any(scores.values())


def _width(text: str, delimiter: str) -> tuple[int, int]:
    """How many rows share the commonest number of cells above one, and that number."""
    widths = [len(row) for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) if len(row) > 1]
    return max(((widths.count(width), width) for width in set(widths)), default=(0, 0))


class Sheet:
    """``rows`` holds the trimmed cells, all rows at one length. Blank rows and titles above the table are left out."""

    def __init__(self, path: Path, names: Iterable[str] = ()) -> None:
        self.path = path
        try:
            content = read_bytes(path)
            if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                raise KitError("a workbook or a zip; a CSV file is needed")
            self._encoding, sure = _encoding(content, names)
            doubt = f"{path}: read as {self._encoding}; if its names look wrong, save it as UTF-8"
            self.warning = "" if sure else doubt
            text = content.decode(self._encoding)
            if "\0" in text:
                raise KitError("not text in any known encoding")
            self._split(text)
        except (KitError, csv.Error, UnicodeError) as error:
            raise KitError(f"{path}: {error}") from None

    def _split(self, text: str) -> None:
        body = text.lstrip("\ufeff").rstrip("\x1a")
        self._head, _, self._tail = text.partition(body or "\0")
        self._delimiter = max(DELIMITERS, key=lambda delimiter: _width(body, delimiter))
        full_rows, width = _width(body, self._delimiter)
        lines = io.StringIO(body, newline="").readlines()
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        self._records: list[str] = []
        found, start = {}, 0
        for row in reader:
            if any(cell.strip() for cell in row) and not row[0].startswith("sep="):
                found[len(self._records)] = [" ".join(cell.replace("\u200b", "").split()) for cell in row]
            self._records.append("".join(lines[start : reader.line_num]))
            start = reader.line_num
        if 2 * full_rows <= len(found) and self._delimiter == ",":  # one column, with a comma in some names
            width = 1
        filled = [place for place, row in found.items() if sum(map(bool, row)) >= min(width, 2)]
        self._places = [place for place in found if place >= min(filled, default=0)]
        self._places = [place for place in self._places if place == self._places[0] or found[place][0][:1] != "#"]
        if not self._places:
            raise KitError("lists no students")
        longest = max(map(len, found.values()))
        self.rows = [found[place] + [""] * (longest - len(found[place])) for place in self._places]

    def _written_cells(self, row: int) -> tuple[list[str], str]:
        """A row's cells as the file has them, with their quotes, and the end of its line."""
        record, delimiter = self._records[self._places[row]], re.escape(self._delimiter)
        line = record.rstrip("\r\n")
        cells = re.findall(rf'(?:^|{delimiter})((?: *"(?:[^"]|"")*")?[^{delimiter}]*)', f" {line}")
        cells[0] = cells[0][1:]
        return cells, record[len(line) :]

    def set(self, row: int, column: int, value: str) -> None:
        cells, ending = self._written_cells(row)
        cells += [""] * (column + 1 - len(cells))
        cells[column] = f'"{value}"' if self._delimiter in value or cells[column].startswith('"') else value
        self._records[self._places[row]] = self._delimiter.join(cells) + ending

    def excerpt(self, rows: Iterable[int], columns: Sequence[int]) -> bytes:
        """The file with only these rows and columns."""
        lines = []
        for row in sorted(rows):
            cells, ending = self._written_cells(row)
            cells += [""] * (max(columns) + 1 - len(cells))
            lines.append(self._delimiter.join(cells[column] for column in columns) + ending)
        return "".join([self._head, *lines]).encode(self._encoding)

    def as_bytes(self) -> bytes:
        return "".join([self._head, *self._records, self._tail]).encode(self._encoding)
