"""K_{C,C} with x = 1/C everywhere, on which swap rounding throws C balls into C bins."""

from fractions import Fraction
from itertools import count, product
from math import comb

from fmsm_ref import Combination, Modular, Real, perfect_matching
from fmsm_ref.algorithms import rounding_distribution
from fmsm_ref.model.numbers.rationals import Exact
from fmsm_ref.model.numbers.reals import E, exp, log, sqrt


def is_thrown_uniformly(colors: int) -> bool:
    """Whether the real swap rounding gives each of the C^C placements the same probability."""
    side = range(colors)
    instance = perfect_matching(product(side, side), Modular([0] * colors**2))
    shifts = [([a * colors + (a + k) % colors for a in side], Fraction(1, colors)) for k in side]
    found = rounding_distribution(instance, Combination(colors**2, shifts), "swap")
    return {p for _, p in found} == {Fraction(1, colors**colors)}


def allowed_load(argument: Real | Exact) -> int:
    """The largest count within (1 + √(3 ln(argument)/u))·u, for u = 1."""
    return next(load for load in count(1) if sqrt(3 * log(argument)) < load)


def chance_within(colors: int, load: int) -> Fraction:
    """The exact probability that no bin gets more than `load` balls."""
    ways = [1] + [0] * colors
    for _ in range(colors):
        ways = [
            sum(comb(balls, k) * ways[balls - k] for k in range(min(load, balls) + 1))
            for balls in range(colors + 1)
        ]
    return Fraction(ways[colors], colors**colors)


def chance_within_at_most(colors: int, load: int) -> Real:
    """An upper bound on `chance_within` at any size.

    Loads are negatively associated, so the probability is at most (1 − q)^C ≤ exp(−Cq), where q is
    the chance that one bin gets exactly load + 1 balls; and (1 − 1/C)^(C − 1) ≥ 1/e bounds q.
    """
    return exp(-Fraction(comb(colors, load + 1), colors**load) / E)


def claimed_chance(colors: int) -> Real:
    """The union bound of the proof."""
    return 1 - Real.of(2 * colors) ** Fraction(-114, 100) - Real.of(2 * colors) ** Fraction(-3, 2)
