"""Swap rounding in one matroid, and the parts that fair swap rounding shares with it."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import TypeAlias

from fmsm_ref.algorithms.chance import Chance
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.numbers.rationals import common_denominator, numerators
from fmsm_ref.model.subsets import Mask, elements, full, lift, mask_of

Pair: TypeAlias = tuple[Mask, Mask]

RENUMBER_PAST = 256
"""On a larger ground set each merge works on its two sets alone, so that masks stay short."""


def swap_round(matroid: Matroid, combination: Combination, chance: Chance) -> Mask:
    """Round a combination x of independent sets to one, by merging them a swap at a time.

    Source: Chekuri, Vondrák and Zenklusen (2010), Section IV, as Theorem 3.3 uses it.
    Guarantee: S is independent, its marginals are x, and E f(S) ≥ F(x) for every submodular f.
    Cost: at most k swaps for each set of the combination.
    """
    return merge_all(combination, chance, _swap, matroid)


def _swap(matroid: Matroid, chance: Chance, pair: Pair, weights: tuple[int, int]) -> Pair:
    # The source merges bases. Dummies, which are free in the matroid, make the sizes equal.
    first, second = padded(pair, matroid.n)
    element = elements(first & ~second)[0]
    partner = Exchanges(matroid, first, second).partner(element)
    swap = (1 << element | 1 << partner) & full(matroid.n)
    # A set gives way with the other's share of the weight.
    return (pair[0] ^ swap, pair[1]) if chance.pick(weights) else (pair[0], pair[1] ^ swap)


def merge_all(
    combination: Combination,
    chance: Chance,
    move: Callable[..., Pair],
    *constraints: Matroid | Fairness,
) -> Mask:
    """Merge the sets in turn, two at a time, by repeating a move until the two are equal.

    `move(*constraints, chance, pair, weights)` brings two weighted sets closer, and keeps the mean
    of their weighted sum.
    """
    masks = [mask for mask, _ in combination.terms]
    shares = [weight for _, weight in combination.terms]
    weights = numerators(shares, common_denominator(shares))

    def merge(chance: Chance, merged: Mask, item: tuple[Mask, int, int]) -> Mask:
        pair, both = (merged, item[0]), item[1:]
        if combination.n <= RENUMBER_PAST:
            return _meet(chance, pair, both, partial(move, *constraints))
        members = elements(pair[0] | pair[1])
        pair = _project(pair[0], members), _project(pair[1], members)
        renumbered = partial(move, *(each.reindexed(members) for each in constraints))
        return lift(_meet(chance, pair, both, renumbered), members)

    items = list(zip(masks[1:], accumulate(weights), weights[1:], strict=False))
    return chance.fold(masks[0], items, merge)


def _meet(chance: Chance, pair: Pair, weights: tuple[int, int], move: Callable[..., Pair]) -> Mask:
    return chance.until(pair, _distance, lambda chance, now: move(chance, now, weights))[0]


def _distance(pair: Pair) -> int:
    return (pair[0] ^ pair[1]).bit_count()


def padded(pair: Pair, n: int) -> Pair:
    """The two sets, the smaller filled up to the other's size with the dummies n, n + 1, ..."""
    excess = pair[0].bit_count() - pair[1].bit_count()
    return pair[0] | full(max(-excess, 0)) << n, pair[1] | full(max(excess, 0)) << n


def _project(mask: Mask, members: Sequence[int]) -> Mask:
    """The positions in `members` of the elements of a set."""
    return mask_of(position for position, e in enumerate(members) if mask >> e & 1)


class Exchanges:
    """Which swaps toward the other set keep `first`, or `second`, independent.

    Elements from `matroid.n` on are dummies, which are free.
    """

    def __init__(self, matroid: Matroid, first: Mask, second: Mask) -> None:
        real = full(matroid.n)
        self._first, self._second = first & ~second, second & ~first
        self._circuits = {
            **matroid.circuits(first & real, self._second & real),
            **matroid.circuits(second & real, self._first & real),
        }

    def allows(self, leaving: int, entering: int) -> bool:
        """Whether the set that holds `leaving` may trade it for the other set's `entering`."""
        return bool(self._circuits.get(entering, -1) >> leaving & 1)

    def mutual(self, one: int, other: int) -> bool:
        """Whether both sets may make this swap."""
        return self.allows(one, other) and self.allows(other, one)

    def partner(self, element: int, preferred: Mask = 0) -> int:
        """An element for a mutual swap, which the symmetric exchange property provides."""
        opposite = self._second if self._first >> element & 1 else self._first
        opposite &= self._circuits.get(element, -1)
        for among in (opposite & preferred, opposite & ~preferred):
            for other in elements(among):
                if self.allows(element, other):
                    return other
        raise InputError("matroid", "its independent sets do not obey the exchange axiom")
