"""JSON and JSON Lines as tables."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from fmsm_ref.formats.exact_json import loads
from fmsm_ref.formats.tables.table import DataTable, label, require_within_limits
from fmsm_ref.formats.tables.vectors import as_cells
from fmsm_ref.model.errors import InputError, excerpt

_REMARK = r"(?:```|//|#)[^\r\n]*"
"""A code fence or a comment. No line of JSON starts that way."""
_START = re.compile(rf"(?:\s*+{_REMARK})*+" r"""\s*(\{\s*["'}]|\[\s*(\{|\[\s*[-"0-9]|\]\s*$))""")
_LINES = re.compile(r"\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*+[^,}\]]")
"""A whole object on the first line, and more after it."""
_EXAMPLE = '{"kind": "a", "mass": 2}'


def is_json(text: str) -> bool:
    """Whether the text starts as a JSON object does, or an array of objects or of arrays."""
    return bool(_START.match(text))


def json_table(text: str) -> DataTable:
    """The table in records, one a line or in an array, or in an object of columns."""
    text = re.sub(rf"(?<![^\r\n])[ \t]*{_REMARK}", "", text)
    if _LINES.match(text):
        lines, found = zip(*_lines(text), strict=True)
        return _of_records(found, lines, "line")
    document, notes = loads(text), []
    if isinstance(document, dict):
        keys = [key for key, value in document.items() if _is_array_of(value, dict)]
        if len(keys) == 1:
            notes.append(f"read the records under {excerpt(keys[0])}")
        elif keys:
            cause = f"{excerpt(keys[0])} and {excerpt(keys[1])} both hold records; keep one of them"
            raise InputError("table", cause)
        document = document[keys[0]] if keys else _records_of(document)
    table = _of_records(document, range(1, len(document) + 1), "record")
    return replace(table, notes=tuple(notes))


def _lines(text: str) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        # Files that were joined each bring their byte-order mark.
        if line := line.lstrip("\ufeff").strip():
            try:
                yield number, loads(line)
            except InputError as error:
                raise InputError(f"line {number}", error.cause) from None


def _is_array_of(value: object, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)


def _records_of(document: dict[str, Any]) -> list[Any]:
    """The rows of an object in one of the layouts that pandas writes, or else a lone record."""
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list) and _is_array_of(rows, list):
        if len({*map(str, names)}) < len(names) or any(len(row) != len(names) for row in rows):
            raise InputError("columns", "expected a distinct name for each entry of a row of data")
        return [dict(zip(map(str, names), row, strict=True)) for row in rows]
    values = [*document.values()]
    if _is_array_of(values, list):
        for name, column in document.items():
            if len(column) != len(values[0]):
                cause = f"expected {len(values[0])} entries, got {len(column)}"
                raise InputError(f"column {excerpt(name)}", cause)
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    if not _is_array_of(values, dict):
        return [document]
    if all(map(str.isdecimal, document)) and not all(map(str.isdecimal, values[0])):
        return values
    labels = dict.fromkeys(key for column in values for key in column)
    require_within_limits(len(labels), len(values))
    return [{name: column.get(key) for name, column in document.items()} for key in labels]


def _of_records(found: Sequence[Any], lines: Sequence[int], unit: str) -> DataTable:
    """A key that a record lacks is a missing value."""
    for line, record in zip(lines, found, strict=True):
        if not isinstance(record, dict):
            cause = f"expected an object such as {_EXAMPLE}, got {excerpt(record)}"
            raise InputError(f"{unit} {line}", cause)
    rows = [dict(_fields(record)) for record in found]
    paths = [*dict.fromkeys(path for row in rows for path in row)]
    if not paths:
        raise InputError("table", "the file holds no record with a value")
    require_within_limits(len(rows), len(paths))
    return DataTable(
        header=tuple(label(".".join(path)) for path in paths),
        columns=tuple(as_cells([row.get(path) for row in rows]) for path in paths),
        lines=lines,
        unit=unit,
        separator="",  # A number that was written as a string gets no benefit of the doubt.
    )


def _fields(record: dict[str, Any], *above: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, *above, key)
        else:
            yield (*above, key), value
