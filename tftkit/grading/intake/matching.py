"""Tell who a row of a class list, or an upload, is. Where two people fit, that is an error and never a guess."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from helpers.errors import KitError
from tftkit.authoring.roster import name_forms, plain

from .person import Person


def _forms(person: Person) -> set[str]:
    return {form for name in person.names for form in name_forms(name)} | set(person.aliases)


def _keys(person: Person) -> set[str]:
    return {key.casefold() for key in person.keys}


def _spelling(person: Person) -> set[str]:
    return {unicodedata.normalize("NFC", name).casefold() for name in person.names}


def _vowel_signs(name: str) -> list[str]:
    """The combining marks of the scripts of South and South-East Asia. They are letters, not accents to be left out."""
    marks = [char for char in unicodedata.normalize("NFKD", name) if unicodedata.category(char).startswith("M")]
    return sorted(mark for mark in marks if "\u0900" <= mark <= "\u109f" or "\u1780" <= mark <= "\u17ff")


def _differ_in_vowels(a: Person, b: Person) -> bool:
    """Whether two names look alike only because `plain` drops their vowel signs, as with मीना and मोना."""
    alike = [(x, y) for x in a.names for y in b.names if name_forms(x) & name_forms(y)]
    return bool(alike) and all(_vowel_signs(x) != _vowel_signs(y) for x, y in alike)


def _narrowed(people: list[Person], fits: Callable[[Person], object]) -> list[Person]:
    """The people who fit, or all of them if nobody does."""
    return [person for person in people if fits(person)] or people


def _one_name_holds_the_other(a: Person, b: Person) -> bool:
    return any(min(len(x), len(y)) > 3 and (x in y or y in x) for x in _forms(a) for y in _forms(b))


def describe(people: Iterable[Person]) -> str:
    return " or ".join(f"'{person.id}'" for person in people)


class Directory:
    """The people known so far, indexed by their names, ids and numbers."""

    def __init__(self, people: Iterable[Person] = ()) -> None:
        self.people: dict[str, Person] = {}
        self._index: dict[tuple[str, str], dict[str, Person]] = defaultdict(dict)
        for person in people:
            self.add(person)

    def add(self, person: Person) -> None:
        """Add a person, or index a known person again after more has been learnt about them."""
        self.people[person.id] = person
        keys, canvas = _keys(person) | {person.id.casefold()}, {person.canvas} - {""}
        for kind, values in (("name", _forms(person)), ("key", keys), ("canvas", canvas), ("moodle", person.moodle)):
            for value in values:
                self._index[kind, value][person.id] = person

    def _find(self, kind: str, values: Iterable[str]) -> list[Person]:
        found = {id_: person for value in values for id_, person in self._index.get((kind, value), {}).items()}
        return [found[id_] for id_ in sorted(found)]

    def namesakes(self, wanted: Person) -> list[Person]:
        named = self._find("name", _forms(wanted)) or self._find("key", _spelling(wanted))
        named = [person for person in named if not _differ_in_vowels(person, wanted)]
        if wanted.canvas:  # Canvas reorders names, so the spelling cannot tell two people apart
            return [person for person in named if person.canvas in ("", wanted.canvas)]
        if wanted.moodle:  # Moodle spells a name alike each time: Li Wei is not Wei Li
            written = set(map(plain, wanted.names))
            named = [p for p in named if p.listed or p.canvas or not p.moodle or written & set(map(plain, p.names))]
        return _narrowed(named, lambda person: _spelling(person) & _spelling(wanted))

    def certain(self, wanted: Person) -> list[Person]:
        """The people who match by more than a name: by an id, an address or an LMS's number."""
        named = self.namesakes(wanted)
        if found := self._find("canvas", [wanted.canvas]):
            return _narrowed(found, lambda person: person.listed)
        addresses = [plain(key) for key in wanted.keys if not key.isdecimal()]
        if found := self._find("key", _keys(wanted)) or [p for p in self._find("name", addresses) if p.aliases]:
            found = _narrowed(found, lambda person: person in named)
            contradicted = named and found[0] not in named and _forms(found[0])
            return found + named if contradicted else found
        if found := [person for person in named if wanted.canvas in person.keys or {*wanted.moodle} & {*person.moodle}]:
            if wanted.moodle:
                found = _narrowed(found, lambda person: person.moodle[-1:] == wanted.moodle)
            return _narrowed(found, lambda person: person.listed)
        if named:
            return []
        numbered = [p for p in self._find("key", [wanted.canvas]) if not p.canvas] + self._find("moodle", wanted.moodle)
        return [p for p in numbered if not (_forms(p) and _forms(wanted)) or _one_name_holds_the_other(p, wanted)]

    def by_name(self, wanted: Person, taken: Iterable[str] = ()) -> list[Person]:
        return _narrowed([p for p in self.namesakes(wanted) if p.id not in taken], lambda person: person.listed)

    def pair(self, rows: Mapping[int, Person], path: Path) -> dict[int, Person]:
        """The known person of each row that has one. No person has two rows."""
        paired: dict[int, Person] = {}
        settle = "Add a column 'id' to the file, and in it the id of each of these people."
        for certain in (True, False):
            taken = {person.id: place for place, person in paired.items()}
            settled = set(taken)
            for place, row in rows.items():
                if place in paired:
                    continue
                found = self.certain(row) if certain else self.by_name(row, settled)
                if len(found) > 1:
                    raise KitError(f"{path}: the row of '{row.id}' could be {describe(found)}. {settle}")
                if found and found[0].id in taken:
                    rivals = describe([rows[taken[found[0].id]], row])
                    raise KitError(f"{path}: '{found[0].id}' could be the row of {rivals}. {settle}")
                if found:
                    paired[place], taken[found[0].id] = found[0], place
        return paired
