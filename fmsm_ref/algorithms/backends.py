"""Where an algorithm gets F, a linear optimiser and an optimum. `fmsm_ref.fast` has floats."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fmsm_ref.algorithms.chance import Chance
from fmsm_ref.algorithms.protocols import Extension, Optimizer, Point
from fmsm_ref.exact.cone.choice import best, consistent_best, referee
from fmsm_ref.exact.enumeration import feasible_masks
from fmsm_ref.exact.extension.multilinear import MultilinearExtension
from fmsm_ref.exact.optimum import solve
from fmsm_ref.exact.polyhedra.linear_optimization import heaviest_feasible
from fmsm_ref.model.budget import DEFAULT_BUDGET, Budget, Progress, silent
from fmsm_ref.model.constraints import Constraints
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Exact, Vector
from fmsm_ref.model.numbers.values import SetFunction, Value
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.subsets import Mask, elements, mask_of


@dataclass(frozen=True)
class Backend:
    """Builds F for an objective, and linear optimisation over P_F (Lemma 2.1c)."""

    extension: Callable[[Objective, Budget, Progress], Extension[Any]]
    optimizer: Callable[[Constraints], Optimizer[Any]]


class ExactExtension:
    """F in rationals, from a closed form or a table."""

    def __init__(
        self, f: Objective, budget: Budget = DEFAULT_BUDGET, progress: Progress = silent
    ) -> None:
        self._extension = MultilinearExtension(f, budget=budget, progress=progress)

    def value(self, x: Point) -> Fraction:
        return self._extension.value(x.vector())

    def gradient(self, x: Point) -> Vector:
        return self._extension.gradient(x.vector())


@dataclass(frozen=True)
class ExactOptimizer:
    """A heaviest feasible set, by weighted matroid intersection."""

    constraints: Constraints

    def maximize(self, weights: Sequence[Exact]) -> Mask:
        return heaviest_feasible(self.constraints, weights)


class SummedExtension:
    """F as Section 2 defines it: the sum over all S of f(S) times the probability of S."""

    def __init__(
        self, f: Objective, budget: Budget = DEFAULT_BUDGET, progress: Progress = silent
    ) -> None:
        if 1 << f.n > budget.max_sets:
            raise budget.exceeded("max_sets", f"the sum that defines F has 2^{f.n} terms")
        self._values: list[Value] = [f.scaled(S) for S in range(1 << f.n)]
        self._denominator = f.denominator

    def value(self, x: Point) -> Value:
        odds = [1]
        for e in range(x.n):
            inside = x.numerators.get(e, 0)
            odds = [p * (x.denominator - inside) for p in odds] + [p * inside for p in odds]
        total = sum(p * value for p, value in zip(odds, self._values, strict=True) if p)
        return total * Fraction(1, sum(odds) * self._denominator)

    def gradient(self, x: Point) -> list[Value]:
        def with_entry(e: int, entry: int) -> Value:
            return self.value(Point(x.n, {**x.numerators, e: entry * x.denominator}, x.denominator))

        return [with_entry(e, 1) - with_entry(e, 0) for e in range(x.n)]


class ListedOptimizer:
    """The heaviest of all the feasible sets. Under `prove`, any that is tied for heaviest."""

    def __init__(self, constraints: Constraints) -> None:
        self.sets = list(feasible_masks(constraints))

    def maximize(self, weights: Sequence[Value]) -> Mask:
        return best(self.sets, key=lambda S: sum(weights[e] for e in elements(S)))


EXACT = Backend(ExactExtension, ExactOptimizer)
BY_DEFINITION = Backend(SummedExtension, ListedOptimizer)
"""Takes exponential time, and works on any `Value`."""


class SampledExtension:
    """An `Extension` whose answers are unbiased means over `samples` draws of R(x)."""

    def __init__(self, f: Objective, samples: int, chance: Chance) -> None:
        self._f: SetFunction = f.scaled
        self._samples, self._chance = samples, chance
        self._share = Fraction(1, samples * f.denominator)

    def value(self, x: Point) -> Value:
        return self._share * sum(self._f(self._draw(x)) for _ in range(self._samples))

    def gradient(self, x: Point) -> tuple[Value, ...]:
        totals: list[Value] = [0] * x.n
        for _ in range(self._samples):
            drawn = self._draw(x)
            here = self._f(drawn)
            for e in range(x.n):
                change = self._f(drawn ^ 1 << e) - here
                totals[e] += -change if drawn >> e & 1 else change
        return tuple(self._share * total for total in totals)

    def _draw(self, x: Point) -> Mask:
        pick, unit = self._chance.pick, x.denominator
        return mask_of(e for e, share in x.numerators.items() if pick((unit - share, share)))


def optimal_set(instance: Instance, budget: Budget, progress: Progress = silent) -> Mask:
    """A best feasible set, by branch and bound."""
    if referee.get():
        # Under `prove`, this covers every optimum with one branch for each.
        sets = feasible_masks(instance.all_constraints, budget=budget)
        return consistent_best(sets, key=instance.objective.scaled)
    return mask_of(solve(instance, budget=budget, progress=progress).set or ())
