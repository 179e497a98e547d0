"""Theorem 4.3: two-matroid swap rounding on the matroid and the extendable sets.

Each move is that of Chekuri, Vondrák and Zenklusen (2010), Section V, and swaps a cycle.

A cycle (a₁, b₁, ..., a_r, b_r) takes the aₛ out of a set and puts the bₛ in. The first matroid
allows each swap of aₛ for bₛ, and the second each swap of aₛ₊₁ for bₛ. It is irreducible when
neither matroid has another perfect matching on it; only then are the swaps safe together, with
at most one element in and one out of any equivalence class.

Swapping any other cycle can fail in two ways. In K₄ the tree {01, 03, 12} allows 01 → 02 and
12 → 23, but both together close a triangle. And if {a, b} and {c, d} trade all their elements by a
fair coin, then min(1, |S ∩ {a, b}|) has the mean 1/2, where F is 3/4.
"""

from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TypeAlias

from flint import fmpz_mat

from fmsm_ref.algorithms.chance import Chance
from fmsm_ref.algorithms.rounding.swap import Exchanges, Pair, merge_all, padded
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.matroids.extendable import ExtendableMatroid
from fmsm_ref.model.subsets import Mask, elements, full, mask_of

Cycle: TypeAlias = tuple[int, ...]
Sides: TypeAlias = tuple[Exchanges, Exchanges]


def fair_swap_round(
    matroid: Matroid, fairness: Fairness, combination: Combination, chance: Chance
) -> Mask:
    """Round x = Σ α_t·1(I_t), where every I_t is feasible, by merging the sets with `_move`.

    Source: Theorem 4.3, proved in Appendix B.5.
    Guarantee: S is feasible, its marginals are x, and E f(S) ≥ F(x) for every decomposable f.
    Cost: at most 2k moves for each set of the combination, each in polynomial time.
    """
    return merge_all(combination, chance, _move, matroid, fairness)


def _move(
    matroid: Matroid, fairness: Fairness, chance: Chance, pair: Pair, weights: tuple[int, int]
) -> Pair:
    """The reduction of Appendix B.5, around one move of two-matroid swap rounding.

    The paper pads all the sets once and removes the dummies at the end. We do both for each move,
    so that pairs which differ only in their dummies are one state of the exact distribution.
    """
    V = full(matroid.n)
    # Add dummies E until both sets have size k. In I⁺ they are free.
    first, second = padded(pair, matroid.n)
    E, k = (first | second) & ~V, first.bit_count()
    # In C⁺ they are one more colour, with bounds [0, |E|]. By Lemma 4.2 both sets are bases of
    # the extendable sets of C⁺. So is any set that a swap gives, which is therefore fair.
    C = zip(fairness.groups, fairness.lower, fairness.upper, strict=True)
    C_plus = (*(color for color in C if color[0]), (E, 0, E.bit_count()))
    C_tilde = ExtendableMatroid(matroid.n + E.bit_count(), C_plus, k)
    first, second = swap_cycle(chance, (matroid, C_tilde), (first, second), weights)
    return first & V, second & V


def swap_cycle(
    chance: Chance, matroids: tuple[Matroid, Matroid], pair: Pair, weights: tuple[int, int]
) -> Pair:
    """One of two common independent sets of equal size swaps an irreducible cycle.

    Each set's cycles cover the same elements once, and are weighted by the other set's weight, so
    every coordinate keeps its mean. The source covers all that the sets differ in; we cover one
    cycle that both may swap, which keeps the means as well with less work.
    """
    first, second = pair
    sides = Exchanges(matroids[0], first, second), Exchanges(matroids[1], first, second)
    cycle = mutual_cycle(sides, elements(first & ~second)[0])
    # The second set makes the same swaps in the other direction.
    covers = uniform_cover(sides, cycle), uniform_cover(sides, cycle[::-1])
    moves = [(mover, *term) for mover in (0, 1) for term in covers[mover].items()]
    mover, chosen, _ = moves[chance.pick([weights[1 - i] * share for i, _, share in moves])]
    return (first, second ^ mask_of(chosen)) if mover else (first ^ mask_of(chosen), second)


def mutual_cycle(sides: Sides, start: int) -> Cycle:
    """A chordless cycle of swaps that both sets may make, beginning in the set that holds `start`.

    Every element has a mutual partner in each matroid, so a walk from `start` must close one.
    """
    path, seen = [start], 1 << start
    while not seen >> (following := sides[1 - len(path) % 2].partner(path[-1], seen)) & 1:
        path.append(following)
        seen |= 1 << following
    begin = path.index(following)
    cycle = tuple(path[begin:])
    if begin % 2:
        cycle = _rotated(cycle, 1)
    while (shorter := _across_chord(sides, cycle)) is not None:
        cycle = shorter
    return cycle


def _across_chord(sides: Sides, cycle: Cycle) -> Cycle | None:
    size = len(cycle)
    for jump in range(size - 1, 1, -2):
        for tail in range(size):
            if sides[tail % 2].mutual(cycle[tail], cycle[(tail + jump) % size]):
                return _shortcut(cycle, tail, (tail + jump) % size)
    return None


def _rotated(cycle: Cycle, by: int) -> Cycle:
    return cycle[by:] + cycle[:by]


def _shortcut(cycle: Cycle, tail: int, head: int) -> Cycle:
    """Jump from position `tail` to `head`, and follow the cycle back to `tail`."""
    kept = _rotated(cycle, head)[: (tail - head) % len(cycle) + 1]
    return _rotated(kept, head % 2)


def uniform_cover(sides: Sides, cycle: Cycle) -> dict[Cycle, Fraction]:
    """Irreducible cycles whose weights sum to exactly 1 at every element of `cycle`."""
    cover = {cycle: Fraction(1)}
    while True:
        splits = {each: _split(sides, each) for each in cover}
        if not any(splits.values()):
            return cover
        finer: dict[Cycle, Fraction] = {}
        for each, weight in cover.items():
            parts = splits[each] or [each]
            share = weight * len(each) / sum(map(len, parts))
            for part in parts:
                finer[part] = finer.get(part, 0) + share
        cover = _pruned(finer, cycle)


def _split(sides: Sides, cycle: Cycle) -> list[Cycle]:
    """Shorter cycles that cover this one's elements equally often; none if it is irreducible."""
    size = len(cycle)
    for side in (0, 1):
        tails = range(side, size, 2)

        def joined(tail: int, head: int, side: int = side) -> bool:
            ends = cycle[tail], cycle[(head + 1) % size]
            return sides[side].allows(*(ends[::-1] if side else ends))

        # A second perfect matching is a cycle of positions, each taking the next one's partner.
        before = {t: [s for s in tails if s != t and joined(s, t)] for t in tails}
        try:
            TopologicalSorter(before).prepare()
        except CycleError as error:
            loop = error.args[1]
            jumps = pairwise(loop)
            return [_shortcut(cycle, tail, (head + 1) % size) for tail, head in jumps]
    return []


def _pruned(cover: dict[Cycle, Fraction], ground: Cycle) -> dict[Cycle, Fraction]:
    """The same coverage from at most |ground| cycles, as in Carathéodory's theorem."""
    while len(cover) > len(ground):
        some = list(cover)[: len(ground) + 1]
        masks = [mask_of(cycle) for cycle in some]
        kernel, _ = fmpz_mat([[mask >> e & 1 for mask in masks] for e in ground]).nullspace()
        # Incidence vectors are non-negative, so a dependency has entries of both signs.
        direction = {cycle: int(kernel[i, 0]) for i, cycle in enumerate(some)}
        step = min(cover[cycle] / z for cycle, z in direction.items() if z > 0)
        moved = ((cycle, w - step * direction.get(cycle, 0)) for cycle, w in cover.items())
        cover = {cycle: weight for cycle, weight in moved if weight}
    return cover
