"""Judging answers that were written down. No verdict depends on the order in which they stand."""

from collections.abc import Sequence
from fractions import Fraction

from fmsm_ref.audit.judging.judge import Judge
from fmsm_ref.audit.judging.runner import SUSPICIOUS, Caught, Evidence, Runner, Trial, shortfall
from fmsm_ref.audit.judging.sequential import Mean, Wealth
from fmsm_ref.audit.subjects.subject import Transcript
from fmsm_ref.solver.answers import Answer


def judge_each(judge: Judge, draws: Sequence[tuple[int, str]]) -> list[Answer]:
    """The answers, each judged alone; raises `Caught` on a breach."""
    return [Runner(Transcript([draw])).draw(judge, draw[0]) for draw in sorted(draws)]


def weigh(judge: Judge, mean: Mean, draws: Sequence[tuple[int, str]], level: Fraction) -> Trial:
    """Test one expectation on all the answers at once; raises `Caught` when it is rejected.

    A sequential test may stop early, so sorted answers would steer it. Here only the final
    capital counts. It is a product, which no order changes, and Markov's inequality bounds it.
    The answers to one seed are not independent, so their average is one observation.
    """
    by_seed: dict[int, list[Fraction]] = {}
    for seed, line in draws:
        by_seed.setdefault(seed, []).append(Fraction(mean.measure(judge.accept(line))))
    observations = sorted(sum(own, Fraction(0)) / len(own) for own in by_seed.values())
    capital, count = Wealth(mean.bound, mean.top), len(observations)
    for x in observations:
        capital.observe(x)
    if capital.rejects(level):
        breach = shortfall(mean, sum(observations, Fraction(0)) / count, count)
        index = judge.means.index(mean)
        raise Caught(Evidence(judge.case, breach, tuple(sorted(draws)), level=level, mean=index))
    return Trial(capital.detectable(mean.bottom, count, level), capital.log > SUSPICIOUS)
