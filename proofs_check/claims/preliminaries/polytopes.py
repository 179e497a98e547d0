"""The fairness polytope, the feasible polytope, and linear optimisation over it."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product

from fmsm_ref import Polytope, solve_lp
from fmsm_ref.exact.polyhedra.linear_optimization import heaviest_feasible
from fmsm_ref.model.constraints import Constraints
from fmsm_ref.model.subsets import Mask, braces, elements
from proofs_check import Claim, Neighbor, Observation, Sweep, equal, every, holds
from proofs_check.universe import (
    ALONE,
    ON_MATROIDS,
    colorings,
    independent_sets,
    polytopes,
    vertices,
)

_WEIGHTS = ((3, 1, 4, 1, 5, 9, 2), (-2, 7, -1, 3, -4, 1, 2), (1, -5, 2, -2, 6, 0, -3))


def _is_edge(a: Mask, b: Mask, sets: set[Mask]) -> bool:
    """Whether the midpoint of two 0/1 vertices is no combination of the other vertices."""
    others = [s for s in sets if s not in (a, b) and s & ~(a | b) == 0 == a & b & ~s]
    if any(a ^ b ^ s in sets for s in others):
        return False
    rows = [[2 * (s >> e & 1) for s in others] for e in elements(a ^ b)] + [[1] * len(others)]
    both = rows + [[-entry for entry in row] for row in rows]
    return solve_lp([0] * len(others), both, [1] * len(rows) + [-1] * len(rows)).status != "optimal"


def _stays_integral(sets: set[Mask], bounds: Iterable[tuple[Mask, int, int]]) -> Observation:
    """Cut by one bound at a time: a fractional vertex appears where a cut crosses an edge."""
    for group, low, high in bounds:
        for sign, bound in ((-1, low), (1, high)):
            excess = {s: sign * ((s & group).bit_count() - bound) for s in sets}
            outside = [s for s in sets if excess[s] > 0]
            for a, b in product([s for s in sets if excess[s] < 0], outside):
                if _is_edge(a, b, sets):
                    return holds(False, f"a bound cuts the edge at {braces(elements(a))}")
            sets = sets.difference(outside)
    return holds(True)


def intersection_is_integral(polytope: Polytope, *extra: tuple[Mask, int, int]) -> Observation:
    """P_I cut by the colours' inequalities has only the feasible sets as its vertices."""
    fairness = polytope.fairness
    bounds = zip(fairness.groups, fairness.lower, fairness.upper, strict=True)
    return _stays_integral(independent_sets(polytope.matroid), [*bounds, *extra])


def _cubes(size: int) -> Iterable[Polytope]:
    return map(Polytope.of_fairness, colorings(size))


def _overlapping(polytope: Polytope) -> Observation:
    return intersection_is_integral(polytope, (0b101, 0, 1), (0b110, 0, 1), (0b011, 0, 1))


def optimizes(maximize: Callable[[Constraints, Sequence[int]], Mask]) -> Sweep:
    """An optimiser against the best of all feasible sets."""

    def test(polytope: Polytope) -> Observation:
        sets = vertices(polytope)

        def attains(weights: Sequence[int]) -> Observation:
            worth = {s: sum(weights[e] for e in elements(s)) for s in sets}
            found = maximize(polytope.all_constraints, weights[: polytope.n])
            return equal(worth.get(found), max(worth.values()), "the weight found")

        return every(map(attains, _WEIGHTS if sets else ()))

    scope = ON_MATROIDS + ", for three weight vectors; the running time is not checked"
    return Sweep(scope, polytopes, test, sizes=(5, 7), pieces=(2, 32))


def _greedy(constraints: Constraints, weights: Sequence[int]) -> Mask:
    matroid = constraints.matroid
    order = sorted((e for e in range(matroid.n) if weights[e] > 0), key=lambda e: -weights[e])
    return matroid.greedy(order)


CLAIMS = [
    Claim(
        id="fairness-polytope",
        statement="P_C is the set of x in [0, 1]^n with ℓ_c ≤ x(V_c) ≤ u_c for every colour.",
        place="Lemma 2.1a",
        checks=[Sweep(ALONE, _cubes, intersection_is_integral, sizes=(5, 7))],
        documented="exhaustive",
        neighbors=[Neighbor("colours may overlap", Sweep(ALONE, _cubes, _overlapping, (3, 3)))],
    ),
    Claim(
        id="feasible-polytope",
        statement="P_F = P_I ∩ P_C.",
        place="Lemma 2.1b",
        checks=[Sweep(ON_MATROIDS, polytopes, intersection_is_integral, (5, 7), (2, 32))],
        documented="exhaustive",
        neighbors=[Neighbor("colours may overlap", Sweep("", polytopes, _overlapping, (3, 3)))],
    ),
    Claim(
        id="linear-optimization",
        statement="Weighted matroid intersection maximises linear functions over P_F.",
        place="Lemma 2.1c",
        checks=[optimizes(heaviest_feasible)],
        documented="exhaustive",
        neighbors=[Neighbor("the matroid's greedy algorithm does it", optimizes(_greedy))],
    ),
]
