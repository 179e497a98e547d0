"""The chance that the uniform algorithm adds an element, which is all that Lemma 2.2 needs."""

from fractions import Fraction
from functools import partial

from fmsm_ref.algorithms import Uniform
from fmsm_ref.exact.polyhedra.norms import min_norm
from fmsm_ref.exact.polyhedra.polytopes import Polytope
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.objectives.modular import Modular
from proofs_check.claims.solvers import ForOneMatroid
from proofs_check.engine.claim import Claim, Neighbor
from proofs_check.engine.methods import Sweep
from proofs_check.engine.observations import Observation, equal, every, holds
from proofs_check.universe.constraints import ON_UNIFORM, uniform_polytopes

_EMPTY = ForOneMatroid(Fraction(1), lambda *_: 0)
"""The inner solver returns ∅, which makes the algorithm add the most back-ups."""


def _rarely_added(polytope: Polytope, share: Fraction) -> Observation:
    # Interleaved, so that the algorithm has to group the colours itself.
    n = polytope.n
    fairness = polytope.fairness.reindexed([*range(0, n, 2), *range(1, n, 2)])
    # With a monotone f there would be no branch to choose.
    instance = Instance(Modular([1] * n).complement(), polytope.matroid, fairness)
    seen, norms = [], {}
    for branch in ("backup", "complement"):
        outputs = Uniform(solver=_EMPTY, branch=branch).distribution(instance)
        added = outputs if branch == "backup" else outputs.complement()
        norms[branch] = norm = min_norm(polytope, complement=branch == "complement").value
        feasible, most = all(instance.feasible(S) for S, _ in outputs.terms), max(added.point)
        seen.append(holds(feasible, f"the {branch} branch can return an infeasible set"))
        seen.append(holds(most <= share * norm, f"the {branch} branch adds one with chance {most}"))
    chosen = str(Uniform(solver=_EMPTY).run(instance).notes["branch"])
    seen.append(equal(norms[chosen], min(norms.values()), "the norm of the branch that it chooses"))
    return every(seen)


def _sweep(share: Fraction) -> Sweep:
    return Sweep(ON_UNIFORM, uniform_polytopes, partial(_rarely_added, share=share), (4, 6))


CLAIMS = [
    Claim(
        id="uniform-backups",
        statement="Starting from the empty set, the back-ups of either branch give a feasible set. "
        "They add each element with probability at most the least ℓ∞ norm over P_F for one branch, "
        "and over 1 − P_F for the other. The algorithm takes the branch with the smaller norm.",
        place="Theorem 3.4",
        checks=[_sweep(Fraction(1))],
        documented="exhaustive",
        neighbors=[Neighbor("at most 0.99 times that norm", _sweep(Fraction(99, 100)))],
    )
]
