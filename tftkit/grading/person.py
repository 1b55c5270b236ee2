"""What is known of each person of a class, and the file in a course folder that keeps it."""

import json
import re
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
    moodle: list[str] = field(default_factory=list)  # the latest is last
    attachments: dict[str, int] = field(default_factory=dict)  # Canvas's number of the newest file, by notebook
    listed: bool = False  # on a class list or the roster
    aliases: list[str] = field(default_factory=list)  # what the roster calls them, in `plain` form
    grouped_by: str = ""  # the system whose sheet gave the group
    lead: str = ""  # under whose id their group's work was last graded

    def learn(self, other: "Person") -> None:
        """Take in what another source says of the same person."""
        self.names = list(dict.fromkeys(self.names + other.names))
        self.keys = list(dict.fromkeys(self.keys + other.keys))
        self.moodle = [number for number in self.moodle if number not in other.moodle] + other.moodle
        self.canvas = other.canvas or self.canvas


def known_people(folder: Path, ids: Iterable[str] = ()) -> list[Person]:
    """Those who are stored, and those of whom only an id is left, as in a folder of release 1.0."""
    people = {person.id: person for person in _stored_people(folder)}
    for id_ in sorted({*ids, *(path.name for path in folder.glob("records/*") if path.is_dir())} - set(people)):
        people[id_] = Person(id_, [] if id_.isdecimal() else [id_])
        if found := re.fullmatch(r"(.+)_(\d+)", id_):
            name, number = found.groups()
            from_canvas = name == name.lower() and " " not in name
            people[id_] = Person(id_, [name], canvas=number if from_canvas else "", moodle=[number])
    return list(people.values())


def _stored_people(folder: Path) -> list[Person]:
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
