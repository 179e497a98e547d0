"""An option is declared once, as a key of a typed dictionary, for Python and the command line."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeAlias, TypedDict

from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.numbers.rationals import Number, rational
from fmsm_ref.model.numbers.reading import positive

if TYPE_CHECKING:
    from fmsm_ref.solver.promises import Ratio

Reader: TypeAlias = Callable[[Any, str], Any]
"""Validates a value, given the name of its option."""

_MAX_SECONDS = 10**7


class Option(NamedTuple):
    """What an option means. A key that is not annotated with one is for Python alone."""

    meaning: str
    metavar: str | None = None
    """None for a flag. `N` is an integer, and a list ends in `,...`."""
    default: Any = None
    read: Reader | None = None


def declared(group: type) -> dict[str, Option | None]:
    """The keys of a typed dictionary, each with its `Option` if it has one."""
    hints = group.__annotations__.items()
    return {name: getattr(hint, "__metadata__", [None])[0] for name, hint in hints}


def read_group(group: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """A validated value for each option of a group: the one given, or else its default."""
    values = {}
    for name, option in declared(group).items():
        value = given.get(name, option and option.default)
        if option and option.metavar is None:
            value = bool(value)
        elif option and option.read and (value is not None or option.default is not None):
            value = option.read(value, name)
        values[name] = value
    return values


def refuse_unknown(group: type, given: Mapping[str, Any]) -> None:
    """Raise `InputError` for a keyword that the group does not have."""
    if unknown := sorted(given.keys() - group.__annotations__.keys()):
        known = ", ".join(group.__annotations__)
        raise InputError(unknown[0], f"there is no such option; expected {known}")


def up_to(most: int) -> Reader:
    """Reads a whole number from 1 to `most`."""
    return partial(positive, most=most)


def duration(value: Number, field: str) -> float:
    """Read a number of seconds."""
    seconds = rational(value, field)
    if not Fraction(1, 1000) <= seconds <= _MAX_SECONDS:
        cause = f"must lie between 0.001 and {_MAX_SECONDS:,} seconds, got {excerpt(value)}"
        raise InputError(field, cause)
    return float(seconds)


TIMEOUT = 10
Timeout: TypeAlias = Annotated[Number, Option("Seconds for one answer.", "T", TIMEOUT, duration)]
Monotone: TypeAlias = Annotated[bool, Option("Only monotone objectives.")]
Further: TypeAlias = Annotated[
    str | Iterable[str], Option("Further constraints: knapsack, matroid.", "KIND,...", ())
]
Colors: TypeAlias = Annotated[bool, Option("No fairness bounds.", default=True)]


class PromiseOptions(TypedDict, total=False):
    """What a solver promises."""

    ratio: Annotated["Ratio | None", Option("The ratio claimed: 1, 1/2, 1-1/e, ...", "R")]
    """In Python it may be a function from an instance to its ratio."""
    fairness: Annotated[
        str | None, Option("exact (default), expected, upper, beta=B, expected-beta=B.", "MODE")
    ]
