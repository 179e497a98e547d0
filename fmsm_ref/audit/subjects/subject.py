"""What every subject offers, and the one whose answers were written down."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable
from itertools import cycle
from typing import Self

from fmsm_ref.audit.protocol.answers import Breach
from fmsm_ref.audit.protocol.cases import Case
from fmsm_ref.model.errors import UndecidedError

TAIL = 2000
"""How much of the end of a subject's standard error is kept."""
GRACE_SECONDS = 2.0
"""How long past a time limit the answers may take that were needed by then."""


class OutOfTime(UndecidedError):
    """The time limit of the whole command cut off an answer."""


class Subject(ABC):
    """Answers cases with lines of the protocol, each within `timeout` seconds."""

    timeout: float = 0
    starts = 0
    """How often its process was started."""
    deadline = math.inf
    """When the whole command has to end, by `time.time`."""

    @property
    def time_left(self) -> float:
        """Seconds until the deadline."""
        return self.deadline - time.time()

    def ask_in_time(self, case: Case, seed: int) -> str:
        """As `ask`. An answer that only the deadline cuts off is no hang, but `OutOfTime`."""
        timeout, left = self.timeout, self.time_left
        if left >= timeout:
            return self.ask(case, seed)
        self.timeout = left
        try:
            if left > 0:
                return self.ask(case, seed)
        except Breach as breach:
            if breach.kind != "hang":
                raise
        finally:
            self.timeout = timeout
        size = f"n = {case.instance.n:,}"
        raise OutOfTime(f"the time ran out before an answer at {size}; raise --seconds")

    @abstractmethod
    def ask(self, case: Case, seed: int) -> str:
        """The line of the answer; raises `Breach` when there is none."""

    @property
    def stderr(self) -> str:
        """The end of what the subject wrote to its standard error."""
        return ""

    def expect_silence(self) -> None:
        """Wait a moment for output that nothing asked for, and raise `Breach` if it comes."""
        return

    def stop(self) -> None:
        """End the subject's processes. The next question starts it afresh."""
        return

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def hang(seconds: float, hint: str = "") -> Breach:
    """The failure to answer in time."""
    return Breach("hang", f"it gave no answer within {seconds:g} s{hint}")


class Transcript(Subject):
    """Answers that were written down, by seed. Those to one seed come in turn."""

    def __init__(self, draws: Iterable[tuple[int, str]]) -> None:
        lines: dict[int, list[str]] = {}
        for seed, line in draws:
            lines.setdefault(seed, []).append(line)
        self.seeds = {seed: len(given) for seed, given in lines.items()}
        """How many answers each seed has."""
        self._lines = {seed: cycle(given) for seed, given in lines.items()}

    def ask(self, case: Case, seed: int) -> str:
        return next(self._lines[seed])
