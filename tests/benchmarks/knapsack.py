"""Coverage under a knapsack at n = 100, against `scipy.optimize.milp`, in processor time."""

import random
import statistics
import time

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

import fmsm_ref as fr
from tests.benchmarks.timing import report

N = 100
SEEDS = range(20)
SHAPES = {
    "10 of 120 items, costs 1 to 20": {},
    "a tight budget": {"share": 0.02},
    "a loose budget": {"share": 0.1, "items": 300},
    "costs that follow the sizes": {"sizes": (2, 20), "items": 200, "by_size": True},
    "sparse": {"sizes": (2, 6), "items": 300, "share": 0.2},
    "costs of nine digits": {"dearest": 10**9},
    "with lower bounds": {"lower": 2},
}


def coverage(seed, items=120, sizes=(10, 10), share=0.05, dearest=20, by_size=False, lower=0):
    """Weights from 1 to 99 and 4 colours. The budget is a share of all the costs."""
    rng = random.Random(seed)
    covers = [rng.sample(range(items), rng.randint(*sizes)) for _ in range(N)]
    costs = [len(c) + rng.randint(0, 4) if by_size else rng.randint(1, dearest) for c in covers]
    return fr.Instance(
        fr.Coverage(covers, [rng.randint(1, 99) for _ in range(items)]),
        fairness=fr.Fairness([rng.randrange(4) for _ in range(N)], [lower] * 4, [N] * 4),
        constraints=[fr.Knapsack(costs, int(share * sum(costs)))],
    )


def by_milp(instance):
    """The value of the set that the textbook model gives at zero gap."""
    f, fairness, (knapsack,) = instance.objective, instance.fairness, instance.constraints
    items = len(f.weights)
    covered = np.hstack([np.zeros((items, N)), np.eye(items)])
    for element, cover in enumerate(f.covers):
        covered[cover, element] = -1
    rows = [
        LinearConstraint(sparse.csr_array(covered), ub=0),
        LinearConstraint([*map(int, knapsack.costs)] + [0] * items, ub=int(knapsack.budget)),
    ]
    if any(fairness.lower):
        colors = np.pad(np.eye(fairness.colors)[[*fairness.color]].T, [(0, 0), (0, items)])
        rows.append(LinearConstraint(colors, lb=fairness.lower))
    result = milp(
        [0] * N + [-int(weight) for weight in f.weights],
        integrality=[1] * N + [0] * items,
        bounds=(0, 1),
        constraints=rows,
        options={"mip_rel_gap": 0},
    )
    return f.value(np.flatnonzero(result.x[:N] > 0.5).tolist())


def timed(work, instance):
    started = time.process_time()
    return work(instance), time.process_time() - started


def main():
    # Neither side pays for its imports.
    fr.solve(coverage(-1))
    by_milp(coverage(-1, share=0.01))
    for name, shape in SHAPES.items():
        pairs = []
        for seed in SEEDS:
            solution, ours = timed(fr.solve, coverage(seed, **shape))
            value, theirs = timed(by_milp, coverage(seed, **shape))
            if solution.value != value:
                raise SystemExit(f"the optima differ for {name}, seed {seed}")
            pairs.append((ours, theirs))
        ours, theirs = map(sum, zip(*pairs, strict=True))
        ratios = sorted(peer / own for own, peer in pairs)
        measured = (
            f"{ours:.2f} s against {theirs:.2f} s in all, {theirs / ours:.1f}x; "
            f"median {statistics.median(ratios):.1f}x, least {ratios[0]:.1f}x, "
            f"faster on {sum(ratio >= 1 for ratio in ratios)} of {len(pairs)} seeds"
        )
        report(name, measured, ">= 1x in all", ours <= theirs)


if __name__ == "__main__":
    main()
