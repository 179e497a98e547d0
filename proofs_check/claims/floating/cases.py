"""Numbered small instances on which the constraints bind and the elements compete.

Most instances that Hypothesis draws are so loose that a wrong solver gets them right too.
"""

from collections.abc import Iterator
from itertools import combinations
from random import Random

from fmsm_ref import (
    Coverage,
    Cut,
    FacilityLocation,
    Fairness,
    GraphicMatroid,
    Instance,
    Matroid,
    Modular,
    Objective,
    PartitionMatroid,
    UniformMatroid,
)
from fmsm_ref.model.subsets import elements

N = 6
TIGHT = f"{{size}} numbered instances with tight bounds, n = {N}"


def tight_instances(count: int) -> Iterator[Instance]:
    """See `TIGHT`. Every pair of an objective's and a matroid's kind comes up in turn."""
    for number in range(count):
        rng = Random(number)
        matroid = _matroids(rng)[number % 3]
        yield Instance(_objectives(rng)[number % 4], matroid, _fairness(matroid, rng))


def _objectives(rng: Random) -> list[Objective]:
    def numbers(count: int) -> list[int]:
        return [rng.randint(1, 9) for _ in range(count)]

    edges = [(u, v, rng.randint(1, 9)) for u, v in rng.sample([*combinations(range(N), 2)], 8)]
    return [
        Coverage([{*rng.sample(range(7), 3)} for _ in range(N)], numbers(7)),
        FacilityLocation([numbers(N) for _ in range(4)]),
        Cut(N, edges, directed=rng.random() < 0.5),
        Modular([weight - 4 for weight in numbers(N)], 3 * N),
    ]


def _matroids(rng: Random) -> list[Matroid]:
    return [
        UniformMatroid(N, rng.randint(2, 3)),
        PartitionMatroid([0, 0, 0, 0, 1, 1], [2, 1]),
        GraphicMatroid([*combinations(range(4), 2)]),
    ]


def _fairness(matroid: Matroid, rng: Random) -> Fairness:
    """Bounds at or beside the counts of a random basis."""
    color = [rng.randrange(rng.randint(2, 3)) for _ in range(N)]
    basis = elements(matroid.greedy(rng.sample(range(N), N)))
    counts = [sum(color[e] == c for e in basis) for c in range(3)]
    lower = [max(0, count - (rng.random() < 0.3)) for count in counts]
    return Fairness(color, lower, [count + rng.randrange(2) for count in counts])
