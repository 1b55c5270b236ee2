"""A group's work is graded once, under one member, and counts for the others."""

from collections import defaultdict
from pathlib import Path

from tftkit.authoring.roster import plain

from .contents import notebook_numbers, read_upload
from .matching import Directory
from .person import Person
from .uploads import Upload


def group_members(sender: Person, directory: Directory) -> list[Person]:
    """The members of the group that an upload is named after. "Group 3" and "group3" both name the group "3"."""
    if sender.id in directory.people and directory.people[sender.id].listed:
        return []
    name, grouped = plain(sender.names[0]), [person for person in directory.people.values() if person.group]
    members = [person for person in grouped if plain(person.group) == name]
    members = members or [p for p in grouped if name in (f"group{plain(p.group)}", f"team{plain(p.group)}")]
    return sorted(members, key=lambda person: person.id)


def share_group_work(of_groups: list[Upload], directory: Directory, uploads: dict[str, Upload], out: Path) -> None:
    """Give each group's paths to its lead, and point the members without work of their own to that lead."""
    sent: dict[str, list[Upload]] = defaultdict(list)
    for upload in of_groups:
        sent[plain(group_members(upload.person or Person(""), directory)[0].group)].append(upload)
    groups: dict[str, dict[str, Person]] = defaultdict(dict)
    for id_, person in sorted(directory.people.items()):
        if plain(person.group) and id_ in uploads:
            groups[plain(person.group)][id_] = person
    for group, members in groups.items():
        without = [person for id_, person in members.items() if not uploads[id_].paths]
        if group in sent:
            lead: Upload | None = _lead_of_group_upload(sent[group], without, directory, uploads)
        else:
            senders = [uploads[id_] for id_ in members if uploads[id_].paths]
            without = [person for person in without if senders and not _has_own(person, senders, out)]
            lead = _lead_among(senders, without, uploads)
        if lead is None:
            continue
        for person in without:
            person.lead = lead.student
            uploads[person.id].shared_with = lead.student if person.id != lead.student else ""


def _lead_of_group_upload(
    sent: list[Upload], members: list[Person], directory: Directory, uploads: dict[str, Upload]
) -> Upload:
    """Choose the lead. Marks are kept under the lead's id, so an earlier lead stays, even if named after the group."""
    own_rows = [upload.student for upload in sent if upload.student in directory.people]
    before = [person.id for person in members if person.lead == person.id]
    id_ = [*before, *own_rows, *(person.id for person in members), sent[0].student][0]
    lead = uploads.setdefault(id_, Upload(id_, person=directory.people.get(id_, sent[0].person)))
    lead.paths += [path for upload in sent for path in upload.paths]
    if not members:
        lead.notes.append("every member of this group has an upload of their own, so this one counts for nobody")
    return lead


def _has_own(person: Person, senders: list[Upload], out: Path) -> bool:
    """Whether this member's own work from an earlier run covers the notebooks that the others sent."""
    own = {path.name[:2] for path in (out / "submitted" / person.id).glob("*/*.ipynb")}
    return bool(own) and notebook_numbers([path for sender in senders for path in sender.paths]) <= own


def _lead_among(senders: list[Upload], others: list[Person], uploads: dict[str, Upload]) -> Upload | None:
    """The member whose upload is the group's, unless several sent different work and none of them led before."""
    if not others:
        return None
    if before := [sender for sender in senders if any(person.lead == sender.student for person in others)]:
        return before[0]
    work = {sender.student: frozenset(hash(text) for _, text in read_upload(sender).files) for sender in senders}
    senders = [sender for sender in senders if work[sender.student]] or senders
    if len({work[sender.student] for sender in senders}) == 1:
        return senders[0]
    for person in others:
        uploads[person.id].notes.append(
            f"{' and '.join(sender.student for sender in senders)} of {person.group} handed in different work, so "
            f"none counts for this member; name the group's upload '{person.group}' to settle it"
        )
    return None
