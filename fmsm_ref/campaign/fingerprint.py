"""A digest of everything that a Python value depends on, so that a journal can trust it.

A function counts by its code, its defaults, its closure and the globals that it names, followed
all the way down. Installed packages count by their recorded contents. A text that names a file
or an environment variable also counts by what that holds.
"""

import copyreg
import dis
import hashlib
import os
import random
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from fmsm_ref.model.errors import InputError

_OWN_PACKAGES = ("fmsm_ref", "proofs_check")
_OPAQUE = {"eval", "exec", "globals", "input", "__import__"}
"""Code that uses one of these may read anything."""
_BOOKKEEPING = {"__dict__", "__weakref__", "_abc_impl", "__dataclass_fields__", "__slotnames__"}


def fingerprint(value: object) -> str:
    """Equal digests mean equal behaviour. Raises `InputError` when that cannot be told."""
    try:
        return _Digest().of(value)
    except RecursionError:
        raise _unsure("it is nested too deeply") from None


def file_digest(path: str | os.PathLike[str]) -> str | None:
    """The digest of a regular file, or None when there is none to read."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return None
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@cache
def own_code() -> str:
    """The digest of our own source files, which changes with every release."""
    root = Path(__file__).parents[2]
    sources = sorted(path for name in _OWN_PACKAGES for path in (root / name).rglob("*.py"))
    return hashlib.sha256(repr([*map(file_digest, sources)]).encode()).hexdigest()


def _unsure(cause: str) -> InputError:
    return InputError(
        "journal", f"cannot tell whether the code has changed, as {cause}; run without a journal"
    )


class _Digest:
    """Walks one value. Each object is visited once, and kept alive so that its id stays its own."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, str]] = {}
        self._depth = 0

    def of(self, value: object) -> str:
        if type(value) in (type(None), bool, float, complex, bytes) or value is ...:
            return repr(value)
        if type(value) is int:
            return hex(value)
        if id(value) not in self._seen:
            self._depth += 1
            self._seen[id(value)] = value, f"cycle {self._depth}"
            words = [type(value).__qualname__, *map(self.of, self._parts(value))]
            if type(value) in (set, frozenset):
                words.sort()
            self._seen[id(value)] = value, hashlib.sha256(repr(words).encode()).hexdigest()
            self._depth -= 1
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterator[object]:
        if type(value) is str or isinstance(value, os.PathLike):
            words = os.fsdecode(value)
            held = os.environ.get(words), file_digest(words) if len(words) < 1000 else None
            yield ascii((words, held)).encode()
        elif type(value) in (tuple, list, set, frozenset):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, ModuleType):
            yield _package(value.__name__) or file_digest(getattr(value, "__file__", None) or "")
            yield value.__name__.encode()
        elif isinstance(value, FunctionType):
            yield from _function_parts(value)
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_consts, repr(value.co_names).encode())
            yield from (repr(value.co_varnames).encode(), value.co_exceptiontable)
        elif isinstance(value, type):
            yield from _class_parts(value)
        else:
            yield from _object_parts(value)


def _function_parts(function: FunctionType) -> Iterator[object]:
    closure = [*map(_content, function.__closure__ or ())]
    yield from (closure, function.__defaults__, function.__kwdefaults__)
    # A wrapper takes the `__module__` of what it wraps, but keeps its own globals.
    if package := _package(function.__globals__.get("__name__")):
        yield f"{package} {function.__code__.co_qualname} {function.__code__.co_firstlineno}"
        return
    yield from (function.__code__, vars(function))
    steps = list(_instructions(function.__code__))
    names = sorted({step.argval for step in steps if step.opcode in dis.hasname})
    read = sorted({step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})
    if opaque := _OPAQUE & {*read} or {"import_module"} & {*names}:
        raise _unsure(f"{function.__qualname__} uses {min(opaque)}")
    reached = [function.__globals__[name] for name in read if name in function.__globals__]
    reached += [_imported(step.argval, function) for step in steps if step.opname == "IMPORT_NAME"]
    reached += closure
    for value in reached:
        # Of the user's own modules, such as `config.RATIO`, the attributes that it names count.
        if isinstance(value, ModuleType) and not _package(value.__name__):
            found = (vars(value)[name] for name in names if name in vars(value))
            reached += [each for each in found if not any(each is old for old in reached)]
        yield value


def _content(cell: CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # The variable has no value yet.
        return None


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _imported(name: str, function: FunctionType) -> ModuleType:
    """A module that a function imports when it is called."""
    package = function.__globals__.get("__package__")
    for candidate in (name, f"{package}.{name}".rstrip(".")):
        try:
            return import_module(candidate)
        except (ImportError, ValueError):
            continue
    raise _unsure(f"{function.__qualname__} imports {name}, which is not found")


def _class_parts(cls: type) -> Iterator[object]:
    yield f"{cls.__module__}.{cls.__qualname__}".encode()
    if package := _package(cls.__module__):
        yield package
        return
    yield cls.__bases__
    yield {name: value for name, value in vars(cls).items() if name not in _BOOKKEEPING}


def _object_parts(value: Any) -> Iterator[object]:
    if isinstance(value, MethodType):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, property):
        yield from (value.fget, value.fset)
    elif value is random.random.__self__:  # type: ignore[attr-defined]
        return  # The global generator differs in every process, whatever the code.
    elif _package(type(value).__module__) and (inner := _wrapped(value)) is not None:
        yield from (type(value), inner)
    elif isinstance(value, MappingProxyType):
        yield dict(value)
    else:
        yield from _pickled_parts(value)


def _wrapped(value: object) -> object:
    """The function inside a cache, a compiler's dispatcher, a static method and the like."""
    name = "func" if type(value).__name__ == "cached_property" else "__wrapped__"
    return getattr(value, name, None)


def _pickled_parts(value: Any) -> Iterator[object]:
    """What it takes to build the object again."""
    reducer = copyreg.dispatch_table.get(type(value))
    try:
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        raise _unsure(f"it holds a {type(value).__name__}") from None
    yield type(value)
    if isinstance(recipe, str):
        # A compiled function, which counts by the file of its module.
        yield from (recipe, sys.modules.get(getattr(value, "__module__", "")))
    else:
        yield from (list(part) if isinstance(part, Iterator) else part for part in recipe)


@cache
def _package(module: str | None) -> str | None:
    """What identifies the installed package that holds a module; None for the user's own code."""
    top = (module or "").partition(".")[0]
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    if top in _OWN_PACKAGES:
        return own_code()
    if top in sys.stdlib_module_names and (not file or _lies_in(file, "stdlib", "platstdlib")):
        return sys.version
    if not file or not _lies_in(file, "purelib", "platlib"):
        return None
    records = [metadata.distribution(name).read_text("RECORD") for name in _owners().get(top, ())]
    return hashlib.sha256(repr(records).encode()).hexdigest() if any(records) else None


def _lies_in(file: str, *folders: str) -> bool:
    return any(Path(file).is_relative_to(sysconfig.get_path(folder)) for folder in folders)


@cache
def _owners() -> Mapping[str, list[str]]:
    return metadata.packages_distributions()
