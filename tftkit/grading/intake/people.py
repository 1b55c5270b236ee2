"""Open the uploads, match them with the people of the class, and remember who is who.

A student keeps the id under which they were first graded, unless a roster gives another. Everyone listed gets a row,
with or without an upload. Unlike a roster, a class list changes nobody's devices.
"""

import contextlib
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from helpers.errors import KitError
from tftkit.authoring.roster import Roster, plain

from .class_list import read_class_list
from .contents import notebook_numbers
from .groups import share_group_work
from .lateness import MoodleRow, fill_in_lateness, moodle_row
from .matching import Directory
from .owners import give_to_owners, sender_of
from .people_file import known_people, save_people
from .person import Person
from .uploads import Upload, attachment_number, find_uploads


@contextlib.contextmanager
def opened_uploads(
    submissions: Path,
    out: Path,
    roster: Roster | None,
    class_list: Path | None = None,
    *,
    report: Callable[[str], None] = lambda _: None,
) -> Iterator[list[Upload]]:
    """One upload for each person who handed in or is listed, under their id in ``out``. This writes nothing."""
    source, target = submissions.resolve(), out.resolve()
    if source.is_relative_to(target / "submitted") or target.is_relative_to(source):
        raise KitError(f"{out}: grading would write among the submissions; choose an --out apart from {submissions}")
    with tempfile.TemporaryDirectory() as scratch:
        found = find_uploads(submissions, Path(scratch), report)
        directory = _with_roster(known_people(out), roster or {})
        rows: dict[str, MoodleRow] = {}
        if class_list:
            rows = _add_class_list(directory, class_list, [sender_of(upload).names[0] for upload in found], report)
        uploads = {id_: Upload(id_, person=person) for id_, person in directory.people.items() if person.listed}
        of_groups = give_to_owners(found, directory, uploads)
        share_group_work(of_groups, directory, uploads, out)
        fill_in_lateness(uploads, rows)
        for upload in uploads.values():
            upload.attachments = _attachments(uploads[upload.shared_with or upload.student])
        yield list(uploads.values())


def remember(out: Path, uploads: Sequence[Upload], stems: Sequence[str]) -> None:
    """Keep who is who, for later runs and for `tftkit return`."""
    people = {person.id: person for person in known_people(out)}
    for upload in uploads:
        person = people[upload.student] = upload.person or people.get(upload.student) or Person(upload.student)
        if upload.attachments:
            named = {stem: upload.attachments[stem[:2]] for stem in stems if stem[:2] in upload.attachments}
            person.attachments |= named or dict.fromkeys(stems, max(upload.attachments.values()))
    save_people(out, people.values())


def _attachments(upload: Upload) -> dict[str, int]:
    """Canvas's newest attachment that holds each notebook, by the notebook's number; under "", the newest of all."""
    found: dict[str, int] = {}
    for path in sorted(filter(attachment_number, upload.paths), key=attachment_number):
        found |= dict.fromkeys(["", *notebook_numbers([path])], attachment_number(path))
    return found


def _with_roster(known: list[Person], roster: Roster) -> Directory:
    """The roster's ids choose the devices, so they replace any other id that a student had."""
    people = {person.id: person for person in known}
    called = set().union(*roster.values())
    people = {id_: p for id_, p in people.items() if id_ in roster or not called & set(map(plain, p.names))}
    for student, cells in roster.items():
        person = people.setdefault(student, Person(student))
        person.aliases = sorted(cell for cell in cells if not cell.isdecimal() and cell != plain(student))
        person.learn(Person(student, keys=[student, *sorted(filter(str.isdecimal, cells))]))
        person.listed = True
    return Directory(people.values())


def _add_class_list(
    directory: Directory, path: Path, names: list[str], report: Callable[[str], None]
) -> dict[str, MoodleRow]:
    """Add the list's people, and return by their ids what a Moodle worksheet says of their submissions."""
    listed = read_class_list(path, names + [name for person in directory.people.values() for name in person.names])
    if listed.sheet.warning:
        report(listed.sheet.warning)
    paired = directory.pair(listed.people, path)
    rows = {}
    for place, row in listed.people.items():
        person = paired.get(place, row)
        while person is row and row.id in directory.people:
            row.id += "+"
        person.learn(row)
        person.listed = True
        if listed.has_groups or listed.system == person.grouped_by == "Moodle":  # its groups are one assignment's
            person.group, person.grouped_by = row.group, listed.system
        directory.add(person)
        if times := moodle_row(listed, place):
            rows[person.id] = times
    return rows
