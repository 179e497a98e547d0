"""What every part of one search shares: its goal, its limits and the best set so far."""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fmsm_ref.exact.branching.tree import Ceiling, Node
from fmsm_ref.exact.feasibility import complete
from fmsm_ref.model.budget import STEPS_PER_SET, Budget, Progress
from fmsm_ref.model.errors import UndecidedError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.capacity import CapacityMatroid
from fmsm_ref.model.matroids.extendable import ExtendableMatroid
from fmsm_ref.model.matroids.graphic import GraphicMatroid
from fmsm_ref.model.numbers.rationals import Exact
from fmsm_ref.model.numbers.reals import Real
from fmsm_ref.model.subsets import Mask, elements, full

_REPORT_EVERY = 1 << 12
_ONE = Real.of(1)


class Meter:
    """Counts work in sets visited. Longer steps count as many, so that a budget bounds the time."""

    def __init__(self, budget: Budget | None, seconds: float | None, progress: Progress) -> None:
        self.spent = 0
        self._budget, self._seconds, self._progress = budget, seconds, progress
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._next_report = _REPORT_EVERY

    def charge(self, sets: int) -> None:
        """Count work; raises `UndecidedError` past a limit."""
        self.spent += sets
        if self._budget and self.spent > self._budget.max_sets:
            need = f"the search takes the work of at least {self.spent:,} sets"
            raise self._budget.exceeded("max_sets", need)
        if time.monotonic() >= self._deadline:
            raise UndecidedError(
                f"the time limit of {self._seconds:g} s was reached; "
                "raise it with --seconds T, or seconds=T in Python"
            )
        if self.spent >= self._next_report:
            self._next_report = self.spent + _REPORT_EVERY
            self._progress("sets", self.spent, self._budget.max_sets if self._budget else None)


@dataclass(frozen=True)
class Goal:
    """Show that the best set is worth `ratio` times the optimum.

    With `answer`, a scaled value, decide instead whether that value is.
    """

    ratio: Real = _ONE
    answer: Exact | None = None

    @cached_property
    def _rounded_up(self) -> Fraction:
        return min(Fraction(1), self.ratio.bounds()[1])

    def refuted_by(self, value: Exact) -> bool:
        """Whether a feasible set of this scaled value shows that `answer` falls short."""
        return self.answer is not None and self.ratio * value > self.answer

    def cutoff(self, best: Exact) -> Exact | float:
        """The scaled value up to which no set needs to be found, given the best so far."""
        if self.refuted_by(best) or self._rounded_up == 0:
            return math.inf
        if self._rounded_up == 1:
            return best
        reach = (best if self.answer is None else self.answer) / self._rounded_up
        return max(best, math.floor(reach) if isinstance(best, int) else reach)


OPTIMUM = Goal()


class State:
    """One search, from the feasible set `start`. With `prove`, nodes keep their children."""

    def __init__(
        self, instance: Instance, start: Mask, meter: Meter, goal: Goal, *, prove: bool
    ) -> None:
        self.f = instance.objective
        self.matroid, self.fairness = instance.matroid, instance.fairness
        self.all_constraints = instance.all_constraints
        self.addable = self.all_constraints.addable
        self.meter, self.goal, self.prove = meter, goal, prove
        self.ground = full(instance.n)
        self.rank = self.matroid.rank_of(self.ground)
        self.best = self.f.scaled(start), start
        """The best scaled value and its set: one assignment, so that Ctrl-C cannot part them."""
        self.cutoff = goal.cutoff(self.best[0])
        """A node whose ceiling is at most this needs no search."""
        self._gains, steps = self.f.gain_oracle()
        self.gains_cost = 1 + steps // STEPS_PER_SET
        self.node_cost = 1 + instance.n * self._steps_per_element() // STEPS_PER_SET

    def _steps_per_element(self) -> int:
        if isinstance(self.matroid, CapacityMatroid):
            return 5 + len(self.matroid.limits) + self.fairness.colors
        if isinstance(self.matroid, GraphicMatroid | ExtendableMatroid):
            return 20 + self.fairness.colors
        return 20 + 3 * self.rank + self.fairness.colors

    def gains(self, chosen: Mask, others: Mask) -> list[tuple[Exact, int]]:
        """Pairs of a gain and its element, the largest first; ties go to the lowest element."""
        members = elements(others)
        pairs = zip(self._gains(chosen, members), members, strict=True)
        return sorted(pairs, key=lambda pair: pair[0], reverse=True)

    def offer(self, value: Exact, mask: Mask) -> None:
        """Keep a feasible set if it is the best so far."""
        if value > self.best[0]:
            self.best = value, mask
            self.cutoff = self.goal.cutoff(value)

    def closed(self, node: Node) -> bool:
        """Whether the node is known to hold no set that the goal needs."""
        return node.ceiling.value <= self.cutoff

    def discard(self, node: Node) -> None:
        """Close a node that holds no feasible set."""
        node.ceiling = Ceiling(self.best[0], None)

    def discard_if_empty(self, node: Node) -> None:
        """Look for a feasible set in the node, by matroid intersection."""
        found = complete(self.all_constraints, node.chosen, node.open, node.witness)
        if found is None:
            self.discard(node)
        else:
            node.witness = found

    def trim(self, node: Node) -> bool:
        """Drop the elements that cannot join the node, and say whether a choice is left."""
        node.open, node.gains = self.addable(node.chosen, node.open), None
        self.discard_if_empty(node)
        return bool(node.open) and not self.closed(node)

    def split(self, node: Node, element: int) -> tuple[Node, Node]:
        """The nodes with and without an element that is addable."""
        chosen, rest = node.chosen | 1 << element, node.open ^ 1 << element
        with_it = Node(chosen, rest, node.ceiling, node.witness)
        without = Node(node.chosen, rest, node.ceiling, node.witness)
        with_it.hint = without.hint = node.hint
        if self.prove:
            node.split = element, with_it, without
        return with_it, without
