"""The matroid axioms and equivalence classes."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import combinations, product

from fmsm_ref import Matroid, PartitionMatroid, Polytope
from fmsm_ref.model.subsets import Mask, braces, elements
from fmsm_ref.prove.sweep.matroids import matroids_up_to
from proofs_check import Claim, Erratum, Neighbor, Observation, Sweep, equal, every, holds
from proofs_check.universe import (
    colorings,
    constraints_witness,
    down_closed_families,
    equivalent,
    independent_sets,
    maximal,
)


def axioms(printed: bool) -> Sweep:
    """The axioms against the fact that the maximal independent subsets of a set have one size."""

    def test(case: tuple[int, frozenset[Mask]]) -> Observation:
        n, family = case
        obeys = all(
            any(x | 1 << e in family for e in elements(y if printed else y & ~x))
            for x, y in product(family, family)
            if x.bit_count() < y.bit_count()
        )
        inside = (maximal([s for s in family if s & t == s]) for t in range(1 << n))
        matroid = all(len({s.bit_count() for s in bases}) == 1 for bases in inside)
        witness = {"n": n, "family": sorted(map(elements, family))}
        return holds(obeys == matroid, "the axioms hold, but it is no matroid", lambda: witness)

    return Sweep(
        "every non-empty down-closed family on at most {size} elements",
        lambda size: ((n, family) for n in range(size + 1) for family in down_closed_families(n)),
        test,
        sizes=(4, 5),
    )


def is_equivalence(related: Callable[[Collection[Mask], int, int], bool]) -> Sweep:
    """A relation is an equivalence when each element is in its own class, and classes agree."""

    def test(matroid: Matroid) -> Observation:
        family, ground = independent_sets(matroid), range(matroid.n)
        near = [{j for j in ground if related(family, i, j)} for i in ground]
        agree = all(i in near[i] and all(near[j] == near[i] for j in near[i]) for i in ground)
        return holds(agree, f"the related elements are {near}")

    return Sweep("every matroid on at most {size} elements", matroids_up_to, test, sizes=(5, 7))


def _partitions(size: int) -> Iterator[PartitionMatroid]:
    return (PartitionMatroid(f.color, f.upper) for f in colorings(size) if not any(f.lower))


def blocks_are_classes(label: Callable[[PartitionMatroid, int], object]) -> Sweep:
    """Two elements are equivalent exactly when their blocks have the same label."""

    def test(matroid: PartitionMatroid) -> Observation:
        family, block = independent_sets(matroid), matroid.block
        return every(
            equal(
                equivalent(family, i, j),
                label(matroid, block[i]) == label(matroid, block[j]),
                f"the equivalence of {braces((i, j))}",
                partial(constraints_witness, Polytope.of_matroid(matroid)),
            )
            for i, j in combinations(range(matroid.n), 2)
        )

    scope = "every partition matroid with at most {size} elements and 3 blocks"
    return Sweep(scope, _partitions, test, sizes=(5, 7))


def _merged(matroid: PartitionMatroid, block: int) -> object:
    capacity = matroid.capacity[block]
    return "loops" if not capacity else "free" if capacity >= matroid.block.count(block) else block


_BLOCKS = blocks_are_classes(lambda _, block: block)

CLAIMS = [
    Claim(
        id="matroid-axioms",
        statement="A matroid is a down-closed family in which, for members X and Y with |X| < |Y|, "
        "some e ∈ Y has X + e in the family.",
        place="Section 2, Matroids",
        checks=[axioms(printed=True)],
        documented="refuted",
        erratum=Erratum(
            title="a typo in the exchange axiom",
            severity="edge",
            fails="With e ∈ Y in place of e ∈ Y ∖ X, the axiom says nothing when X and Y meet. "
            "The empty family passes too.",
            survives="Every result: the paper uses matroids in the usual sense throughout.",
        ),
    ),
    Claim(
        id="matroid-axioms-corrected",
        statement="A matroid is a non-empty down-closed family in which, for members X and Y with "
        "|X| < |Y|, some e ∈ Y ∖ X has X + e in the family.",
        place="Section 2, Matroids",
        checks=[axioms(printed=False)],
        documented="exhaustive",
        neighbors=[Neighbor("e may lie in X", axioms(printed=True))],
    ),
    Claim(
        id="equivalence-relation",
        statement="Equivalence of elements in a matroid is an equivalence relation.",
        place="Section 2, after Definition 2.3",
        checks=[is_equivalence(equivalent)],
        documented="exhaustive",
        neighbors=[
            Neighbor(
                "so is forming a dependent pair",
                is_equivalence(lambda family, i, j: i == j or 1 << i | 1 << j not in family),
            )
        ],
    ),
    Claim(
        id="partition-classes",
        statement="The equivalence classes of a partition matroid are its blocks.",
        place="Section 2, after Definition 2.3",
        checks=[_BLOCKS],
        documented="refuted",
        erratum=Erratum(
            title="two blocks can share a class",
            severity="edge",
            fails="Blocks of capacity 0 form one class, and so do those that never bind.",
            survives="Each block lies in one class, which is all that decomposability needs.",
        ),
    ),
    Claim(
        id="partition-classes-corrected",
        statement="The classes of a partition matroid are the blocks with 0 < k_i < |G_i|, the "
        "union of those with k_i = 0, and the union of the rest.",
        place="Section 2, after Definition 2.3",
        checks=[blocks_are_classes(_merged)],
        documented="exhaustive",
        neighbors=[Neighbor("no blocks merge", _BLOCKS)],
    ),
]
