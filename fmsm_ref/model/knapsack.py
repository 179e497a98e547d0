"""Costs under a budget."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from fmsm_ref.model.display import listing
from fmsm_ref.model.frozen import assign
from fmsm_ref.model.independence import IndependenceSystem
from fmsm_ref.model.labels import labels_of
from fmsm_ref.model.layout import ELEMENT, Each, Layout, Role
from fmsm_ref.model.numbers.rationals import (
    Number,
    Vector,
    input_denominator,
    non_negative,
    numerators,
    text,
)
from fmsm_ref.model.numbers.reading import ground_size, non_negatives
from fmsm_ref.model.subsets import Mask, elements, mask_of, read_query
from fmsm_ref.model.violation import Breach


@dataclass(frozen=True, init=False, repr=False)
class Knapsack(IndependenceSystem):
    """The sets whose `costs` add up to at most `budget`.

    >>> Knapsack([2, 1, 1], budget=2).is_independent([1, 2])
    True
    """

    kind = "knapsack"
    layout = Layout(costs=Each(ELEMENT, Role.COST), budget=Role.COST)
    costs: Vector
    budget: Fraction

    def __init__(self, costs: Iterable[Number], budget: Number) -> None:
        assign(self, costs=non_negatives(costs, "costs"), budget=non_negative(budget, "budget"))
        assign(self, n=ground_size(len(self.costs), "costs"), element_labels=labels_of(costs))
        input_denominator((*self.costs, self.budget), "costs")

    @cached_property
    def in_integers(self) -> tuple[tuple[int, ...], int]:
        """The costs and the budget, times their common denominator."""
        numbers = (*self.costs, self.budget)
        *costs, budget = numerators(numbers, input_denominator(numbers, "costs"))
        return tuple(costs), budget

    def cost(self, members: Iterable[int]) -> Fraction:
        """The total cost of a set."""
        return sum((self.costs[e] for e in elements(read_query(members, self.n))), Fraction(0))

    def to_arrays(self) -> dict[str, Any]:
        """The `costs` as a NumPy array of floats, and the `budget` as a float."""
        from fmsm_ref.model.arrays import arrays_of

        return arrays_of(self)

    def independent(self, mask: Mask) -> bool:
        return self._room(mask) >= 0

    def addable(self, mask: Mask, candidates: Mask) -> Mask:
        costs, room = self.in_integers[0], self._room(mask)
        return mask_of([e for e in elements(candidates & ~mask) if costs[e] <= room])

    def _room(self, mask: Mask) -> int:
        costs, budget = self.in_integers
        return budget - sum(map(costs.__getitem__, elements(mask)))

    def breach(self, mask: Mask) -> Breach:
        cost, budget = text(self.cost(elements(mask))), text(self.budget)
        message = f"cost({listing(elements(mask), '{}')}) = {cost} > {budget} = the budget"
        return Breach("budget", message, cost, budget)

    def reindexed(self, order: Sequence[int]) -> Knapsack:
        return Knapsack([self.costs[e] for e in order], self.budget)
