"""The matroid of the sets that extend to a fair set of at most k elements."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import combinations

from fmsm_ref import Polytope, find_axiom_violation
from fmsm_ref.model.subsets import Mask, braces, elements, mask_of
from proofs_check import Claim, Erratum, Neighbor, Observation, Sweep, equal, every, holds
from proofs_check.universe import (
    ON_UNIFORM,
    constraints_witness,
    equivalent,
    extendable,
    maximal,
    uniform_polytopes,
    vertices,
)


def _families(size: int) -> Iterator[set[Mask]]:
    return (set(elements(choice)) for choice in range(1 << (1 << size)))


def same_extremes(extremes: Callable[[Collection[Mask]], set[Mask]]) -> Sweep:
    """A family and its extendable sets have the same extremes."""
    return Sweep(
        "every family of subsets of {size} elements",
        _families,
        lambda family: equal(extremes(extendable(family)), extremes(family), "the extremes"),
        sizes=(3, 4),
    )


def _minimal(family: Collection[Mask]) -> set[Mask]:
    return {~s for s in maximal([~s for s in family])}


def bases_are_fair(of_any_size: bool) -> Sweep:
    """The sets of size k (or of any size up to k) are bases exactly when they are fair."""

    def test(polytope: Polytope) -> Observation:
        fair, k = vertices(polytope), polytope.matroid.rank()
        family = extendable(fair)
        broken = find_axiom_violation(polytope.n, lambda s: mask_of(s) in family)
        bases, fair_sets = (
            {s for s in sets if of_any_size or s.bit_count() == k}
            for sets in (maximal(family), fair)
        )
        return every([holds(not broken, str(broken)), equal(bases, fair_sets, "the bases")])

    return Sweep(ON_UNIFORM, uniform_polytopes, test, sizes=(5, 7))


def classes_and_colors(exactly: bool) -> Sweep:
    """Elements of one colour are equivalent, and with `exactly` no others are."""

    def test(polytope: Polytope) -> Observation:
        fair, color = vertices(polytope), polytope.fairness.color
        family = extendable(fair)
        used = any(s.bit_count() == polytope.matroid.rank() > 0 for s in fair)
        return every(
            equal(
                equivalent(family, i, j),
                color[i] == color[j],
                f"the equivalence of {braces((i, j))}",
                partial(constraints_witness, polytope),
            )
            for i, j in combinations(range(polytope.n), 2)
            if used and (exactly or color[i] == color[j])
        )

    return Sweep(ON_UNIFORM, uniform_polytopes, test, sizes=(5, 7))


CLAIMS = [
    Claim(
        id="maximal-sets",
        statement="A family of sets and its extendable sets have the same maximal sets.",
        place="Fact 4.1",
        checks=[same_extremes(maximal)],
        documented="exhaustive",
        neighbors=[Neighbor("and the same minimal sets", same_extremes(_minimal))],
    ),
    Claim(
        id="fair-sets-are-bases",
        statement="A set of size k is fair exactly when it is a base of the matroid of sets that "
        "extend to a fair set of at most k elements.",
        place="Lemma 4.2",
        checks=[bases_are_fair(of_any_size=False)],
        documented="exhaustive",
        neighbors=[Neighbor("smaller fair sets are bases too", bases_are_fair(of_any_size=True))],
    ),
    Claim(
        id="extendable-classes",
        statement="The equivalence classes of the extendable-set matroid are the colours.",
        place="Section 4, proof sketch of Theorem 4.3",
        assumptions=["k is the size of a fair set, and is positive"],
        checks=[classes_and_colors(exactly=True)],
        documented="refuted",
        erratum=Erratum(
            title="two colours can share a class",
            severity="edge",
            fails="Colours whose bounds do not tell them apart form a single class.",
            survives="The rounding theorem, which needs only that each colour lies in one class.",
        ),
    ),
    Claim(
        id="extendable-classes-corrected",
        statement="Each colour lies inside one equivalence class of the extendable-set matroid.",
        place="Section 4, proof sketch of Theorem 4.3",
        checks=[classes_and_colors(exactly=False)],
        documented="exhaustive",
        neighbors=[Neighbor("each class is one colour", classes_and_colors(exactly=True))],
    ),
]
