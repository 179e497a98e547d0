"""The hard instance for non-monotone objectives."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from fmsm_ref import Polytope, evaluate, feasible_sets, hardness_instance, is_decomposable
from proofs_check import Claim, Neighbor, Observation, Sweep, equal, every, holds
from proofs_check.universe import least_norm


def _parameters(size: int) -> Iterator[tuple[int, int]]:
    return ((t, m) for t in range(2, size + 1) for m in range(1, size // t + 1))


def hard_instance(case: tuple[int, int], gap_power: int = 1) -> Observation:
    """One family, r, and the best symmetric point against the optimum."""
    t, m = case
    colors, blocks = hardness_instance(t, m, "fairness"), hardness_instance(t, m, "matroid")
    sets = list(feasible_sets(colors))
    # P_F fixes the sums over A and over B, so it has one point that is constant on both.
    at = evaluate(colors, [Fraction(1, t)] * (t * m) + [1 - Fraction(1, t)] * (t * m))
    gap = at.value / max(map(colors.objective.value, sets))
    return every(
        [
            holds(sets == list(feasible_sets(blocks)), "the encodings differ"),
            equal(least_norm(Polytope.of(blocks)), 1 - Fraction(1, t), "r"),
            equal(at.violated, None, "the inequality that the symmetric point breaks"),
            equal(gap, Fraction(1, t**gap_power), "the symmetry gap"),
            holds(is_decomposable(colors) and is_decomposable(blocks), "f does not decompose"),
        ]
    )


_SWEEP = Sweep("both encodings with t·m ≤ {size}", _parameters, hard_instance, sizes=(6, 9))
_NEIGHBOR = Neighbor(
    "a gap of 1/t²", Sweep("", _parameters, partial(hard_instance, gap_power=2), (4, 4))
)

CLAIMS = [
    Claim(
        id="hardness-instance",
        statement="Two colours with no matroid, and a partition matroid with one colour, give the "
        "same feasible sets; r = 1 − 1/t, and the symmetry gap of the directed cut is 1/t.",
        place="Appendix B.4",
        checks=[_SWEEP],
        documented="exhaustive",
        neighbors=[_NEIGHBOR],
    ),
    Claim(
        id="hardness-queries",
        statement="A (1 − r + ε)-approximation takes exponentially many value queries, also for "
        "decomposable objectives.",
        place="Theorem 3.5 and Corollary 4.5",
        assumptions=[
            "Vondrák's symmetry-gap theorem (2013). Checked in its place: the instance, its "
            "symmetry gap, and that it decomposes."
        ],
        checks=[_SWEEP],
        documented="cited",
        neighbors=[_NEIGHBOR],
    ),
]
