"""The labels that `color` and `cap_by` give the rows, and the groups that they form."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from fmsm_ref.fast.arrays import Indices
from fmsm_ref.formats.tables.arrays import by_index, table_of, with_nones
from fmsm_ref.formats.tables.table import MISSING, DataTable, label
from fmsm_ref.model.containers import is_matrix, is_sparse, unwrapped
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.selection.columns import ColumnNames, Name, find_columns, folded

MAX_GROUPS = 10_000

NO_LABEL = "(missing)"
"""The group of the rows whose label is empty."""


@dataclass(frozen=True)
class RowLabels:
    """A label for each row, and the column that they are from, if any."""

    title: str
    cells: Sequence[str]
    column: int | None = None

    def lookalikes(self) -> list[str]:
        """A note on the first two labels that differ only in how they were typed."""
        first: dict[str, str] = {}
        for name in dict.fromkeys(self.cells):
            if name not in MISSING and (other := first.setdefault(folded(name), name)) != name:
                pair = f"{excerpt(other)} and {excerpt(name)}"
                return [f"{pair} in {self.title} look alike, but are two groups"]
        return []


def row_labels(given: Any, table: DataTable, field: str) -> list[RowLabels]:
    """What `color` or `cap_by` gives: one column or several, by name or by content."""
    if isinstance(given, str | int | np.integer) or _names_columns(given, table):
        found = find_columns(given, table, field)
        return [RowLabels(table.header[at], table.text(at), at) for at in found]
    if isinstance(given, Mapping | bytes | Set) or not isinstance(given, Iterable):
        cause = f"expected a column or a label for each row, got {excerpt(given)}"
        raise InputError(field, cause)
    if isinstance(given, list | tuple) and given and all(hasattr(x, "iloc") for x in given):
        return [labels for series in given for labels in row_labels(series, table, field)]
    if table.index is not None:
        given = by_index(given, table.index, field)
    elif hasattr(given, "iloc") or is_sparse(given):
        # There is no index to align with, and this warns if the given one is shuffled.
        given = unwrapped(given, field)
    if is_matrix(given):
        inner = table_of(given)
        labelled = [RowLabels(f"{field} {n}", inner.text(at)) for at, n in enumerate(inner.header)]
    else:
        labelled = [RowLabels(field, [*map(label, with_nones(given))])]
    if len(labelled[0].cells) != len(table):
        cause = f"expected {len(table)} labels, one a row, got {len(labelled[0].cells)}"
        raise InputError(field, cause)
    return labelled


def _names_columns(given: object, table: DataTable) -> bool:
    """A list with an entry for each row holds labels. Another holds names, if one is a column's."""
    if not isinstance(given, list | tuple):
        return False
    if isinstance(given, ColumnNames):
        return True
    if len(given) == len(table) or len(given) > len(table.header):
        return False
    return any(isinstance(name, Name) and label(name) in table.header for name in given)


def group_name(parts: Sequence[str]) -> str:
    """A combination of labels is named F/north. A part with a slash of its own is quoted."""
    named = [part or NO_LABEL for part in parts]
    if len(named) == 1:
        return named[0]
    return "/".join(map(_quoted, named))


def _quoted(part: str) -> str:
    return '"' + part.replace('"', '""') + '"' if "/" in part or '"' in part else part


@dataclass(frozen=True)
class RowGroups:
    """Rows in named groups, the largest group first."""

    title: str
    names: tuple[str, ...]
    group: Indices

    @classmethod
    def of(cls, labelled: Sequence[RowLabels], rows: Indices) -> "RowGroups":
        """The groups, among these rows, of those that agree in every label."""
        title = "/".join(labels.title for labels in labelled)
        combinations = [*zip(*(labels.cells for labels in labelled), strict=True)]
        name_of = {parts: group_name(parts) for parts in set(combinations)}
        named = [name_of[combinations[row]] for row in rows.tolist()]
        sizes = Counter(named)
        if len(sizes) > MAX_GROUPS:
            cause = f"{len(sizes):,} groups are past the limit of {MAX_GROUPS:,}"
            raise InputError(f"column {excerpt(title)}", cause)
        names = tuple(sorted(sizes, key=lambda name: (-sizes[name], name)))
        number = {name: at for at, name in enumerate(names)}
        return cls(title, names, np.array([number[name] for name in named], dtype=np.intp))

    def counts(self, rows: Sequence[int] | None = None) -> list[int]:
        """How many of these rows, or of all, each group has."""
        groups = self.group if rows is None else self.group[list(rows)]
        return [*map(int, np.bincount(groups, minlength=len(self.names)))]
