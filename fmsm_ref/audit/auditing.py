"""The audit of a solver: a search cut into shards, then shrinking, then a verdict."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from itertools import count
from typing import Unpack

from msgspec import to_builtins

from fmsm_ref.audit.judging.runner import Evidence, Runner
from fmsm_ref.audit.judging.tally import Tally
from fmsm_ref.audit.options import FAILURES, AuditOptions
from fmsm_ref.audit.reports import hints
from fmsm_ref.audit.reports.report import AuditReport
from fmsm_ref.audit.reports.verdicts import conclude
from fmsm_ref.audit.search.reproduction import with_number_type
from fmsm_ref.audit.search.shard import Outcome, Search, Shard
from fmsm_ref.audit.search.shrinking import Shrinker
from fmsm_ref.audit.specification.checks import Specification
from fmsm_ref.audit.specification.reading import Effort, read_options
from fmsm_ref.audit.specification.scope import MAX_SOLVED_N, Scope
from fmsm_ref.audit.subjects.identity import identity
from fmsm_ref.campaign.fingerprint import fingerprint
from fmsm_ref.campaign.journal import Journal
from fmsm_ref.campaign.shards import resumed
from fmsm_ref.campaign.workers import open_executor, require_picklable
from fmsm_ref.formats.records import convert
from fmsm_ref.model.budget import Progress, silent
from fmsm_ref.model.errors import InputError, UndecidedError
from fmsm_ref.solver.guard import GRACE_SECONDS
from fmsm_ref.solver.loading import AnySolver, Solver, is_command, runnable

FEWEST_INSTANCES = 50
"""A search that its time ends before this many instances has not passed."""

_FIRST_SHARD = 250
_SLOW_SHARDS = 3


def audit(
    solver: AnySolver,
    *,
    progress: Progress = silent,
    announce: Callable[[str], object] | None = None,
    **options: Unpack[AuditOptions],
) -> AuditReport:
    """Search for a small instance on which a solver breaks its guarantee.

    `solver` is a `Program`, an `Algorithm`, or a function of an `Instance` and, if it wants one,
    a `seed`. A function gives the chosen elements, alone or as `(set, value)`. `AuditOptions`
    lists the options. `announce` is told of a failure as soon as it is found.

    >>> audit(lambda instance: [], ratio="1/2", colors=False, save=None).counterexample.n
    1
    """
    solver = runnable(solver)
    return run_audit(
        solver, *read_options(options, AuditOptions, solver), options, progress, announce
    )


def run_audit(
    solver: Solver,
    spec: Specification,
    scope: Scope,
    effort: Effort,
    options: AuditOptions,
    progress: Progress = silent,
    announce: Callable[[str], object] | None = None,
) -> AuditReport:
    """`audit`, once its options are read."""
    search = Search(solver, spec, scope, effort, time.time() + (effort.seconds or math.inf))
    tally, evidence, doubts, notes = Tally(), None, [], []
    with search.open() as subject:
        try:
            evidence = _first_failure(search, Runner(subject), options, tally, progress)
            if evidence:
                if announce:
                    where = f"at n = {evidence.case.instance.n:,}"
                    announce(f"{evidence.breach.kind} {where}; looking for a smaller instance")
                evidence = Shrinker(Runner(subject), search, evidence, progress).result()
                evidence = with_number_type(solver, spec, evidence, subject)
        except UndecidedError as error:
            doubts = [f"the failure was not shown again: {error}" if evidence else str(error)]
        if evidence and evidence.reproducible and not evidence.cured_by_floats and not doubts:
            with suppress(UndecidedError):
                notes = [*hints.after_a_failure(search, Runner(subject), evidence)]
    return conclude(
        spec,
        tally,
        evidence,
        false_alarm=effort.false_alarm,
        doubts=doubts or ([] if evidence else _doubts(search, tally)),
        solver=solver,
        timeout=effort.timeout,
        seed=effort.seed,
        advice=hints.after_a_pass(search),
        notes=notes,
        save=options.get("save", FAILURES),
    )


def _first_failure(
    search: Search, runner: Runner, options: AuditOptions, tally: Tally, progress: Progress
) -> Evidence | None:
    """Add the shards to the tally in order, up to the first that fails.

    To be slow on a large instance is no violation, so a few more shards look for one.
    """
    slow: list[Evidence] = []
    jobs, scheduler, path = options.get("jobs", 1), options.get("scheduler"), options.get("journal")
    journal = None if path is None else Journal(path, _campaign(search))
    if journal is not None and is_command(search.solver):
        _require_same_answers(search, runner, journal)
    with open_executor(jobs, scheduler) as executor:
        if executor is not None and scheduler is None:
            require_picklable(search)
        work = partial(search.run, runner) if executor is None else search
        outcomes = resumed(
            work, _shards(search), executor, journal, key=Shard.key, save=_saved, restore=_restored
        )
        with closing(outcomes):
            for _, (part, evidence) in outcomes:
                tally.add(part)
                progress("instances", tally.instances, search.effort.instances)
                if evidence and not evidence.may_be_slow:
                    return evidence
                slow += [evidence] if evidence else []
                if part.cut_short or not tally.instances or len(slow) >= _SLOW_SHARDS:
                    break
    return slow[0] if slow else None


def _shards(search: Search) -> Iterator[Shard]:
    """Shards grow, so that a short audit is varied and a long one climbs far."""
    left = search.effort.instances or math.inf
    for index in count():
        size = int(min(left, _FIRST_SHARD << min(index // 8, 3)))
        if not size:
            return
        left -= size
        yield Shard(index, size)


def _saved(outcome: Outcome) -> object:
    """The journal keeps the shards that passed whole."""
    tally, evidence = outcome
    return None if evidence or tally.cut_short else to_builtins(tally)


def _restored(saved: object) -> Outcome:
    return convert(saved, Tally), None


def _campaign(search: Search) -> dict[str, object]:
    """What the outcome of a shard depends on. The budget may grow between runs."""
    effort = {k: v for k, v in vars(search.effort).items() if k not in ("instances", "seconds")}
    return {
        "audit": identity(search.solver, search.deadline + GRACE_SECONDS - time.time()),
        "options": fingerprint((search.spec, search.scope, effort)),
        "versions": [version("fmsm-ref"), version("hypothesis")],
    }


def _require_same_answers(search: Search, runner: Runner, journal: Journal) -> None:
    """What a program reads cannot be seen from here, so its first shard has to come out alike."""
    shard = next(_shards(search))
    if shard.key() in journal:
        tally, evidence = replace(search, deadline=math.inf).run(runner, shard)
        repeatable = "repeatability" in search.spec.checks
        if evidence or (repeatable and tally != convert(journal[shard.key()], Tally)):
            cause = "the program now answers otherwise; name another file to start afresh"
            raise InputError("journal", cause)


def _doubts(search: Search, tally: Tally) -> Iterator[str]:
    wanted = search.effort.instances or FEWEST_INSTANCES
    if tally.cut_short and tally.instances < wanted:
        yield f"the time ran out after {tally.instances:,} of {wanted:,} instances"
    elif not tally.instances:
        yield "no instance was found within the scope"
    elif tally.cut_short and MAX_SOLVED_N < search.scope.max_n != tally.largest_n:
        yield f"the time ran out at n = {tally.largest_n:,}, before n = {search.scope.max_n:,}"
    elif tally.unanswered:
        yield "the time ran out while an answer was pending, so the solver may hang"
