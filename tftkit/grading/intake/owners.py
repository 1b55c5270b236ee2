"""Give each upload to the person who sent it."""

from collections import defaultdict
from pathlib import Path

from helpers.errors import KitError
from tftkit.notebook_files import in_part

from .contents import notebook_numbers
from .groups import group_members
from .matching import Directory, describe
from .person import Person
from .uploads import MOODLE, Upload, lms_name


def sender_of(upload: Upload) -> Person:
    """What an upload's name tells of whoever sent it. Only a name that no LMS gave can be a student's id."""
    found = lms_name(upload.paths[0])
    if not found:
        return Person(upload.student, [upload.student], keys=[upload.student])
    name, number = found["name"] or upload.student, found["number"]
    if found.re is MOODLE:
        return Person(upload.student, [name], moodle=[number] if number else [])
    return Person(upload.student, [name], canvas=number if number.isdecimal() else "")


def give_to_owners(found: list[Upload], directory: Directory, uploads: dict[str, Upload]) -> list[Upload]:
    """Add each person's paths to ``uploads``, which starts with the listed people. Returns the groups' uploads."""
    downloads: dict[Path, list[Upload]] = defaultdict(list)
    of_groups: list[Upload] = []
    any_listed = bool(uploads)
    for upload in found:
        upload.person = sender_of(upload)
        if group_members(upload.person, directory):
            of_groups.append(upload)
        else:
            downloads[upload.paths[0].parent].append(upload)
    for download in downloads.values():
        for upload, person in _owners(download, directory):
            owner, sender = uploads.setdefault(person.id, Upload(person.id, person=person)), sender_of(upload)
            owner.paths += upload.paths
            owner.aliases = owner.aliases or upload.aliases
            if any_listed and not person.listed:
                owner.notes.append(f"{upload.student} matches nobody of the class, and is graded as {person.id}")
            if sender.canvas and person.listed and person.names and not Directory([person]).namesakes(sender):
                owner.notes.append(f"Canvas names this upload {sender.names[0]}; if that is a group, list its members")
            elif not sender.keys:
                person.learn(sender)
            directory.add(person)
    return of_groups


def _owners(download: list[Upload], directory: Directory) -> list[tuple[Upload, Person]]:
    """Each upload with its sender.

    In one Moodle download a person has one number, so two numbers under one name are two people.
    """
    senders = {upload.student: sender_of(upload) for upload in download}
    certain = {name: _certain(sender, directory) for name, sender in senders.items()}
    from_moodle = [upload for upload in download if senders[upload.student].moodle]
    owners: dict[str, Person] = {}
    for upload in sorted(download, key=lambda upload: not certain[upload.student]):
        sender = senders[upload.student]
        same_name = [other for other in from_moodle if senders[other.student].names == sender.names]
        namesakes = [other for other in same_name if other is not upload and sender.moodle]
        people = certain[sender.id] or _likely(sender, directory, anonymous=bool(namesakes))
        placed = [other for other in namesakes if other.student in owners]
        if not certain[sender.id]:
            if len(people) < 2 and len(namesakes) == len(placed) == 1 and _one_part_each(upload, placed[0]):
                people, placed = [owners[placed[0].student]], []  # two downloads, unpacked into one folder
            settled = {owners[other.student].id for other in placed if certain[other.student]}
            people = [person for person in people if person.id not in settled]
        if len(people) > 1:
            raise _doubt(f"{upload.paths[0].name} could be from {describe(people)}")
        owners[sender.id] = owner = people[0] if people else sender
        for other in placed:
            if owners[other.student] is owner and not certain[sender.id]:
                raise _doubt(f"'{owner.id}' could have sent {other.student} or {upload.student}")
    return [(upload, owners[upload.student]) for upload in download]


def _certain(sender: Person, directory: Directory) -> list[Person]:
    if sender.keys and sender.id in directory.people:
        return [directory.people[sender.id]]
    return directory.certain(Person("", keys=sender.keys) if sender.keys else sender)


def _likely(sender: Person, directory: Directory, anonymous: bool) -> list[Person]:
    """The people who match by name. Two folders named by hand are never joined: "ana-b" need not be "anab"."""
    found = directory.by_name(sender)
    if sender.keys:
        return [person for person in found if person.listed or person.moodle or person.canvas]
    if not found and sender.moodle and (anonymous or sender.names == ["Participant"]):
        found = [p for p in directory.people.values() if p.listed and p.moodle[-1:] == sender.moodle]
    return found or [person for person in directory.people.values() if person.id == sender.id]


def _one_part_each(*uploads: Upload) -> bool:
    held = [notebook_numbers(upload.paths) for upload in uploads]
    parts = [[part for part in (1, 2) if any(in_part(number, part) for number in numbers)] for numbers in held]
    return sorted(parts) == [[1], [2]]


def _doubt(what: str) -> KitError:
    return KitError(
        f"{what}. Give this assignment's worksheet or gradebook as --class-list, or put each of these uploads "
        "in a folder named with its student's id."
    )
