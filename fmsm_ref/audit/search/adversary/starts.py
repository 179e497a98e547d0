"""Constraints on which to look for a worst case, since the user names none."""

from dataclasses import replace
from random import Random

from fmsm_ref.audit.protocol.cases import Case
from fmsm_ref.audit.search.further import with_further, with_initial
from fmsm_ref.audit.search.hard_instances import as_matroid
from fmsm_ref.audit.specification.scope import Scope
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.matroids.free import FreeMatroid
from fmsm_ref.model.matroids.partition import PartitionMatroid
from fmsm_ref.model.matroids.uniform import UniformMatroid
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.subsets import elements

FEW = 5
"""Most starts have at most this many elements, where comparisons are quick to learn."""


def competing(f: Objective, scope: Scope, rng: Random) -> Instance | None:
    """Constraints that mostly allow half of the elements, so that good sets can be disjoint."""
    n, kinds = f.n, rng.sample(scope.matroid, len(scope.matroid))
    # On few elements a start is cheap, so there every rank gets its turn.
    ranks = [n // 2] * (1 if n <= FEW else 2 * n) + [*range(1, n)]
    shapes: list[Matroid] = [UniformMatroid(n, rng.choice(ranks)), _blocks(n, rng), FreeMatroid(n)]
    weights = [3, 2, 0.1 if scope.monotone and not scope.constraint else 3]
    written = (as_matroid(shape, kinds) for shape in rng.choices(shapes, weights, k=12))
    if (matroid := next(filter(None, written), None)) is None:
        return None
    members = matroid.greedy(rng.sample(range(n), n))
    if members.bit_count() == n:
        members = sum(1 << e for e in rng.sample(range(n), rng.randint(1, (n + 1) // 2)))
    fairness = _colors(n, elements(members), rng) if scope.colors and rng.random() < 0.6 else None
    instance = with_further(Instance(f, matroid, fairness), members, scope, rng)
    instance = with_initial(instance, rng) if scope.initial else instance
    return scope.in_form(Case(instance)).instance


def _blocks(n: int, rng: Random) -> PartitionMatroid:
    """One element from each block."""
    count = rng.choice([max(1, n // 2), (n + 1) // 2, rng.randint(1, n - 1)])
    return PartitionMatroid(rng.sample([e % count for e in range(n)], n), [1] * count)


def _colors(n: int, members: tuple[int, ...], rng: Random) -> Fairness:
    """Upper bounds, lower bounds or both, as tight as `members` allows."""
    blocks = _blocks(n, rng)
    colors = Fairness(blocks.block, [0] * len(blocks.capacity), [n] * len(blocks.capacity))
    counts = colors.counts(sum(1 << e for e in members))
    lower, upper = rng.choice([(False, True), (False, True), (True, False), (True, True)])
    return replace(
        colors,
        lower=counts if lower else colors.lower,
        upper=tuple(max(1, count) for count in counts) if upper else colors.upper,
    )
