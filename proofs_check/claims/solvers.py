"""Inner solvers that stand in for any α-approximation."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from hypothesis import strategies as st

from fmsm_ref.algorithms import Chance, MatroidSolver, Oracles, TwoMatroidSolver
from fmsm_ref.algorithms.subroutines.two_matroids import Task
from fmsm_ref.exact.enumeration import feasible_masks
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.subsets import Mask

ALPHAS = st.sampled_from([Fraction(1), Fraction(1, 2)])


def least_allowed(instance: Instance, alpha: Fraction) -> Mask:
    """The worst set that an α-approximation may return."""
    sets = feasible_masks(instance.all_constraints)
    values = {mask: instance.objective.scaled(mask) for mask in sets}
    floor = alpha * max(values.values())
    return min((mask for mask in values if values[mask] >= floor), key=values.__getitem__)


@dataclass(frozen=True)
class _StandIn:
    ratio: Fraction
    answer: Callable[[Instance, Fraction], Mask] = least_allowed


class ForOneMatroid(_StandIn, MatroidSolver):
    """Promises `ratio`, and returns `answer(instance, ratio)`."""

    @property
    def alpha(self) -> Fraction:
        return self.ratio

    def select(self, oracles: Oracles, chance: Chance) -> Mask:
        return self.answer(oracles.instance, self.ratio)


class ForTwoMatroids(_StandIn, TwoMatroidSolver):
    """The same for the routine of the second pass."""

    def alpha(self, monotone: bool) -> Fraction:
        return self.ratio

    def select(self, task: Task, chance: Chance) -> Mask:
        return self.answer(task.instance, self.ratio)
