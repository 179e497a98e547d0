"""The rows that take part: their features, colours and blocks, under a rule for missing values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fmsm_ref.fast.arrays import Floats, Indices
from fmsm_ref.formats.tables.table import MISSING, DataTable
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.numbers.reading import one_of
from fmsm_ref.selection.columns import listing
from fmsm_ref.selection.features import Features
from fmsm_ref.selection.groups import RowGroups, RowLabels


@dataclass(frozen=True)
class Rows:
    """Row i here is data row `origin[i]`."""

    origin: Indices
    values: Floats
    colors: RowGroups
    blocks: RowGroups | None
    notes: tuple[str, ...]


def gather(
    table: DataTable,
    features: Features,
    colors: Sequence[RowLabels],
    blocks: Sequence[RowLabels],
    missing: str,
) -> Rows:
    """Apply the rule for missing values, and group the rows that are left."""
    one_of(missing, "missing", ("keep", "drop", "error"))
    labelled = [*colors, *blocks]
    unlabelled = ([cell in MISSING for cell in labels.cells] for labels in labelled)
    absent = np.column_stack([features.absent, *unlabelled])
    titles = [*features.names, *(labels.title for labels in labelled)]
    notes = []
    origin = np.arange(len(table))
    if count := int(absent.any(axis=1).sum()):
        if missing == "error":
            row, column = np.argwhere(absent)[0]
            raise InputError(table.place(titles[column], row), "the value is missing")
        where = listing([titles[at] for at in np.flatnonzero(absent.any(axis=0))])
        fate = "left out" if missing == "drop" else "kept"
        notes.append(f"rows with a missing value: {count:,}, {fate} (in {where})")
        if missing == "drop":
            origin = origin[~absent.any(axis=1)]
    if not len(origin):
        raise InputError("missing", "every row has a missing value, so none is left")
    for labels in labelled:
        notes += labels.lookalikes()
    return Rows(
        origin=origin,
        values=features.values[origin],
        colors=RowGroups.of(colors, origin),
        blocks=RowGroups.of(blocks, origin) if blocks else None,
        notes=tuple(notes),
    )
