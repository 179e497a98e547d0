"""All the constraints of an instance: what they allow, what can be added, and what is broken."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from fmsm_ref.model import subclasses
from fmsm_ref.model.errors import AssumptionError, InputError, excerpt
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.independence import Costs, IndependenceSystem
from fmsm_ref.model.kinds import CONSTRAINTS, refuse_misplaced
from fmsm_ref.model.labels import in_order
from fmsm_ref.model.layout import Labels
from fmsm_ref.model.matroids.base import Matroid, require_matroid
from fmsm_ref.model.matroids.free import FreeMatroid
from fmsm_ref.model.numbers.rationals import Vector
from fmsm_ref.model.numbers.reading import array, require_type
from fmsm_ref.model.subsets import Mask
from fmsm_ref.model.violation import Breach

PLAIN = "no constraint beside the matroid and the colours"
"""What the paper's algorithms, its polytopes and the floating solvers assume."""


@dataclass(frozen=True)
class Constraints:
    """A matroid, colours with their bounds, and any further constraints.

    A set *fits* when it meets all but the lower bounds. Masks are not validated.
    """

    matroid: Matroid
    fairness: Fairness
    further: tuple[IndependenceSystem, ...] = ()

    @classmethod
    def read(
        cls, n: int, matroid: Matroid | None, fairness: Fairness | None, further: object = None
    ) -> Constraints:
        """A user's constraints on n elements. One that is left out allows every set."""
        matroid = FreeMatroid(n) if matroid is None else matroid
        fairness = Fairness.unconstrained(n) if fairness is None else fairness
        if not isinstance(matroid, Matroid):
            refuse_misplaced(type(matroid).__name__, "matroid", "list it in `constraints`")
        require_matroid(matroid)
        require_type(fairness, "fairness", Fairness)
        sizes = {"matroid": matroid.n, "fairness": fairness.n}
        listed = () if further is None else array(further, "constraints", _read_further)
        sizes |= {f"constraints[{i}]": each.n for i, each in enumerate(listed)}
        for field, size in sizes.items():
            if size != n:
                raise InputError(field, f"has {size} elements, but the objective has {n}")
        return cls(matroid, fairness, listed)

    @property
    def n(self) -> int:
        """The number of elements."""
        return self.fairness.n

    @property
    def element_labels(self) -> Labels | None:
        """What the first part that came with labels called the elements."""
        parts = (self.matroid, self.fairness, *self.further)
        return next((part.element_labels for part in parts if part.element_labels), None)

    @property
    def costs(self) -> Vector | None:
        """The cost of each element, under the first constraint that has costs."""
        return next((vars(each)["costs"] for each in self.further if has_costs(each)), None)

    @cached_property
    def matroids(self) -> dict[int | None, Matroid]:
        """The first matroid under the key None, and each further one under its place."""
        further = {i: each for i, each in enumerate(self.further) if isinstance(each, Matroid)}
        return dict([(None, self.matroid), *further.items()])

    @cached_property
    def budgets(self) -> dict[int, Costs]:
        """The further constraints that are no matroids, each under its place."""
        return {i: costs for i, each in enumerate(self.further) if (costs := each.in_integers)}

    def in_order(self, labels: Labels | None) -> Constraints:
        """The constraints with the elements of each labelled part in this order."""
        if labels is None:
            return self
        return Constraints(
            in_order(self.matroid, labels, "matroid"),
            in_order(self.fairness, labels, "fairness"),
            tuple(in_order(c, labels, f"constraints[{i}]") for i, c in enumerate(self.further)),
        )

    def require_plain(self, who: str) -> None:
        """Raise `AssumptionError` for code that would otherwise ignore a further constraint."""
        if self.further:
            kind = self.further[0].kind
            has = kind if kind in CONSTRAINTS else "second matroid"
            raise AssumptionError(who, f"assumes {PLAIN}, but the instance has a {has}")

    def allow(self, mask: Mask) -> bool:
        """Whether a set is feasible."""
        return self.fairness.fair(mask) and self._independent(mask)

    def fit(self, mask: Mask) -> bool:
        """Whether a set meets all but the lower bounds."""
        return self.fairness.upper_matroid.independent(mask) and self._independent(mask)

    def _independent(self, mask: Mask) -> bool:
        if self.further and not all(each.independent(mask) for each in self.further):
            return False
        return self.matroid.independent(mask)

    def addable(self, mask: Mask, candidates: Mask) -> Mask:
        """The candidates outside a set that fits, with each of which it still fits."""
        candidates = self.fairness.upper_matroid.addable(mask, candidates)
        for each in self.further:
            candidates = candidates and each.addable(mask, candidates)
        return candidates and self.matroid.addable(mask, candidates)

    def greedy(self, order: Iterable[int], start: Mask = 0) -> Mask:
        """Add each element in turn to a set that fits, when it still fits."""
        rooms = [(costs.each, costs.room(start)) for costs in self.budgets.values()]
        for element in order:
            # Once a budget is nearly spent, this turns most elements away without a sum.
            if rooms and any(costs[element] > room for costs, room in rooms):
                continue
            if self.addable(start, 1 << element):
                start |= 1 << element
                rooms = [(costs, room - costs[element]) for costs, room in rooms]
        return start

    def breaches(self, mask: Mask, lower: Sequence[int] | None = None) -> Iterator[Breach]:
        """Each constraint that a set breaks. `lower` is what is promised of the lower bounds."""
        if not self.matroid.independent(mask):
            yield self.matroid.breach(mask)
        for i, each in enumerate(self.further):
            if not each.independent(mask):
                kind, message, observed, required = each.breach(mask).args
                yield Breach(kind, f"{message}, in constraints[{i}]", observed, required)
        fairness = self.fairness
        for c, count in enumerate(fairness.counts(mask)):
            if count > (high := fairness.upper[c]):
                message = f"|S ∩ colour {c}| = {count} > {high} = the upper bound"
                yield Breach("upper", message, str(count), str(high))
            if count < (low := (lower or fairness.lower)[c]):
                share = f"what is promised of the lower bound {fairness.lower[c]}"
                name = "the lower bound" if low == fairness.lower[c] else share
                message = f"|S ∩ colour {c}| = {count} < {low} = {name}"
                yield Breach("lower", message, str(count), str(low))

    def reindexed(self, order: Sequence[int]) -> Constraints:
        """The constraints under which element i is a copy of `order[i]`."""
        further = tuple(each.reindexed(order) for each in self.further)
        return Constraints(self.matroid.reindexed(order), self.fairness.reindexed(order), further)


def has_costs(constraint: IndependenceSystem) -> bool:
    """Whether a constraint is one of `costs` under a `budget`."""
    return not isinstance(constraint, Matroid) and "costs" in constraint.layout


def _read_further(constraint: IndependenceSystem, field: str) -> IndependenceSystem:
    classes: tuple[type, ...] = (*CONSTRAINTS.values(), Matroid)
    if not issubclass(type(constraint), classes):
        kinds = " or a ".join(cls.__name__ for cls in classes)
        raise InputError(field, f"expected a {kinds}, got {excerpt(constraint)}")
    if isinstance(constraint, Matroid):
        require_matroid(constraint)
    elif not subclasses.is_ours(type(constraint)) and subclasses.overrides(
        type(constraint), "independent"
    ):
        raise InputError(field, "its class replaces `independent`, which the exact routines bypass")
    # A solver under test may pass on a view whose costs are floats.
    exact: IndependenceSystem = vars(constraint).get("_exact_form", constraint)
    return exact
