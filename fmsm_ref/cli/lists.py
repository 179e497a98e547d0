"""The values of `--set` and `--at`: lists that are written in place or kept in a file."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from decimal import Decimal
from typing import Any

from fmsm_ref.cli import output
from fmsm_ref.formats.exact_json import loads
from fmsm_ref.formats.files import decode, read_bytes
from fmsm_ref.model.errors import InputError, excerpt, suggestion
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Vector, probability
from fmsm_ref.model.numbers.reading import array
from fmsm_ref.model.subsets import Subset, read_subset

_INDEX = re.compile(r"-?[0-9]{1,18}")
_FLOAT = re.compile(r"-?[0-9]+(\.[0-9]*([eE][-+]?[0-9]{1,3})?|[eE][-+]?[0-9]{1,3})")
_NUMBERS = re.compile(r"[0-9,\s]*|[0-9.]+(/[0-9]+)?")
"""Text that is taken for the list itself, even when a file has this name."""


def parse_set(listed: str, instance: Instance) -> Subset:
    """The value of `--set`. Whole numbers are indices, unless they stand among names."""
    n, names = instance.n, [*map(_composed, instance.names or ())]
    known = set(names)
    entries = [_whole(entry, known) for entry in _entries(listed, "--set", "set", names)]
    if all(isinstance(entry, _Bare) and _INDEX.fullmatch(entry) for entry in entries):
        members = read_subset(map(int, entries), "--set", n)
        if {*entries} <= known and {names[e] for e in members} != {*entries}:
            hint = f"""for the elements with these names, write '["{entries[0]}", ...]'"""
            output.warn("note", f"--set is read as indices; {hint}")
        return members
    places = defaultdict(list)
    for index, name in enumerate(names):
        places[name].append(index)
    return read_subset([_element(entry, places) for entry in entries], "--set", n)


def parse_point(listed: str, n: int) -> Vector:
    """The value of `--at`."""
    entries = _entries(listed, "--at", "x")
    return array([str(e) if isinstance(e, _Bare) else e for e in entries], "--at", probability, n)


def _composed(words: str) -> str:
    """An accent may be saved as part of its letter, or after it."""
    return unicodedata.normalize("NFC", words)


class _Bare(str):
    """An entry written without quotes, which may therefore be an index."""


def _whole(entry: Any, names: Container[str]) -> Any:
    """A float that is whole, such as NumPy writes, as an index; unless it is a name."""
    bare = isinstance(entry, _Bare) and entry not in names
    if (bare or isinstance(entry, Decimal)) and _FLOAT.fullmatch(str(entry)):
        value = Decimal(entry)
        if abs(value) < 10**18 and value == int(value):
            return _Bare(int(value))
    return entry


def _element(entry: object, places: Mapping[str, list[int]]) -> int:
    if isinstance(entry, str) and (found := places.get(_composed(entry))):
        if len(found) > 1:
            raise InputError("--set", f"several elements are named {excerpt(entry)}; give an index")
        return found[0]
    if isinstance(entry, _Bare) and _INDEX.fullmatch(entry):
        return int(entry)
    expected = "indices such as 0,2" + (", or names" if places else "")
    cause = f"expected {expected}, got {excerpt(entry)}"
    if isinstance(entry, _Bare):
        cause += ", which names no element and no file"
    raise InputError("--set", cause + suggestion(entry, places))


def _entries(listed: str, field: str, key: str, names: Sequence[str] = ()) -> list[Any]:
    """The entries of a list, or of the file that it names. A JSON object holds them under `key`."""
    is_file = listed == "-" or listed.startswith("@") or os.path.exists(listed)
    if is_file and listed not in names and not _NUMBERS.fullmatch(listed):
        listed = _content(listed.removeprefix("@"), field, names)
    listed = _composed(listed.strip())
    if listed in names:
        return [_Bare(listed)]
    if re.match(r'\{\s*"|\[[^"]*"', listed):
        return _json_entries(listed, field, key)
    if listed[:1] + listed[-1:] in ("[]", "{}", "()"):
        listed = listed[1:-1].strip()
    known = set(names)
    parts = re.split(r"\s*[,\r\n]\s*", listed) if listed else []
    if len(parts) > 1 and not parts[-1] and "" not in known:
        parts.pop()  # A loop that prints the entries leaves a comma after the last.
    entries: list[str] = []
    for part in parts:
        entries += [part] if part in known else part.split() or [""]
    return [*map(_Bare, entries)]


def _content(path: str, field: str, names: Sequence[str]) -> str:
    content = decode(read_bytes(path))
    # `numpy.savetxt` writes its header and its footer as comments.
    if not any(name.startswith("#") for name in names):
        content = re.sub(r"(?<![^\r\n])# [^\r\n]*", "", content)
    if not content.strip():
        # A solver that crashed leaves such a file, and that is no answer.
        source = "standard input" if path == "-" else path
        raise InputError(field, f"{source} is empty; write [] for a list with no entries")
    return content


def _json_entries(listed: str, field: str, key: str) -> list[Any]:
    try:
        found = loads(listed)
    except InputError as error:
        raise InputError(field, str(error)) from None
    found = found.get(key) if isinstance(found, dict) else found
    if not isinstance(found, list):
        raise InputError(field, f'expected a JSON array, or an object with one under "{key}"')
    return [_Bare(entry) if type(entry) is int else entry for entry in found]
