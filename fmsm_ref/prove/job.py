"""The proofs of one shard: some sets of constraints on equally many elements."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from fmsm_ref.model.budget import Progress, silent
from fmsm_ref.model.errors import UndecidedError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import text
from fmsm_ref.model.numbers.reals import Real
from fmsm_ref.prove.search.certificate import case_to_json, witness_to_json
from fmsm_ref.prove.search.confirmation import USE_FLOATS, Example, Violated
from fmsm_ref.prove.search.explorer import AT_ZERO, Explorer, Limits
from fmsm_ref.prove.search.lemmas import LemmaStore
from fmsm_ref.prove.search.tree import Attainment
from fmsm_ref.prove.solvers import Claim, Solver
from fmsm_ref.prove.symbolic.path import BE_REPEATABLE, Doubt, Undecided
from fmsm_ref.prove.symbolic.runner import Runner
from fmsm_ref.prove.symbolic.task import Task
from fmsm_ref.prove.tally import Tally, Worst

INTERRUPTED = Doubt("it was interrupted", "run it again; with --journal a sweep resumes")

_USE_FRACTIONS = "write its constants as `Fraction`s, which do not round"


@dataclass(frozen=True)
class Job:
    """All that a worker needs beside the constraints."""

    solver: Solver
    claim: Claim
    skipped: tuple[str, ...]
    limits: Limits
    timeout: float
    keeps_trees: bool

    def run(
        self, function: Callable[..., object], shard: list[Instance], progress: Progress = silent
    ) -> Tally:
        """Walk the tree under each set of constraints, until one cannot be walked to the end."""
        runner, total = Runner(function, self.timeout, self.limits.deadline), Tally()
        lemmas = LemmaStore(shard[0].n, self.claim.monotone)
        for constraints in shard:
            guarantee = self.claim.on(constraints)
            task = Task(constraints, self.claim.monotone, guarantee.fairness, self.skipped)
            # Under one claim for all, only a ratio below the worst so far is worth finding.
            beat = total.worst if self.claim.one_ratio else None
            start = (beat.ratio, beat.attainment) if beat else (Fraction(1), Attainment.APPROACHED)
            explorer = Explorer(runner, task, lemmas, self.limits, *start)
            total += self._walk(explorer, guarantee.ratio, progress)
            if total.stopped:
                break
        return total

    def _walk(self, explorer: Explorer, claimed: Real | None, progress: Progress) -> Tally:
        # A certificate needs every path, and the claim 0 asks for the other checks alone.
        stops_at_zero = not self.keeps_trees and (claimed is None or claimed > 0)
        random_state = explorer.runner.random_state()
        try:
            tree = explorer.explore(progress, stops_at_zero)
            cases = (case_to_json(explorer.task, tree),) if self.keeps_trees else ()
            tally = Tally(constraints=1, cases=cases)
        except Violated as violated:
            return Tally(paths=explorer.paths + 1, failure=violated.example)
        except Undecided as undecided:
            tally = Tally(doubt=undecided.doubt)
        except UndecidedError as limit:
            tally = Tally(doubt=Doubt.of_limit(limit))
        except KeyboardInterrupt:
            tally = Tally(doubt=INTERRUPTED)
        if explorer.runner.random_state() != random_state:
            cause = "the solver draws random numbers from NumPy"
            tally = Tally(doubt=explorer.runner.unrepeatable(cause).doubt)
        rounding = str(explorer.rounding) if explorer.rounding else None
        noted = next(iter(explorer.runner.ambiguous_lists), None)
        tally = replace(tally, paths=explorer.paths, rounding=rounding, ambiguous_list=noted)
        if tally.doubt and tally.doubt.advice == BE_REPEATABLE:
            return tally  # What such a solver did once says nothing of its ratio.
        try:
            return _with_worst(tally, explorer, claimed or Real.of(0))
        except UndecidedError as limit:
            return replace(tally, doubt=tally.doubt or Doubt.of_limit(limit))


def _with_worst(tally: Tally, explorer: Explorer, claimed: Real) -> Tally:
    """Add the least ratio of the walk, once a run on plain numbers has confirmed it."""
    leaf, misled = explorer.worst, explorer.confirmer.misled
    if leaf and (example := explorer.confirmer.worst(leaf, claimed)):
        witness = witness_to_json(leaf) | {"case": 0}
        tally = replace(tally, worst=Worst(leaf.ratio, leaf.attainment, example, witness))
        tally = replace(tally, shortfall=_shortfall(example, claimed))
    elif leaf and tally.doubt in (None, AT_ZERO):
        cause = f"the ratio {text(leaf.ratio)} did not show on plain numbers"
        advice = _USE_FRACTIONS if explorer.rounding else BE_REPEATABLE
        place = explorer.rounding or explorer.runner.place
        tally = replace(tally, doubt=Doubt(cause, advice, place))
    if misled is None or misled.ratio is None or misled.ratio >= explorer.ratio:
        return tally
    # Rounding led this run off its path, so the tree does not bound the solver.
    cause = f"through the rounding of its floats, the solver reaches only {text(misled.ratio)}"
    doubt = Doubt(cause, f"{_USE_FRACTIONS}; {USE_FLOATS}", explorer.rounding)
    tally = replace(tally, doubt=tally.doubt or doubt)
    if tally.shortfall:
        return tally
    also_on_floats = _shortfall(explorer.confirmer.on_floats(misled, {}), claimed)
    worst = Worst(misled.ratio, Attainment.PLAIN_MAX, misled, {"case": 0})
    return replace(tally, worst=worst, shortfall=also_on_floats and _shortfall(misled, claimed))


def _shortfall(example: Example, claimed: Real) -> Example | None:
    if example.ratio is None or claimed <= example.ratio:
        return None
    message = f"the ratio {text(example.ratio)} is below the claimed {claimed}"
    return replace(example, kind="ratio", message=message)
