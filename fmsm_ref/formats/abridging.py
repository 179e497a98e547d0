"""Numbers, lists and sets as a person reads them: abridged when they are long."""

import re
from collections.abc import Iterable

from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Exact, rough, text

_LONGEST_NUMBER = 60
_LONGEST_LIST = 240
"""Characters past which a number is rounded, and a list abridged."""
_LIKE_A_NUMBER = re.compile(r"[-+.,/\s\d]+")


def number(value: Exact) -> str:
    """An exact value, with a decimal beside it when it is not whole."""
    exact = text(value)
    if len(exact) > _LONGEST_NUMBER:
        return f"≈ {rough(value)} (exact with --json)"
    return exact if value.denominator == 1 else f"{exact} ≈ {rough(value)}"


def listing(entries: Iterable[object], brackets: str = "", separator: str = ", ") -> str:
    """Entries with commas between them. A long list shows its start and its length."""
    words = [str(entry) for entry in entries]
    note = ""
    if len(words) > 2 and len(separator.join(words)) > _LONGEST_LIST:
        note = f" ({len(words):,} in all; whole with --json)"
        shown = 1
        while len(separator.join(words[: shown + 1])) <= _LONGEST_LIST // 3:
            shown += 1
        words = [*words[:shown], "…"]
    return brackets[:1] + separator.join(words) + brackets[1:] + note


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
