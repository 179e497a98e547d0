"""The concentration of the colours' counts after swap rounding."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import sympy

from fmsm_ref import Real
from fmsm_ref.model.numbers.reals import exp, log
from proofs_check import Claim, Erratum, Neighbor, Observation, Proof, Sweep, holds
from proofs_check.claims.rounding import balls_and_bins as bins
from proofs_check.engine.symbolic import Steps, identity, non_negative, rises_from_zero

_PLACE = "Appendix B.2, proof of Theorem 3.3"
_CITED = ["the tail bounds of swap rounding (Chekuri, Vondrák and Zenklusen, 2010)"]


def simplification(delta: Fraction) -> Observation:
    """Both sides as logarithms."""
    met = delta - (1 + delta) * log(1 + delta) <= -Fraction(38, 100) * delta**2
    return holds(met, f"it fails at δ = {delta}", lambda: {"delta": delta})


def true_simplification(offset: int = 2) -> Steps:
    """δ − (1 + δ)·ln(1 + δ) ≤ −δ²/(2 + δ)."""
    d = sympy.Symbol("delta", nonnegative=True)
    below_log = 2 * d / (2 + d)
    yield from rises_from_zero(sympy.log(1 + d) - below_log, d)
    yield "substituting", non_negative(-(d**2) / (offset + d) - (d - (1 + d) * below_log))


def union_bound(colors: int) -> Observation:
    """The exact probability against the claimed one."""
    load = bins.allowed_load(2 * colors)
    chance = bins.chance_within(colors, load)
    witness = {"colors": colors, "load": load}
    return holds(
        bins.claimed_chance(colors) <= chance, f"at C = {colors} it is {chance}", lambda: witness
    )


def stays_likely(colors: int, delta: Fraction | None = None) -> Observation:
    """An upper bound on the probability against 0.19, times 1 − e^(−δ²/16) in the remark."""
    share = Real.of(1) if delta is None else 1 - exp(-(delta**2) / 16)
    load = bins.allowed_load(2 * colors / share)
    met = bins.chance_within_at_most(colors, load) > Fraction(19, 100) * share
    witness = {"colors": colors, "load": load, **({} if delta is None else {"delta": delta})}
    return holds(met, f"at C = {colors:,} the probability is lower", lambda: witness)


def _sizes(_: int) -> Iterator[int]:
    return (digit * 10**power for power in range(9) for digit in (1, 2, 3, 5))


def corrected_tails(linear: int = 1) -> Steps:
    """Each tail of a colour has probability at most e^(−L)."""
    yield from true_simplification()
    # With w = √(L/(2u)), the deviation √(2Lu) + L is δ·u for δ = 2w + 2w².
    w, big, low = sympy.symbols("w L l", positive=True)
    delta = 2 * w + linear * 2 * w**2
    yield "the upper tail's exponent is at least L", non_negative(delta**2 / (2 + delta) - 2 * w**2)
    yield "the lower tail's exponent is L", identity(low * sympy.sqrt(2 * big / low) ** 2 / 2, big)


def corrected_total(with_value: bool, linear: int = 1) -> Steps:
    """With L = ln(4C/p), the 2C tails take p/2 from the probability p that the value holds."""
    yield from corrected_tails(linear)
    colors, p = (
        sympy.Symbol("C", positive=True),
        sympy.Symbol("p", positive=True) ** int(with_value),
    )
    yield "the sum", non_negative(p / 2 - 2 * colors * sympy.exp(-sympy.log(4 * colors / p)))


def printed_bounds(chance: Fraction = Fraction(19, 100)) -> Steps:
    """With u_c ≥ 3 ln(2C) the proof takes δ ≤ 1, and the omitted factor C does no harm."""
    d, w = sympy.symbols("delta w", nonnegative=True)
    below_log = 3 * d * (2 + d) / (6 + 6 * d + d**2)
    yield from rises_from_zero(sympy.log(1 + d) - below_log, d)
    excess = (1 + d) * below_log - d - sympy.Rational(38, 100) * d**2
    yield "the simplification holds for δ = 1/(1 + w)", non_negative(excess.subs(d, 1 / (1 + w)))
    # With C = 1 + w, each kind of tail sums to C·(2C)^(−p) = 2^(−p)·C^(1 − p) over the colours.
    for power in (3 * sympy.Rational(38, 100), sympy.Rational(3, 2)):
        yield from rises_from_zero(1 - (1 + w) ** (1 - power), w)
    yield "the sum at C = 1", holds(bins.claimed_chance(1) > chance, f"it is not above {chance}")


def vanishing(power: int = 1) -> Steps:
    """With x = √(3 ln(2C)), a bin is too full at some load m ≤ x + 2.

    `chance_within_at_most` is exp(−Cq), and Cq ≥ C/(e·m^m) since (C choose m) ≥ (C/m)^m.
    """
    x = sympy.Symbol("x", positive=True)
    m = x**power + 2
    limit = sympy.limit(x**2 / 3 - sympy.log(2) - 1 - m * sympy.log(m), x, sympy.oo)
    yield "ln(Cq) grows without bound", holds(limit == sympy.oo, "it does not")


_REAL = Sweep(
    "swap rounding throws C balls into C bins, for C ≤ {size}",
    lambda size: range(1, size + 1),
    lambda colors: holds(bins.is_thrown_uniformly(colors), "the placements are not uniform"),
    sizes=(3, 4),
)
_BOUNDS = "ℓ_c − √(2Lℓ_c) ≤ |S ∩ V_c| ≤ u_c + √(2Lu_c) + L for all c"

CLAIMS = [
    Claim(
        id="chernoff-simplification",
        statement="e^δ/(1 + δ)^(1 + δ) ≤ e^(−0.38δ²) for every δ ≥ 0.",
        place=_PLACE,
        checks=[
            Sweep(
                "δ = 0.1, 0.2, ..., 5",
                lambda _: (Fraction(tenths, 10) for tenths in range(1, 51)),
                simplification,
            )
        ],
        documented="refuted",
        erratum=Erratum(
            title="a Chernoff bound is used outside its range",
            severity="step",
            fails="It holds only up to δ ≈ 1.08, and the proof takes δ = √(3 ln(2C)/u_c), which is "
            "larger when u_c is small.",
            survives="The step whenever u_c ≥ 3 ln(2C), and the bound e^(−δ²/(2 + δ)) always.",
        ),
    ),
    Claim(
        id="chernoff-simplification-corrected",
        statement="e^δ/(1 + δ)^(1 + δ) ≤ e^(−δ²/(2 + δ)) for every δ ≥ 0.",
        place=_PLACE,
        checks=[Proof("all δ ≥ 0", true_simplification)],
        documented="proved",
        neighbors=[Neighbor("−δ²/(1 + δ)", Proof("", partial(true_simplification, 1)))],
    ),
    Claim(
        id="union-bound",
        statement="All counts are within the stated bounds with probability at least "
        "1 − (2C)^(−1.14) − (2C)^(−1.5).",
        place=_PLACE,
        checks=[Sweep("C balls in C bins, for C ≤ 30", lambda _: range(1, 31), union_bound), _REAL],
        documented="refuted",
        erratum=Erratum(
            title="the union bound omits a factor C",
            severity="step",
            fails="It uses the simplification outside its range, and the sum over the colours "
            "leaves out the factor C.",
            survives="The figure 0.19 that is drawn from it, when every u_c ≥ 3 ln(2C). The "
            "missing factor alone would not change that figure.",
        ),
    ),
    Claim(
        id="union-bound-corrected",
        statement=f"For any L > 0, {_BOUNDS}, with probability at least 1 − 2C·e^(−L).",
        place=_PLACE,
        assumptions=_CITED,
        checks=[Proof("all L, C and bounds, given the cited tails", corrected_tails)],
        documented="proved",
        neighbors=[Neighbor("without the term L", Proof("", partial(corrected_tails, 0)))],
    ),
    Claim(
        id="constant-probability",
        statement="With probability above 0.19, every colour has between ℓ_c − √(3ℓ_c ln(2C)) and "
        "u_c + √(3u_c ln(2C)) elements.",
        place=_PLACE,
        checks=[Sweep("C balls in C bins, for growing C", _sizes, stays_likely), _REAL],
        documented="refuted",
        erratum=Erratum(
            title="swap rounding can leave the bounds on the counts",
            severity="theorem",
            fails="The proof bounds swap rounding from any fractional point. On a perfect matching "
            "with ℓ_c = u_c = 1 and x = 1/C, it throws C balls into C bins. The fullest bin holds "
            "about ln C/ln ln C balls, which outgrows the allowed 1 + √(3 ln(2C)), so the "
            "probability tends to 0. We chose that point; we have no f for which the relaxation "
            "must end there.",
            survives="The printed bounds themselves when every u_c ≥ 3 ln(2C), which is the case "
            "that the paper expects in practice. Independence, fairness in expectation and the "
            "ratios always stand. This refutes the proof's rounding step, and not a run of the "
            "whole algorithm.",
        ),
    ),
    Claim(
        id="constant-probability-corrected",
        statement=f"With L = ln(4C), {_BOUNDS}, with probability at least 1/2.",
        place=_PLACE,
        assumptions=_CITED,
        checks=[Proof("all C and bounds, given the cited tails", partial(corrected_total, False))],
        documented="proved",
        neighbors=[Neighbor("without the term L", Proof("", partial(corrected_total, False, 0)))],
    ),
    Claim(
        id="constant-probability-limit",
        statement="When swap rounding throws C balls into C bins, the probability of the printed "
        "bounds tends to 0, so no smaller constant can replace 0.19.",
        place=_PLACE,
        assumptions=["the loads of bins are negatively associated (Dubhashi and Ranjan, 1998)"],
        checks=[Proof("as C grows", vanishing), _REAL],
        documented="proved",
        neighbors=[Neighbor("so it does for a load of 3 ln(2C)", Proof("", partial(vanishing, 2)))],
    ),
    Claim(
        id="constant-probability-large-bounds",
        statement="If every u_c ≥ 3 ln(2C), the printed bounds on the counts do hold with "
        "probability above 0.19.",
        place=_PLACE,
        assumptions=_CITED,
        checks=[Proof("all C and such bounds, given the cited tails", printed_bounds)],
        documented="proved",
        neighbors=[Neighbor("above 0.2", Proof("", partial(printed_bounds, Fraction(1, 5))))],
    ),
    Claim(
        id="monotone-concentration",
        statement="For monotone f and δ > 0, the widened bounds and f(S) ≥ (1 − 1/e − δ)·OPT hold "
        "together with probability above 0.19·(1 − e^(−δ²/16)).",
        place="Remark B.1",
        checks=[
            Sweep(
                "C balls in C bins, at δ = 1/2", _sizes, partial(stays_likely, delta=Fraction(1, 2))
            ),
            _REAL,
        ],
        documented="refuted",
        erratum=Erratum(
            title="the remark on monotone f overstates its probability",
            severity="step",
            fails="Its bounds on the counts have the same form as those of Theorem 3.3, and for "
            "large C they alone are less likely than that.",
            survives="The bound on the value, together with wider bounds on the counts.",
        ),
    ),
    Claim(
        id="monotone-concentration-corrected",
        statement=f"With p = 1 − e^(−δ²/16) and L = ln(4C/p), {_BOUNDS} and "
        "f(S) ≥ (1 − 1/e − δ)·OPT, with probability at least p/2.",
        place="Remark B.1",
        assumptions=[*_CITED, "their lower tail for f, which gives the value with probability p"],
        checks=[
            Proof(
                "all δ, C and bounds, given the cited tails",
                partial(corrected_total, True),
            )
        ],
        documented="proved",
        neighbors=[Neighbor("without the term L", Proof("", partial(corrected_total, True, 0)))],
    ),
]
