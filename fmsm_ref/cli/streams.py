"""Standard output and error, guarded so that a failure to write is never taken for a verdict."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast


class OutputLost(BaseException):
    """Nobody will see the rest of the output. No handler of errors should catch this."""


class GuardedStream:
    """A text stream that remembers its first failure, and discards what comes after it."""

    def __init__(self, stream: TextIO | None, *, essential: bool) -> None:
        # Python gives None for a closed descriptor. This stand-in fails as that would.
        self._stream = stream or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
        self._essential = essential
        self.failure: OSError | None = None
        if isinstance(self._stream, io.TextIOWrapper):
            self._stream.reconfigure(errors="backslashreplace")

    def write(self, words: str) -> int:
        with self._watching():
            self._stream.write(words)
        return len(words)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        with self._watching():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                # Python flushes once more as it exits, and that must not fail.
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._essential:
                raise OutputLost from None


@contextmanager
def guarded() -> Iterator[tuple[GuardedStream, GuardedStream]]:
    """Guard both streams. The loss of standard output ends the block; that of messages does not."""
    out, err = GuardedStream(sys.stdout, essential=True), GuardedStream(sys.stderr, essential=False)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        with suppress(OutputLost):
            yield out, err
            out.flush()
        err.flush()
