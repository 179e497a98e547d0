"""Theorem 4.3: two-matroid swap rounding on the matroid and the extendable sets."""

from fmsm_ref.algorithms.chance import Chance
from fmsm_ref.algorithms.rounding.cycles import swap_cycle
from fmsm_ref.algorithms.rounding.swap import Pair, merge_all, padded
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.matroids.extendable import ExtendableMatroid
from fmsm_ref.model.subsets import Mask, full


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
