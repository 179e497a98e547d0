"""The validation of the counts, indices and arrays that users pass in."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from fmsm_ref.model.containers import is_graph, listed, unwrapped
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.numbers.rationals import Vector, non_negative, rational

MAX_N = 100_000
"""Most elements in a ground set."""
_T = TypeVar("_T")


def natural(value: Any, field: str, below: int | None = None) -> int:
    """Read a count, or with `below` an index."""
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        # R and MATLAB write 3.0, and JSON Schema counts that as an integer.
        value = int(rational(value, field))
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(field, f"expected an integer, got {excerpt(value)}")
    number = operator.index(value)
    if below is not None and not 0 <= number < below:
        allowed = f"the indices are 0..{below - 1}" if below else "there is nothing to index"
        raise InputError(field, f"{excerpt(number)} is out of range: {allowed}")
    if number < 0:
        raise InputError(field, f"must not be negative, got {excerpt(number)}")
    return number


def positive(value: object, field: str, most: int = 10**6) -> int:
    """Read a count that starts from 1."""
    if not 1 <= (number := natural(value, field)) <= most:
        raise InputError(field, f"must lie between 1 and {most:,}, got {excerpt(number)}")
    return number


def ground_size(value: object, field: str = "n") -> int:
    """Read the size of a ground set."""
    n = natural(value, field)
    if n > MAX_N:
        raise InputError(field, f"{excerpt(n)} elements are past the limit of {MAX_N:,}")
    return n


def one_of(value: object, field: str, options: Iterable[_T]) -> _T:
    """Read a name from a fixed list."""
    allowed = list(options)
    for option in allowed:
        if type(option) is type(value) and option == value:
            return option
    raise InputError(field, f"expected one of {', '.join(map(str, allowed))}, got {excerpt(value)}")


def require_type(value: object, field: str, expected: type, hint: str = "") -> None:
    """Refuse an argument of another type."""
    if not isinstance(value, expected):
        raise InputError(field, f"expected {expected.__name__}, got {excerpt(value)}{hint}")


def is_boolean(value: object) -> bool:
    """Whether this is True or False, of Python or of NumPy."""
    return type(value).__name__ in ("bool", "bool_")


def entries(values: object, field: str, length: int | None = None) -> tuple[Any, ...]:
    """Read an array whose entries the caller checks."""
    if type(values) is not list and type(values) is not tuple:
        if is_graph(values):
            cause = "expected an array, got a graph"
            raise InputError(field, f"{cause}; Cut, Coverage and GraphicMatroid have from_graph")
        plain = unwrapped(values, field)
        scalar = getattr(plain, "ndim", None) == 0
        if scalar or isinstance(plain, str | bytes | Mapping) or not isinstance(plain, Iterable):
            raise InputError(field, f"expected an array, got {excerpt(values)}")
        values = listed(plain)
    if length is not None and len(values) != length:
        raise InputError(field, f"expected {length} entries, got {len(values)}")
    return tuple(values)


def array(
    values: object, field: str, read: Callable[[Any, str], _T], length: int | None = None
) -> tuple[_T, ...]:
    """Read each entry with `read`; an error names the entry."""
    given = entries(values, field, length)
    return tuple([read(entry, f"{field}[{i}]") for i, entry in enumerate(given)])


def all_natural(values: Sequence[Any], below: int | None = None) -> bool:
    """Whether all are Python integers in range, which need no further reading."""
    if not {*map(type, values)} <= {int} or min(values, default=0) < 0:
        return False
    return below is None or max(values, default=-1) < below


def indices(values: object, field: str, below: int | None = None) -> tuple[int, ...]:
    """Read an array of indices."""
    given = entries(values, field)
    if all_natural(given, below):
        return given
    return array(given, field, lambda value, at: natural(value, at, below))


def non_negatives(values: object, field: str) -> Vector:
    """Read an array of numbers of at least 0."""
    given = entries(values, field)
    if all_natural(given):
        return tuple(map({whole: Fraction(whole) for whole in {*given}}.__getitem__, given))
    if all(type(entry) is Fraction and entry.numerator >= 0 for entry in given):
        return given
    return array(given, field, non_negative)


def names(given: str | Iterable[str], known: Iterable[str], field: str) -> tuple[str, ...]:
    """Names from text with commas, or from a list of such texts, in the order of `known`."""
    known = tuple(known)
    written = given if isinstance(given, str) else ",".join(map(str, given))
    listed = {one_of(name, field, known) for name in written.replace(",", " ").split()}
    return tuple(name for name in known if name in listed)
