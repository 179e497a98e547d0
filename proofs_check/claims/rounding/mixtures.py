"""The points that the roundings are tried on, each with the sets that make it up."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, permutations, product

from hypothesis import strategies as st

from fmsm_ref import Combination, Fairness, GraphicMatroid, Instance, Modular, feasible_sets
from fmsm_ref.algorithms import rounding_distribution
from fmsm_ref.audit.strategies import fairness_bounds, matroids
from fmsm_ref.model.subsets import full
from proofs_check.universe import colorings

_THIRD = Fraction(1, 3)


@dataclass(frozen=True)
class Mixture:
    """A convex combination of feasible sets."""

    instance: Instance
    sets: Combination
    _known: dict[str, Combination] = field(default_factory=dict, repr=False, compare=False)

    def rounded(self, scheme: str) -> Combination:
        """The exact distribution of a rounding, or for `"none"` of drawing one of the sets."""
        if scheme == "none":
            return self.sets
        if scheme not in self._known:
            self._known[scheme] = rounding_distribution(self.instance, self.sets, scheme)
        return self._known[scheme]


@st.composite
def mixtures(draw: st.DrawFn, one_size: bool = False) -> Mixture:
    """Two or three feasible sets, the larger ones first; with `one_size`, no dummy is needed."""
    matroid = draw(matroids(min_n=4, max_n=6))
    instance = Instance(Modular([0] * matroid.n), matroid, draw(fairness_bounds(matroid)))
    sets = sorted(feasible_sets(instance), key=len, reverse=True)
    size = len(draw(st.sampled_from(sets)))
    pool = st.sampled_from([s for s in sets if not one_size or len(s) == size])
    terms = draw(st.lists(st.tuples(pool, st.integers(1, 3)), min_size=2, max_size=3))
    total = sum(share for _, share in terms)
    return Mixture(instance, Combination(matroid.n, [(s, Fraction(w, total)) for s, w in terms]))


def fair_splits(size: int) -> Iterator[Mixture]:
    """Two fair sets that split the elements. Only the colours' bounds limit their swaps."""
    for fairness in colorings(size):
        instance, ground = Instance(Modular([0] * fairness.n), None, fairness), full(fairness.n)
        for first in filter(fairness.fair, range(1 << fairness.n - 1)):
            if fairness.fair(second := ground ^ first):
                terms = [(first, _THIRD), (second, 1 - _THIRD)]
                yield Mixture(instance, Combination.of_masks(fairness.n, terms))


def tree_pairs(size: int) -> Iterator[Mixture]:
    """A star or a path, and any other spanning tree of the complete graph."""
    edges = list(combinations(range(size), 2))
    instance = Instance(Modular([0] * len(edges)), GraphicMatroid(edges))
    star, path = range(size - 1), [edges.index((v, v + 1)) for v in range(size - 1)]
    trees = [s for s in feasible_sets(instance) if len(s) == size - 1]
    for first, second in product((tuple(star), tuple(path)), trees):
        if first != second:
            yield Mixture(instance, Combination(len(edges), {first: _THIRD, second: 1 - _THIRD}))


def rainbow_trees(spokes: int) -> Iterator[Mixture]:
    """Two spanning trees that split a wheel, and colours that pair their edges in any way.

    Here swaps that are each allowed can close a circuit together, which random cases seldom show.
    """
    rim = [(v, (v + 1) % spokes) for v in range(spokes)]
    wheel = GraphicMatroid([*rim, *((v, spokes) for v in range(spokes))])
    n, ones = wheel.n, [1] * spokes
    for first in combinations(range(n), spokes):
        second = tuple(e for e in range(n) if e not in first)
        if first < second and wheel.is_independent(first) and wheel.is_independent(second):
            sets = Combination(n, {first: _THIRD, second: 1 - _THIRD})
            for paired in permutations(second):
                color = [(first + paired).index(e) % spokes for e in range(n)]
                yield Mixture(Instance(Modular([0] * n), wheel, Fairness(color, ones, ones)), sets)
