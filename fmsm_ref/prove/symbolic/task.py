"""The constraints of one proof, and what every answer under them must satisfy."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fmsm_ref.algorithms.guarantee import FairnessPromise
from fmsm_ref.exact.cone.forms import Point
from fmsm_ref.exact.enumeration import feasible_masks
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.objectives.table import Table
from fmsm_ref.model.subsets import Mask


@dataclass(frozen=True)
class Task:
    """`constraints` is an instance whose objective is ignored."""

    constraints: Instance
    monotone: bool
    promise: FairnessPromise
    skipped: tuple[str, ...] = ()

    @property
    def n(self) -> int:
        return self.constraints.n

    @cached_property
    def optima(self) -> list[Mask]:
        """The feasible sets that may be optimal. For a monotone f the maximal ones suffice."""
        feasible = sorted(feasible_masks(self.constraints.all_constraints))
        if not self.monotone:
            return feasible
        known = set(feasible)
        # A feasible set inside another stays feasible with any one element of the larger.
        return [s for s in feasible if not any(s ^ 1 << e in known for e in self._outside(s))]

    def _outside(self, mask: Mask) -> list[int]:
        return [e for e in range(self.n) if not mask >> e & 1]

    def with_objective(self, f: Objective) -> Instance:
        """The instance with these constraints."""
        return self.constraints.with_objective(f)

    def at(self, point: Point) -> Instance:
        """The instance whose objective is the function at this point."""
        *values, scale = point
        exact = values if scale == 1 else [Fraction(value) / scale for value in values]
        return self.with_objective(Table(exact))

    @cached_property
    def _allowed(self) -> set[Combination]:
        return set()

    def check(self, output: Combination) -> None:
        """Raise `Breach` unless every set is independent and the promised bounds hold."""
        if output in self._allowed:
            return
        if breaches := [*self.promise.breaches(self.constraints.all_constraints, output)]:
            raise min(breaches, key=lambda breach: breach.kind == "lower")
        self._allowed.add(output)
