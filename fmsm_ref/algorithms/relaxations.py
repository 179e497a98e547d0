"""The two solvers of Problem (1), max F(x) over P_F, for any back end. The points stay exact.

Below, k is the largest feasible size and D is the most that one element lowers another's gain.
The last functions bound what finite steps and sampling lose, which depends on such falls.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

from fmsm_ref.algorithms.protocols import Extension, Optimizer, Point
from fmsm_ref.exact.extension.multilinear import MultilinearExtension
from fmsm_ref.model.budget import DEFAULT_BUDGET, Progress, silent
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.numbers.reals import log, sqrt
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.objectives.sum import Sum
from fmsm_ref.model.subsets import full

_Gradient = TypeVar("_Gradient")


def continuous_greedy(
    n: int, F: Extension[_Gradient], P: Optimizer[_Gradient], T: int, progress: Progress = silent
) -> Combination:
    """Continuous greedy, for a monotone f. Only its last point need lie in P_F.

    Source: Calinescu, Chekuri, Pál and Vondrák (2011), Section 3.1, as Theorem 3.3 uses it.
    Guarantee: F(x) ≥ (1 − (1 − 1/T)^T)·(OPT − k(k − 1)·min(D, OPT)/2T).
    Cost: T gradients and T linear optimisations.
    """
    x = Point(n, {}, 1)
    for t in range(1, T + 1):
        B = P.maximize(F.gradient(x))
        x += Fraction(1, T) * Point.indicator(n, B)
        progress("continuous greedy", t, T)
    return x.combination()


def frank_wolfe_steps(epsilon: Fraction) -> int:
    """T = ⌊ln 2 / ε⌋."""
    # 128 bits settle the floor unless ε is a very long fraction, and the bound holds for any count.
    return (log(2) / epsilon).bounds()[0] // 1


def frank_wolfe(
    starts: Iterable[Combination],
    F: Extension[_Gradient],
    P: Optimizer[_Gradient],
    epsilon: Fraction,
    progress: Progress = silent,
) -> Combination:
    """Non-monotone Frank–Wolfe from each start in P_F; the best end is returned.

    Source: Du (2022), in the form of Mualem and Feldman (2023), Section 3, as Theorem 3.3 uses it.
    Guarantee: F(y) ≥ (1 − m)·((1 − ε)^T − (1 − 2ε)^T)·OPT − εk²D/2, where m is ‖y‖∞ or ‖1 − y‖∞
    at any of the starts.
    Cost: T gradients and T linear optimisations for each start.
    """
    T, ends = frank_wolfe_steps(epsilon), []
    for start in starts:
        y = Point.of(start)
        for t in range(1, T + 1):
            s = Point.indicator(y.n, P.maximize(F.gradient(y)))
            y = (1 - epsilon) * y + epsilon * s
            progress("Frank-Wolfe", t, T)
        ends.append(y)
    best = max(ends, key=F.value) if len(ends) > 1 else ends[0]
    return best.combination()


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
