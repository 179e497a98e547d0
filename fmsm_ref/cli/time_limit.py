"""`--seconds` for a whole command, including the steps that never look at a clock."""

import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from fmsm_ref.exact.optimum import time_limit
from fmsm_ref.model.errors import UndecidedError

_SHORTEST = 1.0
"""A search notices a shorter limit by itself, and can then still report its first set."""
_IMPORT_SECONDS = 0.05


class TimeLimit:
    """Counts from when it is made. It stops work as Ctrl-C does, so a search keeps its best set."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = time_limit(seconds, "--seconds")
        self.message: str | None = None
        """Says so, once the limit has stopped something."""
        self._end = time.monotonic() + max(self.seconds or 0, _SHORTEST)

    @contextmanager
    def enforced(self, share: float = 1) -> Iterator[None]:
        """Raise `UndecidedError` once the block has used this share of the time that is left."""
        has_alarm = hasattr(signal, "setitimer")
        in_main_thread = threading.current_thread() is threading.main_thread()
        if self.seconds is None or not has_alarm or not in_main_thread:
            yield
            return
        limit = f"{'the' if share == 1 else 'its share of the'} time limit of {self.seconds:g} s"

        def stop(_: int, frame: FrameType | None) -> None:
            # A library that is left half imported cannot be imported again.
            if any(f.f_code.co_name == "_find_and_load" for f, _ in traceback.walk_stack(frame)):
                signal.setitimer(signal.ITIMER_REAL, _IMPORT_SECONDS)
                return
            self.message = f"{limit} was reached; raise it with --seconds T"
            raise KeyboardInterrupt

        self.message, left = None, share * (self._end - time.monotonic())
        previous = signal.signal(signal.SIGALRM, stop)
        try:
            try:
                signal.setitimer(signal.ITIMER_REAL, max(left, 1e-6))
                yield
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
        except KeyboardInterrupt:
            if self.message is None:
                raise
            raise UndecidedError(self.message) from None
        finally:
            signal.signal(signal.SIGALRM, previous)
