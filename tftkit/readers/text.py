"""From a file to text, and from text to rows of cells: what every reader starts with.

Text may be UTF-8, UTF-16 or a Windows code page. Commas, semicolons, tabs, bars or spaces may separate the values,
which may have decimal points or decimal commas.
"""

import codecs
import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from charset_normalizer import from_bytes

from helpers.errors import KitError

Cell = str | float
Row = tuple[int, list[Cell]]  # the line's number, and its cells

MOST_BYTES = 50_000_000
DELIMITERS = ("\t", ";", ",", "|", " ")
NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[eEdD][-+]?\d{1,3})?", re.ASCII)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15, "a": 1e-18}
WITH_UNIT = re.compile(rf"({NUMBER.pattern}) ?([mμunpf]?|k(?=V)|a(?=A))([AV]?)")
# A status letter stands before or after. In "NAI+1.0E-9", the channel and the quantity follow it.
WITH_STATUS = re.compile(rf"(?:(?P<before>[A-Z])(?:[A-Z][VI])? ?)?{WITH_UNIT.pattern} ?(?P<after>[CLNTVX])?")
STARTS_AS_READING = re.compile(r"\s*(?:[-+]?\.?\d|[A-Z](?:[A-Z][VI])? *(?:[-+]\d|\d+[.,]\d|\d+ ?V))")
SPACE_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:[kmµμunpfa]?[AV]|[mµμun]?s|sec|min|h|[AP]M|°C)(?!\S))")
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class NoTable(KitError):
    """There is nothing here that looks like a curve."""


class TooManyValues(KitError):
    """A row is wider than its header."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


class Quantity(float):
    """A cell such as "3.1 uA" or "800m", with its prefix applied. ``unit`` is "A", "V" or none.

    ``status`` is the analyser's letter in a cell such as "X 3.1 uA".
    """

    unit: str
    status: str
    text: str


@dataclass
class RawFile:
    """A file as a format's ``read`` gets it. ``name`` has no extension, and ``suffix`` is such as ".csv"."""

    name: str
    suffix: str
    content: bytes

    @cached_property
    def text(self) -> str:
        """The decoded text. It is empty for a binary file."""
        try:
            return decode(self.content)
        except NoTable:
            return ""

    @cached_property
    def rows(self) -> list[Row]:
        return split_rows(self.text)


def read_bytes(path: Path) -> bytes:
    """The file's content; a missing, empty or huge file is an error."""
    try:
        if (size := path.stat().st_size) > MOST_BYTES:
            raise KitError(f"the file is past the size limit of {MOST_BYTES // 10**6} MB")
        with open(path, "rb") as file:
            content = file.read(size or MOST_BYTES)  # a pipe has no size
    except FileNotFoundError:
        raise KitError("no such file") from None
    except OSError as error:
        raise KitError(f"cannot be read ({error.strerror})") from None
    if not content.strip():
        raise KitError("the file is empty")
    return content


def decode(content: bytes) -> str:
    """Text in whatever encoding it was saved, with plain line ends."""
    candidates = [name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark)][:1]
    if not candidates and content.count(0) > len(content) / 3:  # UTF-16 without its mark
        candidates = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    # Code pages do not name themselves. The only letter in them that matters is the µ of a unit.
    by_micro = [page for page in ("cp932", "gbk", "cp949", "cp950", "cp1253") if "μA".encode(page) in content]
    for encoding in candidates or ["utf-8", *by_micro, "cp1252"]:
        try:
            text = content.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    else:
        text = str(from_bytes(content).best() or "\0\0")
    text = text.rstrip("\x1a")
    if "\0" in text:
        raise NoTable("not a workbook, nor text in any known encoding")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")


def as_cell(text: str) -> Cell:
    """Return the number that the text spells, with a decimal point or comma. Return other text trimmed."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u200b", "").replace("\u2212", "-")
    text = text.strip(" \t\"'")
    if len(text) < 40 and NUMBER.fullmatch(text):
        return float(text.replace(",", ".").lower().replace("d", "e"))
    return " ".join(text.split())


def count_numbers(cells: list[Cell]) -> int:
    return sum(isinstance(cell, float) for cell in cells)


def as_quantity(cell: Cell) -> Cell:
    """The number in "3.1 uA", "X 3.1 uA" or "800m"; any other cell as it is."""
    if isinstance(cell, float) or not (match := WITH_STATUS.fullmatch(cell)):
        return cell
    before, digits, prefix, unit, after = match.groups("")
    size = as_cell(digits)
    if isinstance(size, str) or (before and after):
        return cell
    quantity = Quantity(size * PREFIXES[prefix])
    quantity.unit, quantity.status, quantity.text = unit, before or after, cell
    return quantity


def with_quantities(rows: list[Row]) -> list[Row]:
    """Read the units in the cells of rows that start with a number. A row such as "VDS, 5 V, 7 V" stays text."""

    def convert(cells: list[Cell]) -> list[Cell]:
        read = [as_quantity(cell) for cell in cells]
        return read if count_numbers(read) > 1 else cells

    return [
        (line, convert(cells) if str in map(type, cells) and STARTS_AS_READING.match(str(cells[0])) else cells)
        for line, cells in rows
    ]


def row_text(cells: list[Cell]) -> str:
    written = (cell.text if isinstance(cell, Quantity) else cell for cell in cells if cell != "")
    return " ".join(f"{cell:.12g}" if isinstance(cell, float) else cell for cell in written)[:500]


def number(text: str, line: int) -> float:
    """A number, or an error that names the line."""
    value = as_cell(text)
    if isinstance(value, str) or abs(value) > 1e300:
        raise KitError(f"line {line}: '{text[:30]}' is not a number")
    return value


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return (SPACE_BEFORE_UNIT.sub("", line) if STARTS_AS_READING.match(line) else line).split()
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(delimiter)


def _delimiter(lines: list[str]) -> str:
    """Choose the delimiter that makes the largest share of the cells numbers."""
    sample = [line[:2000] for line in lines[:: len(lines) // 50 + 1]]
    shares = {}
    for delimiter in DELIMITERS:
        rows = ([as_quantity(as_cell(cell)) for cell in _split(line, delimiter) if cell.strip()] for line in sample)
        shares[delimiter] = [count_numbers(row) / len(row) for row in rows if count_numbers(row) > 1]
    best = max(DELIMITERS, key=lambda delimiter: sum(shares[delimiter]))
    # Between tabs, a cell such as "21 Dec 2026" is one text, although spaces would find numbers in it.
    has_words = shares[" "].count(1) < len(shares[" "]) / 2
    return "\t" if best == " " and has_words and len(shares["\t"]) > len(shares[" "]) / 2 else best


def has_split_decimals(text: str, line: int) -> bool:
    """Whether, from this line on, commas part the values and also stand where decimal points would."""
    lines = text.split("\n")[line - 1 :]
    data = [each for each in lines if STARTS_AS_READING.match(each)]
    has_points = any(re.search(r"\d\.\d+(?:[eE]|,|$)", each) for each in data)
    return not has_points and any(re.search(r"\d,\d", each) for each in data) and _delimiter(data) == ","


def split_rows(text: str) -> list[Row]:
    """The lines that are not empty, cut into cells."""
    lines = [(index, line) for index, line in enumerate(text.split("\n"), 1) if line.strip()]
    delimiter = _delimiter([line for _, line in lines])
    rows: list[Row] = []
    examples: dict[str, tuple[str, bool]] = {}  # by decimal mark: an example, and whether all could be thousands
    for index, line in lines:
        texts = _split(line, delimiter)
        cells = [as_cell(cell) for cell in texts]
        if delimiter == " " and sum(isinstance(as_quantity(cell), str) for cell in cells) > len(cells) / 2:
            cells = [as_cell(cell) for cell in header_words(line)]
        elif count_numbers(cells) > 1:
            for written in (t.strip() for t, cell in zip(texts, cells, strict=True) if isinstance(cell, float)):
                if "," in written or "." in written:
                    mark = "," if "," in written else "."
                    example, like_thousands = examples.get(mark, (f"'{written}' (line {index})", True))
                    examples[mark] = example, like_thousands and THOUSANDS.fullmatch(written) is not None
        if any(cell != "" for cell in cells):
            rows.append((index, cells))
    if len(examples) > 1 and any(like_thousands for _, like_thousands in examples.values()):
        listed = " and ".join(example for example, _ in examples.values())
        raise KitError(f"{listed} mix points and commas; save it without thousands separators")
    _refuse_cut_number(text, rows)
    return rows


def header_words(line: str) -> list[str]:
    """Split at spaces, but keep 'Gate voltage [V]' and 'Id (Vd = 5 V)' whole."""
    if len(quoted := re.findall(r'"([^"]*)"', line)) > 1:
        return quoted
    words: list[str] = []
    for word in re.sub(r"\s?([=@/])\s?", r"\1", " ".join(line.strip(' "').split())).split():
        last = words[-1] if words else ""
        unclosed = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        continues = re.match(r"(?i)(voltage|current|bias|source[ -]|[mµμunp]?[av]$)", word)
        if words and (unclosed or continues or word[0] in "([" and last[0] not in "(["):
            words[-1] += " " + word
        elif word not in ("#", "%", "!", "//"):
            words.append(word)
    return words


def _refuse_cut_number(text: str, rows: list[Row]) -> None:
    """Refuse a file that ends inside its last number. That number differs greatly in size from those above it."""
    if text[-1:].isspace() or len(rows) < 4:
        return
    *before, last = (cells[-1] for _, cells in rows[-4:])
    sizes = [abs(value) for value in before if isinstance(value, float)]
    if last == "" and len(sizes) == 3 and len(rows[-1][1]) < 6:
        raise KitError(f"cut off before the last value of line {rows[-1][0]}")
    if isinstance(last, str) or len(sizes) < 3 or max(sizes) > 1e-2 or re.search(r"(?i)e[-+]\d\d+$", text[-9:]):
        return
    if abs(last) > 1000 * max(sizes) or last == 0 and max(sizes) < 2 * min(sizes):
        raise KitError(f"cut off inside its last value, on line {rows[-1][0]}")
