"""What an instance is made of, read from the layouts of its kinds."""

from collections.abc import Iterator
from typing import Any

from fmsm_ref.model.layout import Each, ListOf, Role, Row, Shape
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.numbers.rationals import Exact
from fmsm_ref.model.objectives.base import Objective


def parts(part: Objective | Matroid) -> Iterator[Objective | Matroid]:
    """An objective or a matroid, and every one that lies inside it."""
    yield part
    for inner in _entries(part, (Role.OBJECTIVE, Role.MATROID)):
        yield from parts(inner)


def numbers(f: Objective) -> Iterator[Any]:
    """The weights, similarities or values of an objective, and of those inside it."""
    return (value for part in parts(f) for value in _entries(part, (Role.VALUE,)))


def largest_value(f: Objective) -> Exact:
    """The size of the objective's largest number."""
    largest: Exact = max(map(abs, numbers(f)), default=0)
    return largest


def _entries(part: Objective | Matroid, roles: tuple[Role, ...]) -> Iterator[Any]:
    for name, shape in part.layout.items():
        if _holds(shape, roles):
            yield from _within(shape, part.field_values()[name], roles)


def _holds(shape: Shape, roles: tuple[Role, ...]) -> bool:
    match shape:
        case Each(_, entry) | ListOf(entry):
            return _holds(entry, roles)
        case Row(entries):
            return any(_holds(entry, roles) for entry in entries)
    return shape in roles


def _within(shape: Shape, value: Any, roles: tuple[Role, ...]) -> Iterator[Any]:
    match shape:
        case Each(_, Role()) | ListOf(Role()):
            yield from value
        case Each(_, entry) | ListOf(entry):
            for own in value:
                yield from _within(entry, own, roles)
        case Row(entries):
            for entry, own in zip(entries, value, strict=True):
                yield from _within(entry, own, roles)
        case _ if shape in roles:
            yield value
