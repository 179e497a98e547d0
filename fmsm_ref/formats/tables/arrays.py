"""Data frames, mappings of columns and arrays as tables: in memory, or as Parquet and `.npy`."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fmsm_ref.formats.tables.decoding import reading
from fmsm_ref.formats.tables.table import (
    DataTable,
    label,
    require_small_unpacked,
    require_within_limits,
)
from fmsm_ref.formats.tables.vectors import as_cells, is_vector
from fmsm_ref.model.containers import is_sparse, unwrapped
from fmsm_ref.model.errors import InputError, excerpt

_ARROW_NUMBERS = ("int", "uint", "float", "double")
_STORED_INDEX = re.compile(r"__index_level_\d+__")
"""The name under which pandas stores an index that has none."""


def table_of(data: Any) -> DataTable:
    """A data frame, a mapping of columns or a two-dimensional array as a table."""
    named = _named_columns(data)
    index = next((values.index for _, values in named if hasattr(values, "iloc")), None)
    columns = []
    for name, values in named:
        field = f"column {excerpt(label(name))}"
        columns.append(_column(by_index(values, index, field), field))
        if len(columns[-1]) != len(columns[0]):
            raise InputError(field, f"expected {len(columns[0])} entries, got {len(columns[-1])}")
    if not columns or not len(columns[0]):
        raise InputError("data", "there is no row, or no column")
    return DataTable(
        header=tuple(label(name) for name, _ in named),
        columns=tuple(columns),
        lines=range(len(columns[0])),
        unit="row",
        categories=frozenset(at for at, (_, values) in enumerate(named) if _categorical(values)),
        index=index,
    )


def by_index(values: Any, index: Any, field: str) -> Any:
    """A Series or a frame with its rows in the order of `index`, as pandas would match them."""
    if index is None or not hasattr(values, "iloc") or values.index.equals(index):
        return values
    remedy = "pass .to_numpy() to match by position"
    if not values.index.is_unique:
        raise InputError(field, f"its index differs from the data's and has repeats; {remedy}")
    positions = values.index.get_indexer(index)
    if (positions < 0).any():
        absent = excerpt(index.tolist()[positions.argmin()])
        raise InputError(field, f"its index lacks the data's row {absent}; {remedy}")
    return values.iloc[positions]


def _named_columns(data: Any) -> Sequence[tuple[Any, Any]]:
    if isinstance(data, Mapping):
        return _same_rows(list(data.items()))
    if hasattr(data, "columns"):
        # pandas has `items`, which also copes with repeated names.
        keys = getattr(data, "column_names", data.columns)
        return [*data.items()] if hasattr(data, "items") else [(key, data[key]) for key in keys]
    if is_sparse(data):
        data = unwrapped(data, "data")
    array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
    if array.dtype.names:
        return [(name, array[name]) for name in array.dtype.names]
    if array.ndim != 2:
        cause = "expected a path, a data frame, or an array with rows of one length"
        raise InputError("data", f"{cause}, got {excerpt(data)}")
    return [*enumerate((array if np.ma.isMaskedArray(array) else np.asarray(array)).T)]


def _same_rows(named: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Aligning with the first Series must not drop the further rows of a longer one."""
    lengths = {len(values): name for name, values in named if hasattr(values, "iloc")}
    if len(lengths) > 1:
        cause = f"expected {min(lengths)} entries, got {max(lengths)}"
        raise InputError(f"column {excerpt(lengths[max(lengths)])}", cause)
    return named


def _categorical(values: Any) -> bool:
    """As pandas, Polars and Arrow call it."""
    kind = str(getattr(values, "dtype", None) or getattr(values, "type", ""))
    return kind.lower().startswith(("categor", "enum", "dictionary"))


def with_nones(values: Any) -> Any:
    """An Arrow column or a masked array as a list, in which None is what is missing."""
    if hasattr(values, "to_pylist"):
        try:
            return values.to_pylist()
        except (ValueError, OverflowError):
            # Python's own times end at microseconds, and at the year 9999.
            if str(values.type).startswith("duration"):
                return [*np.asarray(values)]
            return values.cast(_times_as_text(values.type)).to_pylist()
    return values.tolist() if np.ma.isMaskedArray(values) else values


def _times_as_text(kind: Any) -> Any:
    """An Arrow type with text in place of each time, however deep it lies."""
    import pyarrow as pa

    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_times_as_text(field.type)) for field in kind])
    if pa.types.is_map(kind):
        return pa.map_(_times_as_text(kind.key_type), _times_as_text(kind.item_type))
    if pa.types.is_dictionary(kind):
        return _times_as_text(kind.value_type)
    if pa.types.is_nested(kind):
        return pa.large_list(_times_as_text(kind.value_type))
    return pa.string() if pa.types.is_temporal(kind) else kind


def _column(values: Any, field: str) -> Any:
    if (
        hasattr(values, "to_pylist")
        and str(values.type).startswith(_ARROW_NUMBERS)
        and not values.null_count
    ):
        values = values.to_numpy()
    values = with_nones(values)
    if isinstance(values, list):
        return as_cells(values)
    array = np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    if array.ndim != 1 and not (array.ndim == 2 and all(map(is_vector, array))):
        raise InputError(field, "expected one value, or one vector of numbers, for each row")
    return array if array.ndim == 1 and array.dtype.kind in "biuf" else as_cells([*array])


def is_parquet(content: bytes) -> bool:
    """Whether the content starts as Parquet does. A CSV file may start with PAR1 too."""
    return content.startswith(b"PAR1") and (content[4:5] == b"\x15" or content.endswith(b"\0PAR1"))


def parquet_table(content: bytes) -> DataTable:
    """The table in a Parquet file."""
    try:
        from pyarrow import parquet
    except ImportError:
        cause = "reading Parquet needs pyarrow: pip install 'fmsm-ref[parquet]'"
        raise InputError("table", cause) from None
    with reading("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(content))
        facts = file.metadata
        require_within_limits(facts.num_rows, facts.num_columns)
        row_groups = map(facts.row_group, range(facts.num_row_groups))
        require_small_unpacked(sum(group.total_byte_size for group in row_groups))
        table = table_of(file.read(use_threads=False))
    header = tuple("" if _STORED_INDEX.fullmatch(name) else name for name in table.header)
    return replace(table, header=header)


def npy_table(content: bytes) -> DataTable:
    """The array in a `.npy` file. One that holds a pickle is refused, since that could run code."""
    if re.search(rb"""['"]\|?O[48]?['"]""", content[:10_000].partition(b"\n")[0]):
        cause = "the array holds Python objects, and unpickling could run code; save it as CSV"
        raise InputError("table", cause)
    with reading(".npy file"):
        array = np.load(io.BytesIO(content), allow_pickle=False)
    fields = array.dtype.names or ()
    if array.ndim != (1 if fields else 2):
        raise InputError("table", f"expected rows and columns, but the shape is {array.shape}")
    require_within_limits(len(array), len(fields) or array.shape[1])
    with reading(".npy file"):
        table = table_of(array)
    if fields:
        return table
    header = tuple(str(at + 1) for at in range(array.shape[1]))
    note = f"the columns of the array are named 1 to {len(header):,}"
    return replace(table, header=header, headed=False, notes=(note,))
