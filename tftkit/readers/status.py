"""The status letter that a parameter analyser puts beside a reading, as in "X 0.97 pA".

The meanings are those of the Keithley 4200A-SCS reference manual (section 9, "Output data formats"). W and E, which
mark the steps of a source, are from the Keysight E5260/E5270 programming guide ("Data Output Format").

The letter may stand before or after the reading, or in a column of its own. A point with N, L, W or E is kept. A point
with C, T, V or X is left out with a warning, and any other letter is refused. This has been tried on simulated files
only.
"""

from collections import Counter

from helpers.errors import KitError

from .text import Cell, Quantity, as_quantity, row_text

HARMLESS = ("", "N", "L", "W", "E")  # normal; a sampling interval was too short; a step of a sweep; its last step
SPOILING = {
    "C": "in compliance",
    "T": "another channel in compliance",  # that terminal was not at its stated voltage
    "V": "overflow",
    "X": "oscillation",
}


def is_letter(cell: Cell) -> bool:
    return cell in SPOILING or (cell != "" and cell in HARMLESS)


def status_of(cell: Cell, line: int) -> str:
    """Return the letter that spoils this reading, or "" if there is none."""
    reading = as_quantity(cell)
    letter = reading.status if isinstance(reading, Quantity) else ""
    if letter in HARMLESS:
        return ""
    if letter not in SPOILING:
        raise KitError(f"line {line}: '{row_text([cell])[:30]}' is not a number, and {letter} is no known status")
    return letter


def without_lone_letters(cells: list[Cell]) -> list[Cell]:
    """Remove the letters that spaces have parted from their numbers. Such a letter may flag either neighbour."""
    kept: list[Cell] = []
    for index, cell in enumerate(cells):
        beside = [other for other in cells[max(index - 1, 0) : index + 2] if other in SPOILING]
        if beside and isinstance(as_quantity(cell), float):
            kept.append(f"{beside[0]} {row_text([cell])}")
        elif not is_letter(cell):
            kept.append(cell)
    return kept


def status_warnings(letters: list[str]) -> list[str]:
    counts = Counter(letter for letter in letters if letter)
    listed = ", ".join(f"{count} with {letter} ({SPOILING[letter]})" for letter, count in counts.items())
    return [f"Readings that the analyser flagged are left out: {listed}."] if counts else []
