"""What the user is told about how each column was taken."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fmsm_ref.fast.arrays import Floats
from fmsm_ref.formats.tables.dates import serial_date
from fmsm_ref.formats.tables.table import DataTable
from fmsm_ref.selection.columns import folded, listing
from fmsm_ref.selection.groups import RowLabels

_DATE_WORDS = re.compile(r"date|datum|fecha|birth|\b(day|dob|born|time(stamp)?|at|on)$")
_RECENT_SERIALS, _SERIALS = (32_874, 51_136), (3_654, 73_051)
"""The years 1990 to 2040, and 1910 to 2100, as a spreadsheet counts days."""


def category_notes(table: DataTable, counts: Mapping[int, int]) -> Iterator[str]:
    """The columns at these positions, which have so many categories."""
    if counted := [f"{table.header[at]} ({count:,})" for at, count in counts.items()]:
        yield f"compared as categories: {listing(counted)}"
    for at in counts:
        yield from RowLabels(table.header[at], table.text(at)).lookalikes()


def vector_notes(lengths: Mapping[str, int]) -> Iterator[str]:
    """The columns of vectors, which have these lengths."""
    if counted := [f"{name} ({length:,})" for name, length in lengths.items()]:
        yield f"compared as vectors, with each entry a feature: {listing(counted)}"


def date_notes(dates: Sequence[str], numbers: Mapping[str, Floats]) -> Iterator[str]:
    """The columns of dates, and those of numbers that may stand for dates."""
    if dates:
        yield f"dates or times, compared as numbers of days: {listing(dates)}"
    serials = []
    for name, values in numbers.items():
        least, most = _SERIALS if _DATE_WORDS.search(folded(name)) else _RECENT_SERIALS
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if least <= low and high <= most:
            serials.append(f"{name} ({serial_date(low)} to {serial_date(high)})")
    if serials:
        what = "compared as numbers, and may be dates saved as serial numbers"
        yield f"{what}: {listing(serials)}; --exclude leaves such a column out"


def left_out_notes(left_out: Mapping[str, str], hints: Mapping[str, str]) -> Iterator[str]:
    """The columns that had no part, by their reason."""
    for reason in dict.fromkeys(left_out.values()):
        names = listing([name for name in left_out if left_out[name] == reason])
        yield f"left out, {reason}: {names}" + (f"; {hints[reason]}" if reason in hints else "")


def counter_notes(numbers: Mapping[str, Floats]) -> Iterator[str]:
    """The columns that seem to number the rows."""
    if counters := [name for name, values in numbers.items() if _counts_rows(values)]:
        hint = "if so, leave it out with --exclude"
        yield f"a feature seems only to count the rows: {listing(counters)}; {hint}"


def _counts_rows(values: Floats) -> bool:
    """Whether the values are consecutive in some order, or nearly always go up by 1."""
    if len(values) < 4 or np.isnan(values).any() or np.abs(values).max() > 2**53:
        return False
    return bool((np.diff(np.sort(values)) == 1).all() or (np.diff(values) == 1).mean() >= 0.9)
