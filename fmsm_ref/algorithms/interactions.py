"""What finite steps and sampling lose. It depends on how elements lower each other's gains."""

from fractions import Fraction

from fmsm_ref.exact.extension.multilinear import MultilinearExtension
from fmsm_ref.model.budget import DEFAULT_BUDGET
from fmsm_ref.model.numbers.reals import sqrt
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.objectives.sum import Sum
from fmsm_ref.model.subsets import full


def interaction_bound(f: Objective) -> Fraction:
    """An upper bound on D = max f(S+i) + f(S+j) − f(S) − f(S+i+j).

    That difference is a fall in the gain of i and equally of j, and the gain of an element falls
    by no more in all than from the empty set to the rest of the ground set.
    """
    return sorted(gain_falls(f))[-2] if f.n > 1 else Fraction(0)


def gain_falls(f: Objective) -> list[Fraction]:
    """For each element, its gain on the empty set less its gain on all the others."""
    if isinstance(f, Sum) and f.terms:
        return [sum(falls, Fraction(0)) for falls in zip(*map(gain_falls, f.terms), strict=True)]
    if f.closed_extension(DEFAULT_BUDGET) is not None:
        # Two passes over the data, where the values below take 2n + 2.
        F = MultilinearExtension(f)
        first, last = F.gradient([0] * f.n), F.gradient([1] * f.n)
        return [before - after for before, after in zip(first, last, strict=True)]
    V = full(f.n)
    ends = f.at(0) + f.at(V)
    return [f.at(1 << e) + f.at(V ^ 1 << e) - ends for e in range(f.n)]


def sampling_loss(f: Objective, k: int, samples: int) -> Fraction:
    """A bound on the mean gradient weight that a step loses by choosing from an estimate.

    The errors on the truly best set have mean 0. Those on the chosen set, of at most k elements,
    sum to at most √k times their Euclidean norm. A gain lies in a range as long as its fall, so
    its variance is at most a quarter of that squared.
    """
    return sqrt(Fraction(k * sum(fall**2 for fall in gain_falls(f)), 4 * samples)).bounds(64)[1]
