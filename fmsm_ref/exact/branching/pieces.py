"""An objective as a sum of simple submodular pieces, and modular upper bounds on each.

The numbering of the pieces is that of certificates: the terms of a sum in order, and within a
term one piece for each covered item, each row of similarities or each edge, or else one in all.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from fmsm_ref.exact.branching.flats import TOLERANCE, violated_flats
from fmsm_ref.model.kinds import listed_kind
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.numbers.rationals import numerators
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.objectives.budget_additive import BudgetAdditive
from fmsm_ref.model.objectives.coverage import Coverage
from fmsm_ref.model.objectives.cut import Cut
from fmsm_ref.model.objectives.facility_location import FacilityLocation
from fmsm_ref.model.objectives.matroid_rank import MatroidRank
from fmsm_ref.model.objectives.modular import Modular
from fmsm_ref.model.objectives.sum import Sum
from fmsm_ref.model.subsets import Mask, elements, full, mask_of


class Plane(NamedTuple):
    """`constant` plus the `slopes` in S, which is nowhere below the piece's tangent at `at`."""

    at: Mask
    constant: int
    slopes: dict[int, int]


class Piece(NamedTuple):
    """The planes to start from, at least one, and a way to find the lowest plane at a point."""

    planes: list[Plane]
    lowest: Callable[[Sequence[float]], Plane] | None = None


def has_pieces(f: Objective) -> bool:
    """Whether `pieces` can take f apart. Any other objective is bounded by its gains alone."""
    if isinstance(f, Sum):
        return all(map(has_pieces, f.terms))
    return listed_kind(f) in PIECES


def pieces(f: Objective, denominator: int) -> Iterator[Piece]:
    """The pieces of f times `denominator`, which is a multiple of f's own."""
    return PIECES[listed_kind(f)](f, denominator)


def _terms(f: Sum, denominator: int) -> Iterator[Piece]:
    for term in f.terms:
        yield from pieces(term, denominator)


def _modular(f: Modular, denominator: int) -> Iterator[Piece]:
    offset, *weights = numerators((f.offset, *f.weights), denominator)
    yield Piece([Plane(0, offset, dict(enumerate(weights)))])


def _budget_additive(f: BudgetAdditive, denominator: int) -> Iterator[Piece]:
    budget, *weights = numerators((f.budget, *f.weights), denominator)
    capped = {e: min(weight, budget) for e, weight in enumerate(weights)}
    yield Piece([Plane(0, 0, capped), Plane(full(f.n), budget, {})])


def _items(f: Coverage, denominator: int) -> Iterator[Piece]:
    coverers: dict[int, list[int]] = {}
    for element, cover in enumerate(f.covers):
        for item in cover:
            coverers.setdefault(item, []).append(element)
    for item, members in sorted(coverers.items()):
        weight = f.scaled_weights[item] * (denominator // f.denominator)
        additive = Plane(0, 0, dict.fromkeys(members, weight))
        yield Piece([additive, Plane(1 << members[0], weight, {})])


def _clients(f: FacilityLocation, denominator: int) -> Iterator[Piece]:
    factor = denominator // f.denominator
    return (_client([factor * entry for entry in row]) for row in f.scaled_rows)


def _client(row: Sequence[int]) -> Piece:
    """The row's maximum on S is at most any entry, plus what the elements of S have above it."""
    order = sorted((e for e, entry in enumerate(row) if entry), key=lambda e: -row[e])

    def lowest(x: Sequence[float]) -> Plane:
        served = 0.0
        for place, element in enumerate(order):
            served += x[element]
            if served > 1 - TOLERANCE:
                level = row[element]
                return Plane(1 << element, level, {e: row[e] - level for e in order[:place]})
        return Plane(0, 0, {e: row[e] for e in order})

    return Piece([lowest([1.0] * len(row))], lowest)


def _edges(f: Cut, denominator: int) -> Iterator[Piece]:
    for u, v, fraction in f.edges:
        weight = int(fraction * denominator)
        tails, heads = ((u,), (v,)) if f.directed else ((u, v), (u, v))
        neither = Plane(0, 0, dict.fromkeys(tails, weight))
        both = Plane(mask_of((u, v)), weight * len(heads), dict.fromkeys(heads, -weight))
        yield Piece([Plane(0, 0, {})] if u == v else [neither, both])


def _rank(f: MatroidRank, denominator: int) -> Iterator[Piece]:
    planes = [_flat(f.matroid, denominator, mask) for mask in (0, full(f.n))]
    yield Piece(planes, partial(_lowest_flat, f.matroid, denominator))


def _flat(matroid: Matroid, unit: int, mask: Mask) -> Plane:
    flat = matroid.closure(mask)
    outside = elements(full(matroid.n) ^ flat)
    return Plane(mask, unit * matroid.rank_of(mask), dict.fromkeys(outside, unit))


def _lowest_flat(matroid: Matroid, unit: int, x: Sequence[float]) -> Plane:
    union = 0
    for flat in violated_flats(matroid, x):
        union |= flat
    return _flat(matroid, unit, union)


PIECES: dict[str | None, Callable[[Any, int], Iterator[Piece]]] = {
    Modular.kind: _modular,
    Coverage.kind: _items,
    FacilityLocation.kind: _clients,
    Cut.kind: _edges,
    BudgetAdditive.kind: _budget_additive,
    MatroidRank.kind: _rank,
    Sum.kind: _terms,
}
