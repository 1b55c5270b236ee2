"""What is known of one person of a class."""

from dataclasses import dataclass, field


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
