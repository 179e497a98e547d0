"""How a check ends, and the limit on its work."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

STATUSES = ("valid", "false", "malformed", "undecided")
MAX_WORK = 50_000_000
_CAVEATS = {
    "special-case": "only a special case",
    "bound": "only a bound",
    "nothing": "establishes nothing",
}

Set = frozenset[int]


class Rejected(Exception):
    """The certificate does not establish its statement."""

    status = "false"


class Malformed(Rejected):
    """The file is not a certificate."""

    status = "malformed"


class Undecided(Rejected):
    """A limit was reached first."""

    status = "undecided"


@dataclass(frozen=True)
class Outcome:
    """What was established and the cited lemmas that it uses, or why nothing was."""

    status: str
    statement: str
    lemmas: tuple[str, ...] = ()
    establishes: str = "nothing"
    """`statement` for all that the kind promises; else `special-case`, `bound` or `nothing`."""

    def __str__(self) -> str:
        """A label, a colon and the statement. A caveat takes the place of the label `valid`."""
        has_caveat = self.valid and self.establishes != "statement"
        return self.statement if has_caveat else f"{self.status}: {self.statement}"

    @property
    def valid(self) -> bool:
        return self.status == "valid"

    @property
    def exit_status(self) -> int:
        return STATUSES.index(self.status)


def established(statement: str, *lemmas: str, only: str | None = None) -> Outcome:
    """The outcome of a check that went through.

    When it shows less than its kind's name suggests, `only` is `special-case`, `bound` or
    `nothing`, and the statement opens with that.
    """
    if only is None:
        return Outcome("valid", statement, lemmas, "statement")
    return Outcome("valid", f"{_CAVEATS[only]}: {statement}", lemmas, only)


def require(condition: bool, otherwise: str) -> None:
    """Reject the certificate as false unless the condition holds."""
    if not condition:
        raise Rejected(otherwise)


def listed(values: Iterable[object]) -> str:
    """Values as text, with commas between."""
    return ", ".join(map(str, values))


def braces(members: Iterable[int]) -> str:
    """A set as text."""
    return "{" + listed(sorted(members)) + "}"


class Work:
    """The elementary steps that one check may still take."""

    def __init__(self, limit: int = MAX_WORK) -> None:
        self.limit = self.left = limit

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Undecided(f"the check needs more than the limit of {self.limit} steps")

    def subsets(self, ground: Iterable[int]) -> Iterator[Set]:
        """Every subset, smallest first. The steps for all of them are counted beforehand."""
        members = sorted(ground)
        self.spend((len(members) + 1) << len(members))
        sizes = range(len(members) + 1)
        return (frozenset(s) for size in sizes for s in combinations(members, size))
