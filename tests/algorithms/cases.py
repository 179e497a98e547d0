"""Instances and combinations on which a rounding has real work to do."""

from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from fmsm_ref import (
    BasesMatroid,
    Combination,
    Coverage,
    Cut,
    Fairness,
    GraphicMatroid,
    Instance,
    LinearMatroid,
    PartitionMatroid,
    Sum,
    UniformMatroid,
    equivalence_classes,
    feasible_sets,
)

K4 = GraphicMatroid(combinations(range(4), 2))
_PLANES = ({0, 1, 2, 3}, {0, 1, 4, 5}, {0, 1, 6, 7}, {2, 3, 4, 5}, {2, 3, 6, 7})
MATROIDS = {
    "uniform": UniformMatroid(7, 3),
    "partition": PartitionMatroid([0, 0, 0, 1, 1, 2, 2, 2], [1, 1, 2]),
    "graphic": GraphicMatroid([*combinations(range(4), 2), (3, 4), (4, 0), (0, 1)]),
    "linear": LinearMatroid(
        [[v >> i & 1 for i in range(4)] for v in (1, 2, 4, 8, 7, 11, 13, 14)], 2
    ),
    "vamos": BasesMatroid(8, [b for b in combinations(range(8), 4) if set(b) not in _PLANES]),
}
"""The Vámos matroid is representable over no field."""


def some_bounds(rng, matroid):
    """Colours whose bounds lie at or near the counts of a random basis."""
    colors = rng.randint(1, 4)
    color = [rng.randrange(colors) for _ in range(matroid.n)]
    basis = matroid.greedy(rng.sample(range(matroid.n), matroid.n))
    counts = Fairness(color, [0] * colors, [0] * colors).counts(basis)
    lower = [max(0, count - rng.choice((0, 0, 1))) for count in counts]
    return Fairness(color, lower, [count + rng.choice((0, 0, 1)) for count in counts])


def some_objective(rng, n, groups, monotone):
    """Coverage items and, unless monotone, directed arcs, each inside one of the groups."""
    groups = [group for group in groups if group]
    items = [rng.sample(g, rng.randint(1, len(g))) for g in rng.choices(groups, k=8)]
    covers = [[i for i, item in enumerate(items) if e in item] for e in range(n)]
    coverage = Coverage(covers, [rng.randint(1, 4) for _ in items])
    if monotone:
        return coverage
    arcs = [(rng.choice(g), rng.choice(g), rng.randint(1, 9)) for g in rng.choices(groups, k=10)]
    return Sum([coverage, Cut(n, arcs, directed=True)])


def some_instance(rng, matroid, *, monotone=False, decomposable=False):
    fairness, ground = some_bounds(rng, matroid), range(matroid.n)
    groups = [ground]
    if decomposable:
        colors = [[e for e in ground if fairness.color[e] == c] for c in range(fairness.colors)]
        groups = [*colors, *equivalence_classes(matroid)]
    return Instance(some_objective(rng, matroid.n, groups, monotone), matroid, fairness)


def some_combination(rng, instance, sets=3):
    chosen = rng.choices(list(feasible_sets(instance)), k=sets)
    weights = [rng.randint(1, 5) for _ in chosen]
    shares = (Fraction(weight, sum(weights)) for weight in weights)
    return Combination(instance.n, zip(chosen, shares, strict=True))


randoms = st.randoms(use_true_random=True)


TRAP = Instance(
    Cut(4, [(2, 0, 1), (3, 1, 1)], True),
    PartitionMatroid([0, 1, 1, 0], [1, 1]),
    Fairness([0] * 4, [2], [2]),
)
"""Algorithm 2 as printed is worth nothing here."""
