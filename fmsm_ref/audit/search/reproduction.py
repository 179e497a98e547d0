"""Showing a failure again: in a subject started afresh, and with floats for its values."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from fmsm_ref.audit.judging.judge import Judge
from fmsm_ref.audit.judging.runner import Caught, Evidence, Runner, Trial, fresh_seeds
from fmsm_ref.audit.specification.checks import BASIC_CHECKS, CHECKS, Specification
from fmsm_ref.audit.subjects.opening import open_subject
from fmsm_ref.audit.subjects.subject import Subject
from fmsm_ref.solver.loading import Solver, is_command

_REPEATS = 96
_ROUNDS = 8
"""A failure that comes by luck seldom keeps to one type of number this many times."""


def reproduce(
    runner: Runner, spec: Specification, evidence: Evidence, more: int = 0
) -> Trial | None:
    """Put the evidence's questions to a subject started afresh; raises `Caught` on a breach.

    A sequential test goes on with `more` seeds after those of the evidence.
    """
    runner.subject.stop()
    # A saved guarantee is that of the last instance alone, so it cannot judge the earlier ones.
    lenient = Specification(part=spec.part, skip=CHECKS[len(BASIC_CHECKS) :])
    for case, seed in evidence.earlier:
        runner.draw(Judge(lenient, case), seed)
    judge, seeds = Judge(spec, evidence.case), [seed for seed, _ in evidence.draws]
    if evidence.level is not None:
        seeds += islice(fresh_seeds(seeds[0], "replay"), more)
        return runner.trial(judge, evidence.rejected_mean(judge), seeds, evidence.level, len(seeds))
    runner.draw(judge, seeds[0], alone=True)
    if evidence.breach.kind == "repeatability":
        runner.repeat(judge, seeds[0], _REPEATS)
    return None


def caught_in(work: Callable[[], object]) -> Evidence | None:
    """The evidence that some questions raise, if they do."""
    try:
        work()
    except Caught as caught:
        return caught.evidence
    return None


def with_number_type(
    solver: Solver, spec: Specification, evidence: Evidence, subject: Subject
) -> Evidence:
    """The evidence, marked if the failure needs our `Fraction`s. Most real code expects floats."""
    if spec.floats or is_command(solver) or evidence.may_be_slow or not evidence.reproducible:
        return evidence
    with open_subject(solver, spec.changed(floats=True), subject.timeout) as other:
        other.deadline = subject.deadline
        floats, fractions = Runner(other), Runner(subject)
        judge, seed = Judge(spec, evidence.case), evidence.draws[0][0]
        if evidence.level is not None and _answers_alike(floats, judge, evidence):
            return evidence
        if caught_in(lambda: reproduce(floats, spec, evidence, 4 * len(evidence.draws))):
            return evidence
        single = len(evidence.draws) == 1 and not evidence.earlier
        for _ in range(_ROUNDS if single and evidence.breach.kind != "hang" else 0):
            fails = caught_in(lambda: fractions.draw(judge, seed))
            if not fails or caught_in(lambda: floats.draw(judge, seed)):
                return evidence
    return replace(evidence, cured_by_floats=True)


def _answers_alike(runner: Runner, judge: Judge, evidence: Evidence) -> bool:
    """Whether the seeds of a sequential test give the same answers, so that it would end alike."""
    try:
        pairs = (
            (runner.draw(judge, seed), judge.accept(line or "")) for seed, line in evidence.draws
        )
        return all(judge.same(*pair) for pair in pairs)
    except Caught:
        return False
