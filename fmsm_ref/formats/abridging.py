"""Numbers, lists and sets as a person reads them: abridged when they are long."""

import re
from collections.abc import Iterable

from fmsm_ref.model.display import listing
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Exact, rough, text

_LONGEST_NUMBER = 60
_LIKE_A_NUMBER = re.compile(r"[-+.,/\s\d]+")


def number(value: Exact) -> str:
    """An exact value, with a decimal beside it when it is not whole."""
    exact = text(value)
    if len(exact) > _LONGEST_NUMBER:
        return f"≈ {rough(value)} (exact with --json)"
    return exact if value.denominator == 1 else f"{exact} ≈ {rough(value)}"


def vector(values: Iterable[Exact]) -> str:
    """Exact numbers, abridged when they are many."""
    return listing(
        exact if len(exact := text(value)) <= _LONGEST_NUMBER else f"≈{rough(value)}"
        for value in values
    )


def subset(members: Iterable[int], instance: Instance) -> str:
    """A set by its indices, and by its names when the instance has them; abridged when long."""
    members = tuple(members)
    if instance.names is None or not members:
        return listing(members, "{}")
    names = [instance.names[e] for e in members]
    indices, named = listing(members, "{}"), listing(names, "{}")
    if any(map(_LIKE_A_NUMBER.fullmatch, names)):
        return f"indices {indices} = names {named}"
    return f"{indices} = {named}"
