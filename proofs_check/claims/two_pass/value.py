"""What the two passes promise about value."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from fmsm_ref import Cut, Fairness, Instance, PartitionMatroid, solve
from fmsm_ref.algorithms import TwoPassAsPrinted, TwoPassMonotone, TwoPassRepaired
from fmsm_ref.audit.strategies import instances
from proofs_check import Claim, Erratum, Neighbor, Observation, Search, Sweep, at_least, every
from proofs_check.claims import for_every_f
from proofs_check.claims.two_pass.streams import ANY, HALF, MONOTONE, Stream, over_weights, streams
from proofs_check.engine.observations import VACUOUS

_SCOPE = (
    "streams of up to 6 elements, every kind of objective and matroid, an exact solver and the "
    "worst 1/2-approximation"
)


def _optimum(case: Stream) -> Fraction:
    return solve(case.instance).value or Fraction(0)


def _monotone(case: Stream, share: Fraction = HALF) -> Observation:
    value = case.outputs(TwoPassMonotone(solver=case.solver)).expectation(case.instance.objective)
    return at_least(value, share * case.alpha * _optimum(case), "f(S)")


def trap(bait: int) -> Stream:
    """Every feasible set holds a and b, so neither pass has a tie to break.

    Beside the back-up a, the solver prefers p to x once `bait` is above 2. But p's arc leads to a,
    which both readings of the last step must add. The back-up b does the same to q.
    """
    a, b, p, q, x = order = tuple(range(5))
    instance = Instance(
        Cut(5, [(p, a, bait), (q, b, bait), (x, p, 2)], directed=True),
        PartitionMatroid([0, 1, 1, 0, 2], [1, 1, 1]),
        Fairness([0, 0, 1, 1, 1], [2, 0], [2, 1]),
        names=list("abpqx"),
    )
    return Stream(instance, order, HALF, Fraction(1))


def _printed(case: Stream) -> Observation:
    f, algorithm = case.instance.objective, TwoPassAsPrinted(solver=case.solver, beta=case.beta)
    bound = (1 - case.beta) * case.alpha / 2 * _optimum(case)
    return at_least(case.outputs(algorithm).expectation(f), bound, "E f(S)", case.witness)


def _repaired(case: Stream, stretch: Fraction = Fraction(1)) -> Observation:
    algorithm = TwoPassRepaired(solver=case.solver, beta=case.beta)
    factor = algorithm.guarantee(case.instance).ratio
    if factor is None or factor <= 0:
        return VACUOUS
    value = case.outputs(algorithm).expectation(case.instance.objective)
    return at_least(value, stretch * factor * _optimum(case), "E f(S)")


def _over_small_cuts(test: Callable[[Stream], Observation], examples: int) -> Search:
    """Each matroid and colouring is tried with many objectives, since few of them break a claim."""
    bare = instances(min_n=4, max_n=4, objective_kinds=["modular"], values=st.just(0), max_colors=2)
    structures = streams(bare, st.just(Fraction(1)), st.just(HALF))
    known: dict[object, Observation] = {}

    def test_all(case: Stream) -> Observation:
        matroid, fairness = case.instance.matroid, case.instance.fairness
        # Structures that the algorithm cannot tell apart are frequent, and cost 66 runs each.
        family = tuple(map(matroid.independent, range(1 << matroid.n)))
        upper = tuple(map(min, fairness.upper, fairness.sizes))
        key = family, fairness.color, fairness.lower, upper, tuple(case.witness()["first_pass"])
        if key not in known or not known[key].holds:
            known[key] = every(map(test, case.with_small_cuts()))
        return known[key]

    scope = (
        "every kind of matroid on 4 elements with a lower bound of 2 or more, β = 1/2 and an "
        "exact solver, each under the cuts of all digraphs with two arcs"
    )
    return Search(
        scope, structures.filter(lambda c: max(c.instance.fairness.lower) > 1), test_all, examples
    )


CLAIMS = [
    Claim(
        id="two-pass-monotone-value",
        statement="With an α-approximation for two matroids, the monotone two-pass algorithm "
        "returns a set worth α/2·OPT.",
        place="Section 3.1",
        assumptions=["f is monotone"],
        checks=[
            for_every_f.monotone_two_pass(),
            Search(f"monotone {_SCOPE}", MONOTONE, _monotone),
            over_weights(_monotone),
        ],
        documented="exhaustive",
        neighbors=[
            Neighbor(
                "on small matroids the set is worth 0.501·α·OPT",
                for_every_f.monotone_two_pass(Fraction(501, 1000)),
            ),
            Neighbor(
                "the set is worth 0.51·α·OPT",
                over_weights(partial(_monotone, share=Fraction(51, 100))),
            ),
        ],
    ),
    Claim(
        id="two-pass-value",
        statement="With an α-approximation for two matroids, the non-monotone second pass has "
        "E f(S) ≥ (1 − β)·α/2·OPT.",
        place="Lemma A.2",
        assumptions=["0 ≤ β ≤ 1/2"],
        checks=[
            Sweep(
                "a directed cut on 5 elements, with arcs of two weights",
                lambda _: (1, 3),
                lambda bait: _printed(trap(bait)),
            )
        ],
        documented="refuted",
        erratum=Erratum(
            title="the non-monotone two-pass algorithm misses its ratio",
            severity="theorem",
            fails="The proof applies the sampling lemma to W ↦ f(W ∪ R_i) as if R_i were fixed, "
            "but R_i is computed from the random back-ups S_i. Each draw can leave room only for "
            "elements whose value that same draw destroys. The pseudo-code adds back-ups up to "
            "u_c, and the prose only up to ⌊βℓ_c⌋. The example is worth 0 under both readings, "
            "and neither pass has a tie to break.",
            survives="The fairness bounds and the monotone case hold. Drawing the back-ups after "
            "solving gives another ratio, which reaches the printed one for β ≤ 1/9. Theorems 3.1 "
            "and A.3 lose their proof; that some algorithm meets their bounds is not refuted.",
        ),
    ),
    Claim(
        id="two-pass-value-corrected",
        statement="Reserve ⌊tℓ_c⌋ random elements of each colour, solve once beside them, and "
        "then draw the back-ups from the reserve: E f(S) ≥ (1 − t)(1 − p)·α·OPT, where p is the "
        "largest ⌊βℓ_c⌋/⌊tℓ_c⌋. At the best t the factor tends to (1 − √β)² for large lower "
        "bounds; it is 0 when β = 1/2 and some ℓ_c = 2. For monotone f, p counts as 0.",
        place="Lemma A.2",
        assumptions=["0 ≤ β ≤ 1/2", "⌊tℓ_c⌋ ≥ ⌊βℓ_c⌋; a colour with ⌊βℓ_c⌋ = 0 is left out"],
        checks=[
            for_every_f.repaired_monotone(),
            for_every_f.repaired_any(),
            Search(_SCOPE, ANY, _repaired),
            _over_small_cuts(_repaired, 80),
            over_weights(_repaired),
        ],
        documented="exhaustive",
        neighbors=[
            Neighbor(
                "for monotone f on small matroids the ratio is 1.001 times that",
                for_every_f.repaired_monotone(Fraction(1001, 1000)),
            ),
            Neighbor(
                "the ratio is 1.01 times that",
                over_weights(partial(_repaired, stretch=Fraction(101, 100))),
            ),
        ],
    ),
]
