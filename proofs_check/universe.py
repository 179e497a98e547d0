"""The finite classes that the sweeps run over, and the paper's definitions, literally."""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from typing import Any

import numpy as np

from fmsm_ref import (
    Combination,
    Fairness,
    Instance,
    Matroid,
    Modular,
    Polytope,
    UniformMatroid,
    instance_to_json,
    min_norm,
)
from fmsm_ref.model.subsets import Mask, elements, full, mask_of, submasks
from fmsm_ref.prove.sweep.constraints import with_all_bounds
from fmsm_ref.prove.sweep.matroids import matroids_up_to, renamings

ON_MATROIDS = (
    "every matroid on at most {size} elements, with every split into two colours (up to symmetry) "
    "and all bounds up to each colour's rank"
)
ON_BASE_PAIRS = (
    "every two bases, with the weights 1/3 and 2/3, of every matroid on at most {size} elements"
)
ALONE = "every colouring of at most {size} elements with at most 3 colours, and all bounds"
ON_UNIFORM = ALONE + ", under every uniform matroid that leaves a feasible set"


def colorings(size: int) -> Iterator[Fairness]:
    """See `ALONE`. No colour is empty."""
    for n, colors in product(range(1, size + 1), (1, 2, 3)):
        for sizes in combinations_with_replacement(range(1, n + 1), colors):
            if sum(sizes) == n:
                yield from with_all_bounds(
                    [c for c, k in enumerate(sizes) for _ in range(k)], sizes
                )


def uniform_polytopes(size: int) -> Iterator[Polytope]:
    """See `ON_UNIFORM`."""
    for fairness in colorings(size):
        for rank in range(sum(fairness.lower), fairness.n + 1):
            yield Polytope(UniformMatroid(fairness.n, rank), fairness)


def polytopes(size: int) -> Iterator[Polytope]:
    """See `ON_MATROIDS`. Some have no feasible set."""
    for matroid in matroids_up_to(size):
        n, bases = matroid.n, sorted(map(mask_of, matroid.bases))
        symmetries = renamings(n)[(np.sort(renamings(n)[:, bases]) == bases).all(1)]
        least = symmetries.min(0).tolist()
        for part in sorted({min(least[mask], least[full(n) ^ mask]) for mask in range(1 << n)}):
            ranks = [matroid.rank_of(full(n) ^ part), matroid.rank_of(part)]
            for fairness in with_all_bounds([part >> e & 1 for e in range(n)], ranks):
                yield Polytope(matroid, fairness)


def base_pairs(size: int, colored: bool) -> Iterator[tuple[Instance, Combination]]:
    """See `ON_BASE_PAIRS`. If `colored`, under each split in two and the tightest bounds."""
    for matroid in matroids_up_to(size):
        n = matroid.n
        splits = range(1 << n >> 1) if colored else [0]
        for split, (first, second) in product(splits, combinations(matroid.bases, 2)):
            color = [split >> e & 1 for e in range(n)]
            counts = [[sum(color[e] == c for e in s) for s in (first, second)] for c in (0, 1)]
            fairness = Fairness(color, map(min, counts), map(max, counts))
            sets = Combination(n, {first: Fraction(1, 3), second: Fraction(2, 3)})
            yield Instance(Modular([0] * n), matroid, fairness), sets


def vertices(polytope: Polytope) -> list[Mask]:
    """The feasible sets, by trying every set."""
    return [*filter(polytope.all_constraints.allow, range(1 << polytope.n))]


def independent_sets(matroid: Matroid) -> set[Mask]:
    """The family I."""
    return set(filter(matroid.independent, range(1 << matroid.n)))


def down_closed_families(n: int) -> list[frozenset[Mask]]:
    """Every family of subsets of 0..n-1 that holds ∅ and each subset of its members."""
    families = [frozenset({0})]
    for size in range(1, n + 1):
        for mask in map(mask_of, combinations(range(n), size)):
            below = [mask ^ 1 << e for e in elements(mask)]
            families += [family | {mask} for family in families if family.issuperset(below)]
    return families


def equivalent(family: Collection[Mask], i: int, j: int) -> bool:
    """S + i and S + j agree, for every S of the family that holds neither."""
    avoiding = (s for s in family if not s & (1 << i | 1 << j))
    return all((s | 1 << i in family) == (s | 1 << j in family) for s in avoiding)


def extendable(family: Iterable[Mask]) -> set[Mask]:
    """The subsets of the members."""
    return {subset for member in family for subset in submasks(member)}


def maximal(family: Collection[Mask]) -> set[Mask]:
    """The members that lie in no other."""
    return {s for s in family if not any(s != t and s & t == s for t in family)}


def least_norm(polytope: Polytope) -> Fraction:
    """r: the least ℓ∞ norm over P_F and 1 − P_F."""
    return min(min_norm(polytope, complement=side).value for side in (False, True))


def constraints_witness(polytope: Polytope) -> dict[str, Any]:
    """The witness of a claim that does not depend on f."""
    instance = Instance.under(Modular([1] * polytope.n), polytope.all_constraints)
    return {"instance": instance_to_json(instance)}
