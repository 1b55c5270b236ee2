"""What release 1.0 offered and the kit no longer uses itself."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Tally:
    """How the class did on one exercise. `summary.Tally` took its place."""

    stem: str
    title: str
    students: int = 0
    shares: float = 0.0
    slips: Counter[str] = field(default_factory=Counter)

    @property
    def mean(self) -> float:
        return self.shares / self.students
