"""Finding columns and groups by name."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from fmsm_ref.formats.tables.table import DataTable, label
from fmsm_ref.model.errors import InputError, excerpt, suggestion

Name: TypeAlias = str | int
"""A column's name; an array's columns are named by their positions."""


class ColumnNames(list[Name]):
    """Names of columns, even when there are as many as rows."""


def folded(name: str) -> str:
    """What is left of a name when case, letter width, underscores and a final dot are ignored."""
    return unicodedata.normalize("NFKC", name).casefold().replace("_", " ").removesuffix(".")


def find(name: object, names: Sequence[str], field: str, what: str) -> int:
    """The position of a name, or else of one that is only typed differently."""
    wanted = label(name)
    found = [at for at, other in enumerate(names) if other == wanted] or [
        at for at, other in enumerate(names) if folded(other) == folded(wanted)
    ]
    # `numpy.savetxt` puts a # before the first name.
    found = found or [at for at, other in enumerate(names[:1]) if other == f"# {wanted}"]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(field, f"{len(found)} {what}s are named {excerpt(wanted)}")
    hint = suggestion(wanted, names) or f"; the {what}s are {listing(names)}"
    raise InputError(field, f"no {what} is named {excerpt(wanted)}{hint}")


def listing(words: Sequence[str], most: int = 20) -> str:
    """The first few words, for a message."""
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(word if len(word) <= 60 else word[:57] + "..." for word in words[:most]) + more


def find_columns(given: object, table: DataTable, field: str) -> list[int]:
    """The positions of one named column or of several, each once."""
    if given is None:
        return []
    if isinstance(given, Mapping):
        raise InputError(field, f"expected names of columns, got {excerpt(given)}")
    names = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    try:
        return [*dict.fromkeys(find(name, table.header, field, "column") for name in names)]
    except InputError as error:
        # The notes say which sheet and which header were read.
        raise InputError(field, "; ".join([error.cause, *table.notes])) from None


def with_distinct_names(table: DataTable) -> DataTable:
    """A second column `score` becomes `score.1`, as in pandas."""
    header, notes = list(table.header), []
    taken, copies = set(header), dict[str, int]()
    for at, name in enumerate(table.header):
        if name and name in copies:
            while header[at] in taken:
                copies[name] += 1
                header[at] = f"{name}.{copies[name]}"
            taken.add(header[at])
            notes.append(f"{name} (column {at + 1}) to {header[at]}")
        copies.setdefault(name, 0)
    renamed = (f"renamed, since the name is repeated: {listing(notes)}",) if notes else ()
    return replace(table, header=tuple(header), notes=table.notes + renamed)
