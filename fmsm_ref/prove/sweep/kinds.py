"""The matroids of each kind on n elements, in that kind's own form, up to isomorphism."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

from fmsm_ref.model.errors import InputError
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.matroids.free import FreeMatroid
from fmsm_ref.model.matroids.graphic import GraphicMatroid
from fmsm_ref.model.matroids.laminar import LaminarMatroid
from fmsm_ref.model.matroids.linear import LinearMatroid
from fmsm_ref.model.matroids.partition import as_partition
from fmsm_ref.model.matroids.transversal import TransversalMatroid
from fmsm_ref.model.matroids.uniform import UniformMatroid
from fmsm_ref.model.subsets import Mask, elements
from fmsm_ref.prove.sweep.matroids import all_matroids

_FIELD = 5
"""Every matroid on at most 6 elements has a matrix over GF(5)."""


def family(matroid: Matroid) -> frozenset[Mask]:
    """The independent sets."""
    return frozenset(filter(matroid.independent, range(1 << matroid.n)))


def _representable(
    represent: Callable[[Matroid], Matroid | None],
) -> Callable[[int], Iterator[Matroid]]:
    """Lists the matroids that `represent` can write in its own form."""

    def listed(n: int) -> Iterator[Matroid]:
        for matroid in all_matroids(n):
            found = represent(matroid)
            if found is not None and family(found) == family(matroid):
                yield found

    return listed


def _laminar(matroid: Matroid) -> Matroid | None:
    """The closures of the circuits, with the loops set apart, are laminar if any family is."""
    loops, independent = matroid.closure(0), family(matroid)
    circuits = (
        mask
        for mask in range(1 << matroid.n)
        if mask not in independent and all(mask ^ 1 << e in independent for e in elements(mask))
    )
    sets = {loops if circuit & loops else matroid.closure(circuit) ^ loops for circuit in circuits}
    try:
        return LaminarMatroid(matroid.n, [(elements(s), matroid.rank_of(s)) for s in sorted(sets)])
    except InputError:
        return None


def _graphic(matroid: Matroid) -> Matroid | None:
    edges = list(combinations_with_replacement(range(matroid.rank() + 1), 2))
    return _representation(matroid, GraphicMatroid, edges, [])


def _transversal(matroid: Matroid) -> Matroid | None:
    neighbors = [elements(mask) for mask in range(1 << matroid.rank())]
    return _representation(matroid, TransversalMatroid, neighbors, [])


def _linear(matroid: Matroid) -> Matroid | None:
    vectors = product(range(_FIELD), repeat=matroid.rank() or 1)
    one_of_each_line = [v for v in vectors if next(filter(None, v), 1) == 1]
    return _representation(
        matroid, lambda columns: LinearMatroid(columns, _FIELD), one_of_each_line, []
    )


def _representation(
    matroid: Matroid,
    build: Callable[[list[Any]], Matroid],
    options: Sequence[Any],
    given: list[Any],
) -> Matroid | None:
    """Give each element in turn one of the options, so that the same sets are independent."""
    built, size = build(given), len(given)
    with_last = range(1 << size >> 1, 1 << size)
    if any(built.independent(mask) != matroid.independent(mask) for mask in with_last):
        return None
    if size == matroid.n:
        return built
    tries = (_representation(matroid, build, options, [*given, option]) for option in options)
    return next((found for found in tries if found is not None), None)


class Kind(NamedTuple):
    """How to list the matroids of one kind on n elements, and the largest such n."""

    matroids: Callable[[int], Iterable[Matroid]]
    max_n: int


KINDS = {
    "free": Kind(lambda n: [FreeMatroid(n)], 12),
    "uniform": Kind(lambda n: [UniformMatroid(n, rank) for rank in range(n + 1)], 12),
    "partition": Kind(_representable(as_partition), 7),
    "laminar": Kind(_representable(_laminar), 7),
    "graphic": Kind(_representable(_graphic), 5),
    "transversal": Kind(_representable(_transversal), 5),
    "linear": Kind(_representable(_linear), 5),
    "bases": Kind(all_matroids, 7),
}
"""From the plainest on."""
