"""The file in a course folder that keeps who is who."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from helpers.errors import KitError
from tftkit.grading.gradebook.files import recorded_students, write_atomically

from .person import Person

PEOPLE_FILE = "people.json"
FORMAT = 1


def known_people(folder: Path, ids: Iterable[str] = ()) -> list[Person]:
    """The people in the file, and any others who were graded. A folder of release 1.0 has only their ids."""
    people = {person.id: person for person in _stored_people(folder)}
    for id_ in sorted({*ids, *recorded_students(folder)} - set(people)):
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
        if stored["format"] == FORMAT:
            return [Person(**person) for person in stored["people"]]
    except (ValueError, TypeError, KeyError):
        raise KitError(f"{path}: damaged. Restore it, or delete it and grade again with --class-list.") from None
    raise KitError(f"{path}: made by a newer kit (format {stored['format']})")


def save_people(folder: Path, people: Iterable[Person]) -> None:
    stored = {"format": FORMAT, "people": [asdict(person) for person in people]}
    write_atomically(folder / PEOPLE_FILE, json.dumps(stored, indent=1, ensure_ascii=False))
