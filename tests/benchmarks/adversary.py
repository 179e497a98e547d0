"""How often an audit refutes a claim just above the ratio that a proof gives.

Each solver is a process behind the line protocol. Arguments name the solvers to run, if not all.
"""

import inspect
import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

from fmsm_ref.audit import Program, audit
from fmsm_ref.prove import prove
from tests.audit import black_boxes
from tests.benchmarks.timing import report

SEEDS = 10


def measured(pair):
    name, scope = pair
    function = getattr(black_boxes, name)
    proof = prove(function, ratio=0, **scope)
    assert proof
    assert proof.worst_ratio > 0
    randomized = "chance" in inspect.signature(function).parameters
    program = Program.python(f"{black_boxes.__name__}:{name}")
    options = scope | {"randomized": randomized, "save": None}
    claim = proof.worst_ratio * Fraction(105 if randomized else 102, 100)
    refuted = sum(
        audit(program, ratio=claim, seed=seed, **options).verdict == "violated"
        for seed in range(SEEDS)
    )
    verdicts = [audit(program, ratio=proof.worst_ratio, seed=s, **options).verdict for s in (0, 1)]
    return proof.worst_ratio, refuted, verdicts


def main(names):
    with ProcessPoolExecutor(2) as pool:
        for group in ("KNOWN", "LATER"):
            pairs = [pair for pair in getattr(black_boxes, group) if not names or pair[0] in names]
            results = pool.map(measured, pairs)
            for (name, scope), (truth, refuted, verdicts) in zip(pairs, results, strict=True):
                what = f"{group}: {name}, {scope['matroid']}, n = {scope['max_n']}, ratio {truth}"
                figure = f"refuted on {refuted} of {SEEDS}; at the ratio {', '.join(verdicts)}"
                report(what, figure, ">= 9, never", refuted >= 9 and "violated" not in verdicts)


if __name__ == "__main__":
    main(sys.argv[1:])
