"""Tables as files. Content, and not the name, tells the format of one that is read.

Rows are written so that no spreadsheet takes a cell for a formula.
"""

import csv
import gzip
import io
import re
from collections.abc import Iterable
from pathlib import Path

from fmsm_ref.formats.files import Source, check_ending, read_bytes, write_whole
from fmsm_ref.formats.tables.arrays import is_parquet, npy_table, parquet_table
from fmsm_ref.formats.tables.decoding import table_text, unpacked
from fmsm_ref.formats.tables.json_records import is_json, json_table
from fmsm_ref.formats.tables.matrices import matrix_table
from fmsm_ref.formats.tables.numbers import is_number
from fmsm_ref.formats.tables.records import find_separator, read_separator, records
from fmsm_ref.formats.tables.structure import assemble
from fmsm_ref.formats.tables.table import MAX_BYTES, MAX_CELLS, MAX_LINES, DataTable, label
from fmsm_ref.formats.tables.workbooks import is_workbook, workbook_table
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.numbers.reading import natural, one_of

_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*[\r\n]', re.IGNORECASE)


def read_table(
    source: Source,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    skip: int = 0,
    header: bool | None = None,
    sheet: str | None = None,
) -> DataTable:
    """The table in a file, or on standard input for `-`."""
    one_of(header, "header", (True, False, None))  # To pandas, header=0 means True.
    content = unpacked(read_bytes(source, MAX_BYTES))
    of_text = {"separator": separator, "encoding": encoding}
    if is_workbook(content):
        refuse_options("a workbook", **of_text)
        return workbook_table(content, sheet, natural(skip, "skip"), header)
    refuse_options("a file that is no workbook", sheet=sheet)
    if is_parquet(content):
        refuse_options("Parquet", **of_text, skip=skip or None, header=header)
        return parquet_table(content)
    if content.startswith(b"\x93NUMPY"):
        refuse_options("an array", **of_text, skip=skip or None, header=header or None)
        return npy_table(content)
    text = table_text(content, encoding)
    if separator is None and not skip and is_json(text):
        refuse_options("JSON", header=header)
        return json_table(text)
    return parse_table(text, separator, skip, header)


def refuse_options(kind: str, **options: object) -> None:
    """Refuse any of these options that is given, since it would be passed over."""
    for name, value in options.items():
        if value is not None:
            raise InputError(name, f"it has no meaning for {kind}")


def parse_table(
    text: str, separator: str | None = None, skip: int = 0, header: bool | None = None
) -> DataTable:
    """The table in a text, of which the first `skip` lines are ignored."""
    skip = natural(skip, "skip")
    if separator is not None:
        separator = read_separator(separator)
    if declared := _DECLARED.match(text):
        separator, skip = separator or read_separator(declared[1]), max(skip, 1)
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError("table", f"the file is past the limit of {MAX_LINES:,} lines")
    if separator is None and (matrix := matrix_table(text, skip, header)):
        return matrix
    separator = separator or find_separator(text, skip)
    if text.count(separator) > MAX_CELLS:
        raise InputError("table", f"the file is past the limit of {MAX_CELLS:,} cells")
    return assemble(records(text, separator, skip), header, separator=separator)


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if it starts as a formula does and is not a number."""
    formula = len(cell) > 1 and cell[0] in "=+-@" and not is_number(cell)
    return f"'{cell}" if formula else cell


def table_rows(table: DataTable, rows: Iterable[int], separator: str | None = None) -> str:
    """The header, if there was one, and these data rows; by default with the table's separator."""
    chosen = [table.header] if table.headed else []
    chosen += (tuple(label(column[row]) for column in table.columns) for row in rows)
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator or table.separator or ",")
    writer.writerows(map(as_text, row) for row in chosen)
    return stream.getvalue()


def require_text_name(path: Source, field: str) -> None:
    """Refuse a name that promises something other than what `write_rows` writes."""
    check_ending(_unpacked_name(path), field, (".csv", ".tsv"))


def write_rows(path: Source, table: DataTable, rows: Iterable[int]) -> None:
    """Write these rows as text: with tabs under a name in .tsv, compressed under one in .gz."""
    text = table_rows(table, rows, "\t" if _unpacked_name(path).endswith(".tsv") else None)
    content = text.encode(errors="backslashreplace")
    packed = Path(path).suffix.lower() == ".gz"
    write_whole(path, gzip.compress(content, mtime=0) if packed else content)


def _unpacked_name(path: Source) -> str:
    return Path(path).name.lower().removesuffix(".gz")
