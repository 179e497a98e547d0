"""How results look: exit statuses, JSON, facts, tables and progress."""

import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from fmsm_ref.formats import plain_text
from fmsm_ref.formats.exact_json import dumps
from fmsm_ref.formats.plain_text import number as number
from fmsm_ref.formats.plain_text import subset as subset
from fmsm_ref.formats.plain_text import vector as vector
from fmsm_ref.model.budget import Progress
from fmsm_ref.model.display import listing as listing
from fmsm_ref.model.errors import printable

HOLDS, VIOLATED, BAD_INPUT, UNDECIDED = range(4)

_QUIET_SECONDS = 0.5
"""Work shorter than this shows no progress bar."""
_LOG_SECONDS = 30
_UNLIMITED = 10**9
_PIPED_TABLE_WIDTH = 160


def yes(truth: bool) -> str:
    """A truth value as a word."""
    return "yes" if truth else "no"


def width(stream: TextIO, piped: int = _UNLIMITED) -> int:
    """`COLUMNS`, or the terminal's width. In a pipe a fact stays on one line, for `grep`."""
    columns = os.environ.get("COLUMNS", "")
    if columns.isdecimal() and int(columns):
        return int(columns)
    try:
        return os.get_terminal_size(stream.fileno()).columns or 80
    except (OSError, ValueError):
        return piped


def print_json(document: Mapping[str, object]) -> None:
    """One JSON object on standard output."""
    print(dumps(document))


def print_text(words: object, stream: TextIO | None = None) -> None:
    """Paragraphs, or a report in lines. A wrapped line keeps its indentation."""
    stream = stream or sys.stdout
    for line in map(printable, str(words).split("\n")):
        indent = " " * (len(line) - len(line.lstrip(" ")))
        print(*plain_text.wrap(line, width(stream), indent), sep="\n", file=stream)


def warn(label: str, message: object) -> None:
    """`label: message` on standard error."""
    print_text(f"{label}: {printable(str(message))}", sys.stderr)


def print_facts(facts: Mapping[str, object]) -> None:
    """Labels and values in two columns; a value of None is left out."""
    pairs = [_cells(pair) for pair in facts.items() if pair[1] is not None]
    for line in plain_text.facts(pairs, width(sys.stdout)):
        print(line)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table of plain text. When the columns have no room, each row is a block of facts."""
    rows = list(rows)
    table = GrowingTable(header, like=rows)
    for row in rows:
        table.print_row(row)


class GrowingTable:
    """A table that prints its header at once, and each row as it comes.

    Its columns are made wide enough for the rows `like`, which are not printed.
    """

    def __init__(self, header: Sequence[str], like: Iterable[Sequence[object]]) -> None:
        self._header = _cells(header)
        self._width = width(sys.stdout, _PIPED_TABLE_WIDTH)
        self._widths = plain_text.column_widths([self._header, *map(_cells, like)], self._width)
        self._gap: list[str] = []
        if self._widths:
            print(*plain_text.row(self._header, self._widths), sep="\n")
            print(plain_text.rule(self._widths, sys.stdout.encoding or "utf-8"), flush=True)

    def print_row(self, row: Sequence[object]) -> None:
        """Print a row now. One that does not fit the columns becomes a block of facts."""
        cells = _cells(row)
        if self._widths and plain_text.fits(cells, self._widths):
            lines = plain_text.row(cells, self._widths)
        else:
            pairs = list(zip(self._header, cells, strict=True))
            lines = [*self._gap, *plain_text.facts(pairs, self._width)]
        self._gap = [""]
        print("\n".join(lines), flush=True)


def _cells(row: Iterable[object]) -> list[str]:
    return [printable(str(cell)) for cell in row]


@contextmanager
def progress_bar(label: str = "working") -> Iterator[Progress]:
    """A `Progress` that draws on a terminal's standard error once the work proves long.

    Its clock runs even while the work reports nothing. Lines printed meanwhile appear above it.
    A log gets a plain line now and then instead.
    """
    latest: tuple[str, int, int | None] = (label, 0, None)
    stderr = sys.stderr  # A solver's run may redirect it later.
    started, finished = time.monotonic(), threading.Event()

    def report(label: str, done: int, total: int | None) -> None:
        nonlocal latest
        latest = (label, done, total)

    def draw() -> None:
        finished.wait(_QUIET_SECONDS)
        if time.monotonic() - started >= _QUIET_SECONDS:
            from fmsm_ref.cli.progress import draw_until

            draw_until(finished, lambda: latest, started)

    def log() -> None:
        with suppress(OSError, ValueError):
            while not finished.wait(_LOG_SECONDS):
                step, done, total = latest
                count = f" {done:,} of {total:,}" if total else f" {done:,}" if done else ""
                seconds = time.monotonic() - started
                print_text(f"still working: {step}{count}, after {seconds:.0f} s", stderr)

    painter = threading.Thread(target=draw if stderr.isatty() else log, daemon=True)
    painter.start()
    try:
        yield report
    finally:
        finished.set()
        painter.join()
