"""The paper's definitions, literally, for the claims that are about them."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import combinations
from typing import Any

from fmsm_ref.exact.polyhedra.norms import min_norm
from fmsm_ref.exact.polyhedra.polytopes import Polytope
from fmsm_ref.formats.instance_writer import instance_to_json
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.objectives.modular import Modular
from fmsm_ref.model.subsets import Mask, elements, mask_of, submasks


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
