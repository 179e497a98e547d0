"""Counterexamples to the paper's bounds on probabilities."""

from decimal import Decimal
from fractions import Fraction
from math import comb

from ..intervals import exp, ln
from ..outcome import Outcome, Work, established, require
from ..reading import Field

_BALLS = (
    "on the complete bipartite graph with x = 1/C everywhere, swap rounding picks each block's "
    "edge independently and uniformly (Chekuri, Vondrák and Zenklusen, 2010)"
)
_ASSOCIATED = "the loads of bins are negatively associated (Dubhashi and Ranjan, 1998)"


def chernoff_simplification(witness: Field, work: Work) -> Outcome:
    """A δ at which the simplified Chernoff bound is too small."""
    delta = witness.only("delta")["delta"].weight()
    least = delta - (1 + delta) * ln(1 + delta)[1]
    require(least > -Fraction(38, 100) * delta**2, "the inequality is not shown to fail")
    return established(f"at δ = {delta}, e^δ/(1 + δ)^(1 + δ) is above e^(−0.38δ²)")


def union_bound(witness: Field, work: Work) -> Outcome:
    """Balls into bins: the exact probability is below the union bound."""
    colors, load = _bins(witness.only("colors", "load"))
    work.spend(colors**3 * load)
    ways = {0: 1}
    for _ in range(colors):
        filled = dict.fromkeys(range(colors + 1), 0)
        for placed, count in ways.items():
            for balls in range(min(load, colors - placed) + 1):
                filled[placed + balls] += count * comb(colors - placed, balls)
        ways = filled
    chance, logarithm = Fraction(ways[colors], colors**colors), ln(Fraction(2 * colors))[0]
    claimed = 1 - sum(exp(-Fraction(power, 100) * logarithm)[1] for power in (114, 150))
    require(chance < claimed, "the probability is not below the claimed one")
    return established(
        f"at C = {colors} the bounds hold with probability at most {chance} ≈ {float(chance):.4f}, "
        f"where {float(claimed):.4f} is claimed",
        _BALLS,
    )


def constant_probability(witness: Field, work: Work) -> Outcome:
    """Balls into bins: the probability is below 0.19."""
    colors, load = _bins(witness.only("colors", "load"))
    chance = _chance_at_most(colors, load)
    require(chance <= Fraction(19, 100), "the probability is not shown to be at most 0.19")
    return established(
        f"at C = {colors:,} the bounds hold with probability below {float(chance) + 1e-4:.4f}",
        _BALLS,
        _ASSOCIATED,
    )


def monotone_concentration(witness: Field, work: Work) -> Outcome:
    """Balls into bins: the remark's probability is not reached."""
    delta = witness.only("colors", "load", "delta")["delta"].weight()
    require(0 < delta <= 1, "δ must be above 0 and at most 1")
    share = 1 - exp(-(delta**2) / 16)[1]
    require(share > 0, "δ is too small to tell from 0")
    colors, load = _bins(witness, share)
    chance, claimed = _chance_at_most(colors, load), Fraction(19, 100) * share
    require(chance <= claimed, "the probability is not shown to be below the claimed one")
    return established(
        f"at C = {colors:,} and δ = {delta} the bounds hold with probability at most about "
        f"{_rough(chance)}, where {_rough(claimed)} is claimed",
        _BALLS,
        _ASSOCIATED,
    )


def _rough(value: Fraction) -> str:
    """Two digits, with no exponent."""
    return format(Decimal(f"{float(value):.2g}"), "f")


def _bins(witness: Field, share: Fraction = Fraction(1)) -> tuple[int, int]:
    """C, and a load that no count within 1 + √(3 ln(2C/share)) exceeds."""
    colors, load = witness["colors"].natural(10**12), witness["load"].natural(100)
    require(colors > 1, "there must be two colours")
    require(3 * ln(2 * colors / share)[1] < load**2, "the stated bound allows a larger load")
    return colors, load


def _chance_at_most(colors: int, load: int) -> Fraction:
    """exp(−Cq), where q bounds from below the chance that a bin gets exactly load + 1 balls."""
    expected = Fraction(comb(colors, load + 1), colors**load) * exp(Fraction(-1))[0]
    return exp(-min(expected, Fraction(50)))[1]
