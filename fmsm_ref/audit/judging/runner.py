"""Putting questions to a subject: single answers, repeated ones, and sequential tests."""

import math
import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import TypeAlias

from fmsm_ref.audit.judging.judge import Judge
from fmsm_ref.audit.judging.sequential import GIVE_UP, Mean, Wealth
from fmsm_ref.audit.protocol.cases import Case
from fmsm_ref.audit.specification.scope import MAX_SOLVED_N
from fmsm_ref.audit.subjects.subject import Subject
from fmsm_ref.campaign.shards import shard_seed
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.numbers.rationals import rough, text
from fmsm_ref.model.violation import Breach
from fmsm_ref.solver.answers import Answer

Draw: TypeAlias = tuple[int, str | None]
"""A seed and the line that answered it, if one did."""
Question: TypeAlias = tuple[Case, int]

SEED_BITS = 31
"""Seeds fit a signed 32-bit integer."""

_REMEMBERED, _REMEMBERED_LARGE = 5000, 4
_PROMISING, SUSPICIOUS = math.log(3), math.log(1000)
_OVERTIME = 50
"""While the claim looks false, a test goes on for up to this many times its samples."""
_STANDARD_ERRORS = 1.3
"""By this many the average has to miss, for the claim to look false before the capital grows."""


def fresh_seeds(seed: int, *labels: object) -> Iterator[int]:
    """An endless stream of seeds that no other labels share."""
    rng = Random(shard_seed(seed, *labels))
    while True:
        yield rng.getrandbits(SEED_BITS)


@dataclass(frozen=True)
class Evidence:
    """A broken check, with the answers that break it."""

    case: Case
    breach: Breach
    draws: tuple[Draw, ...]
    stderr: str = ""
    level: Fraction | None = None
    """The level of the sequential test that rejected; None when the answers are proof."""
    mean: int = 0
    """Which of the judge's means was rejected."""
    earlier: tuple[Question, ...] = ()
    """Questions that have to come first, for a subject that keeps state."""
    reproducible: bool = True
    first_n: int | None = None
    """The size of the instance on which it first failed, before any shrinking."""
    cured_by_floats: bool = False
    """It goes away when the same instance gives its values as floats."""

    @property
    def may_be_slow(self) -> bool:
        """Whether the time ran out on an instance so large that a correct subject may need more."""
        return self.breach.kind == "hang" and self.case.instance.n > MAX_SOLVED_N

    def rejected_mean(self, judge: Judge) -> Mean:
        """The expectation that was rejected."""
        if self.mean >= len(judge.means):
            raise InputError("test.expectation", "the guarantee makes no such claim")
        return judge.means[self.mean]


class Caught(Exception):
    """Carries evidence out of whatever was asking."""

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence)
        self.evidence = evidence


@dataclass(frozen=True)
class Trial:
    """A sequential test that did not reject."""

    detectable: float
    suspicious: bool
    """It ended with strong evidence, though not enough."""


class Runner:
    """Asks a subject and has its answers judged. Every method raises `Caught` on a breach."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.calls = 0
        self.history: deque[Question] = deque(maxlen=_REMEMBERED)

    def ask(self, judge: Judge, seed: int, alone: bool = False) -> tuple[Answer, str]:
        """One answer, and its line."""
        self.calls += 1
        while judge.case.witness and len(self.history) >= _REMEMBERED_LARGE:
            self.history.popleft()
        self.history.append((judge.case, seed))
        line = None
        try:
            line = self.subject.ask_in_time(judge.case, seed)
            answer = judge.accept(line)
            if alone:
                self.subject.expect_silence()
        except Breach as breach:
            evidence = Evidence(judge.case, breach, ((seed, line),), self.subject.stderr)
            if breach.kind == "rubbish":
                # Whatever it prints next would be taken for the next answer.
                self.subject.stop()
            raise Caught(evidence) from None
        return answer, line

    def with_history(self, evidence: Evidence, most: int = _REMEMBERED) -> Evidence:
        """The evidence of the last question, with up to `most` questions that came before it."""
        return replace(evidence, earlier=tuple(self.history)[:-1][:most])

    def draw(self, judge: Judge, seed: int, *, alone: bool = False) -> Answer:
        """One answer. With `alone`, it is also checked that no more output follows it."""
        return self.ask(judge, seed, alone)[0]

    def repeat(self, judge: Judge, seed: int, times: int) -> None:
        """Ask the same question several times, and insist on one answer."""
        first, line = self.ask(judge, seed)
        for _ in range(times - 1):
            again, other = self.ask(judge, seed)
            if not judge.same(first, again):
                message = f"seed {seed} gave {line[:200]} and then {other[:200]}"
                breach = Breach("repeatability", message, other, line)
                draws = (seed, line), (seed, other)
                raise Caught(Evidence(judge.case, breach, draws, self.subject.stderr))

    def trial(
        self,
        judge: Judge,
        mean: Mean,
        seeds: Iterable[int],
        level: Fraction,
        samples: int,
        *,
        deadline: float = math.inf,
        hasty: bool = False,
    ) -> Trial:
        """Test one expectation at this level, on seeds that played no part in choosing it.

        A `hasty` test also stops once the average looks fine, so its power is unknown.
        """
        against, in_favor = Wealth(mean.bound, mean.top), Wealth(-mean.bound, -mean.bottom)
        draws: list[Draw] = []
        total, planned = Fraction(0), None
        bound, gaps, squares = float(mean.bound), 0.0, 0.0
        for seed in seeds:
            answer, line = self.ask(judge, seed)
            draws.append((seed, line))
            x, count = Fraction(mean.measure(answer)), len(draws)
            total += x
            gaps, squares = gaps + (gap := bound - float(x)), squares + gap * gap
            against.observe(x)
            in_favor.observe(-x)
            if against.rejects(level):
                breach = shortfall(mean, total / count, count)
                index = judge.means.index(mean)
                stderr = self.subject.stderr
                raise Caught(Evidence(judge.case, breach, tuple(draws), stderr, level, index))
            if in_favor.rejects(GIVE_UP) or (hasty and count >= 24 and total >= count * mean.bound):
                planned = samples
                break
            if time.time() > deadline:
                break
            if count >= samples and not count % samples:
                looks_false = against.log > _PROMISING or gaps > _STANDARD_ERRORS * squares**0.5
                if hasty or not looks_false or count >= _OVERTIME * samples:
                    break
        detectable = against.detectable(mean.bottom, planned or min(samples, len(draws)), level)
        return Trial(detectable, against.log > SUSPICIOUS)


def shortfall(mean: Mean, average: Fraction, count: int) -> Breach:
    """The breach of an expectation whose `count` observations have this average."""
    relation, observed = "<" if mean.sign > 0 else ">", mean.sign * average
    message = f"E[{mean.quantity}] ≈ {rough(observed, 4)} {relation} {mean.required}"
    required = text(mean.sign * mean.bound)
    return Breach(mean.check, f"{message}, over {count:,} seeds", text(observed), required)
