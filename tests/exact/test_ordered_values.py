"""The optimum and linear optimisation only add, scale and compare values."""

import random
from fractions import Fraction

import pytest

import fmsm_ref as fr
from fmsm_ref.exact.polyhedra.linear_optimization import heaviest_feasible
from tests.algorithms.test_values import Opaque
from tests.exact.branching.cases import dense, enumerated
from tests.exact.crowded import crowded_instances


class OpaqueObjective(fr.Objective):
    kind, denominator, known_submodular = "opaque", 1, True

    def __init__(self, inner, known_submodular):
        self.inner, self.n, self.known_submodular = inner, inner.n, known_submodular

    def scaled(self, mask):
        return Opaque(self.inner.at(mask) / 1000)


@pytest.mark.parametrize("known_submodular", [False, True])
def test_the_optimum(known_submodular):
    for kind in ("cut", "coverage", "sum"):
        instance = dense(kind, "graphic", 9)
        f = OpaqueObjective(instance.objective, known_submodular)
        found = fr.solve(fr.Instance(f, instance.matroid, instance.fairness))
        assert 1000 * found.value._hidden == enumerated(instance)


def test_linear_optimisation_with_ties_and_tiny_differences():
    rng = random.Random(0)
    for instance, sets in crowded_instances():
        if sets:
            w = [Fraction(rng.randint(-1, 2), 1000) for _ in range(instance.n)]
            mask = heaviest_feasible(instance.all_constraints, [*map(Opaque, w)])
            found = frozenset(e for e in range(instance.n) if mask >> e & 1)
            assert found in sets
            assert sum(w[e] for e in found) == max(sum(w[e] for e in s) for s in sets)
