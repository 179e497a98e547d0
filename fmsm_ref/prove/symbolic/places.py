"""Finding the line of the user's code that a message should point to."""

import linecache
import os
import re
import sys
import sysconfig
import traceback
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from fmsm_ref.model.errors import printable

_PACKAGE = str(Path(__file__).parents[2]) + os.sep
_MODEL = _PACKAGE + "model" + os.sep
_PROVER = str(Path(__file__).parents[1]) + os.sep
_STANDARD = (sysconfig.get_path("stdlib") + os.sep, "<frozen ")
_INSTALLED = sysconfig.get_path("purelib") + os.sep
_ONLY_SHOWS = re.compile(r"(print|(self\.)?_?(logging|logger|log)\.\w+|raise \w+)\(", re.IGNORECASE)
ENTRY = str(Path(__file__).with_name("runner.py"))
"""The file that calls the solver. Frames further out are not the solver's."""


class Place(NamedTuple):
    """A line of a file."""

    file: str
    line: int

    @property
    def source(self) -> str:
        """The code on that line, when the file can be read."""
        return linecache.getline(self.file, self.line).strip()

    @property
    def only_shows(self) -> bool:
        """Whether the line prints, logs or raises, so that what it computes decides nothing."""
        return _ONLY_SHOWS.match(self.source) is not None

    def __str__(self) -> str:
        here = os.getcwd() + os.sep
        code = f": {self.source[:200]}" if self.source else ""
        return printable(f"{self.file.removeprefix(here)}, line {self.line}{code}")


def asked_by_solver(name: str, frame: FrameType | None) -> str | None:
    """What a solver called, when `frame` asks for `name` on its behalf; None if this package asks.

    The standard library only relays. So does the model, whose sums and instances wrap an objective.
    """
    while frame is not None:
        file = frame.f_code.co_filename
        if file.startswith(_MODEL):
            name = frame.f_code.co_name
        elif file.startswith(_PACKAGE):
            return None
        elif not _is_standard(file):
            break
        frame = frame.f_back
    return name


def is_library(namespace: dict[str, Any], solver: object) -> bool:
    """Whether these are the globals of our code, of Python's, or of a package not the solver's."""
    file = namespace.get("__file__") or ""
    if not file.startswith(_INSTALLED):
        built_in = not file and namespace.get("__name__") in sys.stdlib_module_names
        return built_in or file.startswith((_PACKAGE, *_STANDARD))
    module = str(getattr(solver, "__module__", ""))
    return str(namespace.get("__name__")).partition(".")[0] != module.partition(".")[0]


def place_in_stack(frame: FrameType) -> Place | None:
    """Where the solver is now."""
    stack = traceback.walk_stack(frame)
    return _innermost(takewhile(lambda entry: entry[0].f_code.co_filename != ENTRY, stack))


def place_of_error(error: BaseException) -> Place | None:
    """Where the solver was when it raised."""
    return _innermost(reversed(list(traceback.walk_tb(error.__traceback__))))


def place_of_function(function: object) -> Place | None:
    """Where a function, or the one inside a `partial`, is defined."""
    code = getattr(getattr(function, "func", function), "__code__", None)
    return code and Place(code.co_filename, code.co_firstlineno)


def _innermost(frames: Iterable[tuple[FrameType, int]]) -> Place | None:
    """The first line of the user's own, or else of another package, or else of ours."""
    places = (Place(frame.f_code.co_filename, line) for frame, line in frames)
    outside = [p for p in places if not (p.file.startswith(_PROVER) or _is_standard(p.file))]

    def distance(place: Place) -> tuple[bool, bool, bool]:
        generated = place.file == "<string>"  # Such as a method of a dataclass.
        return generated, place.file.startswith(_PACKAGE), place.file.startswith(_INSTALLED)

    return min(outside, key=distance, default=None)


def _is_standard(file: str) -> bool:
    return file.startswith(_STANDARD) and not file.startswith(_INSTALLED)
