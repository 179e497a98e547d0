"""The constant 0.401, with the solver that supplies it run for real."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product

from fmsm_ref.algorithms import Uniform
from fmsm_ref.audit.strategies import instances
from fmsm_ref.exact.optimum import solve
from fmsm_ref.exact.polyhedra.polytopes import Polytope
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.uniform import UniformMatroid
from fmsm_ref.model.objectives.cut import Cut
from proofs_check.engine.claim import Claim, Neighbor
from proofs_check.engine.methods import Search, Sweep
from proofs_check.engine.observations import Observation, at_least, holds
from proofs_check.universe.definitions import least_norm


def _cuts(size: int) -> Iterator[Instance]:
    """Up to 10 elements the solver is exact, so these have more."""
    for n, directed in product(range(12, size + 1, 2), (False, True)):
        rng, half = random.Random(n), n // 2
        edges = [(*rng.sample(range(n), 2), rng.randint(1, 9)) for _ in range(2 * n)]
        for low, high in ((0, half), (1, 3), (half - 2, half - 1)):
            fairness = Fairness([0, 1] * half, [low, low], [high, high])
            yield Instance(Cut(n, edges, directed), UniformMatroid(n, 2 * high), fairness)


def _certified(instance: Instance, alpha: Fraction) -> Observation:
    outputs = Uniform(solver="certified").distribution(instance)
    if not all(instance.feasible(S) for S, _ in outputs.terms):
        return holds(False, "an output is not feasible")
    r = least_norm(Polytope.of(instance))
    bound = alpha * (1 - r) * (solve(instance).value or 0)
    return at_least(outputs.expectation(instance.objective), bound, "E f(S)")


def _on_cuts(alpha: Fraction) -> Sweep:
    scope = (
        "exact distributions on one random graph and one digraph of each even size from 12 to "
        "{size}, with loose, low and high bounds on two colours"
    )
    return Sweep(scope, _cuts, partial(_certified, alpha=alpha), (16, 24))


_UNIFORM = instances(min_n=1, max_n=6, matroid_kinds=["uniform"])
_PAPERS_ALPHA = Fraction(401, 1000)

CLAIMS = [
    Claim(
        id="uniform-certified",
        statement="Under a uniform matroid, and with a solver that proves its set to be worth "
        "0.401 of its optimum, every output is feasible and E f(S) ≥ 0.401·(1 − r)·OPT.",
        place="Theorem 3.4",
        assumptions=[
            "the solver is branch and bound, not the routine of Buchbinder and Feldman, so the "
            "polynomial time is not checked"
        ],
        checks=[
            Search(
                "every kind of objective on up to 6 elements",
                _UNIFORM,
                partial(_certified, alpha=_PAPERS_ALPHA),
                40,
            ),
            _on_cuts(_PAPERS_ALPHA),
        ],
        documented="tested",
        neighbors=[Neighbor("the ratio is 0.9·(1 − r)", _on_cuts(Fraction(9, 10)))],
    ),
]
