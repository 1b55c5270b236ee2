"""What is known of each person of a class, and the file in a course folder that keeps it."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from helpers.errors import KitError

from .course_folder import write_atomically

PEOPLE_FILE = "people.json"
FORMAT = 1


@dataclass
class Person:
    """``id`` names their row and files. A Moodle number holds for one assignment only; Canvas's never changes."""

    id: str
    names: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)  # theirs alone: student ids, logins, e-mail addresses
    group: str = ""
    canvas: str = ""
    moodle: list[str] = field(default_factory=list)
    attachments: dict[str, str] = field(default_factory=dict)  # Canvas's number of the newest file, by notebook
    listed: bool = False  # on a class list or the roster


def load_people(folder: Path) -> list[Person]:
    path = folder / PEOPLE_FILE
    if not path.exists():
        return []
    try:
        stored = json.loads(path.read_text("utf-8"))
        version = stored["format"]
        people = [Person(**person) for person in stored["people"]] if version == FORMAT else None
    except (ValueError, TypeError, KeyError):
        raise KitError(f"{path}: damaged. Restore it, or delete it and grade again with --class-list.") from None
    if people is None:
        raise KitError(f"{path}: made by a newer kit (format {version})")
    return people


def save_people(folder: Path, people: Iterable[Person]) -> None:
    stored = {"format": FORMAT, "people": [asdict(person) for person in people]}
    write_atomically(folder / PEOPLE_FILE, json.dumps(stored, indent=1, ensure_ascii=False))
