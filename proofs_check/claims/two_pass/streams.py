"""An instance in some order, with the parameters of the second pass; and random ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, permutations
from typing import Any

from hypothesis import strategies as st

from fmsm_ref.algorithms.streaming.reservoir import fair_reservoir
from fmsm_ref.algorithms.streaming.streams import Streaming
from fmsm_ref.algorithms.subroutines.two_matroids import TwoMatroidSolver
from fmsm_ref.audit.strategies import instances
from fmsm_ref.formats.instance_writer import instance_to_json
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.objectives.cut import Cut
from fmsm_ref.model.subsets import elements
from proofs_check.claims.solvers import ALPHAS, ForTwoMatroids

HALF = Fraction(1, 2)
BETAS = st.sampled_from([HALF, HALF, Fraction(2, 5), Fraction(1, 3), Fraction(1, 4), Fraction(0)])


@dataclass(frozen=True)
class Stream:
    """An instance, the order of its elements, and the parameters of the second pass."""

    instance: Instance
    order: tuple[int, ...]
    beta: Fraction
    alpha: Fraction

    @property
    def solver(self) -> str | TwoMatroidSolver:
        return "exact" if self.alpha == 1 else ForTwoMatroids(self.alpha)

    def outputs(self, algorithm: Streaming) -> Combination:
        """The exact distribution of the algorithm on this stream."""
        return algorithm.reading(self.order).distribution(self.instance)

    def witness(self) -> dict[str, Any]:
        """What the checker needs to run both passes again."""
        first, _ = fair_reservoir(self.instance.matroid, self.instance.fairness, self.order)
        return {
            "instance": instance_to_json(self.instance),
            "order": list(self.order),
            "beta": self.beta,
            "first_pass": list(elements(first)),
        }

    def with_small_cuts(self) -> Iterator["Stream"]:
        """The same constraints under the cut of each digraph with two arcs."""
        n = self.instance.n
        for arcs in combinations(permutations(range(n), 2), 2):
            cut = Cut(n, [(*arc, 1) for arc in arcs], True)
            yield replace(self, instance=replace(self.instance, objective=cut))


@st.composite
def streams(
    draw: st.DrawFn,
    base: st.SearchStrategy[Instance],
    alphas: st.SearchStrategy[Fraction] = ALPHAS,
    betas: st.SearchStrategy[Fraction] = BETAS,
) -> Stream:
    """Instances in any order. About half get lower bounds that only a base meets."""
    instance = draw(base)
    orders = st.permutations(range(instance.n))
    if draw(st.booleans()):
        lower = instance.fairness.counts(instance.matroid.greedy(draw(orders)))
        fairness = Fairness(
            instance.fairness.color, lower, map(max, lower, instance.fairness.upper)
        )
        instance = replace(instance, fairness=fairness)
    return Stream(instance, tuple(draw(orders)), draw(betas), draw(alphas))


ANY = streams(instances(min_n=1, max_n=6))
MONOTONE = streams(instances(min_n=1, max_n=6, monotone=True), betas=st.just(HALF))
